"""Between the world and a viewport's pixels: what the mouse is over, and where it drags to."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, dot, norm, unit
from ..bezier.evaluate import evaluate
from ..bezier.nearest import nearest
from ..bezier.split import subrange

# The sine of the angle to the line of sight below which a direction is not dragged along: a pixel
# would throw the point far away.
_END_ON = 0.03
_PIECES = 16


@dataclass(frozen=True, eq=False)
class View:
    """A viewport's camera. Pixels count from the bottom left corner."""

    matrix: Floats  # (4, 4) from the world to clip space
    size: Floats  # (2,) in pixels

    def to_pixels(self, points: Floats) -> Floats:
        """Where points ``(..., 3)`` are drawn, ``(..., 2)``; NaN behind the eye."""
        clip = points @ self.matrix[:, :3].T + self.matrix[:, 3]
        depth = np.where(clip[..., 3:] > 0, clip[..., 3:], np.nan)
        return np.asarray((clip[..., :2] / depth + 1) * self.size / 2)

    def ray(self, pixel: ArrayLike) -> tuple[Floats, Floats]:
        """A point that is drawn at `pixel`, and the direction of sight there."""
        x, y = 2 * np.asarray(pixel) / self.size - 1
        ends = np.linalg.solve(self.matrix, [[x, x], [y, y], [-1, 0], [1, 1]])
        near, far = (ends[:3] / ends[3]).T
        return near, unit(far - near)

    @property
    def across(self) -> Floats:
        """The directions ``(2, 3)`` of the screen's x and y in the world."""
        forward = self.ray(self.size / 2)[1]
        return unit(self.matrix[:2, :3] - np.outer(self.matrix[:2, :3] @ forward, forward))

    def heading(self, point: Floats, direction: Floats) -> Floats:
        """The way on the screen, ``(2,)``, that a line through `point` runs; zero if end on."""
        place, way = self.matrix @ np.append(point, 1), self.matrix @ np.append(direction, 0)
        return unit((way[:2] * place[3] - place[:2] * way[3]) * self.size)

    def pick(self, cubics: Curves, pixel: ArrayLike, within: float) -> tuple[int, float] | None:
        """The segment and t drawn nearest to `pixel`, if that is at most `within` pixels away."""
        pixel = np.asarray(pixel, dtype=np.float64)
        offsets = self.to_pixels(cubics) - pixel
        # A segment lies in its hull on the screen too. NaN, behind the eye, rules nothing out.
        far = ((offsets > within).all(axis=1) | (offsets < -within).all(axis=1)).any(axis=1)
        near = np.flatnonzero(~far & ~np.isnan(offsets).all(axis=(1, 2)))
        # Perspective makes a cubic rational, but a short piece stays a cubic to within a pixel.
        starts = np.arange(_PIECES) / _PIECES
        pieces = self.to_pixels(subrange(cubics[near, None], starts, starts + 1 / _PIECES))
        segments, numbers = np.nonzero(np.isfinite(pieces).all(axis=(2, 3)))
        if not len(segments):
            return None
        t, distances = nearest(pieces[segments, numbers], pixel)
        best = distances.argmin()
        segment, place = int(near[segments[best]]), float((numbers[best] + t[best]) / _PIECES)
        found = norm(self.to_pixels(evaluate(cubics[segment], place)) - pixel) <= within
        return (segment, place) if found else None

    def drag(self, start: Floats, pixel: ArrayLike, directions: Floats) -> Floats | None:
        """The move along `directions` ``(k, 3)`` that takes `start` nearest to being at `pixel`.

        It is None where that lies beyond the horizon.
        """
        origin, sight = self.ray(pixel)
        sideways = np.eye(3) - np.outer(sight, sight)
        seen, spread, parts = np.linalg.svd(sideways @ directions.T, full_matrices=False)
        amounts = dot(seen.T, origin - start) / np.where(spread > _END_ON, spread, np.inf)
        move: Floats = amounts @ parts @ directions
        return move if np.isfinite(self.to_pixels(start + move)).all() else None
