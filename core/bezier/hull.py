"""Convex hulls of control points. A curve lies inside its own, also with weights that are ≥ 0."""

from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Ints, as_curves, norm
from ..errors import CurveError

# Of the hull's size: a point this near a face's plane is in it, whichever way rounding fell.
_IN_THE_PLANE = 1e-12


def convex_hull(curves: ArrayLike) -> Ints:
    """The control points that are corners of each plane curve's hull, anticlockwise.

    The indices are ``(..., degree + 1)``, from the leftmost corner, and padded with −1. In order
    of x, a point is on the lower side if it lies below every line from an earlier to a later one.

    >>> convex_hull([[0, 0], [1, 3], [1, 1], [2, 0]]).tolist()
    [0, 3, 1, -1]
    """
    curves = as_curves(curves)
    if curves.shape[-1] != 2:
        raise CurveError(
            f"corners have an order in 2 dimensions only, not in {curves.shape[-1]}. Use hull_faces"
        )
    count = curves.shape[-2]
    order = np.lexsort((curves[..., 1], curves[..., 0]))
    points = np.take_along_axis(curves, order[..., None], axis=-2)
    fresh = np.ones(order.shape, dtype=bool)
    fresh[..., 1:] = np.diff(points, axis=-2).any(axis=-1)
    lower, upper = fresh.copy(), fresh.copy()
    for i in range(1, count - 1):
        x, y = np.moveaxis(points - points[..., i, None, :], -1, 0)
        turns = y[..., :i, None] * x[..., None, i + 1 :] - x[..., :i, None] * y[..., None, i + 1 :]
        repeat = ~fresh[..., None, i + 1 :]
        lower[..., i] &= ((turns > 0) | repeat).all(axis=(-2, -1))
        upper[..., i] &= ((turns < 0) | repeat).all(axis=(-2, -1))
    place = np.where(lower, np.arange(count), np.where(upper, 2 * count - np.arange(count), np.inf))
    around = place.argsort(axis=-1)
    corners = np.where(lower | upper, order, -1)
    return np.take_along_axis(corners, around, axis=-1)


def hull_faces(curves: ArrayLike) -> tuple[Ints, Bools]:
    """The hull in any dimension, as ``(faces, outer)``.

    `faces` ``(f, dim)`` lists every choice of dim control points, and `outer` ``(..., f)`` tells
    for each curve which of them span a face that has no control points on one side. Faces that
    share a plane overlap, and a hull that is thinner than a face has none.

    >>> faces, outer = hull_faces([[0, 0], [1, 3], [1, 1], [2, 0]])
    >>> faces[outer].tolist()
    [[0, 1], [0, 3], [1, 3]]
    """
    curves = as_curves(curves)
    count, dim = curves.shape[-2:]
    faces = np.array(list(combinations(range(count), dim)), dtype=np.intp).reshape(-1, dim)
    offsets = curves - curves[..., :1, :]
    size = np.abs(offsets).max(axis=(-2, -1), keepdims=True)
    points = offsets / np.where(size > 0, size, 1.0)
    anchors = points[..., faces[:, :1], :]
    edges = points[..., faces[:, 1:], :] - anchors
    minors = [(-1) ** i * np.linalg.det(np.delete(edges, i, axis=-1)) for i in range(dim)]
    normals = np.stack(minors, axis=-1)
    heights = np.einsum("...fkd,...fd->...fk", points[..., None, :, :] - anchors, normals)
    one_sided = (heights.min(axis=-1) >= -_IN_THE_PLANE) | (heights.max(axis=-1) <= _IN_THE_PLANE)
    return faces, one_sided & (norm(normals) > _IN_THE_PLANE)
