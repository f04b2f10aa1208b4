"""What the two handles of a point have to do with each other."""

import numpy as np

from ..arrays import Bools, Floats, dot, norm, unit
from ..splines.path import Path
from ..tolerances import storage_noise

# In radians. A smaller angle between two handles was not meant as a corner.
_ALIGNED_ANGLE = 2e-3


def aligned(path: Path) -> Bools:
    """Which points join two segments with handles that lie in one line, ``(n,)``."""
    behind, ahead = path.points - path.left, path.right - path.points
    noise = 2 * storage_noise(np.stack([path.left, path.points, path.right], axis=1))
    shorter = np.minimum(norm(behind), norm(ahead))
    gap = norm(unit(ahead) - unit(behind)) * shorter
    result: Bools = (shorter > noise) & (dot(behind, ahead) > 0)
    result &= gap <= _ALIGNED_ANGLE * shorter + 2 * noise
    if not path.cyclic:
        result[[0, -1]] = False
    return result


def opposite(point: Floats, handle: Floats, partner: Floats) -> Floats:
    """`partner` swung round `point` to lie opposite `handle`, at the length that it has."""
    direction = unit(point - handle)
    swung = point + direction * norm(partner - point)[..., None]
    return np.where(direction.any(axis=-1, keepdims=True), swung, partner)
