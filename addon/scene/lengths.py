"""Lengths as the user reads them."""

import bpy

from .units import metres_per_unit


def distance(length: float) -> str:
    """A length in the units of the current scene, to four digits."""
    scene = bpy.context.scene
    assert scene is not None
    assert scene.unit_settings is not None
    system = scene.unit_settings.system
    if system == "NONE":
        return f"{length:.4g}"
    return bpy.utils.units.to_string(system, "LENGTH", length * metres_per_unit(scene), precision=4)
