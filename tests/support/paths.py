"""Random paths, and an evaluation of them that owes nothing to the kernel."""

import numpy as np
from scipy.interpolate import BPoly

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
