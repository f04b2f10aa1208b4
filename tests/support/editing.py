"""Curve objects to edit, and what Blender itself then shows of them."""

import bpy
import numpy as np

from .curves import bezier_object, evaluated_points, select

# A loop between two arches, with its handles in line with theirs.
TANGLED = np.array(
    [
        [[-5.0, -1, 0], [-4, -1.5, 0], [-1.5, -1, 0], [0, 0, 0]],
        [[0, 0, 0], [3, 2, 0], [-2, 2, 0], [1, 0, 0]],
        [[1, 0, 0], [2.5, -1, 0], [4, -1.5, 0], [5, -1, 0]],
    ]
)


def tangled(name="Curve", handles="FREE"):
    obj = bezier_object(TANGLED, name=name)
    set_handles(obj, handles)
    select(obj)
    return obj


def through(points, cyclic=False, handles="AUTO", name="Curve"):
    """A spline through points, with the handles that Blender gives it."""
    points = np.asarray(points, dtype=float)
    starts, ends = (points, np.roll(points, -1, 0)) if cyclic else (points[:-1], points[1:])
    obj = bezier_object(np.linspace(starts, ends, 4, axis=1), cyclic, name)
    set_handles(obj, handles)
    select(obj)
    return obj


def set_handles(obj, kind):
    for point in obj.data.splines[0].bezier_points:
        point.handle_left_type = point.handle_right_type = kind


def place(obj):
    """Far from rigid, so that anything measured in local space comes out wrong."""
    obj.location, obj.rotation_euler, obj.scale = (3, -2, 1), (0.4, -0.7, 1.1), (2, 0.5, -3)
    bpy.context.view_layer.update()


def edit(obj, *chosen):
    """Enter Edit Mode with just these points of the first spline selected."""
    for spline in obj.data.splines:
        for index, point in enumerate(spline.bezier_points):
            on = index in chosen and spline == obj.data.splines[0]
            point.select_control_point = point.select_left_handle = point.select_right_handle = on
    bpy.ops.object.mode_set(mode="EDIT")


def cubics_of(obj, spline=0):
    """A spline's segments in world space, after Blender has worked its handles out again."""
    spline = obj.data.splines[spline]
    spline.use_cyclic_u = spline.use_cyclic_u
    rows = np.array([[p.handle_left, p.co, p.handle_right] for p in spline.bezier_points])
    cubics = np.concatenate([rows[:, 1:], np.roll(rows[:, :2], -1, axis=0)], axis=1)
    matrix = np.array(obj.matrix_world)
    return cubics[: len(rows) - (not spline.use_cyclic_u)] @ matrix[:3, :3].T + matrix[:3, 3]


def drawn(obj, resolution=64):
    """Blender's own polyline of a curve, in world space."""
    for spline in obj.data.splines:
        spline.resolution_u = resolution
    return evaluated_points(obj)


def crosses_itself(line):
    """Whether an open polyline does, as seen from above."""
    starts, edges = line[:-1, :2] @ [1, 1j], np.diff(line[:, :2], axis=0) @ [1, 1j]
    sides = [(edges[:, None].conj() * (p - starts[:, None])).imag for p in (starts, starts + edges)]
    straddles = sides[0] * sides[1] < 0
    return bool(np.triu(straddles & straddles.T, 2).any())
