"""Faces for cells of different sizes, such that neighbours share every vertex on their border.

A vertex is named by its key on the lattice of all the cells' borders: ``i * columns + j``. Faces
are ``(n, 4)`` keys, anticlockwise in (u, v); a triangle repeats its last corner.
"""

import numpy as np

from ..arrays import Bools, Floats, Ints, ragged


def stitched(boxes: Ints, lengths: Floats, u: Floats, v: Floats, closed: tuple[bool, bool]) -> Ints:
    """The faces of cells ``(n, 2, 2)``, given as indices into the parameters `u` and `v`.

    A cell is one quad, unless smaller neighbours have put vertices on its sides. Then the two ways
    round from its first corner to the opposite one are zipped together.
    """
    rows, columns = len(u), len(v)
    (i0, i1), (j0, j1) = boxes[:, 0].T, boxes[:, 1].T
    quads = np.stack([i0, i1, i1, i0], axis=1) * columns + np.stack([j0, j0, j1, j1], axis=1)
    i, j = _vertices(quads, rows, columns, closed)
    by_i, by_j = i * columns + j, np.sort(j * rows + i)
    runs = [  # each side's vertices, without the first corner and the opposite one
        np.searchsorted(by_j, [j0 * rows + i0 + 1, j0 * rows + i1 + 1]),
        np.searchsorted(by_i, [i1 * columns + j0 + 1, i1 * columns + j1]),
        np.searchsorted(by_i, [i0 * columns + j0 + 1, i0 * columns + j1 + 1]),
        np.searchsorted(by_j, [j1 * rows + i0 + 1, j1 * rows + i1]),
    ]
    crowded = np.sum([stop - start for start, stop in runs], axis=0) > 2
    along_u = by_j % rows * columns + by_j // rows
    owners, places = zip(*(_ranges(*run[:, crowded]) for run in runs), strict=True)
    keys = [table[at] for table, at in zip((along_u, by_i, by_i, along_u), places, strict=True)]
    cell, key = np.concatenate(owners), np.concatenate(keys)
    left = np.arange(len(cell)) >= len(keys[0]) + len(keys[1])

    # A vertex's turn is its distance round the border, so that the rungs come out short.
    box, length = boxes[crowded][cell], _never_zero(lengths[crowded])[cell]
    turn = sum(
        length[:, axis] * (at[index] - at[box[:, axis, 0]]) / np.diff(at[box[:, axis]])[:, 0]
        for axis, (at, index) in enumerate(zip((u, v), np.divmod(key, columns), strict=True))
    )
    zipped = _zipped(quads[crowded], cell, key, left, np.asarray(turn), columns)
    return np.concatenate([quads[~crowded], zipped])


def _vertices(quads: Ints, rows: int, columns: int, closed: tuple[bool, bool]) -> tuple[Ints, Ints]:
    """The corners of all cells in order of their keys; one on a seam stands at both its ends."""
    i, j = np.divmod(np.unique(quads), columns)
    on_u_seam = closed[0] & (i % (rows - 1) == 0)
    on_v_seam = closed[1] & (j % (columns - 1) == 0)
    twins = ((rows - 1 - i) * columns + j)[on_u_seam], (i * columns + columns - 1 - j)[on_v_seam]
    return np.divmod(np.union1d(i * columns + j, np.concatenate(twins)), columns)


def _ranges(start: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """The numbers in all the ranges, each with the index of its range."""
    owner, number = ragged(stop - start)
    return owner, start[owner] + number


def _never_zero(lengths: Floats) -> Floats:
    """Sides with enough length to keep their vertices in order."""
    longest = lengths.max(axis=1, keepdims=True)
    return np.asarray(np.maximum(lengths / np.where(longest > 0, longest, 1.0), 1e-6))


def _zipped(quads: Ints, cell: Ints, key: Ints, left: Bools, turn: Floats, columns: int) -> Ints:
    """Ladders: each vertex, in its turn, moves one end of a rung and so sweeps a triangle.

    A rung always joins the right way round to the left one, so no triangle lies along a side.
    """
    order = np.lexsort((turn, left, cell))
    cell, key, left, turn = cell[order], key[order], left[order], turn[order]
    turn[np.diff(2 * cell + left, prepend=-1) != 0] = -1  # the first rung needs both its ends
    order = np.lexsort((turn, cell))
    cell, key, left = cell[order], key[order], left[order]
    number = np.arange(len(cell))
    rungs = np.stack(
        [key[np.maximum.accumulate(np.where(side, number, 0))] for side in (~left, left)], axis=1
    )
    first, last = np.diff(cell, prepend=-1) != 0, np.diff(cell, append=-1) != 0
    rungs[first] = quads[:, :1]
    following = np.roll(rungs, -1, axis=0)
    following[last] = quads[:, 2:3]

    triangles = _outline(np.stack([rungs, following], axis=1), 3)
    inner = np.flatnonzero(~last)
    pairs = _outline(np.stack([rungs[inner], following[inner], following[inner + 1]], axis=1), 4)
    wanted = np.zeros(len(cell), bool)
    wanted[inner] = ~_three_in_line(pairs, columns)
    paired = wanted & ((number - np.maximum.accumulate(np.where(wanted, -1, number))) % 2 == 1)
    single = ~paired & ~np.roll(paired, 1)
    return np.concatenate([pairs[paired[inner]], triangles[single][:, [0, 1, 2, 2]]])


def _outline(rungs: Ints, corners: int) -> Ints:
    """The polygons around runs of rungs ``(n, k, 2)``: up the right ends and down the left."""
    ring = np.concatenate([rungs[:, :, 0], rungs[:, ::-1, 1]], axis=1)
    return np.extract(ring != np.roll(ring, 1, axis=1), ring).reshape(-1, corners)


def _three_in_line(quads: Ints, columns: int) -> Bools:
    """Such a quad could be drawn as a triangle and a sliver that stands on its edge."""
    places = np.sort(np.stack(np.divmod(quads, columns)), axis=-1)
    return np.asarray((places[..., 2:] == places[..., :2]).any(axis=(0, 2)))
