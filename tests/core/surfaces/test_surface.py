import numpy as np
import pytest
from geomdl import NURBS
from scipy.interpolate import BSpline, CubicHermiteSpline

from curvewright.core.bezier.basis import bernstein
from curvewright.core.errors import CurveError
from curvewright.core.splines.nurbs import Nurbs
from curvewright.core.surfaces.direction import Direction
from curvewright.core.surfaces.grids import Basis, surface_from_grid, surface_from_rows
from curvewright.core.surfaces.normals import normals
from curvewright.core.surfaces.surface import Surface
from support.surfaces import bumpy_grid, random_surface

UNEVEN = [0, 0, 0, 0.1, 0.3, 0.3, 0.8, 1, 1, 1]
PAIRS = [
    (Basis("BEZIER"), Basis("CARDINAL", tension=0.3)),
    (Basis("BSPLINE", 2, knots=UNEVEN), Basis("BEZIER", 3)),
    (Basis("BSPLINE", 5, closed=True), Basis("BSPLINE", 1)),
    (Basis("CARDINAL", closed=True), Basis("BSPLINE", closed=True)),
]


@pytest.fixture(params=PAIRS, ids=lambda pair: f"{pair[0].kind}-{pair[1].kind}")
def surface(request, rng):
    return random_surface(rng, *request.param, rational=True)


def close(a, b, tolerance=1e-12):
    np.testing.assert_allclose(a, b, rtol=0, atol=tolerance)


@pytest.mark.parametrize("degrees", [(1, 4), (3, 2), (5, 5)])
def test_points_derivatives_and_normals_agree_with_geomdl(rng, degrees):
    knots = [np.r_[[0] * (p + 1), np.sort(rng.random(6 - p)), [1] * (p + 1)] for p in degrees]
    points, weights = bumpy_grid(rng, (7, 7)), rng.uniform(0.5, 2, (7, 7))
    bases = (Basis("BSPLINE", p, knots=k) for p, k in zip(degrees, knots, strict=True))
    ours, theirs = surface_from_grid(points, *bases, weights), NURBS.Surface()
    theirs.degree_u, theirs.degree_v = degrees
    lifted = np.dstack([points * weights[..., None], weights])
    theirs.set_ctrlpts(lifted.reshape(-1, 4).tolist(), 7, 7)
    theirs.knotvector_u, theirs.knotvector_v = (k.tolist() for k in knots)
    u, v = np.r_[0, rng.random(4), 1], np.r_[0, rng.random(3), 1]
    wanted = np.array([[theirs.derivatives(a, b, 2) for b in v] for a in u])

    close(ours.evaluate(u, v), wanted[:, :, 0, 0])
    for (i, j), found in ours.derivatives(u, v, 2).items():
        close(found, wanted[:, :, i, j], 1e-11 * np.abs(wanted[:, :, i, j]).max())
    across = np.cross(wanted[:, :, 1, 0], wanted[:, :, 0, 1])
    close(normals(ours, u, v), across / np.linalg.norm(across, axis=-1, keepdims=True), 1e-11)


def test_a_cardinal_by_closed_b_spline_surface_agrees_with_scipy(rng):
    points = bumpy_grid(rng)
    surface = surface_from_grid(points, Basis("CARDINAL", tension=0.4), Basis(closed=True))
    u, v = rng.random(40), rng.random(50)
    slopes = 0.6 * np.gradient(points, axis=0)
    rows = CubicHermiteSpline(np.arange(5), points, slopes)(4 * u)
    wanted = BSpline(np.arange(-3, 10), rows[:, np.arange(9) % 6], 3, axis=1)(6 * v)
    close(surface.evaluate(u, v), wanted)


def test_a_cardinal_surface_passes_through_its_grid(rng):
    points = bumpy_grid(rng)
    surface = surface_from_grid(points, Basis("CARDINAL"), Basis("CARDINAL"))
    close(surface.evaluate(np.linspace(0, 1, 5), np.linspace(0, 1, 6)), points)


def test_pairs_give_what_the_grid_gives(surface, rng):
    u, v = rng.random(70), rng.random(40)
    close(surface.evaluate(u[:, None], v, paired=True), surface.evaluate(u, v))
    close(normals(surface, u[:, None], v, paired=True), normals(surface, u, v), 1e-11)
    assert surface.evaluate(0.5, 0.5).shape == normals(surface, 0.5, 0.5).shape == (3,)
    assert surface.evaluate([], v).shape == (0, 40, 3)


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("at", [0.3, 0.77])
def test_the_parts_of_a_split_lie_on_the_whole(surface, axis, at):
    for part, ends in zip(surface.split(axis, at), [(0, at), (at, 1)], strict=True):
        assert part.directions[axis].domain == ends
        u, v = (np.linspace(*direction.domain, 9) for direction in part.directions)
        close(part.evaluate(u, v), surface.evaluate(u, v))


