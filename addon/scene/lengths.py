"""Lengths as the user reads them."""

import bpy

from .current import current_scene
from .units import metres_per_unit


def distance(length: float) -> str:
    """A length in the units of the current scene, to four digits."""
    scene = current_scene()
    assert scene.unit_settings is not None
    system = scene.unit_settings.system
    if system == "NONE":
        return f"{length:.4g}"
    return bpy.utils.units.to_string(system, "LENGTH", length * metres_per_unit(scene), precision=4)
