import numpy as np
import pytest
from numpy.testing import assert_allclose

from curvewright.core.bezier.evaluate import evaluate
from curvewright.core.bezier.intersect import (
    intersect_pairs,
    line_intersections,
    self_intersections,
)
from support.beziers import ARCH, CUSP, FAR, cusped, graph, on_x_axis, rotation


def test_cubics_cross_themselves_where_the_closed_form_says(rng):
    curves = rng.normal(size=(3000, 4, 2))
    a, b, c = (np.diff(curves @ [1, 1j], order)[:, 0] for order in (1, 2, 3))
    ab, ac, bc = ((u.conj() * v).imag for u, v in ((a, b), (a, c), (b, c)))
    spread = np.sqrt(np.maximum(12 * ab * bc - 3 * ac**2, 0))
    s, t = np.sort([(-ac - spread) / (2 * bc), (-ac + spread) / (2 * bc)], axis=0)
    loops = (spread > 0) & (s >= 0) & (t <= 1)
    found = self_intersections(curves)
    assert found.pair.tolist() == np.flatnonzero(loops).tolist()
    assert_allclose([found.s, found.t], [s[loops], t[loops]], atol=1e-9)


@pytest.mark.parametrize("offset", [0, FAR])
def test_cusps_lines_and_points_do_not_cross_themselves(rng, offset):
    plain = [CUSP, ARCH[[0, 0, 3, 3]], ARCH[[0, 0, 0, 0]], ARCH[[0, 0, 1, 3]]]
    assert not len(self_intersections(offset + np.concatenate([plain, cusped(rng, 100)[0]])).pair)


@pytest.mark.parametrize(
    "curve",
    [
        on_x_axis(0, 4, 0),
        [[1, 0], [0, 0], [1, 1], [0, 0], [1, 0]] @ rotation(np.random.default_rng(0), 2),
    ],
)
def test_a_curve_that_runs_back_over_itself_gives_the_ends_of_that_stretch(curve):
    found = self_intersections(curve)
    assert_allclose([found.s, found.t, found.overlap], [[0, 0.5], [1, 0.5], [1, 1]], atol=1e-9)


def test_self_crossings_at_high_degree_are_those_of_the_polyline(rng):
    curves = rng.normal(size=(5, 13, 2))
    p = evaluate(curves, np.linspace(0, 1, 700)) @ [1, 1j]
    sides = (np.diff(p).conj()[..., None] * (p[:, None] - p[:, :-1, None])).imag > 0
    expected = np.triu(np.diff(sides) & np.diff(sides).swapaxes(1, 2), 2).sum(axis=(1, 2))
    assert np.bincount(self_intersections(curves).pair, minlength=5).tolist() == expected.tolist()


def test_an_endless_line_meets_curves_where_a_long_segment_does(rng):
    curves, (point, direction) = rng.normal(size=(200, 6, 2)), rng.normal(size=(2, 200, 2))
    t = line_intersections(curves, point, direction)
    segments = point[:, None] + direction[:, None] * np.array([[-300], [300]])
    assert_allclose(t[np.isfinite(t)], intersect_pairs(curves, segments).s, atol=1e-9)


@pytest.mark.parametrize(
    ("curve", "expected"),
    [
        (graph(2), [0.3]),
        (graph(4), [0.3]),
        (ARCH, [0, 1]),
        (on_x_axis(3, 5), [0, 1]),
        ([[0, 0], [1, 1]], [0]),
    ],
)
def test_a_line_counts_touches_ends_and_lying_in_it(rng, curve, expected):
    for matrix in (rotation(rng, 2) for _ in range(10)):
        t = line_intersections(curve @ matrix + 100, [100, 100], matrix[0])
        assert_allclose(t[np.isfinite(t)], expected, atol=1e-4)
