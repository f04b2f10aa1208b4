from itertools import count

import numpy as np
import pytest

from curvewright.core.errors import CurveError
from curvewright.core.splines.nurbs import Nurbs
from curvewright.core.surfaces import cells
from curvewright.core.surfaces.grids import Basis, surface_from_grid
from curvewright.core.surfaces.layout import adaptive_layout, even_layout
from curvewright.core.surfaces.mesh import Mesh
from curvewright.core.surfaces.normals import normals
from curvewright.core.surfaces.revolve import revolve
from curvewright.core.surfaces.terrain import height_grid, terrain
from support import surfaces
from support.surfaces import bumpy_grid, one_hill, random_surface, sphere, torus


def folded(rng):
    """A flat sheet that overshoots its own border and runs back."""
    points = bumpy_grid(rng, (4, 4)) * [1, 1, 0]
    points[1:3, 1:3] += [9, 2, 0]
    return surface_from_grid(points, Basis("BEZIER"), Basis("BEZIER"))


def weightless(rng):
    weights = np.ones((5, 6))
    weights[2, 2:4] = weights[0, 1] = 0
    return surface_from_grid(bumpy_grid(rng) + 5, Basis(), Basis(), weights)


SURFACES = {
    "sphere": lambda rng: sphere(),
    "torus": lambda rng: torus(),
    "hill": lambda rng: one_hill(),
    "sheet": lambda rng: random_surface(rng, Basis("BEZIER"), Basis("CARDINAL"), rational=True),
    "tube": lambda rng: random_surface(rng, Basis(degree=2, closed=True), Basis(degree=1)),
    "ring": lambda rng: random_surface(rng, Basis(closed=True), Basis("CARDINAL", closed=True)),
    "saddle": lambda rng: surface_from_grid(bumpy_grid(rng, (2, 2)), Basis(), Basis()),
    "folded": folded,
    "weightless": weightless,
}


@pytest.fixture(params=SURFACES)
def surface(request, rng):
    return SURFACES[request.param](rng)


def triangles(mesh):
    return int((mesh.sizes - 2).sum())


@pytest.mark.parametrize("share", [0.1, 5e-4])
def test_an_adaptive_mesh_has_no_cracks(surface, share):
    layout = adaptive_layout([surface], share * surface.size)
    mesh = Mesh.of(surface, layout)
    forwards, backwards, edges = surfaces.edge_uses(mesh)
    assert max(forwards.max(), backwards.max()) == 1
    ends = layout.vertices[edges[forwards + backwards == 1]]
    on_a_border = np.zeros(len(ends), bool)
    for axis, parameters in enumerate((layout.u, layout.v)):
        if not surface.is_closed(axis):
            on_a_border |= (ends[..., axis] == 0).all(1)
            on_a_border |= (ends[..., axis] == len(parameters) - 1).all(1)
    assert on_a_border.all()


def test_the_faces_tile_the_domain_once_with_no_slivers(rng):
    surface = SURFACES["ring"](rng)
    mesh = Mesh.of(surface, adaptive_layout([surface]))
    for diagonal in (0, 1):
        corners = mesh.uvs[surfaces.triangle_corners(mesh, diagonal)].astype(float)
        areas = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2
        assert areas.min() > 1e-9
        assert areas.sum() == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("share", [0.02, 2e-3])
def test_every_point_of_the_surface_is_within_the_accuracy_of_the_mesh(surface, share):
    layout = adaptive_layout([surface], share * surface.size)
    mesh = Mesh.of(surface, layout)
    points = surface.evaluate(*(np.linspace(*each.domain, 101) for each in surface.directions))
    for diagonal in (0, 1):
        found = surfaces.distances_to_mesh(points, mesh, diagonal).max()
        assert found <= layout.error <= share * surface.size


@pytest.mark.parametrize("name", ["torus", "hill", "sheet", "tube", "ring", "saddle"])
def test_every_point_of_the_mesh_is_within_the_accuracy_of_the_surface(rng, name):
    surface = SURFACES[name](rng)
    layout = adaptive_layout([surface], 3e-3 * surface.size)
    mesh = Mesh.of(surface, layout)
    points = surfaces.dense_samples(mesh, mesh.points[mesh.corner_vertex])
    shares = surfaces.dense_samples(mesh, mesh.uvs)
    assert surfaces.distances_to_surface(points, surface, shares).max() <= layout.error


