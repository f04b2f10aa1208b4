"""Scenes for camera tests, and what Blender plays in them."""

import bpy
import numpy as np

from .curves import bezier_object, select
from .shots import WANDER, through


def empty(name, location=(0, 0, 0), data=None):
    obj = bpy.data.objects.new(name, data)
    obj.location = location
    bpy.context.scene.collection.objects.link(obj)
    return obj


def dolly(path=None, **settings):
    """An active curve with these camera settings."""
    path = path or through(WANDER)
    obj = bezier_object(path.cubics, path.cyclic, "Dolly")
    for name, value in settings.items():
        setattr(obj.curvewright_camera, name, value)
    select(obj)
    return obj


def blocked(points=WANDER, **options):
    """The active path through new empties named W1, W2 and so on."""
    select(*(empty(f"W{number}", point) for number, point in enumerate(points, start=1)))
    bpy.ops.curvewright.path_through_objects(**options)
    return bpy.context.active_object


def build(**options):
    assert bpy.ops.curvewright.build_camera(**options) == {"FINISHED"}
    return bpy.context.active_object.curvewright_camera.rider


def play(obj, frames):
    """The world matrices that Blender gives the object, (frames, 4, 4)."""
    matrices = []
    for frame in frames:
        bpy.context.scene.frame_set(int(np.floor(frame)), subframe=frame % 1)
        matrices.append(np.array(obj.matrix_world))
    return np.array(matrices, dtype=float)


def positions(obj, frames):
    return play(obj, frames)[:, :3, 3]


def angles_between(a, b):
    """Between the rotations of two series of matrices, in degrees."""
    gap = np.linalg.norm(a[:, :3, :3] - b[:, :3, :3], axis=(1, 2))
    return np.degrees(2 * np.arcsin(np.minimum(gap / np.sqrt(8), 1)))


def read_keys(curve):
    """The frame and the value of each key of an F-curve, ``(keys, 2)``."""
    return np.array([key.co[:] for key in curve.keyframe_points])
