import numpy as np
import pytest
from numpy.testing import assert_allclose

from curvewright.core.bezier.evaluate import evaluate, evaluate_each
from curvewright.core.bezier.nearest import nearest
from support.beziers import DEGREES, FAR, cusped
from support.data import cases


def assert_unbeaten(curves, points):
    t, distance = nearest(curves, points)
    offsets = curves - points[:, None]
    samples = np.linalg.norm(evaluate(offsets, np.linspace(0, 1, 2001)), axis=-1)
    assert (distance <= samples.min(axis=1) + 1e-14).all()
    assert_allclose(np.linalg.norm(evaluate_each(offsets, t), axis=-1), distance, atol=1e-14)


@pytest.mark.parametrize("case", cases("nearest"))
def test_hard_nearest_points_are_right(case):
    found = nearest(case["points"], case["point"])
    assert_allclose(found, [case["t"], case["distance"]], rtol=0, atol=1e-13)


@pytest.mark.parametrize("degree", [0, *DEGREES])
@pytest.mark.parametrize(("dim", "offset"), [(1, 0), (2, 0), (3, FAR)])
def test_dense_sampling_never_finds_a_nearer_point(rng, degree, dim, offset):
    curves = offset + rng.normal(size=(200, degree + 1, dim))
    assert_unbeaten(curves, offset + rng.normal(size=(200, dim)))


def test_curves_on_a_coarse_grid_with_all_their_ties_are_never_beaten(rng):
    assert_unbeaten(rng.integers(0, 3, (1000, 4, 2)) * 1.0, rng.integers(0, 5, (1000, 2)) / 2)


@pytest.mark.parametrize("miss", [0, 1e-8, 1e-4])
def test_a_point_of_the_curve_beside_a_cusp_is_at_no_distance(rng, miss):
    curves, t = cusped(rng, 1000, 2, miss)
    beside = t + rng.choice([-1, 1], 1000) * np.logspace(-9, -2, 1000)
    assert nearest(curves, evaluate_each(curves, beside))[1].max() < 1e-12


def test_points_broadcast_against_the_batch(rng):
    curves, points = rng.normal(size=(3, 1, 4, 2)), rng.normal(size=(5, 2))
    expected = [[nearest(curve[0], point) for point in points] for curve in curves]
    assert_allclose(np.stack(nearest(curves, points), axis=-1), expected)
