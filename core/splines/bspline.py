"""The B-spline basis, Bézier spans and knot insertion.

Control values run along one `axis` of an array of any shape, so the same functions serve a curve,
a batch of curves with the same knots, and each direction of a surface.
"""

import numpy as np

from ..arrays import Floats, Ints

# Spans worked on at a time, so that the triangle of blends stays in the cache.
_BLOCK_VALUES = 1 << 15


def span_breaks(knots: Floats, degree: int) -> Floats:
    """The distinct knots of the domain: span i runs from break i to the next."""
    domain = knots[degree : len(knots) - degree]
    return np.append(domain[:-1][domain[1:] > domain[:-1]], domain[-1])


def find_spans(knots: Floats, degree: int, u: Floats) -> Ints:
    """For each u, the last knot that starts a span and is not beyond it.

    The end of the domain belongs to the last span.
    """
    low, high = knots[degree], knots[-degree - 1]
    first, last = np.searchsorted(knots, low, "right"), np.searchsorted(knots, high, "left")
    return np.asarray(np.clip(np.searchsorted(knots, u, "right"), first, last) - 1)


def basis(knots: Floats, degree: int, u: Floats, derivative: int = 0) -> tuple[Ints, Floats]:
    """The basis functions that are not zero at each u ``(m,)``, or a derivative of them.

    Returns the index of the first of them ``(m,)`` and their values ``(m, degree + 1)``, by the
    Cox–de Boor recurrence. No step divides by zero, as each straddles the span of its u.

    >>> first, values = basis(np.arange(6.0), 2, np.array([2.5]))
    >>> first.tolist(), values.tolist()
    ([0], [[0.125, 0.75, 0.125]])
    """
    span = find_spans(knots, degree, u)
    around = knots[span + np.arange(1 - degree, degree + 1)[:, None]]
    values = np.full((1, len(u)), float(derivative <= degree))
    for step in range(1, degree + 1):
        low, high = around[degree - step : degree], around[degree : degree + step]
        share = values / (high - low)
        fall, rise = (-step, step) if step > degree - derivative else (high - u, u - low)
        values = np.zeros((step + 1, len(u)))
        values[:-1] = fall * share
        values[1:] += rise * share
    return span - degree, values.T


def basis_matrix(knots: Floats, degree: int, u: Floats, derivative: int = 0) -> Floats:
    """`basis` with its zeros: ``(m, count)``, to be multiplied with the control values."""
    first, values = basis(knots, degree, u, derivative)
    matrix = np.zeros((len(u), len(knots) - degree - 1))
    np.put_along_axis(matrix, first[:, None] + np.arange(degree + 1), values, axis=1)
    return matrix


def evaluate_spline(
    control: Floats, knots: Floats, degree: int, u: Floats, derivative: int = 0, axis: int = 0
) -> Floats:
    """The spline, or a derivative, at each u ``(m,)``; m takes the place of `axis`."""
    control = np.moveaxis(control, axis, 0)
    first, values = basis(knots, degree, u, derivative)
    result = np.zeros((len(u), *control.shape[1:]))
    for offset, value in enumerate(values.T):
        result += _column(value, control) * control.take(first + offset, axis=0)
    return np.moveaxis(result, 0, axis)


def bezier_spans(control: Floats, knots: Floats, degree: int, axis: int = 0) -> Floats:
    """The exact Bézier form of each span; ``(spans, degree + 1)`` takes the place of `axis`.

    >>> bezier_spans(np.array([0.0, 6.0, 12.0, 0.0]), np.arange(8.0), 3).round(12).tolist()
    [[6.0, 8.0, 10.0, 9.0]]
    """
    axis %= control.ndim
    values = np.ascontiguousarray(np.moveaxis(control, axis, -1))
    shape, count = values.shape[:-1], values.shape[-1]
    values = values.reshape(-1, count)
    first = np.flatnonzero(knots[degree:count] < knots[degree + 1 : count + 1])
    spans = np.empty((len(first), degree + 1, len(values)))
    step = max(1, _BLOCK_VALUES // max(1, spans[0].size))
    for start in range(0, len(first), step):
        block = first[start : start + step]
        window = values.take(block + np.arange(degree + 1)[:, None], axis=1)
        _clamp(window, knots.take(block + np.arange(1, 2 * degree + 1)[:, None]))
        spans[start : start + step] = window.T
    return np.moveaxis(spans.reshape(-1, degree + 1, *shape), (0, 1), (axis, axis + 1))


def _clamp(window: Floats, around: Floats) -> None:
    """Insert both ends of each span until its control values are Bézier ordinates, in place.

    `window` is ``(values, degree + 1, spans)`` and `around` the knots ``(2 * degree, spans)``.
    Every step is a convex blend, so no digits are lost at a high degree.
    """
    degree = len(around) // 2
    if degree < 2:
        return
    behind, ahead = around[degree - 1] - around[:degree], around[degree:] - around[degree - 1]
    for rest in range(degree - 1, 0, -1):
        back = behind[degree - 1 - rest : degree - 1]
        share = back / (back + ahead[:rest])
        window[:, :rest] += share * (window[:, 1 : rest + 1] - window[:, :rest])
    share = ahead[0] / ahead[1:]
    for done in range(1, degree):
        before = window[:, done:-1]
        window[:, done + 1 :] = before + share[: degree - done] * (window[:, done + 1 :] - before)


def insert_knot(
    control: Floats, knots: Floats, degree: int, u: float, axis: int = 0
) -> tuple[Floats, Floats]:
    """Control values and knots of the same spline with one more knot at u (Boehm, 1980)."""
    control = np.moveaxis(control, axis, 0)
    span = int(find_spans(knots, degree, np.asarray(u)))
    moved = np.arange(span - degree + 1, span + 1)
    share = _column((u - knots[moved]) / (knots[moved + degree] - knots[moved]), control)
    blends = (1 - share) * control[moved - 1] + share * control[moved]
    refined = np.concatenate([control[: span - degree + 1], blends, control[span:]])
    return np.moveaxis(refined, 0, axis), np.insert(knots, span + 1, u)


def trim_spline(
    control: Floats, knots: Floats, degree: int, start: float, end: float, axis: int = 0
) -> tuple[Floats, Floats]:
    """Control values and clamped knots of the part from `start` to `end` of the domain."""
    for u in (start, end):
        for _ in range(degree + 1 - np.count_nonzero(knots == u)):
            control, knots = insert_knot(control, knots, degree, u, axis)
    first = np.searchsorted(knots, start, "right") - degree - 1
    stop = np.searchsorted(knots, end, "left")
    return control.take(np.arange(first, stop), axis=axis), knots[first : stop + degree + 1]


def _column(values: Floats, like: Floats) -> Floats:
    """`values` shaped to scale `like` along its first axis."""
    return values.reshape(-1, *[1] * (like.ndim - 1))
