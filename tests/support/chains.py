"""Batches of splines for the tests of the analysis, and a few shapes with known answers."""

import numpy as np
from scipy.spatial.transform import Rotation

from curvewright.core.splines.chains import Chains
from curvewright.core.splines.nurbs import Nurbs

ARCH = np.array([[0.0, 0], [0, 1], [2, 1], [2, 0]])
S_CURVE = np.array([[0.0, 0], [0, 1], [2, 1], [2, 2]])
CUSP = np.array([[0.0, 0], [1, 1], [0, 1], [1, 0]])
LOOP = np.array([[0.0, 0], [1.5, 1], [-0.5, 1], [1, 0]])
# Two arches that meet smoothly at (2, 0), one above the x axis and one below.
WAVE = np.stack([ARCH, ARCH * [1, -1] + [2, 0]])


def in_3d(points):
    points = np.asarray(points, dtype=float)
    return np.pad(points, [(0, 0)] * (points.ndim - 1) + [(0, 3 - points.shape[-1])])


def lines(*points):
    points = np.asarray(points, dtype=float)
    return np.linspace(points[:-1], points[1:], 4, axis=1)


def chains_of(*splines, cyclic=False):
    """Each spline is a chain of cubics, or one cubic."""
    splines = [in_3d(spline).reshape(-1, 4, 3) for spline in splines]
    counts = np.array([len(spline) for spline in splines])
    return Chains.from_cubics(np.concatenate(splines), counts, np.full(len(splines), cyclic))


def nurbs_chains(*splines, cyclic=False):
    splines = [Nurbs(in_3d(s.points), s.degree, s.weights, s.knots) for s in splines]
    return Chains.from_nurbs(splines, np.full(len(splines), cyclic))


def scattered(spline, rng, count=200, distance=0.0, cyclic=False):
    """Copies of a spline, each rotated, moved that far and rounded to float32."""
    cubics = in_3d(spline).reshape(-1, 4, 3)
    turns = Rotation.random(count, random_state=rng).as_matrix()[:, None]
    away = distance * Rotation.random(count, random_state=rng).as_matrix()[:, None, :1]
    return chains_of(*(cubics @ turns + away).astype(np.float32), cyclic=cyclic)


def helix(segments_a_turn, pitch, turns=3):
    step = 2 * np.pi / segments_a_turn
    angle = step * np.arange(turns * segments_a_turn + 1)
    rise = pitch / (2 * np.pi)
    points = np.column_stack([np.cos(angle), np.sin(angle), rise * angle])
    handles = np.column_stack([-np.sin(angle), np.cos(angle), np.full_like(angle, rise)])
    handles *= 4 / 3 * np.tan(step / 4)
    return np.stack([points[:-1], (points + handles)[:-1], (points - handles)[1:], points[1:]], 1)


def wander(rng, segments, dim=2):
    """A random spline with smooth joins."""
    points, handles = rng.normal(size=(2, segments + 1, dim))
    points = points.cumsum(axis=0)
    return np.stack([points[:-1], (points + handles)[:-1], (points - handles)[1:], points[1:]], 1)
