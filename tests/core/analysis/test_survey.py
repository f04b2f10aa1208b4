import numpy as np
import pytest
from scipy.interpolate import BPoly, BSpline
from scipy.spatial.transform import Rotation

from curvewright.core.analysis.classify import Kind, classify
from curvewright.core.analysis.survey import survey
from curvewright.core.bezier.basis import elevate
from curvewright.core.bezier.split import split
from curvewright.core.splines.chains import Chains
from curvewright.core.splines.conics import circle
from curvewright.core.splines.nurbs import Nurbs
from support.chains import (
    ARCH,
    CUSP,
    S_CURVE,
    WAVE,
    chains_of,
    helix,
    in_3d,
    lines,
    nurbs_chains,
    scattered,
    wander,
)
from support.data import cases


def stations(places):
    return (places.segment + places.t).tolist()


def with_run(*xs):
    """An arch, straight segments straight down from (2, 0), and an arch to the other side."""
    return np.concatenate([[ARCH], lines(*[(2, -y) for y in (0, *xs)]), [WAVE[1] - [0, xs[-1]]]])


def test_a_flip_at_a_join_is_one_inflection():
    found = survey(chains_of(WAVE))
    assert found.kind.tolist() == [Kind.ARCH, Kind.ARCH]
    assert stations(found.inflections) == [1]
    assert found.inflections.position.tolist() == [[2, 0, 0]]


@pytest.mark.parametrize(("run", "station"), [((3,), 1.5), ((1, 2), 2), ((1, 2, 3), 2.5)])
def test_a_flip_across_a_straight_run_is_one_inflection_in_its_middle(run, station):
    assert stations(survey(chains_of(with_run(*run))).inflections) == [station]


def test_a_straight_run_between_bends_to_one_side_is_no_inflection():
    track = np.concatenate(
        [[ARCH], lines((2, 0), (2, -3)), [[2, -3] - ARCH], lines((0, -3), (0, 0))]
    )
    assert not len(survey(chains_of(track, cyclic=True)).inflections)


def test_the_closing_join_counts_only_in_a_cyclic_spline():
    eight = np.array([[[0, 0], [3, 3], [3, -3], [0, 0]], [[0, 0], [-3, 3], [-3, -3], [0, 0]]])
    assert stations(survey(chains_of(eight)).inflections) == [1]
    assert stations(survey(chains_of(eight, cyclic=True)).inflections) == [0, 1]


def test_splines_do_not_flip_into_their_neighbours():
    assert not len(survey(chains_of(*WAVE)).inflections)


def test_a_poly_line_has_no_inflection():
    assert not len(survey(chains_of(lines((0, 0), (1, 1), (2, 0), (3, 1), (4, 0)))).inflections)


@pytest.mark.parametrize("distance", [0, 1000])
@pytest.mark.parametrize("t", [0.5, 0.5 - 1e-7, 0.5 + 1e-4, 0.49])
def test_an_inflection_at_or_beside_a_join_is_reported_once(t, distance, rng):
    chains = scattered(np.stack(split(S_CURVE, t)), rng, distance=distance)
    assert chains.chain[survey(chains).inflections.segment].tolist() == list(range(200))


def test_a_transform_that_takes_a_curve_far_away_costs_no_digits():
    matrix = np.diag([1e-4, 1e-4, 1e-4, 1])
    matrix[:3, 3] = 1000
    chains = chains_of(S_CURVE).transformed(matrix[None], np.zeros(1, int))
    assert stations(survey(chains).inflections) == pytest.approx([0.5], abs=1e-7)


@pytest.mark.parametrize("pitch", [0.01, 1, 6, 100])
@pytest.mark.parametrize("segments_a_turn", [2, 3, 4, 12])
def test_a_helix_has_no_inflection(segments_a_turn, pitch, rng):
    found = survey(scattered(helix(segments_a_turn, pitch), rng, count=10))
    assert (found.kind == Kind.ARCH).all()
    assert not len(found.inflections)
    assert not found.planar.any()


@pytest.mark.parametrize("degree", [2, 3, 4, 5])
@pytest.mark.parametrize("pitch", [0.5, 30])
def test_a_nurbs_helix_has_no_inflection(degree, pitch):
    found = survey(nurbs_chains(Nurbs(helix(5, pitch)[:, 0], degree)))
    assert not len(found.inflections)


