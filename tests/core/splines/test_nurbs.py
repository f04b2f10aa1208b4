import numpy as np
import pytest
from geomdl import NURBS
from scipy.interpolate import BSpline, insert

from curvewright.core import Nurbs, evaluate
from curvewright.core.splines.bspline import basis_matrix, bezier_spans, evaluate_spline
from support.distances import distance_between
from support.paths import sampled

DEGREES = (1, 2, 3, 4, 7, 20)


def uneven_knots(rng, count, degree):
    """Not clamped, and with some knots repeated."""
    steps = rng.uniform(0.1, 2, count + degree + 1)
    if degree > 1:
        steps[degree + 2 :: 3] = 0
    return steps.cumsum() - 3


def random_nurbs(rng, degree, weighted=True, dim=3):
    count = degree + 7
    weights = rng.uniform(0.2, 5, count) if weighted else None
    return Nurbs(rng.normal(size=(count, dim)), degree, weights, uneven_knots(rng, count, degree))


def by_scipy(nurbs, u):
    lifted = np.column_stack([nurbs.points * nurbs.weights[:, None], nurbs.weights])
    values = BSpline(nurbs.knots, lifted, nurbs.degree)(u)
    return values[..., :-1] / values[..., -1:]


def inside(nurbs, count=200):
    return np.linspace(*nurbs.domain, count + 1)[:-1]


@pytest.mark.parametrize("degree", DEGREES)
def test_points_agree_with_scipy_on_any_knots(rng, degree):
    nurbs = random_nurbs(rng, degree)
    u = np.concatenate([inside(nurbs), nurbs.breaks[:-1]])
    assert np.abs(nurbs.evaluate(u) - by_scipy(nurbs, u)).max() < 1e-13


@pytest.mark.parametrize("degree", [2, 3, 5])
def test_derivatives_agree_with_geomdl(rng, degree):
    nurbs = Nurbs(rng.normal(size=(9, 3)), degree, rng.uniform(0.5, 2, 9))
    peer = NURBS.Curve()
    peer.degree, peer.ctrlptsw = degree, nurbs.homogeneous.tolist()
    peer.knotvector = nurbs.knots.tolist()
    for u in (0.0, 0.31, 0.77, 1.0):
        ours = [nurbs.derivative(u, order) for order in range(4)]
        np.testing.assert_allclose(ours, peer.derivatives(u, 3), rtol=1e-10, atol=1e-9)


def test_by_default_the_curve_runs_from_the_first_point_to_the_last_over_0_to_1(rng):
    points = rng.normal(size=(7, 2))
    nurbs = Nurbs(points)
    np.testing.assert_allclose(nurbs.evaluate([0, 1]), points[[0, -1]], atol=1e-15)
    assert nurbs.evaluate(0.5).shape == (2,)
    assert nurbs.evaluate(np.zeros((4, 5))).shape == (4, 5, 2)
    assert nurbs.evaluate([]).shape == (0, 2)


@pytest.mark.parametrize("degree", [*DEGREES, 63])
def test_the_spans_are_the_curve(rng, degree):
    nurbs = random_nurbs(rng, degree)
    t = np.linspace(0, 1, 9)[:-1]
    lifted = evaluate(nurbs.spans(), t)
    u = nurbs.breaks[:-1, None] + np.diff(nurbs.breaks)[:, None] * t
    assert np.abs(lifted[..., :-1] / lifted[..., -1:] - by_scipy(nurbs, u)).max() < 1e-12


def test_the_spans_of_a_long_curve_far_from_the_origin_are_the_curve(rng):
    nurbs = Nurbs(rng.normal(size=(6000, 2)) + 1e6, 3, knots=rng.uniform(0.1, 1, 6004).cumsum())
    middles = (nurbs.breaks[:-1] + nurbs.breaks[1:]) / 2
    assert np.abs(evaluate(nurbs.to_cubics(1.0), 0.5) - by_scipy(nurbs, middles)).max() < 1e-9


@pytest.mark.parametrize("axis", [0, 1, -2])
def test_basis_and_spans_work_along_any_axis(rng, axis):
    control, knots = rng.normal(size=(8, 8, 8, 2)), uneven_knots(rng, 8, 3)
    peer, u = BSpline(knots, control, 3, axis=axis % 4), np.linspace(knots[3], knots[8] - 0.01, 11)
    for order in range(5):
        ours = evaluate_spline(control, knots, 3, u, order, axis)
        np.testing.assert_allclose(ours, peer(u, order), atol=1e-11)
    starts = bezier_spans(control, knots, 3, axis).take(0, axis % 4 + 1)
    np.testing.assert_allclose(starts, peer(np.unique(knots[3:9])[:-1]), atol=1e-13)
    design = BSpline.design_matrix(u, knots, 3).toarray()
    np.testing.assert_allclose(basis_matrix(knots, 3, u), design, atol=1e-14)


