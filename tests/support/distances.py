"""How far two sampled curves are apart, by means that owe nothing to the kernel."""

import numpy as np
from scipy.spatial import cKDTree


def distance_to_polyline(points, line):
    """The greatest distance of the points from a dense polyline."""
    near = cKDTree(line).query(points, k=min(8, len(line)))[1]
    edges = np.clip(np.concatenate([near - 1, near], axis=1), 0, len(line) - 2)
    start, step = line[edges], line[edges + 1] - line[edges]
    offset = points[:, None] - start
    t = np.clip((offset * step).sum(-1) / np.maximum((step * step).sum(-1), 1e-300), 0, 1)
    return np.linalg.norm(offset - t[..., None] * step, axis=-1).min(axis=1).max()


def size_of(points):
    return np.linalg.norm(np.ptp(points, axis=0))


def distance_between(line, other):
    """The Hausdorff distance of two dense polylines."""
    return max(distance_to_polyline(line, other), distance_to_polyline(other, line))
