"""Knot vectors: the usual ones, Blender's, and the check on those that come from outside.

A B-spline of `count` control points has ``count + degree + 1`` knots, and is defined from
``knots[degree]`` to ``knots[count]``. A closed one repeats its first `degree` points at its end.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_finite
from ..errors import CurveError

HIGHEST_DEGREE = 63  # Blender's order goes up to 64

# Of the domain's larger end: a parameter that is outside by less is a rounding of the end.
_DOMAIN_SLACK = 1e-12


def uniform_knots(count: int, degree: int) -> Floats:
    """Even steps throughout, with the domain 0 to 1. The curve stops short of its end points.

    >>> uniform_knots(4, 2).tolist()
    [-1.0, -0.5, 0.0, 0.5, 1.0, 1.5, 2.0]
    """
    return np.arange(-degree, count + 1, dtype=np.float64) / (count - degree)


def clamped_knots(count: int, degree: int) -> Floats:
    """Even steps from 0 to 1, with the ends repeated so that the curve reaches its end points.

    >>> clamped_knots(4, 2).tolist()
    [0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0]
    """
    return np.clip(uniform_knots(count, degree), 0.0, 1.0)


def periodic_knots(period: Floats, degree: int) -> Floats:
    """The knots of one turn of a closed curve, continued by `degree` on each side.

    >>> periodic_knots(np.array([0.0, 1.0, 4.0]), 1).tolist()
    [-3.0, 0.0, 1.0, 4.0, 5.0]
    """
    turns, index = np.divmod(np.arange(-degree, len(period) + degree), len(period) - 1)
    knots: Floats = period[index] + turns * (period[-1] - period[0])
    knots[degree : degree + len(period)] = period
    return knots


def blender_knots(
    count: int, order: int, *, endpoint: bool = False, bezier: bool = False, cyclic: bool = False
) -> Floats:
    """The knots that Blender derives from a spline's settings, in steps of 1.

    A cyclic spline's knots are for its `count` points followed by the first ``order - 1`` again.

    >>> blender_knots(5, 3, endpoint=True, bezier=True).tolist()
    [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]
    """
    require_drawable(count, order, endpoint=endpoint, bezier=bezier, cyclic=cyclic)
    repeat = order - 1 if bezier else 1
    head = order - cyclic if endpoint else min(2, repeat)
    lead = int(endpoint and cyclic)  # one lone knot stands before the repeated one
    index = np.arange(count + order + (order - 1) * cyclic)
    knots = (index >= lead) * lead + np.maximum((index - lead - head) // repeat + 1.0, 0.0)
    if cyclic:
        turns, index = np.divmod(index, count)
        knots = knots[index] + turns * knots[count]
    elif endpoint:
        knots[count:] = knots[count]
    return np.asarray(knots)


def require_drawable(count: int, order: int, *, endpoint: bool, bezier: bool, cyclic: bool) -> None:
    """Refuse the settings for which Blender draws nothing."""
    if count < order:
        need, way_out = f"at least {order} points", "Add points or lower the order"
    elif bezier and not (cyclic or endpoint) and count == order:
        need, way_out = f"more than {order} points with Bézier knots", "Turn Endpoint on"
    elif bezier and cyclic and count % (order - 1):
        need = f"a multiple of {order - 1} points with cyclic Bézier knots"
        way_out = "Add points or turn Bézier off"
    else:
        return
    raise CurveError(
        f"Blender cannot draw a NURBS of order {order} unless it has {need}, "
        f"and this one has {count}. {way_out}"
    )


def as_knots(knots: ArrayLike, count: int, degree: int) -> Floats:
    """`knots` as float64, refused unless they suit `count` points of that degree."""
    array = as_finite(knots, "knots")
    if array.shape != (count + degree + 1,):
        raise CurveError(
            f"{count} points of degree {degree} need a list of {count + degree + 1} knots, "
            f"not {array.size if array.ndim == 1 else array.shape}"
        )
    if (array[1:] < array[:-1]).any():
        raise CurveError("knots must not decrease")
    if array[degree] == array[count]:
        raise CurveError(
            f"the curve runs from knot {degree} to knot {count}, counting from 0, "
            "so those two must differ"
        )
    return array


def within_domain(u: ArrayLike, low: float, high: float) -> Floats:
    """Parameters as float64, refused unless they lie from `low` to `high`."""
    u = as_finite(u, "parameters")
    slack = _DOMAIN_SLACK * max(abs(low), abs(high))
    if u.size and (u.min() < low - slack or u.max() > high + slack):
        raise CurveError(f"parameters must lie in the knot domain, {low:g} to {high:g}")
    return np.asarray(np.clip(u, low, high))
