"""Blender's NURBS splines as `Nurbs`."""

import numpy as np
from bpy.types import Object, Spline

from ....core.errors import CurveError
from ....core.splines.knots import blender_knots
from ....core.splines.nurbs import Nurbs
from .points import get


def read_nurbs(obj: Object, spline: Spline) -> Nurbs:
    """The spline in its object's space, with the coordinates x, y, z, tilt and radius."""
    points, order, cyclic = spline.points, spline.order_u, spline.use_cyclic_u
    knots = blender_knots(
        len(points),
        order,
        endpoint=spline.use_endpoint_u,
        bezier=spline.use_bezier_u,
        cyclic=cyclic,
    )
    places = get(points, "co", 4)
    values = np.column_stack(
        [places[:, :3], get(points, "tilt"), get(points, "radius"), places[:, 3]]
    )
    if not np.isfinite(values).all():
        raise CurveError("a coordinate is not a number. Give the point a position, or delete it")
    if cyclic:
        values = np.concatenate([values, values[: order - 1]])
    return Nurbs(values[:, :-1], order - 1, values[:, -1], knots)
