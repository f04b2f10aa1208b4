import numpy as np
import pytest

from curvewright.core.editing.mould import END_GUARD, mould
from curvewright.core.errors import CurveError
from support.paths import by_scipy, sampled, smooth_path

PULL = np.array([0.3, -0.4, 1.2])


def pulled(path, segment, t):
    return mould(path, segment, t, by_scipy(path.cubics)(segment + t) + PULL).path


@pytest.mark.parametrize("t", [0, 1e-12, 0.01, END_GUARD, 0.2, 1 / 3, 0.5, 0.6, 0.9, 0.999, 1])
def test_the_point_reaches_the_target_and_the_curve_never_flies_off(rng, t):
    path = smooth_path(rng)
    after = pulled(path, 2, t)
    assert by_scipy(after.cubics)(2 + t) - by_scipy(path.cubics)(2 + t) == pytest.approx(PULL)
    moves = np.linalg.norm(sampled(after.cubics[2:3] - path.cubics[2:3]), axis=1)
    assert moves.max() < 4.5 * np.linalg.norm(PULL)
    assert np.array_equal(after.points, path.points) == (END_GUARD <= t <= 1 - END_GUARD)


@pytest.mark.parametrize("t", [0.35, 0.5, 0.62])
def test_the_handles_are_those_of_the_projection_identity(rng, t):
    path = smooth_path(rng, 2)
    p0, p1, p2, p3 = path.cubics[0]
    s = 1 - t
    e1, e2 = (
        s * s * a + 2 * s * t * b + t * t * c + PULL for a, b, c in [(p0, p1, p2), (p1, p2, p3)]
    )
    b = s * e1 + t * e2
    u, ratio = s**3 / (t**3 + s**3), (1 - t**3 - s**3) / (t**3 + s**3)
    a = b + (b - (u * p0 + (1 - u) * p3)) / ratio
    v1, v2 = (e1 - t * a) / s, (e2 - s * a) / t
    wanted = np.array([p0, (v1 - s * p0) / t, (v2 - t * p3) / s, p3])
    assert pulled(path, 0, t).cubics[0] == pytest.approx(wanted)


def test_the_result_does_not_jump_as_the_grip_slides_along(rng):
    path = smooth_path(rng, 2)
    for t in (END_GUARD, 1 / 3, 0.5, 2 / 3, 1 - END_GUARD):
        before, after = pulled(path, 0, t - 1e-9), pulled(path, 0, t + 1e-9)
        assert before.cubics == pytest.approx(after.cubics, abs=1e-5)


@pytest.mark.parametrize("t", [0.02, 0.4, 0.97])
def test_smooth_joins_stay_smooth_at_the_seam_too(rng, t):
    path = smooth_path(rng, 4, cyclic=True)
    after = pulled(path, 3, t)
    behind, ahead = after.points - after.left, after.right - after.points
    assert np.cross(behind, ahead) == pytest.approx(0, abs=1e-12)
    assert (np.sum(behind * ahead, axis=1) > 0).all()
    assert np.linalg.norm(ahead[0]) == pytest.approx(np.linalg.norm(path.right[0] - path.points[0]))
    assert np.array_equal(after.cubics[1], path.cubics[1])


def test_the_segment_beyond_a_corner_stays(rng):
    path = smooth_path(rng, 3)
    path.right[1] += 1
    assert np.array_equal(pulled(path, 0, 0.5).cubics[1], path.cubics[1])


@pytest.mark.parametrize(
    ("segment", "t", "target"),
    [(9, 0.5, PULL), (0, 2, PULL), (0, 0.5, [0, np.nan, 0]), (0, 0.5, [1, 2])],
)
def test_a_bad_place_or_target_is_refused(rng, segment, t, target):
    with pytest.raises(CurveError):
        mould(smooth_path(rng), segment, t, target)