def test_iso_curves_lie_on_the_surface(surface):
    along = np.linspace(0, 1, 17)
    close(surface.iso_curve(0, 0.4).evaluate(along), surface.evaluate(0.4, along))
    close(surface.iso_curve(1, 1.0).evaluate(along), surface.evaluate(along, 1.0))


def test_bezier_patches_are_the_surface_exactly(surface):
    weights = bernstein(surface.u.degree, 0.3), bernstein(surface.v.degree, 0.9)
    lifted = np.einsum("i,j,abijk->abk", *weights, surface.patches())
    u = surface.u.parameters(np.arange(surface.u.span_count) + 0.3)
    v = surface.v.parameters(np.arange(surface.v.span_count) + 0.9)
    close(lifted[..., :3] / lifted[..., 3:], surface.evaluate(u, v))


@pytest.mark.parametrize("bases", PAIRS)
def test_a_surface_is_closed_just_where_its_basis_is(rng, bases):
    surface = random_surface(rng, *bases)
    assert [surface.is_closed(0), surface.is_closed(1)] == [basis.closed for basis in bases]


def test_flipping_keeps_the_shape_and_turns_the_normals(surface, rng):
    u, v = rng.random(5), rng.random(5)
    close(surface.flipped().evaluate(1 - u, v), surface.evaluate(u, v))
    close(normals(surface.flipped(1), u, 1 - v), -normals(surface, u, v), 1e-11)


def test_a_transformed_surface_is_the_surface_transformed(surface, rng):
    matrix = np.vstack([rng.normal(size=(3, 4)), [0, 0, 0, 1]])
    moved = surface.evaluate(0.2, 0.6) @ matrix[:3, :3].T + matrix[:3, 3]
    close(surface.transformed(matrix).evaluate(0.2, 0.6), moved)


def test_a_cardinal_loft_passes_through_its_rows(rng):
    rows = [Nurbs(row, 3, rng.uniform(0.8, 1.2, 6)) for row in bumpy_grid(rng)]
    surface, along = surface_from_rows(rows, Basis("CARDINAL")), np.linspace(0, 1, 11)
    for row, v in zip(rows, np.linspace(0, 1, 5), strict=True):
        close(surface.evaluate(along, v), row.evaluate(along))


@pytest.mark.parametrize("fault", ["pole", "retracted pole", "flat corner"])
def test_a_normal_where_the_cross_product_vanishes_is_the_limit_from_inside(rng, fault):
    points = bumpy_grid(rng, (4, 4))
    if fault == "flat corner":
        points[1, 0] = 2 * points[0, 0] - points[0, 1]
    else:
        points[: 1 + (fault == "retracted pole")] = points[0].mean(axis=0)
    surface = surface_from_grid(points, Basis("BEZIER"), Basis("BEZIER"))
    v = 0.0 if fault == "flat corner" else 0.3
    near = surface.derivatives(1e-5, v + 1e-5)
    across = np.cross(near[1, 0], near[0, 1])
    close(normals(surface, 0, v), across / np.linalg.norm(across), 1e-3)


def test_a_point_of_no_weight_has_no_say(rng):
    points, weights = bumpy_grid(rng), np.ones((5, 6))
    weights[2, 2] = 0
    before = surface_from_grid(points, Basis(), Basis(), weights).evaluate(0.5, 0.5)
    points[2, 2] += 100
    close(surface_from_grid(points, Basis(), Basis(), weights).evaluate(0.5, 0.5), before)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda p: surface_from_grid(p[:1], Basis(), Basis()), "2 by 2"),
        (lambda p: surface_from_grid(p * np.nan, Basis(), Basis()), "finite"),
        (lambda p: surface_from_grid(p, Basis("BEZIER", 3), Basis()), "degree 1 or 2 or 4"),
        (lambda p: surface_from_grid(p[:2], Basis(closed=True), Basis()), "needs 3 points"),
        (lambda p: surface_from_grid(p, Basis(), Basis(), -np.ones((5, 6))), "weight"),
        (lambda p: surface_from_grid(p, Basis(), Basis(), np.eye(5, 6)), "weight"),
        (lambda p: surface_from_grid(p, Basis(), Basis()).evaluate(1.1, 0), "domain"),
        (lambda p: surface_from_grid(p, Basis(), Basis()).split(0, 1.0), "strictly between"),
        (lambda p: surface_from_rows([Nurbs(p[0]), Nurbs(p[1, 1:])], Basis()), "row 1 differs"),
        (
            lambda p: Surface.of(p[:4, :4], *[Direction(1, np.array([0.0, 0, 1, 1, 2, 2]))] * 2),
            "tears",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(rng, make, cause):
    with pytest.raises(CurveError, match=cause):
        make(bumpy_grid(rng))