def test_uvs_and_normals_are_those_of_the_surface_at_each_corner(rng):
    surface = SURFACES["ring"](rng)
    for layout in (adaptive_layout([surface], 0.05), even_layout([surface], 3)):
        mesh = Mesh.of(surface, layout)
        at_uvs = surface.evaluate(*mesh.uvs.T, paired=True)
        assert np.abs(at_uvs - mesh.points[mesh.corner_vertex]).max() < 1e-12
        assert np.abs(normals(surface, *mesh.uvs.T, paired=True) - mesh.normals).max() < 1e-12


@pytest.mark.parametrize(("accuracy", "too_few"), [(1e-3, 60), (3e-4, 120)])
def test_one_hill_needs_under_a_third_of_the_faces_of_the_least_even_grid(accuracy, too_few):
    surface = one_hill()
    mesh = Mesh.of(surface, adaptive_layout([surface], accuracy))

    def even_error(steps):
        """Measured only at the faces' middles, on the better diagonal: all in the grid's favour."""
        fine = np.linspace(0, 1, 2 * steps + 1)
        points, facing = surface.evaluate(fine, fine), normals(surface, fine[1::2], fine[1::2])
        corners, middles = points[::2, ::2], points[1::2, 1::2]
        diagonals = corners[1:, 1:] + corners[:-1, :-1], corners[1:, :-1] + corners[:-1, 1:]
        misses = [np.abs(((each / 2 - middles) * facing).sum(axis=-1)) for each in diagonals]
        return np.minimum(*misses).max()

    steps = next(n for n in count(too_few) if even_error(n) <= accuracy)
    assert steps > too_few
    assert len(mesh.sizes) < steps**2 / 3
    assert triangles(mesh) < 2 * steps**2 / 3


def test_a_plain_is_one_face_and_a_tube_is_one_ring():
    assert len(adaptive_layout([terrain(height_grid(np.zeros((30, 41)), 10))]).sizes) == 1
    tube = revolve(Nurbs([[1, 0, z] for z in (0, 0.1, 3, 7, 9)]))
    assert len(adaptive_layout([tube]).v) == 2


def test_one_raised_height_in_a_wide_plain_is_not_missed():
    heights = np.zeros((80, 80))
    heights[33, 47] = 0.1
    surface = terrain(height_grid(heights, 79))
    assert Mesh.of(surface, adaptive_layout([surface], 0.01)).points[:, 2].max() >= 0.09


def test_one_layout_suits_several_surfaces(rng):
    several = [surface_from_grid(bumpy_grid(rng), Basis(), Basis()) for _ in range(3)]
    layout, samples = adaptive_layout(several, 0.01), np.linspace(0, 1, 60)
    for surface in several:
        points = surface.evaluate(samples, samples)
        assert surfaces.distances_to_mesh(points, Mesh.of(surface, layout)).max() <= 0.01


@pytest.mark.parametrize(
    ("make", "accuracy"), [(sphere, 1e-6), (sphere, 1e-300), (lambda: one_hill(129), 1e-8)]
)
def test_an_accuracy_past_the_face_limit_is_refused_after_few_cells(monkeypatch, make, accuracy):
    measured, measure = [], cells.flatness

    def counting(nets, accuracy):
        measured.append(len(nets))
        return measure(nets, accuracy)

    monkeypatch.setattr(cells, "flatness", counting)
    with pytest.raises(CurveError, match="limit of 2,000,000 faces"):
        adaptive_layout([make()], accuracy)
    assert sum(measured) < 5000


@pytest.mark.parametrize(
    ("lay", "cause"),
    [
        (lambda: even_layout([sphere()], 600), "limit of 2,000,000 faces"),
        (lambda: even_layout([sphere()], 0), "1 step or more"),
        (lambda: adaptive_layout([sphere()], -1), "above zero"),
        (lambda: adaptive_layout([sphere()], np.nan), "finite"),
        (lambda: adaptive_layout([terrain(height_grid(np.ones((2, 2)), 1))], 1e-9), "cannot store"),
        (lambda: adaptive_layout([terrain(np.ones((3, 3, 3)))]), "no area"),
        (lambda: adaptive_layout([terrain(np.ones((3, 3, 3)).cumsum(0))]), "no area"),
    ],
)
def test_an_impossible_mesh_is_refused_with_its_cause(lay, cause):
    with pytest.raises(CurveError, match=cause):
        lay()
