"""How far two sampled curves are apart, by means that owe nothing to the kernel."""

import numpy as np
from scipy.spatial import cKDTree


def _to_edges(points, line, edges):
    start, step = line[edges], line[edges + 1] - line[edges]
    offset = points[:, None] - start
    t = np.clip((offset * step).sum(-1) / np.maximum((step * step).sum(-1), 1e-300), 0, 1)
    return np.linalg.norm(offset - t[..., None] * step, axis=-1).min(axis=1)


def distance_to_polyline(points, line):
    """The greatest distance of the points from a dense polyline."""
    near = cKDTree(line).query(points, k=2)[1]
    bounds = _to_edges(points, line, np.clip(np.hstack([near - 1, near]), 0, len(line) - 2))
    # The nearest vertices may lie on another branch, so the worst points try every edge.
    greatest = 0.0
    for index in np.argsort(-bounds):
        if bounds[index] <= greatest:
            break
        greatest = max(greatest, _to_edges(points[[index]], line, np.arange(len(line) - 1))[0])
    return greatest


def size_of(points):
    return np.linalg.norm(np.ptp(points, axis=0))


def distance_between(line, other):
    """The Hausdorff distance of two dense polylines."""
    return max(distance_to_polyline(line, other), distance_to_polyline(other, line))
