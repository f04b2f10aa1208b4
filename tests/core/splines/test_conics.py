import numpy as np
import pytest

from curvewright.core.splines import conics


def points_on(nurbs):
    return nurbs.evaluate(np.linspace(*nurbs.domain, 2001)).T


@pytest.mark.parametrize("sides", [3, 4, 5, 6, 17, 360])
def test_a_circle_in_any_polygon_is_round_and_goes_once_around(sides):
    x, y = points_on(conics.circle(2.5, sides))
    assert np.abs(np.hypot(x, y) / 2.5 - 1).max() < 1e-15 * 4
    assert np.unwrap(np.arctan2(y, x))[-1] == pytest.approx(2 * np.pi, abs=1e-12)


@pytest.mark.parametrize("sweep", [1e-3, np.pi / 2, np.pi, -2.0, 5.5, -2 * np.pi])
def test_an_arc_is_round_and_covers_its_angle(sweep):
    x, y = points_on(conics.arc(3.0, 0.7, sweep))
    assert np.abs(np.hypot(x, y) - 3).max() < 1e-12
    np.testing.assert_allclose(np.unwrap(np.arctan2(y, x))[[0, -1]], [0.7, 0.7 + sweep], atol=1e-12)


def test_each_conic_meets_its_equation():
    x, y = points_on(conics.ellipse(3, 0.5, sides=5))
    assert np.abs((x / 3) ** 2 + (y / 0.5) ** 2 - 1).max() < 1e-12
    x, y = points_on(conics.parabola(0.7, 4))
    assert np.abs(x**2 - 4 * 0.7 * y).max() < 1e-12
    assert (x[0], x[-1]) == (-4, 4)
    x, y = points_on(conics.hyperbola(0.5, 2, 6))
    assert np.abs((y / 2) ** 2 - (x / 0.5) ** 2 - 1).max() < 1e-12
    assert x[-1] == pytest.approx(6)


@pytest.mark.parametrize("weight", [0.0, 0.3, 1.0, 4.0])
def test_a_conic_arc_meets_the_barycentric_equation_of_its_weight(weight):
    along, up = points_on(conics.conic([[1, 0], [0, 0], [0, 1]], weight))
    assert np.abs((1 - along - up) ** 2 - 4 * weight**2 * along * up).max() < 1e-12


@pytest.mark.parametrize(
    ("make", "arguments", "cause"),
    [
        (conics.circle, (0,), "above zero"),
        (conics.circle, (np.nan,), "finite"),
        (conics.circle, (1, 2), "at least 3 sides"),
        (conics.arc, (1, 0, 0), "sweep other than zero"),
        (conics.arc, (1, 0, 4, 1), "under half a turn"),
        (conics.conic, ([[0, 0], [1, 1]], 1), "three points"),
        (conics.hyperbola, (1e-9, 1, 1), "narrower"),
    ],
)
def test_an_impossible_conic_is_refused(make, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        make(*arguments)
