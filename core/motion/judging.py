"""How a shot feels: its speed, acceleration, jerk and turn rate, and where each peaks."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, norm
from . import quaternions
from .series import rate
from .shot import Shot

# Of a peak: values this near to it tie with it, and the first of them is named.
_TIE = 1e-6


@dataclass(frozen=True, eq=False)
class Measure:
    """The size of one quantity on each frame."""

    name: str
    unit: str
    frames: Floats  # (n,)
    values: Floats  # (n,)

    @property
    def peak(self) -> float:
        """The largest value."""
        return float(self.values.max())

    @property
    def peak_text(self) -> str:
        """The largest value with its unit, as in "2.41 m/s"."""
        digits = 2 if self.peak < 10 else 1 if self.peak < 100 else 0
        return f"{self.peak:,.{digits}f}{' ' * self.unit[0].isalpha()}{self.unit}"

    @property
    def peak_frame(self) -> int:
        """The first frame that has the largest value."""
        return int(self.frames[np.argmax(self.values >= self.peak * (1 - _TIE))])


def judge(shot: Shot, metres_per_unit: float = 1.0) -> list[Measure]:
    """Speed, acceleration, jerk and turn rate, from frame to frame as a viewer gets them."""
    moves = shot.travel
    velocities = moves.velocities * metres_per_unit
    accelerations = rate(velocities, 1 / moves.fps, shot.loops)
    jerks = rate(accelerations, 1 / moves.fps, shot.loops)
    turns = norm(quaternions.turns_between(shot.rotations[:-1], shot.rotations[1:]))
    turns = np.pad(np.degrees(turns) * moves.fps, 1, mode="wrap" if shot.loops else "edge")
    return [
        Measure("Speed", "m/s", moves.frames, norm(velocities)),
        Measure("Acceleration", "m/s²", moves.frames, norm(accelerations)),
        Measure("Jerk", "m/s³", moves.frames, norm(jerks)),
        Measure("Turn Rate", "°/s", moves.frames, np.maximum(turns[:-1], turns[1:])),
    ]
