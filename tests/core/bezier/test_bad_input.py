from functools import partial

import numpy as np
import pytest

from curvewright.core.bezier.arc_length import ArcLength
from curvewright.core.bezier.basis import elevate, to_power
from curvewright.core.bezier.bounds import bounds
from curvewright.core.bezier.derivatives import derivative, signed_curvature, tangents, torsion
from curvewright.core.bezier.evaluate import evaluate
from curvewright.core.bezier.flatten import flatten
from curvewright.core.bezier.hull import convex_hull
from curvewright.core.bezier.intersect import (
    intersect_pairs,
    intersections,
    line_intersections,
    self_intersections,
)
from curvewright.core.bezier.length import length
from curvewright.core.bezier.nearest import nearest
from curvewright.core.bezier.split import split
from curvewright.core.errors import CurveError
from support.beziers import ARCH

BATCHED = {
    "evaluate": partial(evaluate, t=0.5),
    "split": lambda curves: split(curves, 0.5)[0],
    "to_power": to_power,
    "tangents": partial(tangents, t=0),
    "bounds": lambda curves: bounds(curves)[0],
    "convex_hull": convex_hull,
    "length": length,
    "nearest": lambda curves: nearest(curves, [0, 0])[0],
    "flatten": lambda curves: flatten(curves, 0.1).t,
    "intersect_pairs": lambda curves: intersect_pairs(curves, ARCH).s,
    "self_intersections": lambda curves: self_intersections(curves).s,
    "line_intersections": partial(line_intersections, point=[0, 0], direction=[1, 0]),
}


@pytest.mark.parametrize("name", BATCHED)
def test_curves_that_are_no_curves_are_refused(name):
    for curves in ([1, 2], np.ones((0, 2)), [[0, 0], [1]], "text", ARCH * np.nan, ARCH + np.inf):
        with pytest.raises(CurveError, match=r"curves|control points"):
            BATCHED[name](curves)


@pytest.mark.parametrize("name", BATCHED)
def test_an_empty_batch_gives_an_empty_result(name):
    assert len(BATCHED[name](np.empty((0, 4, 2)))) == 0


@pytest.mark.parametrize("name", BATCHED)
@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_the_input_is_never_written_to(name, count):
    curves = ARCH[:count].copy()
    curves.flags.writeable = False
    assert not np.isinf(BATCHED[name](curves)).any()


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("t must be finite", lambda: evaluate(ARCH, np.nan)),
        ("row of numbers", lambda: evaluate(ARCH, [[0.5]])),
        ("do not broadcast", lambda: split([ARCH, ARCH], [0.1, 0.2, 0.3])),
        ("cannot be raised", lambda: elevate(ARCH, 2)),
        ("points must have the shape", lambda: nearest(ARCH, [0, 0, 0])),
        ("points must have the shape", lambda: nearest(ARCH, 0)),
        ("accuracy must be above", lambda: length(ARCH, 0)),
        ("accuracy must be finite", lambda: length(ARCH, np.nan)),
        ("accuracy must be above", lambda: flatten(ARCH, 1e-30)),
        ("at least one segment", lambda: ArcLength(np.empty((0, 4, 2)))),
        ("numbered from 0 to 0", lambda: ArcLength(ARCH).distance_at(1, 0.5)),
        ("numbered from 0 to 1", lambda: ArcLength([ARCH, ARCH]).distance_at(0.5, 0.5)),
        ("whole number from 0 up", lambda: derivative(ARCH, 0.5, -1)),
        ("3 dimensions", lambda: torsion(ARCH, 0.5)),
        ("2 dimensions", lambda: signed_curvature(np.ones((4, 3)), 0.5)),
        ("2 dimensions", lambda: intersections(np.ones((4, 3)), ARCH)),
        ("intersect_pairs", lambda: intersections([ARCH], ARCH)),
        ("negative", lambda: intersections(ARCH, ARCH, -1)),
        ("not zero", lambda: line_intersections(ARCH, [0, 0], [0, 0])),
    ],
)
def test_a_bad_argument_is_named(cause, call):
    with pytest.raises(CurveError, match=cause):
        call()
