import numpy as np
import pytest
from geomdl import NURBS
from numpy.testing import assert_allclose

from curvewright.core.arrays import unit
from curvewright.core.bezier import rational
from curvewright.core.bezier.basis import elevate, from_power
from curvewright.core.bezier.derivatives import (
    curvature,
    derivative,
    normals,
    signed_curvature,
    tangents,
    torsion,
)
from support.beziers import DEGREES, FAR, cusped, rotation, scipy_curve

T = np.linspace(0, 1, 11)
PARABOLA = from_power([[0, 0], [1, 0], [0, 1]])
TWISTED = from_power(np.eye(4, 3, -1))


def arc(radius, angle, centre=(0, 0)):
    half = angle / 2
    corners = np.array(
        [[np.cos(half), -np.sin(half)], [1 / np.cos(half), 0], [np.cos(half), np.sin(half)]]
    )
    return np.column_stack([radius * corners + centre, [1, 1, 1]]) * [[1], [np.cos(half)], [1]]


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("order", [1, 2, 3])
def test_derivatives_agree_with_scipy(rng, degree, order):
    points = rng.normal(size=(degree + 1, 4))
    expected = scipy_curve(points)(T, order) if order <= degree else 0
    assert_allclose(derivative(points, T, order), expected, atol=1e-9)


def test_a_parabola_has_its_textbook_curvature_and_normal():
    expected = 2 / (1 + 4 * T**2) ** 1.5
    assert_allclose(curvature(PARABOLA, T), expected)
    assert_allclose(signed_curvature(PARABOLA, T), expected)
    assert_allclose(signed_curvature(PARABOLA * [1, -1], T), -expected)
    assert_allclose(normals(PARABOLA, T), unit(np.column_stack([-2 * T, T**0])))


@pytest.mark.parametrize("offset", [0, FAR])
def test_the_twisted_cubic_has_its_textbook_curvature_and_torsion(rng, offset):
    curve = TWISTED @ rotation(rng, 3) + offset
    square = 1 + 9 * T**2 + 9 * T**4
    assert_allclose(curvature(curve, T), 2 * np.sqrt(square / (1 + 4 * T**2 + 9 * T**4) ** 3))
    assert_allclose(torsion(curve, T), 3 / square)
    assert_allclose(torsion(-curve, T), -3 / square)


def test_the_principal_normal_is_where_the_tangent_turns_to(rng):
    curves, t = rng.normal(size=(20, 5, 3)), rng.random(20)
    turn = tangents(curves, t + 1e-6) - tangents(curves, t - 1e-6)
    assert_allclose(normals(curves, t), unit(turn), atol=1e-6)


def test_retracted_handles_keep_the_tangent_along_the_curve():
    assert_allclose(
        tangents(np.array([[0.0, 0], [0, 0], [3, 4], [3, 4]]), [0, 1]), [[0.6, 0.8]] * 2
    )
    assert_allclose(tangents(np.array([[0.0, 0], [0, 0], [0, 0], [3, 4]]), 0), [0.6, 0.8])
    assert_allclose(tangents(np.array([[0.0, 0], [3, 4], [3, 4], [3, 4]]), 1), [0.6, 0.8])


def test_a_cusp_has_the_tangent_it_leaves_by_and_endless_curvature(rng):
    curves, t = cusped(rng, 50, 3)
    assert_allclose(tangents(curves, t), tangents(curves, t + 1e-7), atol=1e-4)
    assert np.isposinf(curvature(curves, t)).all()


@pytest.mark.parametrize(("power", "limit"), [(3, np.inf), (4, 2), (5, 0)])
def test_curvature_at_a_stop_is_its_limit(power, limit):
    curve = from_power(np.eye(6)[:, [2, power]])
    assert curvature(curve, 0) == pytest.approx(limit)
    assert curvature(curve[::-1], 1) == pytest.approx(limit)


def test_the_side_of_the_bend_at_a_retracted_handle_is_that_just_beside_it(rng):
    for order, end, beside in (([0, 0, 1, 2], 0, 1e-6), ([0, 1, 2, 2], 1, 1 - 1e-6)):
        curves = rng.normal(size=(20, 3, 3))[:, order]
        assert_allclose(normals(curves, end), normals(curves, beside), atol=1e-4)
        flat = curves[0, :, :2]
        assert signed_curvature(flat, end) == np.inf * signed_curvature(flat, beside)


def test_lines_and_points_have_no_bend_and_no_nan(rng):
    line = np.array([[0.0], [0], [1], [1]]) * rng.normal(size=3)
    for curve in (line, np.ones((4, 3)), np.ones((1, 3))):
        for measure in (curvature, torsion, normals):
            assert not measure(curve, T).any()
    assert not tangents(np.ones((4, 3)), T).any()


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
def test_rational_derivatives_agree_with_geomdl(rng, degree):
    spans = np.column_stack([rng.normal(size=(degree + 1, 3)), np.ones(degree + 1)])
    spans *= rng.uniform(0.3, 3, (degree + 1, 1))
    other = NURBS.Curve()
    other.degree, other.ctrlptsw = degree, spans.tolist()
    other.knotvector = [0] * (degree + 1) + [1] * (degree + 1)
    expected = np.array(other.derivatives(0.3, 3))
    assert_allclose([rational.derivative(spans, 0.3, order) for order in range(4)], expected)
    first, second, third = expected[1:]
    binormal = np.cross(first, second)
    assert_allclose(rational.tangents(spans, 0.3), unit(first))
    bend = np.linalg.norm(binormal) / np.linalg.norm(first) ** 3
    assert_allclose(rational.curvature(spans, 0.3), bend, atol=1e-12)
    twist = binormal @ third / (binormal @ binormal) if degree > 2 else 0
    assert_allclose(rational.torsion(spans, 0.3), twist, atol=1e-9)


@pytest.mark.parametrize("angle", [0.01, np.pi / 2, 3.14])
@pytest.mark.parametrize("degree", [2, 6])
def test_an_arc_has_the_curvature_and_length_of_its_circle(angle, degree):
    spans = elevate(arc(2.5, angle, centre=(30, -40)), degree)
    assert_allclose(rational.curvature(spans, T), 1 / 2.5, rtol=1e-8)
    assert_allclose(rational.length(spans), 2.5 * angle, rtol=1e-9)


def test_a_half_circle_with_a_zero_weight_has_its_length():
    assert_allclose(rational.length(np.array([[1.0, 0, 1], [0, 1, 0], [-1, 0, 1]])), np.pi, 1e-9)


@pytest.mark.parametrize("weight", [1e-6, 1e-3, 1e3, 1e6])
@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_weights_do_not_change_the_length_of_a_line(weight, scale):
    spans = np.array([[0.0, 0, 1], [3, 4, 1], [6, 8, 1]]) * [[1], [weight], [1]]
    assert_allclose(rational.length(spans * scale), 10, rtol=1e-9)
