import numpy as np
import pytest

from curvewright.core.editing.through import cubic_through, quadratic_through
from curvewright.core.errors import CurveError
from support.paths import by_scipy, sampled

BOTH = pytest.mark.parametrize("through", [quadratic_through, cubic_through])


@BOTH
@pytest.mark.parametrize("dim", [2, 3])
def test_the_curve_meets_the_middle_point_where_the_chords_divide(rng, through, dim):
    triples = rng.normal(size=(20, 3, dim)) + 100
    for points, curve in zip(triples, through(triples), strict=True):
        first, second = np.linalg.norm(np.diff(points, axis=0), axis=1)
        assert by_scipy([curve])([0, first / (first + second), 1]) == pytest.approx(points)


def test_the_cubic_touches_the_circle_through_the_points_and_stays_near_it():
    angles = np.radians([10, 40, 100])
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    cubic = cubic_through(points)
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    assert by_scipy([cubic])(chords[0] / chords.sum(), 1) @ points[1] == pytest.approx(0, abs=1e-12)
    assert np.linalg.norm(sampled([cubic]), axis=1) == pytest.approx(1, abs=2e-3)


@BOTH
def test_a_way_there_and_back_turns_at_the_middle_point(through):
    assert by_scipy([through([[0, 0], [2, 0], [0, 0]])])(0.5) == pytest.approx([2, 0])


@BOTH
@pytest.mark.parametrize("points", [[[1, 1], [1, 1], [2, 0]], [[0, 0]] * 3, [[0, 0], [1, 1]]])
def test_fewer_than_three_places_are_refused(through, points):
    with pytest.raises(CurveError):
        through(points)
