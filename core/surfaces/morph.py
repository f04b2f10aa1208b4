"""Morphs: every control point runs on a cardinal spline through its places in the key shapes.

That spline is linear in the keys, so the shape at any time is a weighted sum of the key shapes,
and each weight is a cubic in time: just what Blender's shape keys and F-curves hold.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_finite
from ..errors import CurveError
from ..motion.series import hermite
from ..splines.cardinal import cardinal


@dataclass(frozen=True, eq=False)
class Morph:
    """The weight of each key shape over time. A loop ends with its first key again."""

    frames: Floats  # (n,) ascending
    weights: Floats  # (n, keys) on those frames
    slopes: Floats  # (n, keys) a frame

    @classmethod
    def through(
        cls, frames: ArrayLike, *, loop: bool = False, ease: bool = False, tension: float = 0.0
    ) -> Self:
        """The morph that is at key k on ``frames[k]``; with `ease`, at rest at its open ends.

        >>> Morph.through([0, 10, 20]).shapes([0.0, 8.0, 0.0], [5, 10]).tolist()
        [5.0, 8.0]
        """
        frames = as_finite(frames, "frames")
        if frames.ndim != 1 or len(frames) < 2 + loop:
            raise CurveError("a morph needs at least 2 key shapes")
        gaps = np.diff(frames)
        if gaps.min() <= 0:
            raise CurveError("each key shape needs a later frame than the last. Allow more frames")
        cubics = cardinal(np.eye(len(frames) - loop), tension, "UNIFORM", loop)
        weights = np.vstack([cubics[:, 0], cubics[-1, 3]])
        handles = np.vstack([cubics[:, 1] - cubics[:, 0], cubics[-1, 3] - cubics[-1, 2]])
        around = np.pad(gaps, 1, mode="wrap" if loop else "edge")
        slopes = 3 * handles / ((around[:-1] + around[1:]) / 2)[:, None]
        if ease and not loop:
            slopes[[0, -1]] = 0
        return cls(frames, weights, slopes)

    def shapes(self, keys: ArrayLike, frames: ArrayLike) -> Floats:
        """Key shapes ``(keys, ...)`` blended on each of some frames, ``(frames, ...)``."""
        keys = as_finite(keys, "key shapes")
        if keys.shape[:1] != self.weights.shape[1:]:
            raise CurveError(f"this morph is of {self.weights.shape[1]} key shapes")
        weights = hermite(
            self.frames, self.weights, self.slopes, as_finite(frames, "frames").ravel()
        )
        return np.tensordot(weights, keys, axes=1)


def key_frames(start: int, end: int, count: int) -> Floats:
    """`count` whole frames from `start` to `end`, as evenly as they can be."""
    if end - start < count - 1:
        raise CurveError(
            f"frames {start} to {end} have no room for {count} keys. "
            f"End on frame {start + count - 1} or later"
        )
    return np.asarray(np.floor(np.linspace(start, end, count) + 0.5))
