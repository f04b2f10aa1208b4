"""An object as the formats know it: a name and its splines."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from ..splines.path import Path

Spline = TypeVar("Spline")


@dataclass(frozen=True)
class Named(Generic[Spline]):
    """One object."""

    name: str  # blank if the file gives none
    splines: list[Spline]


@dataclass(frozen=True)
class Contents:
    """The paths of a file, in Blender's axes and in metres."""

    curves: list[Named[Path]]
    notes: list[str] = field(default_factory=list)  # what was left out, or changed on the way
    error: float = 0.0  # the farthest that a path is from the curve in the file


def each_spline(curves: Sequence[Named[Spline]]) -> list[tuple[str, Spline]]:
    """Every spline with a name of its own, for formats that know no objects.

    >>> each_spline([Named("Rail", "ab"), Named("Dolly", "c")])
    [('Rail 0', 'a'), ('Rail 1', 'b'), ('Dolly', 'c')]
    """
    return [
        (f"{curve.name} {index}" if len(curve.splines) > 1 else curve.name, spline)
        for curve in curves
        for index, spline in enumerate(curve.splines)
    ]
