import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import ConvexHull

from curvewright.core.bezier.bounds import bounds
from curvewright.core.bezier.evaluate import evaluate
from curvewright.core.bezier.hull import convex_hull, hull_faces
from support.beziers import DEGREES, FAR
from support.data import cases


@pytest.mark.parametrize("case", cases("bounds"))
def test_hard_bounds_are_right(case):
    assert_allclose(bounds(case["points"]), [case["low"], case["high"]], rtol=1e-14, atol=1e-14)


@pytest.mark.parametrize("degree", [0, *DEGREES])
@pytest.mark.parametrize("offset", [0, FAR])
def test_bounds_hold_the_curve_and_touch_it(rng, degree, offset):
    curves = offset + rng.normal(size=(2, 10, degree + 1, 3))
    points = evaluate(curves - offset, np.linspace(0, 1, 10_001))
    low, high = bounds(curves)
    spare = np.stack([points.min(axis=-2) - (low - offset), high - offset - points.max(axis=-2)])
    assert spare.min() >= -1e-14 - 2e-16 * offset
    assert spare.max() < 1e-5


def test_a_batch_of_several_blocks_equals_its_curves_one_by_one(rng):
    curves = rng.normal(size=(9000, 4, 2))
    assert_allclose(np.stack(bounds(curves), 1)[::997], [bounds(one) for one in curves[::997]])


@pytest.mark.parametrize("degree", [2, 3, 7, 20])
def test_plane_hulls_agree_with_qhull(rng, degree):
    curves = rng.normal(size=(30, degree + 1, 2))
    for corners, points in zip(convex_hull(curves), curves, strict=True):
        expected = ConvexHull(points).vertices
        expected = np.roll(expected, -points[expected, 0].argmin()).tolist()
        assert corners.tolist() == expected + [-1] * (degree + 1 - len(expected))


def test_repeated_and_collinear_points_are_no_corners(rng):
    curves = rng.integers(0, 3, size=(200, 9, 2))
    for corners, points in zip(convex_hull(curves), curves, strict=True):
        expected = points[ConvexHull(points).vertices].tolist()
        assert sorted(points[corners[corners >= 0]].tolist()) == sorted(expected)


def test_the_hull_of_a_line_is_its_ends_and_that_of_a_point_is_itself():
    assert convex_hull([[0, 1], [0, 3], [0, 0], [0, 2]]).tolist() == [2, 1, -1, -1]
    assert convex_hull(np.ones((3, 2))).tolist() == [0, -1, -1]


@pytest.mark.parametrize(("degree", "dim"), [(3, 2), (3, 3), (9, 3), (6, 4)])
def test_hull_faces_agree_with_qhull(rng, degree, dim):
    curves = rng.normal(size=(5, degree + 1, dim))
    faces, outer = hull_faces(curves + FAR)
    for chosen, points in zip(outer, curves, strict=True):
        assert faces[chosen].tolist() == sorted(np.sort(ConvexHull(points).simplices).tolist())
