"""The scene's units. Files are in metres, or say what they are in."""

from typing import Any

import bpy
import numpy as np

from ....core.arrays import Floats


def metres_per_unit() -> float:
    """The scene's Unit Scale, which counts only while it has a unit system."""
    scene: Any = bpy.context.scene
    return 1.0 if scene.unit_settings.system == "NONE" else float(scene.unit_settings.scale_length)


def scaling(factor: float) -> Floats:
    """The 4×4 matrix that scales about the origin."""
    return np.diag([factor, factor, factor, 1.0])


def frame_rate() -> float:
    """Frames a second."""
    scene: Any = bpy.context.scene
    return float(scene.render.fps / scene.render.fps_base)
