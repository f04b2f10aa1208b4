import numpy as np
import pytest

from curvewright.core.editing.insert import insert_points, subdivide
from curvewright.core.errors import CurveError
from support.paths import by_scipy, smooth_path


def random_places(rng, path, count=9):
    return rng.integers(path.segment_count, size=count), rng.uniform(0.01, 0.99, count)


def old_and_new_parameters(path, segments, t):
    stations = np.sort(np.append(np.arange(path.segment_count + 1), segments + t))
    new = np.linspace(0, len(stations) - 1, 4001)
    return np.interp(new, np.arange(len(stations)), stations), new


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("channel", ["cubics", "tilt_cubics", "radius_cubics"])
def test_new_points_change_neither_shape_nor_tilt_nor_radius(rng, cyclic, channel):
    path = smooth_path(rng, cyclic=cyclic)
    places = random_places(rng, path)
    old, new = old_and_new_parameters(path, *places)
    after = insert_points(path, *places).path
    assert len(after.points) == len(path.points) + 9
    wanted = by_scipy(getattr(path, channel))(old)
    assert by_scipy(getattr(after, channel))(new) == pytest.approx(wanted, abs=1e-12)


def test_old_points_and_spare_handles_are_kept_to_the_bit(rng):
    path = smooth_path(rng)
    edit = insert_points(path, *random_places(rng, path))
    old = edit.origin >= 0
    assert edit.origin[old].tolist() == list(range(6))
    assert np.array_equal(edit.path.points[old], path.points)
    assert np.array_equal(edit.path.left[0], path.left[0])
    assert np.array_equal(edit.path.right[-1], path.right[-1])


def test_places_on_a_point_or_on_each_other_add_nothing(rng):
    path = smooth_path(rng)
    result = subdivide(path, [1, 1, 1, 2, 2, 2, 2], [0, 1e-9, 1, 0.5, 0.5, 0.5 + 1e-9, 1 - 1e-9])
    assert result.added == 1
    assert subdivide(path, [], []).added == 0


@pytest.mark.parametrize("interpolation", ["EASE", "CARDINAL", "BSPLINE"])
@pytest.mark.parametrize("channel", ["tilt", "radius"])
def test_a_change_by_another_interpolation_is_measured_and_refused(rng, interpolation, channel):
    path = smooth_path(rng, **{f"{channel}_interpolation": interpolation})
    places = random_places(rng, path)
    old, new = old_and_new_parameters(path, *places)
    result = subdivide(path, *places)
    before, after = (getattr(p, f"{channel}_cubics") for p in (path, result.parts[0].path))
    change = np.abs(by_scipy(after)(new) - by_scipy(before)(old)).max()
    assert getattr(result, f"{channel}_drift") == pytest.approx(change, rel=1e-3)
    with pytest.raises(CurveError, match=f"{channel.title()} Interpolation to Linear"):
        insert_points(path, *places)


def test_an_even_radius_takes_points_under_any_interpolation(rng):
    path = smooth_path(rng, radius_interpolation="CARDINAL")
    path.radius[:] = 2
    after = insert_points(path, [2], [0.3]).path
    assert after.radius == pytest.approx(2)
    assert after.radius_interpolation == "CARDINAL"


def test_an_open_path_is_cut_at_new_and_old_points_but_not_at_its_ends(rng):
    path = smooth_path(rng)
    parts = subdivide(path, [0, 1, 2, 4], [0, 0.5, 1, 1], split=True).parts
    assert [part.origin.tolist() for part in parts] == [[0, 1, -1], [-1, 2, 3], [3, 4, 5]]
    whole = insert_points(path, [1], [0.5]).path
    assert np.array_equal(np.concatenate([part.path.cubics for part in parts]), whole.cubics)


@pytest.mark.parametrize(
    ("segments", "t", "origins"),
    [
        ([1], [0.5], [[-1, 2, 0, 1, -1]]),
        ([2], [1], [[0, 1, 2, 0]]),
        ([0, 2], [0.5, 0], [[-1, 1, 2], [2, 0, -1]]),
    ],
)
def test_a_cyclic_path_opens_at_its_first_cut(rng, segments, t, origins):
    result = subdivide(smooth_path(rng, 3, cyclic=True), segments, t, split=True)
    assert [part.origin.tolist() for part in result.parts] == origins
    assert not any(part.path.cyclic for part in result.parts)
    assert result.tilt_drift == 0


@pytest.mark.parametrize(("segment", "t"), [(5, 0.5), (-1, 0.5), (0.5, 0.5), (0, 1.5), (0, np.nan)])
def test_a_place_off_the_path_is_refused(rng, segment, t):
    with pytest.raises(CurveError):
        insert_points(smooth_path(rng), [segment], [t])
