import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from curvewright.core import Kind, classify, evaluate
from curvewright.core.splines.cardinal import cardinal
from curvewright.core.splines.interpolate import interpolate

POWERS = {"UNIFORM": 0, "CENTRIPETAL": 0.5, "CHORDAL": 1}
T = np.linspace(0, 1, 7)


def times(points, spacing):
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    return np.append(0, np.cumsum(chords ** POWERS[spacing]))


def barry_goldman(points, knots, u):
    """Catmull–Rom by its definition: a pyramid of linear blends of four points."""

    def blend(a, b, low, high):
        return ((high - u)[:, None] * a + (u - low)[:, None] * b) / (high - low)

    lines = [blend(points[i], points[i + 1], knots[i], knots[i + 1]) for i in range(3)]
    parabolas = [blend(lines[i], lines[i + 1], knots[i], knots[i + 2]) for i in range(2)]
    return blend(*parabolas, knots[1], knots[2])


@pytest.mark.parametrize("spacing", POWERS)
def test_without_tension_a_closed_cardinal_spline_is_catmull_rom(rng, spacing):
    points = rng.normal(size=(6, 3))
    for index, cubic in enumerate(cardinal(points, 0, spacing, cyclic=True)):
        around = points.take(range(index - 1, index + 3), axis=0, mode="wrap")
        knots = times(around, spacing)
        expected = barry_goldman(around, knots, knots[1] + T * (knots[2] - knots[1]))
        np.testing.assert_allclose(evaluate(cubic, T), expected, atol=1e-13)


@pytest.mark.parametrize("tension", [-1, 0.25, 1])
def test_a_uniform_handle_is_a_sixth_of_the_neighbours_chord_less_the_tension(rng, tension):
    points = rng.normal(size=(4, 6, 2))
    cubics = cardinal(points, tension, "UNIFORM")
    expected = (1 - tension) * (points[:, 2:] - points[:, :-2]) / 6
    np.testing.assert_allclose(cubics[:, 1:, 1] - cubics[:, 1:, 0], expected, atol=1e-14)
    np.testing.assert_allclose(cubics[:, :-1, 3] - cubics[:, :-1, 2], expected, atol=1e-14)


def test_uneven_points_loop_with_uniform_spacing_and_never_with_centripetal(rng):
    points = np.cumsum(rng.normal(size=(3000, 2)) * 10 ** rng.uniform(-2, 1, (3000, 1)), axis=0)
    assert (classify(cardinal(points, 0, "UNIFORM")).kind == Kind.LOOP).any()
    assert not np.isin(classify(cardinal(points)).kind, [Kind.LOOP, Kind.CUSP]).any()


@pytest.mark.parametrize("spacing", POWERS)
@pytest.mark.parametrize(("cyclic", "count"), [(False, 2), (False, 300), (True, 3), (True, 300)])
def test_the_c2_spline_is_that_of_scipy(rng, spacing, cyclic, count):
    points = np.cumsum(rng.normal(size=(count, 3)) * rng.uniform(0.01, 3, (count, 1)), axis=0)
    passed = np.vstack([points, points[:1]]) if cyclic else points
    knots = times(passed, spacing)
    peer = CubicSpline(knots, passed, bc_type="periodic" if cyclic else "natural")
    expected = peer(knots[:-1, None] + np.diff(knots)[:, None] * T)
    np.testing.assert_allclose(
        evaluate(interpolate(points, spacing, cyclic), T), expected, atol=1e-10
    )


@pytest.mark.parametrize("through", [cardinal, interpolate])
@pytest.mark.parametrize("cyclic", [False, True])
def test_a_repeated_point_adds_a_still_segment_and_changes_nothing_else(rng, through, cyclic):
    points = rng.normal(size=(5, 2))
    cubics = through(points[[0, 0, 1, 2, 2, 2, 3, 4, 4]], cyclic=cyclic)
    moves = np.ptp(cubics, axis=1).any(axis=1)
    np.testing.assert_allclose(cubics[moves], through(points, cyclic=cyclic), atol=1e-14)
    assert np.count_nonzero(~moves) == 4
    assert (through(np.ones((3, 2)), cyclic=cyclic) == 1).all()


@pytest.mark.parametrize("through", [cardinal, interpolate])
def test_bad_input_is_refused(through):
    with pytest.raises(ValueError, match="at least two points"):
        through([[0, 0]])
    with pytest.raises(ValueError, match="finite"):
        through([[0, 0], [1, np.nan]])
    with pytest.raises(ValueError, match="one of UNIFORM"):
        through([[0, 0], [1, 1]], spacing="EVEN")
