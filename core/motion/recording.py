"""From a recorded camera move to the few timed waypoints that play it again."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from ..arrays import Bools, Floats, norm
from ..errors import CurveError
from . import keys
from .blocking import blocked_path
from .quaternions import IDENTITY
from .route import Route
from .shot import Aim, shoot, tilted
from .timing import Cues, Timing

# Each waypoint is an object in the scene; more than this is a path that nobody can edit.
MOST_WAYPOINTS = 5000


@dataclass(frozen=True, eq=False)
class Recording:
    """What a camera does at some places. NaN stands for a value that is not given."""

    positions: Floats  # (n, 3)
    frames: Floats  # (n,)
    tilts: Floats  # (n,) never NaN
    lenses: Floats  # (n,)
    focuses: Floats  # (n,)
    rotations: Floats | None  # (n, 4) of a camera, never NaN

    def only(self, kept: Bools) -> Self:
        """Some of the places."""
        series = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(self, **{name: a[kept] for name, a in series.items() if a is not None})


@dataclass(frozen=True, eq=False)
class Fit:
    """Waypoints for a smooth path, and how far their shot is from the recording."""

    waypoints: Recording
    distance_error: float
    angle_error: float  # radians; a lens or a focus counts by its relative error


def fit_recording(recording: Recording, fps: float, accuracy: float, angle: float) -> Fit:
    """Few places of a recording whose frames all rise, with a shot that keeps within the errors.

    The shot is planned, compared with the recording, and given a waypoint wherever it is too far
    off, until it is nowhere. So the errors are those of the camera that will be baked.
    """
    positions = recording.positions
    kept = np.zeros(len(positions), dtype=bool)
    kept[[0, int(norm(positions - positions[0]).argmax()), -1]] = True
    while kept.sum() <= MOST_WAYPOINTS:
        distances, angles = _errors(recording, kept, fps)
        more = keys.worst_in_gaps(np.maximum(distances / accuracy, angles / angle), kept, 1.0)
        if not len(more):
            return Fit(recording.only(kept), float(distances.max()), float(angles.max()))
        kept[more] = True
    raise CurveError(
        f"following the motion that closely takes over {MOST_WAYPOINTS:,} waypoints. "
        "Allow a larger error, or take a shorter part"
    )


def _errors(recording: Recording, kept: Bools, fps: float) -> tuple[Floats, Floats]:
    chosen, frames = recording.only(kept), recording.frames
    path, point_of = blocked_path(chosen.positions, "SMOOTH")
    path.tilt[point_of] = chosen.tilts
    route = Route(path)
    names = [f"frame {frame:g}" for frame in chosen.frames]
    cues = Cues(names, route.point_distances[point_of], chosen.frames, np.zeros(len(names)))
    aim = Aim(rotations=chosen.rotations, lenses=chosen.lenses, focuses=chosen.focuses)
    shot = shoot(route, cues, Timing(fps), aim)

    played = keys.location_keys(shot, np.eye(4)).at(frames)
    angles = np.abs(np.interp(frames, shot.travel.frames, shot.travel.tilt) - recording.tilts)
    if recording.rotations is not None:
        turned = keys.rotation_keys(shot, IDENTITY, IDENTITY).at(frames)
        angles = keys.angle_error(turned, tilted(recording.rotations, recording.tilts))
    for values, wanted in ((shot.lens, recording.lenses), (shot.focus, recording.focuses)):
        reached = (
            np.zeros(len(frames))
            if values is None
            else np.interp(frames, shot.travel.frames, values)
        )
        angles = np.fmax(angles, np.abs(reached / wanted - 1))
    return norm(played - recording.positions), angles
