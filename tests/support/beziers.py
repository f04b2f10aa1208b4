"""Random and awkward Bézier curves, and scipy's view of them."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.interpolate import BPoly

from curvewright.core.bezier.basis import from_power
from curvewright.core.bezier.split import subrange

DEGREES = [1, 2, 3, 5, 9, 20]
FAR = 1e6
ARCH = np.array([[0.0, 0], [1, 2], [2, 2], [4, 0]])
CUSP = np.array([[0.0, 0], [1, 1], [0, 1], [1, 0]])


def scipy_curve(points):
    """One curve as scipy evaluates and differentiates it."""
    return BPoly(np.asarray(points, dtype=float)[:, None], [0, 1])


def bezier_curve(points):
    """One curve in the package bezier, of which Python 3.13 has only an ancient wheel."""
    return pytest.importorskip("bezier", minversion="2021").Curve.from_nodes(points.T)


def cusped(rng, count, dim=2, miss=0.0):
    """Cubics whose velocity is `miss` times a random vector at a random t, and those t."""
    t = rng.uniform(0.02, 0.98, count)
    at = t[:, None]
    a, b, slow = rng.normal(size=(3, count, dim))
    velocity = np.stack([-at * a, ((1 - at) * a - at * b) / 2, (1 - at) * b], axis=1)
    velocity += (np.reshape(miss, (-1, 1)) * slow)[:, None]
    return np.concatenate([np.zeros((count, 1, dim)), velocity.cumsum(axis=1)], axis=1), t


def rotation(rng, dim):
    """A random rotation matrix."""
    matrix = np.linalg.qr(rng.normal(size=(dim, dim)))[0]
    matrix[0] *= np.linalg.det(matrix)
    return matrix


def graded_length(points, slow_places=()):
    """Arc length by Gauss rules on intervals that shrink geometrically toward the slow places."""
    offsets = np.concatenate([-(0.5 ** np.arange(40)), [0], 0.5 ** np.arange(40)])
    graded = np.add.outer(np.asarray(slow_places, dtype=float), offsets).ravel()
    fences = np.unique(np.concatenate([np.linspace(0, 1, 129), graded]).clip(0, 1))
    start, end = np.array(list(pairwise(fences))).T
    nodes, weights = np.polynomial.legendre.leggauss(16)
    t = start[:, None] + (end - start)[:, None] * (nodes + 1) / 2
    speed = np.linalg.norm(scipy_curve(points - points[0])(t, 1), axis=-1)
    return speed @ weights @ (end - start) / 2


def graph(power, start=-0.3):
    """y = x^power over a range of length 1."""
    return subrange(from_power(np.eye(power + 1)[:, [1, power]]), start, start + 1)


def on_x_axis(*x):
    return np.outer(x, [1.0, 0])
