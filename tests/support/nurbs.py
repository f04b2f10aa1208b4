"""NURBS objects of every kind, and what Blender holds and draws of them."""

from itertools import product

import bpy
import numpy as np

from support.curves import add_nurbs, evaluated_points, new_curve, select

KINDS = list(product((3, 4, 5, 6), *[(False, True)] * 4))
"""Order, Endpoint, Bézier, Cyclic, weighted."""

HIDDEN_POINTS = [(0, 0, 0), (1, 2, 0), (2, -1, 1), (4, 3, 0), (5, 0, 2), (7, 1, 0)]
HIDDEN_KNOTS = [0, 0, 0, 0, 0.05, 0.15, 1, 1, 1, 1]


def winding_points(rng, count):
    """Once around a wobbly ring, so that the curve turns gently whether it is open or closed."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    ring = np.column_stack([3 * np.cos(angles), 3 * np.sin(angles), np.sin(3 * angles)])
    return ring + rng.uniform(-0.5, 0.5, (count, 3))


def nurbs_object(
    rng, order=5, endpoint=True, bezier=False, cyclic=False, weighted=False, count=None
):
    count = count or (order - 1) * (3 if order < 5 else 2)
    obj = new_curve("Rail")
    weights = rng.uniform(0.3, 3, count) if weighted else None
    add_nurbs(obj, winding_points(rng, count), order, cyclic, endpoint, bezier, weights)
    return obj


def convert(*objects, **options):
    select(*objects)
    assert bpy.ops.curvewright.convert_to_bezier(**options) == {"FINISHED"}


def dense_points(obj, resolution=64):
    """Blender's own samples of a single spline, in the world."""
    spline = obj.data.splines[0]
    before, spline.resolution_u = spline.resolution_u, resolution
    points = evaluated_points(obj)
    spline.resolution_u = before
    return points


def stored_cubics(obj, index=0):
    """A Bézier spline's segments in the world, from the numbers that Blender holds."""
    spline = obj.data.splines[index]
    assert spline.type == "BEZIER"
    rows = np.array([(p.co, p.handle_right, p.handle_left) for p in spline.bezier_points], float)
    ahead = np.roll(rows, -1, axis=0)
    cubics = np.stack([rows[:, 0], rows[:, 1], ahead[:, 2], ahead[:, 0]], axis=1)
    matrix = np.array(obj.matrix_world, dtype=float)
    return (cubics @ matrix[:3, :3].T + matrix[:3, 3])[: len(rows) - (not spline.use_cyclic_u)]


def with_hidden_knots(folder, knots=HIDDEN_KNOTS):
    """The spline that the OBJ importer of 4.5 makes, in any version: patched into a saved file."""
    spline = add_nurbs(new_curve("Imported"), HIDDEN_POINTS)
    settings = [spline.resolution_u, spline.resolution_v, spline.order_u, spline.order_v]
    endpoint, custom = 2, 8
    patches = [
        (np.array([0, 0, 0, 0, 1, 2, 3, 3, 3, 3], "<f4"), np.array(knots, "<f4")),
        (np.array([*settings, endpoint], "<i2"), np.array([*settings, endpoint | custom], "<i2")),
    ]
    path = folder / "hidden.blend"
    bpy.ops.wm.save_as_mainfile(filepath=str(path), compress=False, copy=True)
    for old, new in patches:
        assert path.read_bytes().count(old.tobytes()) == 1
        path.write_bytes(path.read_bytes().replace(old.tobytes(), new.tobytes()))
    bpy.ops.wm.open_mainfile(filepath=str(path))
    return bpy.data.objects["Imported"]
