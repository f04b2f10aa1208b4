"""Rational curves, held as homogeneous control points ``(w·x, w·y, ..., w)``.

Splitting and degree raising work on those as they are. Here `t` broadcasts against the batch.
With P the weighted points and w the weights, the velocity is (P′w − Pw′) / w². Its numerator is a
polynomial curve, so the methods for hodographs serve, with a factor w² where length comes in.
"""

from collections.abc import Sequence
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats
from . import derivatives
from .basis import elevate, product
from .evaluate import evaluate_each
from .length import integrated_speed
from .stacks import blockwise


def project(homogeneous: Floats) -> Floats:
    """Plain points from homogeneous ones."""
    return homogeneous[..., :-1] / homogeneous[..., -1:]


def points(spans: Curves, t: ArrayLike) -> Floats:
    """The points at `t`, ``(..., dim)``."""
    return project(evaluate_each(spans, t))


def derivative(spans: Curves, t: ArrayLike, order: int = 1) -> Floats:
    """The derivative of that order at `t`, ``(..., dim)``."""
    if not order:
        return points(spans, t)
    spans = centred(spans)
    return plain_derivative([derivatives.derivative(spans, t, k) for k in range(order + 1)])


def plain_derivative(jets: Sequence[Floats]) -> Floats:
    """From homogeneous derivatives 0 to k, the plain k-th, by Leibniz's rule on P = w·C."""
    found: list[Floats] = []
    for k, jet in enumerate(jets):
        known = sum(comb(k, i) * jets[i][..., -1:] * found[k - i] for i in range(1, k + 1))
        found.append((jet[..., :-1] - known) / jets[0][..., -1:])
    return found[-1]


def scaled_hodograph(spans: Curves) -> Curves:
    """Control points of the velocity times w², a polynomial curve, ``(..., 2·degree, dim)``."""
    spans = centred(spans)
    rates = derivatives.hodograph(spans)
    return product(rates[..., :-1], spans[..., -1:]) - product(spans[..., :-1], rates[..., -1:])


def tangents(spans: Curves, t: ArrayLike) -> Floats:
    """Unit tangents, ``(..., dim)``, also where the curve stops."""
    return derivatives.heading(scaled_hodograph(spans), t)


def curvature(spans: Curves, t: ArrayLike) -> Floats:
    """One over the radius of the bend, ``(...)``."""
    return derivatives.bend(scaled_hodograph(spans), t)[0] * _squared_weight(spans, t)


def torsion(spans: Curves, t: ArrayLike) -> Floats:
    """How fast 3D curves leave their plane, ``(...)``."""
    return derivatives.twist(scaled_hodograph(spans), t) * _squared_weight(spans, t)


def length(spans: Curves, accuracy: float = 1e-9) -> Floats:
    """Arc lengths, ``(...)``, within a relative `accuracy`."""
    spans = spans / np.abs(spans[..., -1:]).max(axis=-2, keepdims=True)
    velocity = scaled_hodograph(spans)
    weights = elevate(spans[..., -1:], velocity.shape[-2] - 1)
    both = np.concatenate([velocity, weights], axis=-1)
    return blockwise(lambda stack: [integrated_speed(stack, accuracy, rational=True)], both)[0]


def centred(spans: Curves) -> Curves:
    """The spans moved to the origin, where products of their coordinates lose no digits."""
    moved = spans.copy()
    moved[..., :-1] -= spans[..., -1:] * project(spans.sum(axis=-2, keepdims=True))
    return moved


def _squared_weight(spans: Curves, t: ArrayLike) -> Floats:
    return evaluate_each(spans[..., -1:], t)[..., 0] ** 2
