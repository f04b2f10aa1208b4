import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from curvewright.core.analysis.canonical import region
from curvewright.core.analysis.classify import Kind, classify, inflections
from support.data import cases

CUSP = np.array([[0.0, 0], [1, 1], [0, 1], [1, 0]])
S_CURVE = np.array([[0.0, 0], [0, 1], [2, 1], [2, 2]])


def turned(points, rng, count):
    """Copies of plane cubics, each rotated into 3D at random."""
    axes = Rotation.random(count, random_state=rng).as_matrix()[:, :2]
    return np.asarray(points, dtype=float) @ axes


def padded(t):
    return np.array([*t, np.nan, np.nan][:2])


def assert_is_case(found, case, within):
    assert (found.kind == Kind[case["kind"].upper()]).all()
    assert found.planar.all()
    np.testing.assert_allclose(
        found.t, np.broadcast_to(padded(case["t"]), found.t.shape), atol=within, rtol=0
    )


@pytest.mark.parametrize("case", cases("classify"))
def test_hard_cases_are_right(case):
    assert_is_case(classify(case["points"]), case, 1e-9)
    expected = case["t"] if "inflection" in case["kind"] else []
    np.testing.assert_allclose(inflections(case["points"]), padded(expected), atol=1e-9)


@pytest.mark.parametrize("case", cases("classify"))
@pytest.mark.parametrize("stored", [np.float64, np.float32])
def test_hard_cases_stay_right_when_rotated_scaled_and_rounded(case, stored, rng):
    scales = np.logspace(-4, 4, 2000)[:, None, None]
    cubics = (turned(case["points"], rng, 2000) * scales).astype(stored)
    assert_is_case(classify(cubics), case, 1e-9 if stored is np.float64 else 1e-4)


@pytest.mark.parametrize("case", cases("classify"))
def test_hard_cases_one_metre_long_stay_right_in_float32_a_kilometre_away(case, rng):
    points = np.array(case["points"], dtype=float)
    points /= np.ptp(points, axis=0).max() or 1
    away = turned([[1000, 0]], rng, 2000)
    assert_is_case(classify((turned(points, rng, 2000) + away).astype(np.float32)), case, 0.02)


@pytest.mark.parametrize("case", cases("classify"))
def test_rounding_is_still_allowed_for_after_a_transform_in_float64(case, rng):
    local = turned(case["points"], rng, 500).astype(np.float32)
    world = local @ Rotation.random(random_state=rng).as_matrix() * 0.37 + 1000.1
    assert_is_case(classify(world), case, 1e-4)


def test_float64_keeps_its_digits_far_from_the_origin(rng):
    cubics = rng.normal(size=(5000, 4, 2))
    assert (classify(cubics + 1e6).kind == classify(cubics).kind).all()


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_size_does_not_matter(scale, rng):
    assert classify(CUSP * scale).kind == Kind.CUSP
    assert classify(turned(S_CURVE, rng, 1) * scale).kind == Kind.SINGLE_INFLECTION


def oracle(cubics):
    """Kinds and parameters by other means: eigenvalues for the roots, elimination for the loop."""
    p0, p1, p2, p3 = np.moveaxis(cubics[..., 0] + 1j * cubics[..., 1], 1, 0)
    c1, c2, c3 = 3 * (p1 - p0), 3 * (p2 - 2 * p1 + p0), p3 - 3 * p2 + 3 * p1 - p0
    at = np.array([0.0, 0.5, 1.0])[:, None]
    bend = (np.conj(c1 + 2 * c2 * at + 3 * c3 * at**2) * (2 * c2 + 6 * c3 * at)).imag
    square, linear, constant = np.polyfit(at[:, 0], bend, 2)
    roots = roots_inside(linear / square, constant / square)
    # B(s) = B(t) with s ≠ t is linear in s + t and s² + st + t².
    system = np.stack([np.stack([c2.real, c3.real], -1), np.stack([c2.imag, c3.imag], -1)], 1)
    total, squares = np.linalg.solve(system, -np.stack([c1.real, c1.imag], -1)[..., None])[..., 0].T
    crossing = roots_inside(-total, total**2 - squares)
    loop = np.isfinite(crossing).all(axis=1)
    kind = np.where(loop, Kind.LOOP, Kind.ARCH + np.isfinite(roots).sum(axis=1))
    return kind, np.where(loop[:, None], crossing, roots)


def roots_inside(linear, constant):
    companion = np.zeros((len(linear), 2, 2))
    companion[:, 0, 0], companion[:, 0, 1], companion[:, 1, 0] = -linear, -constant, 1
    roots = np.linalg.eigvals(companion)
    inside = (roots.imag == 0) & (roots.real > 0) & (roots.real < 1)
    return np.sort(np.where(inside, roots.real, np.nan), axis=1)


def test_100000_random_cubics_agree_with_the_regions_and_an_oracle(rng):
    cubics = rng.uniform(-1, 1, (100_000, 4, 2))
    found, (kind, t) = classify(cubics, noise=0), oracle(cubics)
    assert set(kind) == {Kind.ARCH, Kind.SINGLE_INFLECTION, Kind.DOUBLE_INFLECTION, Kind.LOOP}
    assert (found.kind == kind).all()
    assert (found.kind == region(found.canonical)).all()
    np.testing.assert_allclose(found.t, t, atol=1e-8)
    t[kind == Kind.LOOP] = np.nan
    np.testing.assert_allclose(inflections(cubics, noise=0), t, atol=1e-8)


