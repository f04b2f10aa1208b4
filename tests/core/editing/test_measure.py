import numpy as np
import pytest

from curvewright.core.editing.measure import measure
from curvewright.core.splines.chains import Chains
from curvewright.core.splines.path import Path
from support.paths import by_scipy, smooth_path


def test_measures_agree_with_dense_sampling(rng):
    paths = [smooth_path(rng, 4, cyclic=n == 1, reach=1.0) for n in range(4)]
    found = measure(Chains.from_paths(paths), np.arange(4))
    for number, path in enumerate(paths):
        samples = [
            [by_scipy([cubic])(np.linspace(0, 1, 20001), order) for cubic in path.cubics]
            for order in range(3)
        ]
        points, velocity, acceleration = map(np.concatenate, samples)
        speed = np.linalg.norm(velocity, axis=1)
        radius = speed**3 / np.linalg.norm(np.cross(velocity, acceleration), axis=1)
        length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
        assert found.length[number] == pytest.approx(length, rel=1e-7)
        assert found.radius[number] == pytest.approx(radius.min(), rel=1e-3)
        assert found.low[number] == pytest.approx(points.min(axis=0), abs=1e-7)
        assert found.high[number] == pytest.approx(points.max(axis=0), abs=1e-7)


def test_a_line_has_no_tightest_turn_and_a_cusp_has_radius_zero():
    line = Path.from_polyline(np.array([[0.0, 0, 0], [1, 2, 3], [4, 0, 0]]))
    cusp = Path.from_cubics(np.array([[[0.0, 0, 0], [1, 0, 0], [-1, 1, 0], [3, -3, 0]]]))
    found = measure(Chains.from_paths([line, cusp]), np.arange(2))
    assert found.radius[0] == np.inf
    assert found.radius[1] < 1e-9
