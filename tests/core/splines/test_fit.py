import numpy as np
import pytest

from curvewright.core import Nurbs
from curvewright.core.splines import conics
from curvewright.core.splines.fit import fit_cubics, paced_cubics
from curvewright.core.splines.fitting.source import Source
from support.distances import distance_between
from support.paths import by_scipy, sampled


def edges(points):
    points = np.asarray(points, dtype=float)
    return np.stack([points[:-1], points[1:]], axis=1)


def smooth_polyline(points, accuracy, **options):
    return Source(edges(points), accuracy, corners=np.zeros(len(points) - 1, bool), **options)


def kinks(cubics, cyclic=False):
    leaving, arriving = cubics[:, 1] - cubics[:, 0], cubics[:, 3] - cubics[:, 2]
    leaving, arriving = (v / np.linalg.norm(v, axis=1, keepdims=True) for v in (leaving, arriving))
    return np.linalg.norm(np.roll(leaving, -1, 0) - arriving, axis=1)[: None if cyclic else -1]


@pytest.mark.parametrize(("accuracy", "fewest"), [(2e-3, 3), (2.5e-4, 4), (3e-5, 6)])
@pytest.mark.parametrize("sides", [3, 4, 7])
def test_a_circle_takes_the_fewest_cubics_that_can_meet_the_accuracy(sides, accuracy, fewest):
    # With its ends on the circle, the best cubic for a 1/n turn is off by 2e-4 (4/n)⁶.
    cubics = conics.circle(1, sides).to_cubics(accuracy)
    assert len(cubics) == fewest
    assert np.abs(np.linalg.norm(sampled(cubics), axis=1) - 1).max() <= accuracy


@pytest.mark.parametrize("seed", range(8))
def test_the_error_that_is_reported_is_the_one_that_is_there(seed):
    rng = np.random.default_rng(seed)
    spans = Nurbs(rng.normal(size=(11, 2 + seed % 2)), 4 + seed % 3).spans()[..., :-1]
    accuracy = 10 ** rng.uniform(-3.5, -1.5)
    (fit,) = fit_cubics([Source(spans, accuracy)])
    found = distance_between(sampled(spans, 1000), sampled(fit.cubics, 500))
    assert 0.5 * fit.error < found < 1.01 * fit.error
    assert fit.error <= accuracy
    assert kinks(fit.cubics).max() < 1e-9
    np.testing.assert_allclose(by_scipy(spans)(fit.places[:-1]), fit.cubics[:, 0], atol=1e-12)


def test_an_accuracy_of_1e_10_is_met():
    cubics = conics.circle().to_cubics(1e-10)
    assert np.abs(np.linalg.norm(sampled(cubics), axis=1) - 1).max() <= 1e-10


def test_a_corner_stays_a_corner_and_gets_a_point(rng):
    nurbs = Nurbs(rng.normal(size=(9, 3)), 4, knots=[0] * 5 + [1] * 4 + [2] * 5)
    cubics = nurbs.to_cubics(0.05)
    (corner,) = np.flatnonzero(kinks(cubics) > 1e-9)
    np.testing.assert_allclose(cubics[corner, 3], nurbs.points[4], atol=1e-14)


def test_a_narrow_bump_on_a_long_straight_is_not_missed():
    points = np.column_stack([np.arange(2000.0), np.zeros(2000)])
    points[1234, 1] = 0.1
    cubics = Nurbs(points, 4).to_cubics(0.01)
    assert sampled(cubics)[:, 1].max() == pytest.approx(0.1 * 115 / 192, abs=0.01)
    assert len(cubics) <= 8


def test_a_curve_that_doubles_back_along_itself_still_does():
    nurbs = Nurbs([[0, 0], [9, 0], [9, 0], [-5, 0], [-5, 0], [6, 0]], 4)
    walked = [
        np.abs(np.diff(line[:, 0])).sum()
        for line in (nurbs.evaluate(np.linspace(0, 1, 9999)), sampled(nurbs.to_cubics(1e-3), 2000))
    ]
    assert walked[1] == pytest.approx(walked[0], abs=5e-3)


@pytest.mark.parametrize(
    "nurbs",
    [
        Nurbs([[0, 0], [1, 1], [1, 1], [1, 1], [1, 1], [1, 1], [1, 1], [2, 0], [3, 1]], 4),
        Nurbs([[0, 0], [0, 0], [0, 0], [1, 1], [2, 0], [2, 0]], 4, [1, 2, 3, 1, 2, 3]),
        Nurbs([[0, 0], [1, 1], [0, 1], [1, 0]], 3, [1, 1.0001, 1.0001, 1]),
        Nurbs([[0, 0], [1, 2], [2, 0], [3, 2], [4, 0]], 3, [1, 1e3, 1e-3, 1e3, 1]),
        Nurbs([[0, 0], [1, 2], [2, 0], [3, 2], [4, 0]], 4, [1, 0, 0, 5, 1]),
        Nurbs([[0, 0], [2, 2], [0, 3], [-2, 2], [0, 0]], 4),
    ],
    ids=["a stop", "still ends", "a cusp", "wild weights", "zero weights", "ends that meet"],
)
@pytest.mark.parametrize("shift", [0, 1e4])
def test_degenerate_curves_are_followed_too(nurbs, shift):
    ends = np.geomspace(1e-7, 1e-2, 2000)
    u = np.union1d(np.linspace(0, 1, 8001), [ends, 1 - ends, 0.5 + ends, 0.5 - ends])
    cubics = nurbs.with_points(nurbs.points + shift).to_cubics(1e-3) - shift
    assert distance_between(nurbs.evaluate(u), sampled(cubics, 500)) <= 1e-3
    assert len(cubics) < 15


