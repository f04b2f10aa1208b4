"""The scene that the user is working in."""

import bpy
from bpy.types import Scene


def current_scene() -> Scene:
    """There always is one while a job runs, whatever the context's type says."""
    scene = bpy.context.scene
    assert scene is not None
    return scene
