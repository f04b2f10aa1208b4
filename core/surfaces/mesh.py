"""A surface as a mesh, with UVs and the surface's own normals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from ..arrays import Floats, Ints
from .direction import Direction
from .layout import Layout
from .normals import normals
from .surface import Surface


@dataclass(frozen=True, eq=False)
class Mesh:
    """Quads and triangles. UVs and normals are by corner, as they differ at seams and creases."""

    points: Floats  # (vertices, 3)
    sizes: Ints  # (faces,) 3 or 4 corners
    corner_vertex: Ints  # (c,) face after face, anticlockwise seen from the front
    uvs: Floats  # (c, 2) the parameters as shares of the domain
    normals: Floats  # (c, 3) unit

    @classmethod
    def of(cls, surface: Surface, layout: Layout) -> Self:
        """The surface sampled where the layout says."""
        i, j = layout.corners.T
        uvs = np.column_stack([surface.u.shares(layout.u)[i], surface.v.shares(layout.v)[j]])
        u, i = _one_sided(surface.u, layout.u, i, layout.sizes)
        v, j = _one_sided(surface.v, layout.v, j, layout.sizes)
        facing = _sampled(partial(normals, surface), u, v, i, j)
        return cls(vertex_points(surface, layout), layout.sizes, layout.corner_vertex, uvs, facing)

    @classmethod
    def joined(cls, meshes: Sequence[Self]) -> Self:
        """Several meshes as one."""
        offsets = np.cumsum([0, *(len(mesh.points) for mesh in meshes[:-1])])
        return cls(
            np.concatenate([mesh.points for mesh in meshes]),
            np.concatenate([mesh.sizes for mesh in meshes]),
            np.concatenate([m.corner_vertex + o for m, o in zip(meshes, offsets, strict=True)]),
            np.concatenate([mesh.uvs for mesh in meshes]),
            np.concatenate([mesh.normals for mesh in meshes]),
        )


def vertex_points(surface: Surface, layout: Layout) -> Floats:
    """Where the layout's vertices are on the surface, ``(vertices, 3)``."""
    return _sampled(surface.evaluate, layout.u, layout.v, *layout.vertices.T)


def _one_sided(direction: Direction, u: Floats, index: Ints, sizes: Ints) -> tuple[Floats, Ints]:
    """Parameters for corners, such that one on a crease is taken on the side of its face."""
    before = np.where(direction.repeats(u) >= direction.degree, np.nextafter(u, -np.inf), u)
    sided, number = np.unique(np.concatenate([u, before.clip(u[0])]), return_inverse=True)
    middles = np.add.reduceat(index, sizes.cumsum() - sizes) / sizes
    return sided, number[index + len(u) * (index > middles.repeat(sizes))]


def _sampled(function: Callable[..., Floats], u: Floats, v: Floats, i: Ints, j: Ints) -> Floats:
    """The function at each ``u[i], v[j]``: on the whole grid, unless most of that is not needed."""
    keys = i * len(v) + j
    if len(u) * len(v) <= 2 * len(keys):
        return function(u, v).reshape(-1, 3).take(keys, axis=0)
    keys, site = np.unique(keys, return_inverse=True)
    return function(u[keys // len(v)], v[keys % len(v)], paired=True).take(site, axis=0)
