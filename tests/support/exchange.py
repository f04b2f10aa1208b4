"""Paths that are hard to carry into an engine, and Blender's own frames along them."""

import bpy
import numpy as np
from scipy.spatial import cKDTree

from support.curves import add_nurbs, add_poly, bezier_object, evaluated_points, new_curve
from support.distances import distance_to_polyline, size_of


def _through(function, count, cyclic=False, tilt=None):
    """A Bézier that follows a function of 0 to 1 with its own tangents."""
    u = np.linspace(0, 1, count + 1)
    points = np.stack(function(u), axis=1)
    handles = (np.stack(function(u + 1e-6), axis=1) - points) / 1e-6 / count / 3
    cubics = [points[:-1], (points + handles)[:-1], (points - handles)[1:], points[1:]]
    obj = bezier_object(np.stack(cubics, axis=1), cyclic)
    if tilt is not None:
        obj.data.splines[0].bezier_points.foreach_set("tilt", tilt)
    return obj


def _helix(u):
    return 4 * np.cos(9 * u), 4 * np.sin(9 * u), 7 * u


def _knot(u):
    a = 2 * np.pi * u
    return np.sin(a) + 2 * np.sin(2 * a), np.cos(a) - 2 * np.cos(2 * a), -np.sin(3 * a)


def open_path():
    return _through(_helix, 6)


def closed():
    return _through(lambda u: _knot(u + 0.05 * np.sin(2 * np.pi * u)), 9, cyclic=True)


def tilted():
    return _through(_helix, 5, tilt=[0.3, -1.0, 2.5, 7.0, 7.0, 0.0])


def eased_tilt():
    obj = _through(_knot, 6, cyclic=True, tilt=[0.0, 1.0, -0.5, 0.8, 0.0, -1.0])
    obj.data.splines[0].tilt_interpolation = "EASE"
    return obj


def vertical_start():
    return bezier_object([[0, 0, 0], [0, 0, 3], [1, 2, 5], [4, 3, 5]])


def vertical_line():
    return bezier_object([[1, 2, 0], [1, 2, 1], [1, 2, 2], [1, 2, 6]])


def vertical_loop():
    return _through(lambda u: (3 * np.sin(7 * u) + 2 * u, 1.5 * u, 3 - 3 * np.cos(7 * u)), 7)


def level():
    obj = closed()
    obj.data.twist_mode = "Z_UP"
    return obj


def scaled():
    obj = tilted()
    obj.scale, obj.rotation_euler, obj.location = (2.5, 0.6, 1.3), (0.4, -0.9, 2.0), (30, -8, 4)
    return obj


def mirrored_child():
    obj, parent = closed(), bpy.data.objects.new("Rig", None)
    bpy.context.scene.collection.objects.link(parent)
    parent.scale, obj.rotation_euler, obj.parent = (-1, 2, 1), (0.3, 0.2, 0.7), parent
    return obj


def tiny():
    obj = tilted()
    obj.scale = (0.002, 0.002, 0.002)
    return obj


def huge():
    obj = closed()
    obj.scale = (400, 400, 400)
    return obj


def teardrop():
    return bezier_object([[0, 0, 0], [6, -3, 1], [5, 5, 2], [0, 0, 0.001]])


def retracted():
    cubics = [
        [[0, 0, 0], [0, 0, 0], [2, 3, 1], [4, 3, 1]],
        [[4, 3, 1], [6, 3, 1], [8, 0, 3], [8, 0, 3]],
    ]
    return bezier_object(cubics)


def nurbs(cyclic=False):
    obj = new_curve()
    points = np.stack(_knot(np.arange(11) / 11 * (1 if cyclic else 0.8)), axis=1)
    spline = add_nurbs(obj, points, 5, cyclic, not cyclic, weights=1 + np.arange(11) % 3 / 2)
    spline.points.foreach_set("tilt", np.sin(np.arange(11)))
    return obj


def closed_nurbs():
    return nurbs(cyclic=True)


def flat():
    obj = bezier_object([[0, 0], [2, 0], [4, 3], [6, 3]])
    obj.data.splines[0].bezier_points.foreach_set("tilt", [0.5, 1.0])
    obj.data.dimensions = "2D"
    return obj


def winding():
    """Level on a closed coil, which takes whole turns of roll."""

    def coil(u):
        a, ring = 2 * np.pi * u, 4 + 2 * np.cos(10 * np.pi * u)
        return ring * np.cos(a), ring * np.sin(a), 2 * np.sin(5 * a)

    obj = _through(coil, 30, cyclic=True)
    obj.data.twist_mode = "Z_UP"
    return obj


SMOOTH = (
    *(open_path, closed, tilted, eased_tilt, vertical_start, vertical_line, vertical_loop, level),
    *(scaled, mirrored_child, tiny, huge, teardrop, retracted, nurbs, closed_nurbs),
)


def cornered():
    obj = new_curve()
    add_poly(obj, [[0, 0, 0], [5, 0, 0], [5, 0, 0], [5, 4, 0], [0, 4, 0]], cyclic=True)
    return obj


def drawn(obj, resolution=None):
    """Blender's own vertices of a curve in the world, and the up vectors of its extrusion."""
    copy = obj.copy()
    copy.data = obj.data.copy()
    bpy.context.scene.collection.objects.link(copy)
    copy.data.resolution_u = resolution or obj.data.splines[0].resolution_u
    copy.data.extrude = 0.25
    below, above = evaluated_points(copy).reshape(-1, 2, 3).swapaxes(0, 1)
    bpy.data.curves.remove(copy.data)
    return (below + above) / 2, above - below


def outline(obj):
    """Many of Blender's own points on a curve, in order."""
    return drawn(obj, resolution=1024)[0]


def directions(points, line):
    """Which way a dense polyline runs where it is nearest to each point."""
    vertex = cKDTree(line).query(points)[1]
    steps = line[np.minimum(vertex + 4, len(line) - 1)] - line[np.maximum(vertex - 4, 0)]
    return steps / np.linalg.norm(steps, axis=1, keepdims=True)


def strays(points, obj):
    """How far the farthest of some points is from a curve, as a share of the curve's size."""
    line = outline(obj)
    if obj.data.splines[0].use_cyclic_u:
        line = np.vstack([line, line[0]])
    return distance_to_polyline(np.asarray(points), line) / size_of(line)


def roll_degrees(tangents, ups, other_ups):
    """The angles between up vectors, as seen along the tangents."""
    a, b = np.cross(tangents, ups), np.cross(tangents, other_ups)
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=1), (a * b).sum(axis=1)))


def up_error(obj, positions, ups):
    """In degrees, between Blender's up vectors and the nearest of an engine's dense samples."""
    points, own = drawn(obj)
    nearest = cKDTree(positions).query(points)[1]
    return roll_degrees(directions(points, outline(obj)), own, np.asarray(ups)[nearest]).max()
