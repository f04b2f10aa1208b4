"""NURBS with a tilt and a radius, as Bézier paths."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Curves, Floats, extent, norm
from ..bezier import rational
from ..bezier.evaluate import evaluate
from ..bezier.split import subrange
from ..tolerances import DEFAULT_ACCURACY
from .fit import Fit, fit_cubics, paced_cubics
from .fitting.source import Source, ragged
from .nurbs import Nurbs
from .path import Path

# A Bézier path has its tilt and radius at its points alone, so they can cost points of their own.
# Half a degree, and half a percent of the largest radius, are below what the eye finds on a bevel.
TILT_ACCURACY = float(np.radians(0.5))
RADIUS_ACCURACY = 0.005

# Five points a span find a spline's size to a few percent, and never overstate it.
_SIZE_PROBES = np.linspace(0.0, 1.0, 5)
# Uneven spans are cut into steps of one size, this many for the average span.
_STEPS_AN_UNEVEN_SPAN = 8
# Of the widest span: knots stored in float32 are even if they differ by less.
_EVEN_KNOTS = 1e-4


@dataclass(frozen=True, eq=False)
class Request:
    """One spline to convert."""

    nurbs: Nurbs  # x, y, z, tilt, radius
    cyclic: bool = False
    accuracy: float | None = None  # by default, a share of the spline's size
    even: bool = False  # each segment takes an equal step of the parameter, at its pace


@dataclass(frozen=True, eq=False)
class Conversion:
    """A path, and how well it stands in for its NURBS."""

    path: Path
    error: float  # the greatest distance between them; 0 where it is exact
    accuracy: float  # the error that was allowed


def to_path(
    nurbs: Nurbs, cyclic: bool = False, accuracy: float | None = None
) -> tuple[Path, float]:
    """The path of a single NURBS, and its error. See `to_paths`."""
    (conversion,) = to_paths([Request(nurbs, cyclic, accuracy)])
    return conversion.path, conversion.error


def to_paths(requests: Sequence[Request]) -> list[Conversion]:
    """Paths that start where their NURBS do: exact up to degree 3 without weights, else fitted."""
    sources = [_source(request) for request in requests]
    even = np.array([request.even for request in requests], dtype=bool)
    exact = np.array([request.nurbs.is_cubic for request in requests], dtype=bool)
    fits: dict[int, Fit] = {}
    for chosen, method in (
        (even, partial(paced_cubics, even=True)),
        (exact & ~even, paced_cubics),
        (~exact & ~even, fit_cubics),
    ):
        numbers = np.flatnonzero(chosen).tolist()
        fits.update(zip(numbers, method([sources[number] for number in numbers]), strict=True))
    return [
        Conversion(_path(fits[n], source), 0.0 if exact[n] else fits[n].error, source.accuracy)
        for n, source in enumerate(sources)
    ]


def _source(request: Request) -> Source:
    nurbs = request.nurbs
    weighted = nurbs.rational and nurbs.degree > 1
    spans = nurbs.spans()
    accuracy = request.accuracy
    if accuracy is None:
        accuracy = DEFAULT_ACCURACY * (
            extent(rational.project(evaluate(spans, _SIZE_PROBES))[..., :3]) or 1.0
        )
    if request.even:
        spans = _in_even_steps(spans, np.diff(nurbs.breaks))
    carried = TILT_ACCURACY, RADIUS_ACCURACY * (float(np.abs(nurbs.points[:, 4]).max()) or 1.0)
    spans = spans if weighted else rational.project(spans)
    return Source(spans, accuracy, weighted, request.cyclic, carried)


def _in_even_steps(spans: Curves, widths: Floats) -> Curves:
    """Spans of about equal width, as near as they can be while they still end on the knots."""
    if np.ptp(widths) <= _EVEN_KNOTS * widths.max():
        return spans
    steps = np.maximum(np.rint(_STEPS_AN_UNEVEN_SPAN * widths / widths.mean()), 1).astype(np.intp)
    span, step = ragged(steps)
    return subrange(spans[span], step / steps[span], (step + 1) / steps[span])


def _path(fit: Fit, source: Source) -> Path:
    """Where repeated knots tear the curve, a straight segment bridges it, as Blender draws."""
    cubics, carried = fit.cubics, fit.carried
    ends, starts = cubics[:, 3], np.roll(cubics[:, 0], -1, axis=0)
    torn = np.flatnonzero(
        norm(starts - ends)[: len(cubics) - (not source.cyclic)] > source.accuracy
    )
    if len(torn):
        cubics = np.insert(
            cubics, torn + 1, np.linspace(ends[torn], starts[torn], 4, axis=1), axis=0
        )
        carried = np.insert(carried, torn + 1, carried[torn + 1], axis=0)
    tilt, radius = carried[: len(carried) - source.cyclic].T.copy()
    return Path.from_cubics(cubics, source.cyclic, tilt, radius)
