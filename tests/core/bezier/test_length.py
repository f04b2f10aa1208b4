import numpy as np
import pytest
from numpy.testing import assert_allclose

from curvewright.core.bezier.arc_length import ArcLength
from curvewright.core.bezier.flatten import flatten
from curvewright.core.bezier.length import length
from curvewright.core.bezier.split import split, subrange
from support.beziers import DEGREES, FAR, bezier_curve, cusped, graded_length, rotation, scipy_curve
from support.data import cases


@pytest.mark.parametrize("case", cases("length"))
@pytest.mark.parametrize("accuracy", [1e-3, 1e-9, 1e-13])
def test_hard_lengths_are_right(case, accuracy):
    assert_allclose(length(case["points"], accuracy), case["length"], rtol=accuracy)


@pytest.mark.parametrize("degree", DEGREES)
def test_lengths_agree_with_a_fine_rule(rng, degree):
    curves = rng.normal(size=(10, degree + 1, 3))
    assert_allclose(length(curves), [graded_length(curve) for curve in curves], rtol=1e-9)


@pytest.mark.parametrize("degree", DEGREES)
def test_lengths_agree_with_bezier_to_its_own_accuracy(rng, degree):
    curves = rng.normal(size=(10, degree + 1, 3))
    assert_allclose(length(curves), [bezier_curve(curve).length for curve in curves], rtol=1e-7)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_cusps_and_near_cusps_meet_the_accuracy_asked(rng, dim):
    misses = np.concatenate([np.zeros(10), np.logspace(-10, -1, 90)]) * (dim > 1)
    curves, t = cusped(rng, 100, dim, misses)
    if dim == 1:
        expected = [np.abs(np.diff(scipy_curve(c)(turns(c)), axis=0)).sum() for c in curves]
    else:
        expected = [graded_length(c, [*turns(c), own]) for c, own in zip(curves, t, strict=True)]
    for accuracy in (1e-3, 1e-6, 1e-9, 1e-12):
        assert_allclose(length(curves, accuracy), expected, rtol=accuracy)


def turns(cubic):
    """0, 1 and where the speed is stationary, by numpy's own polynomials."""
    a, b, c = (np.diff(cubic, order, axis=0)[0] for order in (1, 2, 3))
    squared = sum(np.polynomial.Polynomial(each) ** 2 for each in zip(a, 2 * b, c, strict=True))
    return np.unique([0, 1, *squared.deriv().roots().real.clip(0, 1)])


@pytest.mark.parametrize("degree", DEGREES)
def test_length_survives_splitting_reversal_and_rigid_motion(rng, degree):
    curves = rng.normal(size=(20, degree + 1, 2))
    whole = length(curves)
    assert_allclose(sum(map(length, split(curves, rng.random(20)))), whole, rtol=2e-9)
    assert_allclose(length(curves[:, ::-1] @ rotation(rng, 2) + FAR), whole, rtol=2e-9)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_length_scales_with_the_curve_without_overflow(rng, scale):
    curves = rng.normal(size=(5, 4, 2))
    assert_allclose(length(curves * scale), length(curves) * scale, rtol=2e-9)


def test_distances_along_a_chain_are_the_lengths_so_far(rng):
    curves = rng.normal(size=(6000, 4, 3))
    ruler, lengths = ArcLength(curves), length(curves)
    segment, t = rng.integers(0, 6000, 3000), rng.random(3000)
    assert_allclose(ruler.lengths, lengths, rtol=1e-9)
    assert_allclose(ruler.starts, np.r_[0, lengths.cumsum()], rtol=1e-9)
    within = ruler.distance_at(segment, t) - ruler.starts[segment]
    assert_allclose(within, length(split(curves[segment], t)[0]), atol=1e-8)


@pytest.mark.parametrize("miss", [0, 1e-5, 1])
def test_even_steps_are_even_through_cusps(rng, miss):
    curve = cusped(rng, 1, 2, miss)[0]
    ruler = ArcLength(curve)
    _, t = ruler.even(2001)
    assert (t[0], t[-1]) == (0, 1)
    assert_allclose(
        length(subrange(curve, t[:-1], t[1:])), ruler.total / 2000, 0, 1e-9 * ruler.total
    )


def test_locating_passes_over_zero_length_segments_and_clamps():
    chain = np.array([[0, 0, 0, 0], [0, 0, 2, 2], [2, 2, 2, 2], [2, 3, 4, 5]])[..., None]
    segment, t = ArcLength(chain).locate([-1, 1, 3.5, 9])
    assert segment.tolist() == [1, 1, 3, 3]
    assert_allclose(t, [0, 0.5, 0.5, 1])


def test_a_chain_without_length_locates_without_nan():
    assert np.isfinite(ArcLength(np.ones((2, 4, 3))).even(3)).all()


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("dim", [1, 3])
def test_flattening_stays_within_the_error_it_reports(rng, degree, dim):
    curves = rng.normal(size=(3, degree + 1, dim))
    polyline = flatten(curves, 1e-3)
    assert polyline.error <= 1e-3
    for index, curve in enumerate(curves):
        t, vertices = (each[polyline.segment == index] for each in (polyline.t, polyline.points))
        assert (t[0], t[-1]) == (0, 1)
        assert_allclose(vertices, scipy_curve(curve)(t), atol=1e-13)
        offsets = scipy_curve(curve)(np.linspace(t[:-1], t[1:], 30)) - vertices[:-1]
        chords = np.diff(vertices, axis=0)
        along = ((offsets * chords).sum(-1) / (chords * chords).sum(-1)).clip(0, 1)
        strays = np.linalg.norm(offsets - along[..., None] * chords, axis=-1)
        assert strays.max() <= polyline.error + 1e-13


@pytest.mark.parametrize("accuracy", [1e-3, 1e-6])
def test_flattening_needs_few_more_chords_than_the_theory(rng, accuracy):
    curves, t = rng.normal(size=(20, 4, 2)), np.linspace(0, 1, 2001)
    first, second = (scipy_curve(curves.swapaxes(0, 1))(t, order) for order in (1, 2))
    bend = np.abs(np.linalg.det(np.stack([first, second], -1))) / np.linalg.norm(first, axis=-1)
    fewest = np.sqrt(bend / (8 * accuracy)).mean(axis=0).sum()
    assert len(flatten(curves, accuracy).t) - 20 < 1.4 * fewest
