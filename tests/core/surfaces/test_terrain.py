import numpy as np
import pytest
from scipy.ndimage import map_coordinates

from curvewright.core.bezier.evaluate import evaluate
from curvewright.core.bezier.nearest import nearest
from curvewright.core.errors import CurveError
from curvewright.core.splines.cardinal import cardinal
from curvewright.core.splines.path import Path
from curvewright.core.surfaces.drape import draped
from curvewright.core.surfaces.normals import normals
from curvewright.core.surfaces.terrain import height_grid, seeded_heights, shrunk, terrain


def test_cardinal_terrain_passes_through_its_heights(rng):
    points = height_grid(rng.random((5, 8)), 7.0)
    found = terrain(points).evaluate(np.linspace(0, 1, 8), np.linspace(0, 1, 5))
    assert np.abs(found - points).max() < 1e-12


def test_smoothed_terrain_is_scipy_s_b_spline_of_the_heights(rng):
    heights, (u, v) = rng.random((9, 9)), rng.uniform(1 / 8, 7 / 8, (2, 50))
    found = terrain(height_grid(heights, 8.0), smooth=True).evaluate(u, v, paired=True)
    wanted = map_coordinates(heights, [8 * v, 8 * u], order=3, prefilter=False)
    assert np.abs(found[:, 2] - wanted).max() < 1e-12


@pytest.mark.parametrize("smooth", [False, True])
def test_terrain_covers_its_grid_evenly_and_faces_up(rng, smooth):
    points, (u, v) = height_grid(rng.random((4, 7)), 6.0), np.c_[[0, 0], [1, 1], rng.random((2, 9))]
    plan = terrain(points, smooth).evaluate(u, v, paired=True)[:, :2]
    assert np.abs(plan - np.c_[6 * u - 3, 3 * v - 1.5]).max() < 1e-12
    assert normals(terrain(points[::-1], smooth), u, v)[..., 2].min() > 0


def test_a_seed_gives_the_same_landscape_for_ever_and_at_any_resolution():
    heights = seeded_heights(7, 33)
    assert (heights.min(), heights.max()) == (0, 1)
    assert heights[[0, 10, 32], [0, 20, 5]] == pytest.approx(
        [0.996261, 0.697432, 0.481682], abs=1e-6
    )
    assert np.abs(seeded_heights(7, 129)[::4, ::4] - heights).max() < 0.1
    assert np.abs(seeded_heights(8, 33) - heights).max() > 0.3


def test_shrinking_takes_means_and_keeps_the_proportions():
    stripes = np.tile([0.0, 1.0], (20, 20))
    assert shrunk(stripes, 10).tolist() == np.full((5, 10), 0.5).tolist()
    assert np.array_equal(shrunk(stripes, 100), stripes)


def waves(places):
    return np.sin(places[:, 0]) * np.cos(0.7 * places[:, 1])


def test_a_draped_path_keeps_its_plan_its_height_and_its_smoothness(rng):
    path = Path.from_cubics(cardinal(rng.uniform(-9, 9, (5, 3)), cyclic=True), cyclic=True)
    edit, error = draped(path, waves, 2.0, 0.01)
    points = evaluate(edit.path.cubics, np.linspace(0, 1, 30)).reshape(-1, 3)
    assert error <= 0.01
    assert np.abs(points[:, 2] - waves(points) - 2).max() <= 0.01
    assert nearest(path.cubics[:, None, :, :2], points[::7, :2])[1].min(axis=0).max() < 1e-9
    left, right = edit.path.points - edit.path.left, edit.path.right - edit.path.points
    assert np.abs(np.cross(left, right)).max() < 1e-12
    assert draped(edit.path, waves, 2.0, 0.01)[0].path is edit.path


def test_corners_repeated_points_and_plumb_lines_drape_onto_a_slope_with_no_new_points():
    points = np.array([[0.0, 0, 0], [4, 0, 0], [4, 0, 0], [4, 0, 7], [4, 3, 1], [0, 0, 5]])
    edit, _ = draped(Path.from_polyline(points), lambda at: at @ [0.5, -0.2], 1.0)
    cubics = edit.path.cubics
    assert len(cubics) == 5
    assert np.abs(cubics[..., 2] - cubics[..., :2] @ [0.5, -0.2] - 1).max() < 1e-12


@pytest.mark.parametrize(
    ("end", "ground", "accuracy", "cause"),
    [
        ([0, 0, 1], waves, None, "single point"),
        (
            [9, 0, 0],
            lambda at: np.where(at[:, 0] > 5, np.nan, 0),
            None,
            "no ground under it at x 5",
        ),
        ([9, 0, 0], waves, 1e-9, "samples"),
    ],
)
def test_an_impossible_drape_is_refused_with_its_cause(end, ground, accuracy, cause):
    with pytest.raises(CurveError, match=cause):
        draped(Path.from_polyline(np.array([[0.0, 0, 0], end])), ground, 1.0, accuracy)
