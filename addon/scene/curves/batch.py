"""The splines of many curve objects as one batch in world space.

Each spline costs a few calls into Blender and no more. All checking and arithmetic happen once, on
the whole batch.
"""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from bpy.types import Curve, Object, Spline
from numpy.typing import NDArray

from ....core.arrays import Bools, Floats, Ints
from ....core.errors import CurveError
from ....core.splines.chains import Chains
from ....core.splines.nurbs import Nurbs
from ..memo import one_job
from ..outcome import Skipped
from ..progress import track
from ..transforms import placement, world_matrix
from .nurbs import read_nurbs
from .points import Handle
from .read import NOT_FINITE, TOO_FEW_POINTS, require_curve

Source: TypeAlias = Callable[[Object], AbstractContextManager[Curve]]
"""Gives the curve to read for an object, for as long as the block lasts."""

SPLINE_TYPES = ("BEZIER", "POLY", "NURBS")

# A transform that is flatter than this gets a closer look.
_SUSPICIOUSLY_FLAT = 1e-9


@dataclass(frozen=True, eq=False)
class Batch:
    """The m usable splines of some objects, in order, with their n segments."""

    chains: Chains  # in world space
    objects: list[Object]  # those with a usable spline
    matrices: Floats  # (objects, 4, 4)
    owner: Ints  # (m,) index into `objects`, ascending
    spline: Ints  # (m,) index in its curve
    type: Ints  # (m,) index into `SPLINE_TYPES`
    corner: Bools | None  # (n,) the segment starts at a deliberate corner; read only on request
    skipped: list[Skipped]

    @property
    def inverses(self) -> Floats:
        """From the world into each object's space."""
        return np.asarray(np.linalg.inv(self.matrices), dtype=np.float64)

    def address(self, segment: Ints) -> tuple[Ints, Ints, Ints]:
        """The object, the spline in it and the segment in that, for segments of the batch."""
        chain = self.chains.chain[segment]
        return self.owner[chain], self.spline[chain], segment - self.chains.first[chain]

    def place_of(self, segment: SupportsIndex) -> tuple[str, int, int]:
        """The address of one segment, with its object's name."""
        owner, spline, local = self.address(np.array([segment], dtype=np.intp))
        return self.objects[owner[0]].name, int(spline[0]), int(local[0])


@dataclass
class _Pile:
    """The splines of one type as they were read."""

    labels: list[tuple[int, int, bool]] = field(default_factory=list)  # object, spline, cyclic
    shapes: list[Any] = field(default_factory=list)
    handle_types: list[NDArray[np.int32]] = field(default_factory=list)


def read_batch(
    objects: Iterable[Object], source: Source | None = None, *, corners: bool = False
) -> Batch:
    """Read the objects, in Object or Edit Mode. What cannot be used is skipped with its reason."""
    candidates = list(objects)
    piles = {name: _Pile() for name in SPLINE_TYPES}
    matrices = np.tile(np.eye(4), (len(candidates), 1, 1))
    problems: list[tuple[int, str]] = []
    with one_job():
        for number, obj in enumerate(track(candidates, "Reading curves")):
            try:
                own = require_curve(obj)
                matrices[number] = placement(obj)
                with source(obj) if source else nullcontext(own) as curve:
                    problems += _read_curve(obj, number, curve, piles, corners)
            except CurveError as error:
                problems.append((number, str(error)))
        misplaced = _misplaced(candidates, matrices)
    problems += misplaced

    chains, labels, types, corner, finite = _assembled(piles, corners)
    problems += [(obj, f"spline {index}: {NOT_FINITE}") for obj, index, _ in labels[~finite]]
    usable = np.flatnonzero(finite & ~np.isin(labels[:, 0], [number for number, _ in misplaced]))
    usable = usable[np.argsort(labels[usable, 0] << 32 | labels[usable, 1], kind="stable")]
    kept, owner = np.unique(labels[usable, 0], return_inverse=True)
    return Batch(
        chains.taken(usable).transformed(matrices[kept], owner),
        [candidates[number] for number in kept.tolist()],
        matrices[kept],
        owner,
        labels[usable, 1],
        types[usable],
        None if corner is None else corner[chains.segments_of(usable)],
        [Skipped(candidates[number].name, reason) for number, reason in sorted(problems)],
    )