def test_the_default_tolerance_changes_only_verdicts_that_float32_could(rng):
    cubics = rng.uniform(-1, 1, (100_000, 4, 2))
    changed = cubics[classify(cubics).kind != classify(cubics, noise=0).kind]
    assert len(changed) < 10
    for cubic in changed:
        shaken = cubic + rng.uniform(-2e-6, 2e-6, (200, 4, 2))
        assert len(set(oracle(shaken)[0])) > 1


@pytest.mark.parametrize("scale", [1e-100, 1, 1e4])
def test_a_large_plane_batch_gets_the_verdicts_of_its_parts(scale, rng):
    lattice = rng.integers(0, 4, (30_000, 4, 2))  # full of lines, cusps and teardrops
    shake = rng.normal(size=lattice.shape) * np.logspace(-9, -4, 30_000)[:, None, None]
    cubics = rng.permutation(lattice + shake) * scale
    whole, parts = classify(cubics), [classify(part) for part in np.split(cubics, 10)]
    assert set(whole.kind) >= set(Kind) - {Kind.POINT}
    assert (whole.kind == np.concatenate([part.kind for part in parts])).all()
    t = np.concatenate([part.t for part in parts])
    np.testing.assert_allclose(whole.t, t, atol=1e-9)
    t[whole.kind >= Kind.CUSP] = np.nan
    np.testing.assert_allclose(inflections(cubics), t, atol=1e-9)


def test_the_canonical_point_rebuilds_the_last_control_point(rng):
    cubics = turned(rng.normal(size=(1000, 4, 2)), rng, 1000)
    x, y = classify(cubics).canonical.T[..., None]
    p0, p1, p2, p3 = np.moveaxis(cubics, 1, 0)
    np.testing.assert_allclose(p0 + x * (p2 - p1) + y * (p1 - p0), p3, atol=1e-7)


def test_three_points_in_line_have_no_canonical_point():
    assert np.isnan(classify([[0, 0], [1, 0], [2, 0], [3, 2]]).canonical).all()


def test_reversal_keeps_the_kind_and_mirrors_the_parameters(rng):
    cubics = rng.normal(size=(5000, 4, 3))
    forward, backward = classify(cubics), classify(cubics[:, ::-1])
    assert (forward.kind == backward.kind).all()
    np.testing.assert_allclose(np.sort(1 - backward.t), forward.t, atol=1e-7)


@pytest.mark.parametrize("t", [0.002, 0.02, 0.3, 0.9, 0.998])
def test_a_cusp_anywhere_in_the_segment_survives_float32(t, rng):
    cusp = np.array([[t * t, -(t**3)], [t * t - 2 * t / 3, t * t * (1 - t)]])
    u = 1 - t
    cusp = np.vstack([cusp, [[u * u - 2 * u / 3, -u * u * t], [u * u, u**3]]])
    found = classify(turned(cusp, rng, 2000).astype(np.float32))
    assert (found.kind == Kind.CUSP).all()
    np.testing.assert_allclose(found.t[:, 0], t, atol=1e-5)


def test_a_term_within_rounding_still_places_the_inflection():
    # The middle term of the bend vanishes where the handles are parallel.
    cubic = np.array([[[0, 0], [0, 1], [2, 1], [2 + 2e-7, 4]]])
    np.testing.assert_allclose(inflections(cubic), oracle(cubic)[1], atol=1e-12, rtol=0)


def test_a_near_cusp_is_no_cusp():
    nudge = np.array([[0, 0], [1e-4, 0], [0, 0], [0, 0]])
    assert classify([CUSP + nudge, CUSP - nudge]).kind.tolist() == [
        Kind.LOOP,
        Kind.DOUBLE_INFLECTION,
    ]


def test_a_twisted_cubic_is_flagged_and_judged_in_its_least_squares_plane(rng):
    cubics = rng.normal(size=(3000, 4, 3))
    centred = cubics - cubics.mean(axis=1, keepdims=True)
    flat = classify(centred @ np.linalg.svd(centred)[2][:, :2].transpose(0, 2, 1))
    found = classify(cubics)
    assert not found.planar.any()
    assert (found.kind == flat.kind).all()
    np.testing.assert_allclose(found.t, flat.t, atol=1e-7)


def test_a_chosen_plane_judges_the_view():
    twisted = np.array([[-3, 3, -3], [-1, -1, 3], [1, -1, -3], [3, 3, 3]])  # (t, t², t³)
    views = {(0, 0, 1): Kind.ARCH, (0, 5, 0): Kind.SINGLE_INFLECTION, (1, 0, 0): Kind.CUSP}
    assert {normal: classify(twisted, normal).kind for normal in views} == views
    assert classify(np.outer(range(4), [0, 0, 1]), (0, 0, 1)).kind == Kind.POINT


@pytest.mark.parametrize("batch", [(), (0,), (3,), (2, 0), (2, 5)])
def test_results_have_the_shape_of_the_batch(batch, rng):
    cubics = rng.normal(size=(*batch, 4, 3))
    found = classify(cubics)
    assert found.kind.shape == found.planar.shape == batch
    assert found.t.shape == found.canonical.shape == inflections(cubics).shape == (*batch, 2)


@pytest.mark.parametrize("function", [classify, inflections])
@pytest.mark.parametrize(
    "bad", [np.zeros((3, 2)), np.zeros((4, 4)), np.zeros(4), np.full((4, 2), np.nan), "curve"]
)
def test_bad_input_is_refused(function, bad):
    with pytest.raises(ValueError, match="must"):
        function(bad)


@pytest.mark.parametrize("function", [classify, inflections])
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_one_bad_number_in_a_large_batch_is_refused(function, bad, rng):
    cubics = rng.normal(size=(30_000, 4, 2))
    cubics[-1, 2, 1] = bad
    with pytest.raises(ValueError, match="must be finite"):
        function(cubics)
