"""How a cubic bends, in three numbers from which its kind and its inflections follow.

With e0, e1, e2 the legs of the control polygon, B′ × B″ is 18 times

    q(t) = (1 − t)² e0×e1 + t (1 − t) e0×e2 + t² e1×e2

In this form the first and last terms are the bend at the ends, so a retracted handle makes a term
vanish where the power basis would leave two large terms to cancel.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Curves, Floats
from ..tolerances import FLOAT32_ROUNDING
from .planes import best_normals, cross_rows, norm_rows

# Coordinates that float32 cannot hold were computed from ones that it can. Those are taken to have
# lain within this many lengths of the control polygon from their origin.
_ASSUMED_REACH = 4.0
# A few roundings in float64, as a share of one in float32.
_FLOAT64_SHARE = 2.0**-26

_FIRST_LEG, _SECOND_LEG = [0, 0, 1], [1, 2, 2]


@dataclass(frozen=True, eq=False)
class Bend:
    """The bend of n cubics, each scaled so that its largest coordinate is 1."""

    terms: Floats  # (3, n) of q; exactly zero where rounding could account for the whole term
    slack: Floats  # (n,) how far rounding may have moved a term
    point: Bools  # (n,) no leg is longer than rounding could make it
    planar: Bools  # (n,)
    normal: Floats | None  # (3, n) of the plane in which q is measured; None in 2D
    areas: Floats | None  # (3, 3, n) the terms as vectors; None in 2D


def bend_of(cubics: Curves, noise: Floats | None, normal: Floats | None) -> Bend:
    """The bend of cubics ``(n, 4, 2 or 3)`` whose points may be off by `noise` ``(n,)``."""
    points = np.ascontiguousarray(cubics.transpose(1, 2, 0))
    largest = np.maximum(points.max(axis=(0, 1)), -points.min(axis=(0, 1)))
    scale = 1 / np.maximum(largest, np.finfo(float).tiny)
    legs = points[1:] - points[:-1]
    legs *= scale
    lengths = norm_rows(legs)
    # Both ends of a leg may be off.
    doubt = 2 * (_assumed_noise(points, lengths) if noise is None else noise * scale)

    if cubics.shape[-1] == 2:
        x, y = legs[:, 0], legs[:, 1]
        terms = np.empty_like(x)
        for term, i, j in zip(terms, _FIRST_LEG, _SECOND_LEG, strict=True):
            np.subtract(x[i] * y[j], y[i] * x[j], out=term)
        planar, normals, areas = np.ones(len(cubics), dtype=bool), None, None
    else:
        areas = cross_rows(legs[_FIRST_LEG], legs[_SECOND_LEG])
        faces = np.stack([areas[0], areas[0] + areas[1], areas[1] + areas[2], areas[2]])
        volume = np.abs((legs[0] * areas[2]).sum(axis=0))
        planar = volume <= doubt / 2 * norm_rows(faces).sum(axis=0) + doubt**2 * lengths.sum(axis=0)
        if normal is None:
            normals = best_normals(faces)
        else:
            normals = np.broadcast_to(normal[:, None], legs[0].shape)
            lengths = norm_rows(legs - normals * (normal @ legs)[:, None])
        terms = np.einsum("kin,in->kn", areas, normals)

    # Moving one leg changes a term by the other leg's length times as much.
    polygon = lengths.sum(axis=0)
    terms *= np.abs(terms) > doubt * (polygon - lengths[::-1])
    return Bend(terms, doubt * polygon, lengths.max(axis=0) <= doubt, planar, normals, areas)


def _assumed_noise(points: Floats, lengths: Floats) -> Floats:
    """How far rounding may have moved a point, as a share of the largest coordinate."""
    reach = (_ASSUMED_REACH * lengths.sum(axis=0)).clip(_FLOAT64_SHARE, 1.0)
    if (reach < 1).any():
        with np.errstate(over="ignore"):
            stored = (points.astype(np.float32) == points).all(axis=(0, 1))
        reach = np.maximum(reach, stored)
    return np.asarray(FLOAT32_ROUNDING * np.sqrt(points.shape[1]) * reach)
