import numpy as np
import pytest

from curvewright.core.drawing.comb import comb
from curvewright.core.drawing.samples import sample
from curvewright.core.splines.chains import Chains
from curvewright.core.splines.conics import circle
from curvewright.core.splines.path import Path
from support.viewport import ARCH, CUSP, ESS

STEPS = np.linspace(0, 1, 65)


def chains_of(*cubics):
    return Chains.from_paths([Path.from_cubics(cubic[None]) for cubic in cubics])


def comb_of(chains):
    return comb(chains, sample(chains, STEPS), np.ones(len(chains), bool))


def heights(chains):
    """How far the outline stands from the curve, (segments, samples)."""
    roots = np.moveaxis(sample(chains, STEPS), 0, -1)
    return np.linalg.norm(comb_of(chains).outline - roots, axis=2)


@pytest.mark.parametrize("radius", [1e-3, 1.0, 1e4])
def test_a_nurbs_circle_has_an_even_comb_outside_it(radius):
    flat = circle(radius)
    ring = flat.with_points(np.pad(flat.points, [(0, 0), (0, 1)]))
    found = comb_of(Chains.from_nurbs([ring], np.ones(1, bool)))
    reach = np.linalg.norm(found.outline, axis=2) / radius
    assert np.ptp(reach) < 1e-3
    assert 1.2 < reach.mean() < 1.35
    np.testing.assert_allclose(np.linalg.norm(found.teeth[:, 0], axis=1), radius, rtol=1e-3)


def test_teeth_are_in_proportion_to_the_curvature_of_a_parabola():
    x = 2 * STEPS - 1
    parabola = np.array([[-1, 0.5, 0], [-1 / 3, -1 / 6, 0], [1 / 3, -1 / 6, 0], [1, 0.5, 0]])
    ratio = heights(chains_of(parabola))[0] * (1 + x**2) ** 1.5
    assert np.ptp(ratio) < 0.05 * ratio.mean()


def test_the_comb_changes_side_at_an_inflection():
    chains = chains_of(ESS)
    lift = comb_of(chains).outline[0, :, 1] - sample(chains, STEPS)[1, 0]
    assert (lift[:32] > 0).all()
    assert (lift[33:] < 0).all()


def test_a_cusp_or_a_retracted_handle_does_not_fill_the_screen():
    assert 0.1 < heights(chains_of(CUSP, ARCH[[0, 0, 2, 3]])).max() < 1


def test_each_spline_has_its_own_scale():
    small, large = heights(chains_of(ARCH, 1000 * ARCH))
    np.testing.assert_allclose(large, 1000 * small)


def test_random_and_degenerate_segments_give_finite_teeth(rng):
    found = comb_of(chains_of(*rng.integers(0, 2, size=(300, 4, 3)).astype(float)))
    assert np.isfinite(found.outline).all()
    assert np.abs(found.teeth - 0.5).max() < 1.5
