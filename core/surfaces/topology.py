"""Finding the rows and columns of a mesh of quads, in whatever order it is stored.

Side h of the mesh runs from corner h to the next corner of the same face, so face f has the sides
4f to 4f + 3, and side ``h ^ 2`` is the one opposite h.
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..arrays import Ints
from ..errors import CurveError

Sides = TypeVar("Sides", int, Ints)

_WAY_OUT = "Use one sheet, tube or ring of quads, such as Add > Mesh > Grid"


@dataclass(frozen=True, eq=False)
class QuadGrid:
    """The vertices of a mesh in rows and columns; u × v faces the way of its first face."""

    vertices: Ints  # (along u, along v)
    closed: tuple[bool, bool]


def quad_grid(sizes: Ints, corner_vertex: Ints, vertex_count: int) -> QuadGrid:
    """The grid of a mesh with faces of `sizes` corners; refused with the cause if it is none.

    >>> quad_grid(np.array([4, 4]), np.array([0, 1, 4, 3, 1, 2, 5, 4]), 6).vertices.tolist()
    [[0, 3], [1, 4], [2, 5]]
    """
    if not len(sizes):
        raise _no_grid("it has no faces")
    if (sizes != 4).any():
        face = int(np.argmax(sizes != 4))
        raise _no_grid(f"face {face} has {sizes[face]} corners, not 4")
    start, end = corner_vertex, np.roll(corner_vertex.reshape(-1, 4), -1, axis=1).ravel()
    twin = _twins(start, end, vertex_count)
    faces_at = _require_regular_vertices(start, twin, vertex_count)

    # Begin at a corner, else on a border, with the side that runs along that border.
    first = int(np.lexsort((start, twin >= 0, faces_at[start]))[0])
    sides, row, closed_u = _first_row(first, start, end, twin)
    rows = [row]
    while len(rows) * len(sides) <= len(sizes) and (sides >= 0).all():
        opposite, forwards = sides ^ 2, start[sides] == rows[-1][:-1]
        near = np.where(forwards, end[opposite], start[opposite])
        rows.append(np.append(near, (start if forwards[-1] else end)[opposite[-1]]))
        sides = twin[opposite]
    closed_v = bool((rows[-1] == rows[0]).all())
    vertices = np.stack(rows, axis=1)[: len(row) - closed_u, : len(rows) - closed_v]
    if not np.array_equal(np.sort(vertices, axis=None), np.arange(vertex_count)):
        raise _no_grid("it is in several pieces, has a hole, or is joined with a twist")
    return QuadGrid(vertices, (closed_u, closed_v))


def _twins(start: Ints, end: Ints, vertex_count: int) -> Ints:
    """For each side, the other face's side on the same edge, or -1 on the border."""
    edges = np.minimum(start, end) * vertex_count + np.maximum(start, end)
    order = np.argsort(edges, kind="stable")
    shared = np.flatnonzero(np.diff(edges[order]) == 0)
    if len(crowded := shared[:-1][np.diff(shared) == 1]):
        raise _no_grid(f"more than two faces share an edge at vertex {start[order[crowded[0]]]}")
    twin = np.full(len(start), -1)
    twin[order[shared]], twin[order[shared + 1]] = order[shared + 1], order[shared]
    return twin


def _require_regular_vertices(start: Ints, twin: Ints, vertex_count: int) -> Ints:
    """The number of faces at each vertex: 4 inside, 2 on a border and 1 at a corner."""
    faces_at = np.bincount(start, minlength=vertex_count)
    border = np.flatnonzero(twin < 0)
    outside = np.zeros(vertex_count, bool)
    outside[start[border]] = outside[start[_following(border)]] = True
    odd = np.where(outside, faces_at > 2, faces_at != 4)
    if odd.any():
        vertex = int(odd.argmax())
        where = " on the border" if outside[vertex] else ""
        raise _no_grid(f"{faces_at[vertex]} faces meet at vertex {vertex}{where}")
    return faces_at


def _first_row(first: int, start: Ints, end: Ints, twin: Ints) -> tuple[Ints, Ints, bool]:
    """The lower sides of a strip of faces, their vertices in order, and whether it is a ring."""
    sides, row = [first], [start[first], end[first]]
    while row[-1] != row[0] and len(sides) <= len(start) // 4:
        side = sides[-1]
        crossed = twin[_following(side) if end[side] == row[-1] else _following(side ^ 2)]
        if crossed < 0:
            break
        side = _following(crossed) if end[crossed] == row[-1] else _following(crossed ^ 2)
        sides.append(side)
        row.append(start[side] + end[side] - row[-1])
    return np.array(sides), np.array(row), bool(row[-1] == row[0])


def _following(side: Sides) -> Sides:
    return side - side % 4 + (side + 1) % 4


def _no_grid(cause: str) -> CurveError:
    return CurveError(f"it is no grid, as {cause}. {_WAY_OUT}")
