import numpy as np
import pytest

from curvewright.core.drawing.view import View
from support.viewport import ARCH, point_on

SIZE = np.array([800.0, 800.0])
# From z = 10, looking down, with a field of 90° and clipping at 0.1 and 100.
LENS = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1.002, -0.2002], [0, 0, -1, 0]])
PERSPECTIVE = View(LENS @ (np.eye(4) - 10 * np.outer([0, 0, 1, 0], [0, 0, 0, 1])), SIZE)
PARALLEL = View(np.diag([0.1, 0.1, -0.01, 1]), SIZE)
both_views = pytest.mark.parametrize("view", [PERSPECTIVE, PARALLEL])


@both_views
def test_the_mouse_picks_the_place_that_is_drawn_under_it(view, rng):
    cubics = rng.uniform(-6, 6, size=(20, 4, 3))
    for cubic in cubics:
        pixel = view.to_pixels(point_on(cubic, rng.random()))
        found, at = view.pick(cubics, pixel, 10)
        assert np.linalg.norm(view.to_pixels(point_on(cubics[found], at)) - pixel) < 1


@both_views
def test_nothing_is_picked_out_of_reach(view):
    level = np.linspace([0, 0, 0], [3, 0, 0], 4)[None]
    assert view.pick(level, [460, 409], 10) == (0, pytest.approx(0.5))
    assert view.pick(level, [460, 411], 10) is None
    assert view.pick(ARCH[None], [460, 420], 10) is None
    assert view.pick(level[:0], [460, 400], 10) is None


def test_a_segment_that_passes_the_eye_is_picked_only_in_front():
    line = np.linspace([2, 0, 0], [2, 0, 20], 4)[None]
    assert PERSPECTIVE.pick(line, [560, 400], 10) == (0, pytest.approx(0.25, abs=0.01))
    assert PERSPECTIVE.pick(line, [240, 400], 10) is None


@both_views
def test_a_free_drag_stays_under_the_mouse_at_its_depth(view):
    start = np.array([1.0, 2, 3])
    move = view.drag(start, [100, 700], view.across)
    np.testing.assert_allclose(view.to_pixels(start + move), [100, 700])
    assert move[2] == pytest.approx(0)


def test_a_locked_drag_keeps_to_its_axis():
    x = np.eye(3)[:1]
    np.testing.assert_allclose(PARALLEL.drag(np.zeros(3), [480, 700], x), [2, 0, 0])
    np.testing.assert_allclose(PARALLEL.heading(np.zeros(3), x[0]), [1, 0])


def test_an_axis_seen_end_on_does_not_throw_the_point_away():
    assert not PARALLEL.drag(np.zeros(3), [480, 700], np.array([[1e-4, 0, 1]])).any()


def test_a_drag_past_the_horizon_is_no_move():
    assert PERSPECTIVE.drag(np.array([2.0, 0, 0]), [240, 400], np.eye(3)[1:]) is None