def test_an_inserted_knot_gives_the_control_points_that_scipy_gives(rng):
    nurbs = Nurbs(rng.normal(size=(8, 1)), 4)
    knots, values, _ = insert(0.3, (nurbs.knots, np.pad(nurbs.points[:, 0], (0, 5)), 4), m=2)
    refined = nurbs.insert_knot(0.3, times=2)
    np.testing.assert_array_equal(refined.knots, knots)
    np.testing.assert_allclose(refined.points[:, 0], values[:10], atol=1e-14)
    assert not refined.rational


@pytest.mark.parametrize("degree", DEGREES)
def test_inserting_knots_and_trimming_move_nothing(rng, degree):
    nurbs = random_nurbs(rng, degree)
    refined = nurbs
    for u in (*nurbs.domain, nurbs.breaks[1], inside(nurbs)[77]):
        refined = refined.insert_knot(u)
    assert np.abs(refined.evaluate(inside(nurbs)) - by_scipy(nurbs, inside(nurbs))).max() < 1e-12
    for ends in ((nurbs.breaks[1], inside(nurbs)[190]), nurbs.domain):
        part = nurbs.trimmed(*ends)
        assert part.domain == ends
        assert np.abs(part.evaluate(inside(part)) - by_scipy(nurbs, inside(part))).max() < 1e-12


@pytest.mark.parametrize("degree", [2, 3, 6])
@pytest.mark.parametrize("knots", [None, [0, 1, 1.5, 4, 5]])
def test_a_closed_curve_is_as_smooth_at_its_seam_as_anywhere(rng, degree, knots):
    nurbs = Nurbs.closed(rng.normal(size=(4, 2)), degree, rng.uniform(0.5, 2, 4), knots)
    for order in range(degree):
        start, end = nurbs.derivative(nurbs.domain, order)
        np.testing.assert_allclose(start, end, rtol=1e-9, atol=1e-9)


def test_a_point_of_zero_weight_has_no_pull():
    points = np.array([[0, 0], [5, 9], [2, 0]])
    nurbs = Nurbs(points, 2, [1, 0, 1])
    assert np.abs(nurbs.evaluate(np.linspace(0, 1, 20))[:, 1]).max() == 0
    assert np.abs(nurbs.to_cubics(1e-6)[..., 1]).max() == 0
    assert np.abs(nurbs.insert_knot(0.5).evaluate(0.3) - nurbs.evaluate(0.3)).max() < 1e-15


def test_a_negative_weight_gives_the_other_part_of_the_circle():
    nurbs = Nurbs([[1, 0], [1, 1], [0, 1]], 2, [1, -np.sqrt(0.5), 1])
    np.testing.assert_allclose(nurbs.evaluate(0.5), [-np.sqrt(0.5)] * 2)
    assert np.abs(np.linalg.norm(sampled(nurbs.to_cubics(1e-5)), axis=1) - 1).max() < 1e-5


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_polynomial_curve_up_to_degree_3_gives_one_exact_cubic_a_span(rng, degree):
    nurbs = random_nurbs(rng, degree, weighted=False)
    middles = (nurbs.breaks[:-1] + nurbs.breaks[1:]) / 2
    assert np.abs(evaluate(nurbs.to_cubics(10.0), 0.5) - by_scipy(nurbs, middles)).max() < 1e-14


@pytest.mark.parametrize(("degree", "dim"), [(2, 2), (3, 3), (4, 3), (9, 4), (20, 3)])
@pytest.mark.parametrize("accuracy", [3e-2, 1e-4])
def test_cubics_stay_within_the_accuracy_both_ways(rng, degree, dim, accuracy):
    nurbs = random_nurbs(rng, degree, dim=dim)
    u = np.union1d(inside(nurbs, 6000), nurbs.breaks)
    assert distance_between(nurbs.evaluate(u), sampled(nurbs.to_cubics(accuracy), 300)) <= accuracy


LINE = [[0, 0], [1, 1], [2, 0], [3, 1]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([0, 1, 2, 3],), "shape"),
        (([[0, 0], [1]],), "regular array"),
        (([[0, np.nan], *LINE],), "finite"),
        ((LINE, 4), "at least 5 points"),
        ((LINE, 0), "whole number"),
        ((LINE, 2.5), "whole number"),
        ((LINE, 3, [1, 1, 1]), "as many weights"),
        ((LINE, 3, [1, np.inf, 1, 1]), "finite"),
        ((LINE, 3, [0, 1, 1, 1]), "add up to zero"),
        ((LINE, 3, [1, -3, -3, 1]), "add up to zero"),
        ((LINE, 3, None, [0, 1]), "8 knots"),
        ((LINE, 3, None, [0, 0, 0, 1, 0, 1, 1, 1]), "not decrease"),
        ((LINE, 3, None, [0, 0, 0, 1, 1, 2, 2, 2]), "must differ"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        Nurbs(*arguments)


@pytest.mark.parametrize("value", [-0.5, np.nan, np.inf])
def test_a_bad_parameter_or_accuracy_is_refused(value):
    for call in (Nurbs(LINE).evaluate, Nurbs(LINE).to_cubics, Nurbs(LINE).insert_knot):
        with pytest.raises(ValueError, match="must"):
            call(value)