def _read_curve(
    obj: Object, number: int, curve: Curve, piles: dict[str, _Pile], corners: bool
) -> list[tuple[int, str]]:
    problems = []
    for index, spline in enumerate(curve.splines):
        pile = piles[spline.type]
        try:
            pile.shapes.append(_shape(obj, spline))
        except CurveError as error:
            problems.append((number, f"spline {index}: {error}"))
            continue
        pile.labels.append((number, index, spline.use_cyclic_u))
        if corners and spline.type == "BEZIER":
            types = np.empty((2, len(spline.bezier_points)), np.int32)
            spline.bezier_points.foreach_get("handle_left_type", types[0])
            spline.bezier_points.foreach_get("handle_right_type", types[1])
            pile.handle_types.append(types)
    return problems


def _shape(obj: Object, spline: Spline) -> NDArray[np.float32] | Nurbs:
    """Points and handles as three flat rows, a poly spline's points as one, or a NURBS."""
    kind = spline.type
    points: Any = spline.bezier_points if kind == "BEZIER" else spline.points
    count = len(points)
    if count < 2:
        raise CurveError(TOO_FEW_POINTS)
    if kind == "NURBS":
        return read_nurbs(obj, spline)
    if kind == "POLY":
        rows = np.empty((1, 4 * count), np.float32)
    else:
        rows = np.empty((3, 3 * count), np.float32)
        points.foreach_get("handle_right", rows[1])
        points.foreach_get("handle_left", rows[2])
    points.foreach_get("co", rows[0])
    return rows


def _misplaced(objects: list[Object], matrices: Floats) -> list[tuple[int, str]]:
    """The objects whose transform cannot be used, and why."""
    axes = np.nan_to_num(matrices[:, :3, :3], posinf=0, neginf=0)
    solid = np.abs(np.linalg.det(axes)) > _SUSPICIOUSLY_FLAT * np.abs(axes).max(axis=(1, 2)) ** 3
    problems = []
    for number in np.flatnonzero(~(solid & np.isfinite(matrices).all(axis=(1, 2)))).tolist():
        try:
            world_matrix(objects[number])
        except CurveError as error:
            problems.append((number, str(error)))
    return problems


def _assembled(
    piles: dict[str, _Pile], corners: bool
) -> tuple[Chains, Ints, Ints, Bools | None, Bools]:
    """The piles as one: splines in local space, labels, types, corners, and which are finite."""
    parts, corner = [], [np.empty(0, dtype=bool)]
    for kind, pile in piles.items():
        if not pile.labels:
            continue
        cyclic = np.array([label[2] for label in pile.labels])
        if kind == "NURBS":
            parts.append(Chains.from_nurbs(pile.shapes, cyclic))
            # A NURBS of order 2 is a poly line.
            corner.append(np.array([s.degree == 1 for s in pile.shapes])[parts[-1].chain])
            continue
        width = 3 if kind == "BEZIER" else 4
        counts = np.array([rows.shape[1] for rows in pile.shapes]) // width
        rows = np.concatenate(pile.shapes, axis=1).reshape(-1, counts.sum(), width)[..., :3]
        with np.errstate(invalid="ignore"):
            parts.append(Chains.from_points(rows, counts, cyclic))
        if kind == "POLY":
            corner.append(np.ones(len(parts[-1]), dtype=bool))
        elif corners:
            vector = (np.concatenate(pile.handle_types, axis=1) == Handle.VECTOR).any(axis=0)
            corner.append(np.delete(vector, (np.cumsum(counts) - 1)[~cyclic]))

    chains = Chains.joined(parts)
    labels = [label for pile in piles.values() for label in pile.labels]
    types = np.repeat(np.arange(len(piles)), [len(pile.labels) for pile in piles.values()])
    finite = np.ones(len(labels), dtype=bool)
    finite[chains.chain[~np.isfinite(chains.noise)]] = False
    table = np.array(labels, dtype=np.intp).reshape(-1, 3)
    return chains, table, types, np.concatenate(corner) if corners else None, finite
