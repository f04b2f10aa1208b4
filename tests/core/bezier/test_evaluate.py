import numpy as np
import pytest
from geomdl import BSpline
from numpy.testing import assert_allclose, assert_array_equal

from curvewright.core.bezier.basis import bernstein, elevate, from_power, product, to_power
from curvewright.core.bezier.evaluate import evaluate, evaluate_each
from curvewright.core.bezier.split import split, subrange
from support.beziers import DEGREES, FAR, bezier_curve, scipy_curve

T = np.linspace(0, 1, 23)
every_degree = pytest.mark.parametrize("degree", [0, *DEGREES])
near_and_far = pytest.mark.parametrize("offset", [0, FAR])


def assert_same_points(found, expected, offset=0):
    assert_allclose(found, expected, rtol=0, atol=1e-14 * (5 + offset))


@pytest.mark.parametrize("degree", DEGREES)
def test_points_agree_with_scipy_and_geomdl(rng, degree):
    points = rng.normal(size=(degree + 1, 3))
    other = BSpline.Curve()
    other.degree, other.ctrlpts = degree, points.tolist()
    other.knotvector = [0] * (degree + 1) + [1] * (degree + 1)
    found = evaluate(points, T)
    assert_same_points(found, scipy_curve(points)(T))
    assert_same_points(found, other.evaluate_list(T.tolist()))


@pytest.mark.parametrize("degree", DEGREES)
def test_points_agree_with_bezier(rng, degree):
    points = rng.normal(size=(degree + 1, 3))
    assert_same_points(evaluate(points, T), bezier_curve(points).evaluate_multi(T).T)


@pytest.mark.parametrize("batch", [(), (0,), (3,), (20, 30)])
@pytest.mark.parametrize("values", [(), (0,), (1,), (5,), (40,)])
def test_every_shape_of_batch_and_t_gives_the_same_points(rng, batch, values):
    curves, t = rng.normal(size=(*batch, 4, 3)), rng.random(values)
    expected = scipy_curve(np.moveaxis(curves, -2, 0))(t)
    assert_same_points(evaluate(curves, t), np.moveaxis(expected, 0, -2) if values else expected)


def test_many_values_of_t_are_all_evaluated(rng):
    points, t = rng.normal(size=(4, 2)), rng.random(20_000)
    assert_same_points(evaluate(points, t), scipy_curve(points)(t))


@every_degree
def test_the_ends_are_the_end_points_exactly(rng, degree):
    curves = FAR + rng.normal(size=(300, degree + 1, 2))
    assert_array_equal(evaluate(curves, [0, 1]), curves[:, [0, -1]])


def test_each_curve_can_have_its_own_t(rng):
    curves, t = rng.normal(size=(5, 4, 2)), rng.random((5, 3))
    expected = [scipy_curve(curve)(own) for curve, own in zip(curves, t, strict=True)]
    assert_same_points(evaluate_each(curves[:, None], t), expected)


@every_degree
@near_and_far
def test_affine_maps_and_reversal_commute_with_evaluation(rng, degree, offset):
    curves, matrix = rng.normal(size=(6, degree + 1, 4)), rng.normal(size=(4, 2))
    moved = curves @ matrix + offset
    assert_same_points(evaluate(moved, T), evaluate(curves, T) @ matrix + offset, offset)
    assert_same_points(evaluate(moved[:, ::-1], 1 - T), evaluate(moved, T), offset)


@every_degree
@near_and_far
def test_split_parts_trace_the_curve_and_share_a_point(rng, degree, offset):
    curves, t = offset + rng.normal(size=(6, degree + 1, 3)), rng.random((6, 1))
    left, right = split(curves, t[:, 0])
    assert_array_equal(left[:, -1], right[:, 0])
    assert_same_points(evaluate(left, T), evaluate_each(curves[:, None], t * T), offset)
    assert_same_points(evaluate(right, T), evaluate_each(curves[:, None], t + (1 - t) * T), offset)


@every_degree
@near_and_far
def test_extending_a_split_part_rejoins_the_curve(rng, degree, offset):
    curves = offset + rng.normal(size=(6, degree + 1, 2))
    assert_same_points(subrange(split(curves, 0.96)[0], 0, 1 / 0.96), curves, offset)


@pytest.mark.parametrize(("start", "end"), [(0.2, 0.7), (0.9, 0.1), (0, 0), (1, 1), (-0.1, 1.1)])
def test_a_subrange_agrees_with_bezier(rng, start, end):
    points = rng.normal(size=(6, 2))
    expected = bezier_curve(points).specialize(start, end).nodes.T
    assert_same_points(subrange(points, start, end), expected)


@every_degree
@near_and_far
def test_raising_the_degree_keeps_the_curve(rng, degree, offset):
    curves = offset + rng.normal(size=(4, degree + 1, 2))
    raised = elevate(curves, degree + 3)
    assert raised.shape == (4, degree + 4, 2)
    assert_same_points(evaluate(raised, T), evaluate(curves, T), offset)


@every_degree
@near_and_far
def test_the_power_basis_is_the_same_curve_and_converts_back(rng, degree, offset):
    # Coefficients reach 3^degree times the curve's size; the offset must add nothing to that.
    allowed = 1e-15 * (3.0**degree + offset)
    points = offset + rng.normal(size=(degree + 1, 3))
    power = to_power(points)
    assert_allclose(np.polynomial.polynomial.polyval(T, power).T, evaluate(points, T), 0, allowed)
    assert_allclose(from_power(power), points, 0, allowed)


@every_degree
def test_control_points_from_the_power_basis_give_that_polynomial(rng, degree):
    power = rng.normal(size=(degree + 1, 2))
    expected = np.polynomial.polynomial.polyval(T, power).T
    assert_same_points(evaluate(from_power(power), T), expected)
    assert_allclose(to_power(from_power(power)), power, 0, 1e-15 * 3.0**degree)


def test_a_product_has_the_product_of_the_values(rng):
    a, b = rng.normal(size=(2, 1, 4, 3)), rng.normal(size=(5, 7, 1))
    assert_same_points(evaluate(product(a, b), T), evaluate(a, T) * evaluate(b, T))


@every_degree
def test_the_bernstein_weights_sum_to_one(degree):
    assert_same_points(bernstein(degree, T).sum(axis=-1), 1)
