import numpy as np
import pytest
from numpy.testing import assert_allclose

from curvewright.core.bezier.basis import elevate
from curvewright.core.bezier.derivatives import normals, tangents
from curvewright.core.bezier.evaluate import evaluate, evaluate_each
from curvewright.core.bezier.intersect import (
    intersect_pairs,
    intersections,
)
from curvewright.core.bezier.split import split, subrange
from support.beziers import ARCH, CUSP, FAR, bezier_curve, graph, on_x_axis, rotation
from support.data import cases

LOOP = np.array([[100.0, 200], [250, 100], [50, 100], [200, 200]])
TEARDROP = np.array([[0.0, 0], [4, 3], [-4, 3], [0, 0]])
CROSSING = [0.5 - 21**0.5 / 14, 0.5 + 21**0.5 / 14]
LEVEL = [[-1, 0], [1, 0]]


SPECIAL = {
    "a touch": (graph(2), LEVEL, [[0.3, 0.5]]),
    "a near miss": (graph(2) + np.array([0, 1e-6]), LEVEL, []),
    "two close crossings": (graph(2) - [0, 1e-6], LEVEL, [[0.299, 0.4995], [0.301, 0.5005]]),
    "a shared end": (ARCH, [[4, 0], [5, 5], [6, 0]], [[1, 0]]),
    "a smooth join": (*split(ARCH, 0.4), [[1, 0]]),
    "a join with retracted handles": (
        ARCH[[0, 1, 3, 3]],
        [[4, 0], [4, 0], [5, 1], [6, 3]],
        [[1, 0]],
    ),
    "a join that folds back": (graph(2, -1), graph(2, -1)[::-1] * [1, -1], [[1, 0]]),
    "an end on the other's middle": (ARCH, [[1.625, 1.5], [2, 5]], [[0.5, 0]]),
    "the tip of a cusp": (CUSP, [[0, 0.75], [1, 0.75]], [[0.5, 0.5]]),
    "through a cusp": (CUSP, [[0.5, 0], [0.5, 1]], [[0.5, 0.75]]),
    "itself": (ARCH, ARCH, [[0, 0], [1, 1]]),
    "itself backwards": (ARCH, ARCH[::-1], [[0, 1], [1, 0]]),
    "itself at a higher degree": (ARCH, elevate(ARCH, 6), [[0, 0], [1, 1]]),
    "a loop and itself": (LOOP, LOOP, [[0, 0], [1, 1]]),
    "a cusp and itself": (CUSP, CUSP, [[0, 0], [1, 1]]),
    "a teardrop and itself": (TEARDROP, TEARDROP, [[0, 0], [1, 1]]),
    "a teardrop and itself backwards": (TEARDROP, TEARDROP[::-1], [[0, 1], [1, 0]]),
    "a part of itself": (ARCH, subrange(ARCH, 0.2, 0.7), [[0.2, 0], [0.7, 1]]),
    "a stretch and a crossing": (
        subrange(LOOP, 0, 0.6),
        subrange(LOOP, 0.4, 1),
        [[CROSSING[0] / 0.6, (CROSSING[1] - 0.4) / 0.6], [2 / 3, 0], [1, 1 / 3]],
    ),
    "lines at different paces": (on_x_axis(0, 0, 4, 4), on_x_axis(2, 6), [[0.5, 0], [1, 0.5]]),
    "a line that doubles back": (on_x_axis(0, 10, -10, 20), on_x_axis(0, 40), [[0, 0], [1, 0.5]]),
    "a line that comes back": (
        on_x_axis(0, 4, 0),
        on_x_axis(1.5, 3.5),
        [[0.25, 0], [0.5, 0.25], [0.75, 0]],
    ),
    "lines end to end": (on_x_axis(0, 1), on_x_axis(1, 2), [[1, 0]]),
    "parallel lines": (LEVEL, [[-1, 1e-6], [1, 1e-6]], []),
    "retracted lines that cross": (
        on_x_axis(-1, -1, 1, 1),
        on_x_axis(-1, -1, 1, 1)[:, ::-1],
        [[0.5, 0.5]],
    ),
    "a loop's crossing": (LOOP, evaluate(LOOP, CROSSING[0]) + LEVEL, [[s, 0.5] for s in CROSSING]),
}


def sorted_rows(rows):
    rows = np.reshape(rows, (-1, 2))
    return rows[np.lexsort(rows.round(6).T[::-1])]


def polyline_crossings(a, b):
    """How often two fine polylines cross."""
    p, q = (evaluate(curve, np.linspace(0, 1, 700)) @ [1, 1j] for curve in (a, b))
    q_sides = (np.diff(p).conj()[:, None] * (q - p[:-1, None])).imag > 0
    p_sides = (np.diff(q).conj()[:, None] * (p - q[:-1, None])).imag > 0
    return (np.diff(q_sides) & np.diff(p_sides).T).sum()


@pytest.mark.parametrize("case", cases("intersections"))
def test_hard_intersections_are_right(case):
    assert_allclose(intersections(case["a"], case["b"]), case["pairs"], rtol=0, atol=1e-10)


