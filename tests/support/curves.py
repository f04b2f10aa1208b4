"""Curve objects made with plain bpy, and Blender's own evaluation of them."""

import bpy
import numpy as np


def new_curve(name="Curve"):
    data = bpy.data.curves.new(name, "CURVE")
    data.dimensions = "3D"
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def _in_3d(points):
    points = np.asarray(points, dtype=float)
    return np.pad(points, [(0, 0)] * (points.ndim - 1) + [(0, 3 - points.shape[-1])])


def add_bezier(obj, cubics, cyclic=False):
    """A spline with free handles from a chain of cubics, (n, 4, 2 or 3), or from one cubic."""
    cubics = _in_3d(cubics).reshape(-1, 4, 3)
    points, right, left = cubics[:, 0], cubics[:, 1], np.roll(cubics[:, 2], 1, axis=0)
    if not cyclic:
        points = np.vstack([points, cubics[-1, 3]])
        right = np.vstack([right, 2 * cubics[-1, 3] - cubics[-1, 2]])
        left = np.vstack([2 * cubics[0, 0] - cubics[0, 1], cubics[:, 2]])
    spline = obj.data.splines.new("BEZIER")
    spline.bezier_points.add(len(points) - 1)
    for name, values in (("co", points), ("handle_left", left), ("handle_right", right)):
        spline.bezier_points.foreach_set(name, values.astype(np.float32).ravel())
    spline.use_cyclic_u = cyclic
    return spline


def add_poly(obj, points, cyclic=False, kind="POLY", weights=None):
    points = _in_3d(points)
    weights = np.ones(len(points)) if weights is None else weights
    spline = obj.data.splines.new(kind)
    spline.points.add(len(points) - 1)
    spline.points.foreach_set("co", np.column_stack([points, weights]).astype(np.float32).ravel())
    spline.use_cyclic_u = cyclic
    return spline


def add_nurbs(obj, points, order=4, cyclic=False, endpoint=True, bezier=False, weights=None):
    spline = add_poly(obj, points, cyclic, "NURBS", weights)
    spline.order_u = order
    spline.use_endpoint_u = endpoint
    spline.use_bezier_u = bezier
    return spline


def bezier_object(cubics, cyclic=False, name="Curve"):
    obj = new_curve(name)
    add_bezier(obj, cubics, cyclic)
    return obj


def select(*objects):
    """Select these objects alone; the last is active."""
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[-1] if objects else None


def evaluated_points(obj):
    """The vertices that Blender draws for an object, in world space."""
    obj.data.update_tag()
    shown = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    mesh = shown.to_mesh()
    points = np.empty((len(mesh.vertices), 3), dtype=np.float32)
    mesh.vertices.foreach_get("co", points.ravel())
    shown.to_mesh_clear()
    matrix = np.array(shown.matrix_world, dtype=float)
    return points @ matrix[:3, :3].T + matrix[:3, 3]
