import numpy as np
import pytest
from scipy.interpolate import BPoly
from scipy.optimize import brentq

from curvewright.core.analysis.signs import sign_changes


@pytest.mark.parametrize("degree", [5, 31, 32, 120, 186])
def test_the_changes_of_sign_are_those_that_scipy_finds(rng, degree):
    ordinates = rng.normal(size=(6, degree + 1))
    changes, _ = sign_changes(ordinates, np.full_like(ordinates, 1e-12))
    grid = np.linspace(0, 1, 5001)
    for row, found in zip(ordinates, changes, strict=True):
        polynomial = BPoly(row[:, None], [0, 1])
        cells = np.flatnonzero(np.diff(np.sign(polynomial(grid))))
        expected = [brentq(polynomial, grid[cell], grid[cell + 1]) for cell in cells]
        assert found[np.isfinite(found)] == pytest.approx(expected, abs=1e-9)
