"""Random paths, and an evaluation of them that owes nothing to the kernel."""

import numpy as np
from scipy.interpolate import BPoly
from scipy.spatial import KDTree

from curvewright.core.splines.path import Path


def smooth_path(rng, count=6, cyclic=False, dim=3, reach=0.6, **fields):
    """Handles in line at every point, of uneven lengths, with some tilt and radius."""
    points = np.cumsum(rng.normal(size=(count, dim)), axis=0)
    direction = rng.normal(size=(count, dim))
    direction /= np.linalg.norm(direction, axis=1, keepdims=True)
    behind, ahead = reach * rng.uniform(0.3, 1.5, (2, count, 1))
    tilt, radius = rng.normal(size=count), rng.uniform(0.5, 2, count)
    left, right = points - behind * direction, points + ahead * direction
    return Path(points, left, right, tilt, radius, cyclic, **fields)


def by_scipy(cubics):
    """A chain as a function of segment + t."""
    return BPoly(np.moveaxis(np.asarray(cubics, dtype=float), 1, 0), np.arange(len(cubics) + 1))


def sampled(cubics, steps=200):
    return by_scipy(cubics)(np.linspace(0, len(cubics), steps * len(cubics) + 1))


def stored(path):
    """A path as it comes back from Blender's float32."""
    arrays = (path.points, path.left, path.right, path.tilt, path.radius)
    return Path(*(array.astype(np.float32).astype(float) for array in arrays), path.cyclic)


def apart(points, cubics, steps=400):
    """The greatest distance from any of the points to a chain, by its dense polyline."""
    line = sampled(cubics, steps)
    nearest = KDTree(line).query(points, k=8)[1]
    starts = np.clip(np.hstack([nearest - 1, nearest]), 0, len(line) - 2)
    edges, offsets = line[starts + 1] - line[starts], points[:, None] - line[starts]
    along = np.sum(edges * offsets, -1) / np.maximum(np.sum(edges * edges, -1), 1e-300)
    return np.linalg.norm(offsets - along.clip(0, 1)[..., None] * edges, axis=-1).min(1).max()


def hausdorff(a, b, steps=400):
    return max(apart(sampled(a, steps), b, steps), apart(sampled(b, steps), a, steps))


def at_joins(cubics, cyclic=False, order=1):
    """A derivative just before and just after each join."""
    cubics = np.asarray(cubics)
    ends = BPoly(np.moveaxis(cubics, 1, 0)[:, None], [0, 1])([1, 0], order)
    before, after = np.roll(ends[0], 1, axis=0), ends[1]
    return (before, after) if cyclic else (before[1:], after[1:])


def directions_at_joins(cubics, cyclic=False):
    return [v / np.linalg.norm(v, axis=1, keepdims=True) for v in at_joins(cubics, cyclic)]


def curvatures_at_joins(cubics, cyclic=False):
    sides = zip(at_joins(cubics, cyclic), at_joins(cubics, cyclic, 2), strict=True)
    return [np.cross(v, a) / np.linalg.norm(v, axis=1, keepdims=True) ** 3 for v, a in sides]
