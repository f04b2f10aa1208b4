import numpy as np
import pytest

from curvewright.core.errors import CurveError
from curvewright.core.surfaces.morph import Morph, key_frames

FRAMES = np.array([1.0, 9, 30, 34, 50])


@pytest.mark.parametrize("options", [{}, {"loop": True}, {"ease": True, "tension": 0.4}])
def test_a_morph_passes_through_each_key_with_continuous_velocity(rng, options):
    loop = options.get("loop", False)
    morph, keys = Morph.through(FRAMES, **options), rng.normal(size=(5 - loop, 4, 6, 3))
    on_keys = morph.shapes(keys, FRAMES)
    assert np.array_equal(on_keys, keys[np.arange(5) % len(keys)])
    arriving = (on_keys - morph.shapes(keys, FRAMES - 1e-6))[1:] / 1e-6
    leaving = (morph.shapes(keys, FRAMES + 1e-6) - on_keys)[:-1] / 1e-6
    jumps = np.abs(arriving - np.roll(leaving, -1, axis=0))
    assert jumps[: None if loop else -1].max() < 1e-5
    assert np.abs(leaving[1:]).max(axis=(1, 2, 3)).min() > 0.01
    assert (np.abs(leaving[0]).max() < 1e-5) == options.get("ease", False)


def test_between_even_keys_each_point_runs_on_a_catmull_rom_spline(rng):
    keys = rng.normal(size=(4, 5, 3))
    wanted = np.tensordot(np.array([-1, 9, 9, -1]) / 16, keys, 1)
    assert np.abs(Morph.through([0, 10, 20, 30]).shapes(keys, 15) - wanted).max() < 1e-14


def test_too_few_keys_or_frames_are_refused():
    with pytest.raises(CurveError, match="at least 2"):
        Morph.through([1, 5], loop=True)
    with pytest.raises(CurveError, match="later frame"):
        Morph.through([1, 5, 5])
    with pytest.raises(CurveError, match="End on frame 4"):
        key_frames(1, 3, 4)
