"""Terrain: heights from a seed or a picture, and the surface over a grid of them."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_finite
from ..errors import CurveError
from ..splines.bspline import evaluate_spline
from ..splines.knots import uniform_knots
from .direction import Direction
from .grids import Basis, surface_from_grid
from .limits import MOST_GRID_POINTS, require_few_points
from .normals import normals
from .surface import Surface, weighted

# The broadest layer of a seeded landscape has about this many hills and hollows across.
_BROADEST_SPANS = 4


def seeded_heights(seed: int, resolution: int, roughness: float = 0.45) -> Floats:
    """A landscape of `resolution` heights each way, from 0 to 1.

    It sums layers of smooth noise, each twice as fine as the last and `roughness` times as high,
    so a higher resolution adds detail to the same hills.
    """
    if seed < 0 or resolution < 2:
        raise CurveError("the seed must be 0 or more, and the resolution 2 or more")
    require_few_points(resolution**2, MOST_GRID_POINTS, "Lower the resolution")
    places, heights = np.linspace(0, 1, resolution), np.zeros((resolution, resolution))
    for layer in range(max(1, ((resolution - 1) // _BROADEST_SPANS).bit_length())):
        count = (_BROADEST_SPANS << layer) + 3
        # numpy promises the same raw stream in every release, which it does not for `Generator`.
        raw = np.random.PCG64([seed, layer]).random_raw((count, count))
        noise = np.asarray(raw) / 2.0**64
        for axis in (0, 1):
            noise = evaluate_spline(noise, uniform_knots(count, 3), 3, places, axis=axis)
        heights += roughness**layer * noise
    return np.asarray((heights - heights.min()) / np.ptp(heights))


def shrunk(heights: Floats, resolution: int) -> Floats:
    """`heights` with at most `resolution` along the longer side, each the mean of its area."""
    scale = min(1.0, (resolution - 1) / (max(heights.shape) - 1))
    for _ in range(2):
        count = max(2, round((len(heights) - 1) * scale) + 1)
        cuts = np.arange(count) * len(heights) // count
        means = np.add.reduceat(heights, cuts, dtype=np.float64)
        heights = (means / np.diff(cuts, append=len(heights))[:, None]).T
    return heights


def height_grid(heights: ArrayLike, size: float, aspect: float | None = None) -> Floats:
    """The points ``(x, y, 3)`` of heights ``(y, x)``, centred, with `size` as the longer side.

    `aspect` is the width over the depth; by default the cells are square.

    >>> height_grid([[0, 1, 2], [3, 4, 5]], 4.0)[2].tolist()
    [[2.0, -1.0, 2.0], [2.0, 1.0, 5.0]]
    """
    heights = as_finite(heights, "heights")
    if heights.ndim != 2 or min(heights.shape) < 2:
        raise CurveError(f"heights must be a table of at least 2 by 2, not {heights.shape}")
    if not as_finite(size, "the size") > 0:
        raise CurveError(f"the size must be above zero, not {size:g}")
    require_few_points(heights.size, MOST_GRID_POINTS, "Use fewer heights")
    rows, columns = heights.shape
    sides = np.array([aspect or (columns - 1) / (rows - 1), 1.0])
    width, depth = size * sides / sides.max()
    x, y = np.linspace(-width / 2, width / 2, columns), np.linspace(-depth / 2, depth / 2, rows)
    return np.stack(np.broadcast_arrays(x[:, None], y, heights.T), axis=-1)


def terrain(points: ArrayLike, smooth: bool = False) -> Surface:
    """The upward-facing surface through a grid of points (cardinal), or smoothed (B-spline).

    Both reach the grid's border, and over a regular grid x and y are linear in u and v.
    """
    if smooth:
        # A mirrored rim, where clamped knots would squeeze the parameter towards the border.
        net = np.pad(weighted(points), [(1, 1), (1, 1), (0, 0)], "reflect", reflect_type="odd")
        u, v = (Direction(3, uniform_knots(count, 3)) for count in net.shape[:2])
        surface = Surface(net, u, v)
    else:
        surface = surface_from_grid(points, Basis("CARDINAL"), Basis("CARDINAL"))
    return surface if normals(surface, 0.5, 0.5)[2] >= 0 else surface.flipped()
