"""A shot as the formats take it."""

from dataclasses import dataclass

from ..arrays import Floats


@dataclass(frozen=True, eq=False)
class Samples:
    """A camera on each frame, in Blender's axes and in metres."""

    time: Floats  # (n,) seconds from the first
    frame: Floats  # (n,)
    distance: Floats  # (n,) along the path
    positions: Floats  # (n, 3)
    rotations: Floats  # (n, 4) w x y z
    lens: Floats  # (n,) millimetres
