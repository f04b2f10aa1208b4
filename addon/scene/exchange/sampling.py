"""Where a camera is on each frame: one that is animated, or the one that a path would carry."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ....core.arrays import Floats, norm, unit
from ....core.errors import CurveError
from ....core.formats.samples import Samples
from ....core.motion.quaternions import continuous, looking
from ..animation import fcurves
from ..progress import track
from ..transforms import evaluating
from .units import frame_rate, metres_per_unit

_DEFAULT_LENS = 50.0  # of a new Blender camera


def camera_samples(camera: Object) -> Samples:
    """The camera as Blender plays it, over its keyed frames, or else over the scene's."""
    scene: Any = bpy.context.scene
    ranges = [np.array(curve.range()) for curve in fcurves(camera)]
    first, last = (np.min(ranges), np.max(ranges)) if ranges else (0, 0)
    if first == last:
        first, last = scene.frame_start, scene.frame_end
    frames = np.arange(np.floor(first), np.ceil(last) + 1)
    matrices, lens = _played(camera, frames)
    forward, up = unit(-matrices[:, :3, 2]), matrices[:, :3, 1]
    up = np.cross(unit(np.cross(forward, up)), forward)
    if not (np.isfinite(matrices).all() and up.any(axis=1).all()):
        raise CurveError(f'"{camera.name}" has zero scale on some frame. Give it a scale')
    positions = matrices[:, :3, 3] * metres_per_unit()
    distance = np.append(0.0, np.cumsum(norm(np.diff(positions, axis=0))))
    time = (frames - frames[0]) / frame_rate()
    return Samples(time, frames, distance, positions, continuous(looking(forward, up)), lens)


def _played(camera: Object, frames: Floats) -> tuple[Floats, Floats]:
    scene: Any = bpy.context.scene
    matrices, lens = np.empty((len(frames), 4, 4)), np.empty(len(frames))
    current = scene.frame_current, scene.frame_subframe
    try:
        with evaluating([camera]) as depsgraph:
            for index in track(range(len(frames)), "Sampling the camera"):
                scene.frame_set(int(frames[index]))
                shown = camera.evaluated_get(depsgraph)
                matrices[index] = np.array(shown.matrix_world)
                lens[index] = getattr(shown.data, "lens", _DEFAULT_LENS)
    finally:
        scene.frame_set(current[0], subframe=current[1])
    return matrices, lens
