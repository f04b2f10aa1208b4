import numpy as np
import pytest
from scipy.spatial import cKDTree

from curvewright.core import Nurbs
from curvewright.core.splines.convert import (
    RADIUS_ACCURACY,
    TILT_ACCURACY,
    Request,
    to_path,
    to_paths,
)
from support.distances import distance_between
from support.paths import sampled


def rail(rng, degree, count=8, varied=False, **options):
    places = np.column_stack([np.arange(count), rng.normal(size=(count, 2))])
    tilt, radius = rng.uniform(-1, 1, count) * varied, 1 + rng.uniform(0, 2, count) * varied
    return Nurbs(np.column_stack([places, tilt, radius]), degree, **options)


def dense(nurbs, count=8000):
    return nurbs.evaluate(np.linspace(*nurbs.domain, count))


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_up_to_degree_3_there_is_one_exact_segment_a_span(rng, degree):
    nurbs = rail(rng, degree)
    path, error = to_path(nurbs)
    assert (error, path.segment_count) == (0, 8 - degree)
    assert (
        np.abs(sampled(path.cubics, 10) - dense(nurbs, 10 * (8 - degree) + 1)[:, :3]).max() < 1e-14
    )


@pytest.mark.parametrize(("degree", "weighted"), [(1, True), (3, False), (3, True), (4, False)])
def test_tilt_and_radius_follow_between_the_points_too(rng, degree, weighted):
    nurbs = rail(rng, degree, varied=True, weights=rng.uniform(0.5, 2, 8) if weighted else None)
    path, _ = to_path(nurbs)
    truth = dense(nurbs, 60_000)
    truth = truth[cKDTree(truth[:, :3]).query(sampled(path.cubics, 20))[1]]
    assert np.abs(sampled(path.tilt_cubics, 20)[:, 0] - truth[:, 3]).max() <= TILT_ACCURACY
    largest = nurbs.points[:, 4].max()
    assert (
        np.abs(sampled(path.radius_cubics, 20)[:, 0] - truth[:, 4]).max()
        <= RADIUS_ACCURACY * largest
    )


def test_the_accuracy_holds_in_every_placement(rng):
    nurbs, placements = rail(rng, 4), np.array([np.diag([1, 20, 0.1]), np.diag([3, 1, 8])])
    (done,) = to_paths([Request(nurbs, accuracy=5e-3, placements=placements)])
    for matrix in placements:
        apart = distance_between(
            dense(nurbs)[:, :3] @ matrix.T, sampled(done.path.cubics) @ matrix.T
        )
        assert apart <= done.error <= 5e-3


def test_a_flat_curve_stays_exactly_flat_under_a_turned_placement(rng):
    nurbs = rail(rng, 4)
    flat = nurbs.with_points(nurbs.points * [1, 1, 0, 1, 1] + [0, 0, 0.3, 0, 0])
    (done,) = to_paths([Request(flat, placements=rng.normal(size=(1, 3, 3)))])
    assert (done.path.cubics[..., 2] == 0.3).all()


def test_a_curve_that_its_knots_tear_is_bridged_by_a_line(rng):
    nurbs = rail(rng, 2, count=6, knots=[0, 0, 0, 1, 1, 1, 2, 2, 2])
    path, _ = to_path(nurbs)
    np.testing.assert_allclose(path.points, nurbs.points[[0, 2, 3, 5], :3])
    np.testing.assert_allclose(np.diff(path.cubics[1], n=2, axis=0), 0, atol=1e-14)


def test_even_segments_share_the_parameter_about_equally_on_uneven_knots(rng):
    nurbs = rail(rng, 3, count=6, knots=[0, 0, 0, 0, 0.05, 0.15, 1, 1, 1, 1])
    (done,) = to_paths([Request(nurbs, even=True)])
    share = np.linspace(0, 1, len(done.shares) + 1)[1:]
    assert np.abs(np.cumsum(done.shares) - share).max() < 0.02
    np.testing.assert_allclose(done.path.points[1:], nurbs.evaluate(np.cumsum(done.shares))[:, :3])