def test_a_curve_that_is_a_point_gives_one_cubic_on_it():
    np.testing.assert_allclose(
        Nurbs(np.full((8, 2), 3.0), 4).to_cubics(1e-3), np.full((1, 4, 2), 3)
    )


def test_a_dense_polyline_becomes_a_few_smooth_cubics_on_its_vertices():
    angles = np.linspace(0, 4 * np.pi, 500)
    helix = np.column_stack([np.cos(angles), np.sin(angles), angles / 5])
    (fit,) = fit_cubics([smooth_polyline(helix, 5e-3)])
    assert len(fit.cubics) <= 9
    assert distance_between(helix, sampled(fit.cubics)) <= 5e-3
    assert kinks(fit.cubics).max() < 1e-9
    np.testing.assert_allclose(fit.cubics[:, 0], helix[fit.places[:-1].astype(int)], atol=1e-14)


def test_the_edges_of_a_coarse_polyline_count_as_much_as_its_vertices(rng):
    points = np.cumsum(rng.normal(size=(12, 2)), axis=0)
    points[-1] = points[0]
    (fit,) = fit_cubics([smooth_polyline(points, 0.02, cyclic=True)])
    assert distance_between(sampled(edges(points)), sampled(fit.cubics)) <= 0.02
    assert kinks(fit.cubics, cyclic=True).max() < 1e-9


def test_a_carried_value_is_followed_where_the_shape_needs_no_points():
    x = np.linspace(0, 6, 400)
    (fit,) = fit_cubics(
        [smooth_polyline(np.column_stack([x, 0 * x, np.sin(x)]), 0.1, carried=(0.01,))]
    )
    along = np.linspace(0, len(fit.cubics), 999)
    linear = np.interp(along, np.arange(len(fit.carried)), fit.carried[:, 0])
    assert np.abs(linear - np.sin(by_scipy(fit.cubics)(along)[:, 0])).max() <= 0.01
    assert len(fit.cubics) < 22


def test_sources_in_one_call_get_what_they_get_alone(rng):
    sources = [
        Source(Nurbs(rng.normal(size=(degree + 3, 3)) * scale, degree).spans(), 1e-3 * scale, True)
        for degree, scale in [(4, 1), (5, 1), (4, 1e6), (4, 1e-6), (5, 1)]
    ]
    for source, fit in zip(sources, fit_cubics(sources), strict=True):
        alone = fit_cubics([source])[0].cubics
        np.testing.assert_allclose(fit.cubics, alone, atol=1e-3 * source.accuracy)


def test_even_cubics_are_at_the_same_place_at_the_same_time(rng):
    spans = Nurbs(rng.normal(size=(9, 3)), 5).spans()[..., :-1]
    (fit,) = paced_cubics([Source(spans, 1e-4)], even=True)
    share = np.linspace(0, 1, 3001)
    apart = by_scipy(spans)(share * len(spans)) - by_scipy(fit.cubics)(share * len(fit.cubics))
    assert np.linalg.norm(apart, axis=1).max() <= 1e-4


@pytest.mark.parametrize("seed", range(12))
def test_a_curve_on_a_line_reaches_the_places_where_it_turns_back(seed):
    rng = np.random.default_rng(seed)
    nurbs = Nurbs(rng.normal(size=(9, 1)), 4, rng.uniform(0.2, 5, 9))
    ours, truth = sampled(nurbs.to_cubics(1e-4), 2000), nurbs.evaluate(np.linspace(0, 1, 20_000))
    assert (ours.min(), ours.max()) == pytest.approx((truth.min(), truth.max()), abs=1e-4)


@pytest.mark.parametrize(
    ("points", "weights", "degree", "accuracy"),
    [
        (
            [[0, -2], [-1, 3], [1, 1], [0, -1], [0, -1]],
            [2.976, 0.0716, 1.0845, 0.1233, 0.126],
            3,
            0.01027,
        ),
        (
            np.array(
                [
                    [-1105, -0.47],
                    [651, 0.19],
                    [1359, 1.22],
                    [1284, -0.12],
                    [1101, 0.41],
                    [271, 0.17],
                    [-31, -0.69],
                ]
            ),
            [0.704, 1.006, 0.2053, 2.623, 6.936, 0.328, 11.5],
            2,
            101,
        ),
    ],
    ids=["a sharp bend", "a hairpin"],
)
def test_nothing_slips_between_two_samples(points, weights, degree, accuracy):
    nurbs = Nurbs(points, degree, weights)
    truth = nurbs.evaluate(np.linspace(0, 1, 8001))
    assert distance_between(truth, sampled(nurbs.to_cubics(accuracy))) <= accuracy