def test_a_helix_seen_from_the_side_has_two_inflections_a_turn():
    found = survey(chains_of(helix(5, 4)), normal=(0, 1, 0))
    assert len(found.inflections) == 6
    assert not found.planar.any()


def sign_flips(velocity, acceleration, u):
    bend = velocity[:, 0] * acceleration[:, 1] - velocity[:, 1] * acceleration[:, 0]
    return u[1:][bend[1:] * bend[:-1] < 0]


def test_random_splines_flip_where_scipy_samples_do(rng):
    cubics = wander(rng, 60)
    curve, u = BPoly(cubics.transpose(1, 0, 2), np.arange(61)), np.arange(0.5e-4, 60, 2e-4)
    found = survey(chains_of(cubics))
    assert stations(found.inflections) == pytest.approx(
        sign_flips(curve(u, 1), curve(u, 2), u), abs=3e-4
    )


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 3, 4, 5, 9, 20])
def test_a_nurbs_in_any_plane_flips_where_scipy_samples_do(degree, weighted, rng):
    count = degree + 15
    weights = rng.uniform(0.3, 3, count) if weighted else np.ones(count)
    flat = Nurbs(rng.normal(size=(count, 2)).cumsum(axis=0), degree, weights)
    spline, u = BSpline(flat.knots, flat.homogeneous, degree), np.arange(0.7e-5, 1, 2e-5)
    jets = np.stack([spline(u, order) for order in range(3)], axis=1)
    bend = np.linalg.det(jets) * (degree > 1)
    expected = 15 * u[1:][bend[1:] * bend[:-1] < 0]

    turned = flat.with_points(in_3d(flat.points) @ Rotation.random(random_state=rng).as_matrix())
    found = survey(nurbs_chains(turned))
    assert stations(found.inflections) == pytest.approx(expected, abs=1e-3)
    assert found.planar.all()


@pytest.mark.parametrize("case", cases("classify"))
@pytest.mark.parametrize("degree", [4, 7])
def test_a_hard_cubic_is_judged_the_same_at_a_higher_degree(case, degree, rng):
    turns = Rotation.random(20, random_state=rng).as_matrix()
    points = (elevate(in_3d(case["points"]), degree) @ turns).astype(np.float32)
    found = survey(nurbs_chains(*(Nurbs(each, degree) for each in points)))
    assert (found.kind == Kind[case["kind"].upper()]).all()
    expected = np.tile([*case["t"], np.nan, np.nan][:2], (20, 1))
    np.testing.assert_allclose(found.t, expected, atol=1e-4)
    assert len(found.inflections) == 20 * len(case["t"]) * ("inflection" in case["kind"])


def test_random_cubics_keep_their_kind_under_weights_that_only_change_the_speed(rng):
    cubics = rng.normal(size=(300, 4, 2))
    found = survey(nurbs_chains(*(Nurbs(each, 3, [1, 2, 4, 8]) for each in cubics)))
    plain = classify(cubics)
    assert (found.kind == plain.kind).all()
    np.testing.assert_allclose(2 * found.t / (1 + found.t), plain.t, atol=1e-4)


def test_a_span_lists_more_inflections_than_its_kind_can_tell():
    zigzag = Nurbs(np.column_stack([np.arange(6), [0, 1, -2, 2, -1, 0]]), 5)
    found = survey(nurbs_chains(zigzag))
    assert found.kind.tolist() == [Kind.DOUBLE_INFLECTION]
    assert len(found.inflections) == 3


def test_an_exact_circle_is_all_arches():
    found = survey(nurbs_chains(circle(2.0, 3), cyclic=True))
    assert (found.kind == Kind.ARCH).all()
    assert not len(found.inflections)


def test_a_cusp_split_in_two_is_neither_cusp_nor_inflection(rng):
    found = survey(scattered(np.stack(split(CUSP, 0.5)), rng))
    assert not len(found.cusps)
    assert not len(found.inflections)


def test_an_empty_batch_has_nothing():
    found = survey(Chains.from_paths([]))
    assert len(found.kind) == len(found.inflections) == len(found.loops) == 0
