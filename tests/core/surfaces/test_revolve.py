import numpy as np
import pytest

from curvewright.core.errors import CurveError
from curvewright.core.splines.nurbs import Nurbs
from curvewright.core.surfaces.layout import adaptive_layout, even_layout
from curvewright.core.surfaces.mesh import Mesh
from curvewright.core.surfaces.normals import normals
from curvewright.core.surfaces.revolve import revolve
from support.surfaces import euler_number, is_closed_manifold, sphere, torus, volume

CAN = np.array([[0.0, 0, 0], [1, 0, 0], [1, 0, 2], [0, 0, 2]])


def everywhere(surface):
    return surface.u.even(37), surface.v.even(41)


def test_a_sphere_and_its_normals_are_exact_poles_and_all():
    surface = sphere()
    points = surface.evaluate(*everywhere(surface))
    assert np.abs(np.linalg.norm(points, axis=-1) - 1).max() < 1e-12
    assert np.abs(normals(surface, *everywhere(surface)) - points).max() < 1e-12


def test_a_torus_and_its_normals_are_exact():
    surface = torus(2.0, 0.5)
    points = surface.evaluate(*everywhere(surface))
    plan = points * [1, 1, 0]
    spokes = points - 2 * plan / np.linalg.norm(plan, axis=-1, keepdims=True)
    assert np.abs(np.linalg.norm(spokes, axis=-1) - 0.5).max() < 1e-12
    assert np.abs(normals(surface, *everywhere(surface)) - spokes / 0.5).max() < 1e-12


@pytest.mark.parametrize(
    ("make", "euler", "content"), [(sphere, 2, 4 / 3 * np.pi), (torus, 0, np.pi**2)]
)
@pytest.mark.parametrize(
    ("lay", "fineness", "fine"),
    [
        (even_layout, 1, 0),
        (even_layout, 16, 1),
        (adaptive_layout, 50, 0),
        (adaptive_layout, 2e-3, 1),
    ],
)
def test_their_meshes_are_closed_and_manifold_and_face_outward(
    make, euler, content, lay, fineness, fine
):
    mesh = Mesh.of(make(), lay([make()], fineness))
    assert is_closed_manifold(mesh)
    assert euler_number(mesh) == euler
    assert 0.99 * content * fine < volume(mesh) < content


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("axis", [(0, 0, 1), (0, 0, -3)])
@pytest.mark.parametrize("side", [1, -1])
def test_it_faces_outward_however_the_profile_is_drawn(backwards, axis, side):
    surface = revolve(Nurbs((CAN[::-1] if backwards else CAN) * side, 1), axis)
    assert volume(Mesh.of(surface, adaptive_layout([surface]))) == pytest.approx(2 * np.pi, 0.01)


def test_a_crease_has_each_side_s_own_normal():
    surface = revolve(Nurbs(CAN, 1))
    for layout in (adaptive_layout([surface]), even_layout([surface], 3)):
        mesh = Mesh.of(surface, layout)
        corners = mesh.points[mesh.corner_vertex]
        middles = np.add.reduceat(corners[:, 2], mesh.sizes.cumsum() - mesh.sizes) / mesh.sizes
        height = middles.repeat(mesh.sizes)[:, None] - 1
        wanted = np.where(np.abs(height) > 0.999, height * [0, 0, 1], corners * [1, 1, 0])
        assert np.abs(mesh.normals - wanted).max() < 1e-12


@pytest.mark.parametrize("angle", [0.3, -2.0, 5.5])
def test_part_of_a_turn_spans_just_its_angle_about_any_axis(angle):
    axis, spoke = np.array([1, 2, 2]) / 3, np.array([2, 1, -2]) / 3
    surface = revolve(Nurbs([spoke, spoke + axis], 1), axis, angle)
    ring = surface.evaluate(surface.u.even(9), 0)
    turned = np.unwrap(np.arctan2(ring @ np.cross(axis, spoke), ring @ spoke))
    assert np.abs(np.linalg.norm(ring, axis=1) - 1).max() < 1e-12
    assert turned[[0, -1]] == pytest.approx(sorted([0, angle]), abs=1e-12)
    assert np.abs(normals(surface, surface.u.even(9), 0) - ring).max() < 1e-12


@pytest.mark.parametrize(
    ("points", "options", "cause"),
    [
        (CAN[[0, 3]], {}, "lies on the axis"),
        (CAN[[1, 1]], {}, "is a point"),
        (CAN, {"angle": 0.0}, "angle"),
        (CAN, {"angle": 7.0}, "angle"),
        (CAN, {"axis": (0, 0, 0)}, "axis"),
    ],
)
def test_a_sweep_of_nothing_is_refused(points, options, cause):
    with pytest.raises(CurveError, match=cause):
        revolve(Nurbs(points, 1), **options)
