"""One of a surface's two directions: a degree and knots, as a curve has."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..splines.bspline import bezier_spans, span_breaks
from ..splines.knots import within_domain
from ..splines.nurbs import Nurbs

# Of the domain: knots that differ by less were computed in two ways from the same numbers.
_SAME_KNOT = 1e-12


@dataclass(frozen=True, eq=False)
class Direction:
    """The basis along u or along v."""

    degree: int
    knots: Floats  # (count + degree + 1,)

    @classmethod
    def of(cls, curve: Nurbs) -> Self:
        """The basis of a curve."""
        return cls(curve.degree, curve.knots)

    @classmethod
    def bezier(cls, degree: int, breaks: Floats) -> Self:
        """The basis of a chain of Bézier spans that share their end points.

        >>> Direction.bezier(2, np.arange(3.0)).knots.tolist()
        [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]
        """
        return cls(degree, np.pad(breaks.repeat(degree), 1, mode="edge"))

    @property
    def count(self) -> int:
        """The number of control points."""
        return len(self.knots) - self.degree - 1

    @cached_property
    def breaks(self) -> Floats:
        """The parameters at which the spans start, and the end of the last."""
        return span_breaks(self.knots, self.degree)

    @property
    def span_count(self) -> int:
        """The number of polynomial pieces."""
        return len(self.breaks) - 1

    @property
    def domain(self) -> tuple[float, float]:
        """The first and the last parameter."""
        return float(self.breaks[0]), float(self.breaks[-1])

    def parameters(self, spans: Floats) -> Floats:
        """The parameters at places counted in spans: 1.5 is the middle of the second."""
        return np.asarray(np.interp(spans, np.arange(len(self.breaks)), self.breaks))

    def even(self, steps: int) -> Floats:
        """Parameters that cut each span into equal steps."""
        return self.parameters(np.arange(self.span_count * steps + 1) / steps)

    def within(self, u: ArrayLike) -> Floats:
        """`u` as float64, refused unless it lies in the domain."""
        return within_domain(u, *self.domain)

    def repeats(self, u: Floats) -> Ints:
        """How many knots stand at each parameter. As many as the degree allow a crease."""
        return np.searchsorted(self.knots, u, "right") - np.searchsorted(self.knots, u, "left")

    def matches(self, other: "Direction") -> bool:
        """Whether this is the other's basis, but for the scale and the start of the parameter."""
        if (self.degree, self.count) != (other.degree, other.count):
            return False
        # The outermost knots have no effect inside the domain.
        ours, theirs = (each.shares(each.knots[1:-1]) for each in (self, other))
        return bool(np.allclose(ours, theirs, rtol=0, atol=_SAME_KNOT))

    def shares(self, u: Floats) -> Floats:
        """Parameters as shares of the domain, from 0 to 1."""
        low, high = self.domain
        return (u - low) / (high - low)


def chained(spans: Floats) -> Floats:
    """The control values of a chain of spans ``(spans, degree + 1, ...)``, with each join once."""
    return np.concatenate([spans[:1, 0], spans[:, 1:].reshape(-1, *spans.shape[2:])])


def in_bezier_form(control: Floats, direction: Direction) -> tuple[Floats, Direction]:
    """The same spline, along the first axis of `control`, as a chain of Bézier spans."""
    bezier = Direction.bezier(direction.degree, direction.breaks)
    if not np.array_equal(bezier.knots, direction.knots):
        control = chained(bezier_spans(control, direction.knots, direction.degree))
    return control, bezier
