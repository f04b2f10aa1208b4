"""The scene and the file that the user is working in."""

from pathlib import Path

import bpy
from bpy.types import Scene


def current_scene() -> Scene:
    """There always is one while a job runs, whatever the context's type says."""
    scene = bpy.context.scene
    assert scene is not None
    return scene


def current_folder() -> Path:
    """That of the open file; the working folder until it is saved."""
    return Path(bpy.data.filepath).parent