@pytest.mark.parametrize("name", SPECIAL)
@pytest.mark.parametrize(("offset", "error"), [(0, 1e-9), (FAR, 1e-6)])
def test_special_contacts_are_found_once_however_they_are_placed(rng, name, offset, error):
    a, b, expected = SPECIAL[name]
    matrices = np.array([np.eye(2), *(rotation(rng, 2) * rng.uniform(1, 9) for _ in range(7))])
    a, b = a @ matrices + offset, b @ matrices + offset
    forward, swapped = intersect_pairs(a, b), intersect_pairs(b, a)
    for pair in range(len(matrices)):
        for found, s, t in ((forward, forward.s, forward.t), (swapped, swapped.t, swapped.s)):
            rows = np.column_stack([s, t])[found.pair == pair]
            assert_allclose(sorted_rows(rows), sorted_rows(expected), rtol=0, atol=error)


@pytest.mark.parametrize("power", [3, 4, 6])
def test_a_touch_of_high_order_counts_once(rng, power):
    matrix = rotation(rng, 2)
    found = intersections(graph(power) @ matrix, LEVEL @ matrix)
    assert_allclose(found, [[0.3, 0.5]], atol=1e-4)


@pytest.mark.parametrize("degrees", [(1, 1), (1, 3), (2, 3), (3, 3), (5, 4)])
def test_random_crossings_agree_with_bezier(rng, degrees):
    a, b = (rng.random((300, degree + 1, 2)) for degree in degrees)
    found = intersect_pairs(a, b)
    for pair in range(300):
        curves = [bezier_curve(side[pair]) for side in (a, b)]
        expected = sorted_rows(curves[0].intersect(curves[1]).T)
        assert_allclose(
            np.column_stack([found.s, found.t])[found.pair == pair], expected, atol=1e-9
        )


@pytest.mark.parametrize("offset", [0, FAR])
def test_curves_of_degree_20_cross_as_often_as_their_polylines(rng, offset):
    a, b = rng.normal(size=(2, 6, 21, 2))
    found = intersect_pairs(a + offset, b + offset)
    assert np.bincount(found.pair, minlength=6).tolist() == list(map(polyline_crossings, a, b))
    assert_allclose(
        evaluate_each(a[found.pair], found.s), evaluate_each(b[found.pair], found.t), atol=1e-9
    )


def test_two_cubics_can_cross_nine_times():
    wave = np.array([[-1, -1.2], [-1 / 3, 6], [1 / 3, -6], [1, 1.2]])
    assert len(intersections(wave, wave[:, ::-1])) == 9


def test_random_touches_are_found_once_and_exactly(rng):
    curves, s = rng.normal(size=(300, 4, 2)), rng.uniform(0.1, 0.9, 300)
    points = evaluate_each(curves, s)[:, None]
    frames = np.stack([tangents(curves, s), normals(curves, s)], axis=1)
    found = intersect_pairs(curves, points + graph(2) @ frames)
    there = (np.abs(found.s - s[found.pair]) < 1e-4) & (np.abs(found.t - 0.3) < 1e-4)
    assert found.pair[there].tolist() == list(range(300))
    assert_allclose(found.s[there], s, atol=1e-9)


def test_random_shared_stretches_give_their_ends_and_are_flagged(rng):
    curves = rng.normal(size=(200, 4, 2))
    found = intersect_pairs(subrange(curves, 0, 0.8), subrange(curves, 1, 0.2))
    assert_allclose(found.s[found.overlap].reshape(200, 2), [[0.25, 1]] * 200, atol=1e-9)
    assert_allclose(found.t[found.overlap].reshape(200, 2), [[1, 0.25]] * 200, atol=1e-9)


def test_curves_a_hair_apart_all_along_count_as_shared():
    assert_allclose(intersections(ARCH, ARCH + np.array([0, 1e-10])), [[0, 0], [1, 1]], atol=1e-9)


def test_a_tolerance_turns_a_near_miss_into_one_touch():
    assert_allclose(intersections(graph(2) + np.array([0, 1e-5]), LEVEL, 1e-4), [[0.3, 0.5]])


@pytest.mark.parametrize("count", [1, 4])
def test_a_curve_that_is_a_point_meets_once_or_not_at_all(count):
    point = np.tile([1.625, 1.5], (count, 1))
    assert_allclose(intersections(ARCH, point)[:, 0], [0.5])
    assert intersections(point, point).tolist() == [[0, 0]]
    assert intersections(0 * point, TEARDROP).tolist() == [[0, 0], [0, 1]]
    assert intersections(ARCH, point + 0.1).shape == (0, 2)


def test_a_tiny_curve_crosses_a_large_one():
    tiny = evaluate(ARCH, 0.3) + 1e-8 * np.array([[0, -1], [0, 1]])
    assert_allclose(intersections(ARCH, tiny), [[0.3, 0.5]], atol=1e-7)


@pytest.mark.parametrize("count", [2, 3, 4])
def test_curves_on_a_coarse_grid_meet_alike_when_swapped_reversed_and_turned(rng, count):
    a, b = rng.integers(0, 3, (1500, count, 2)) * 1.0, rng.integers(0, 3, (1500, 4, 2)) * 1.0
    matrix = 1.37 * rotation(rng, 2)
    found, other = intersect_pairs(a, b), intersect_pairs(b @ matrix + 9, a[:, ::-1] @ matrix + 9)
    assert found.pair.tolist() == other.pair.tolist()
    ours, theirs = evaluate_each(a[found.pair], found.s), evaluate_each(b[found.pair], found.t)
    assert_allclose(ours, theirs, atol=1e-11)
