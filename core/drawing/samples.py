"""Even steps in t along every segment, from which the lines and the comb are made."""

import numpy as np

from ..arrays import Floats
from ..bezier import rational
from ..bezier.basis import bernstein
from ..bezier.derivatives import hodograph
from ..splines.chains import Chains

# A few segments fill the screen and need many steps; of thousands, each covers a few pixels.
_STEPS_IN_ALL = 8_000
_FEWEST_STEPS, _MOST_STEPS = 8, 96


def steps_for(segments: int) -> Floats:
    """The t, from 0 to 1, of the vertices with which to draw each of so many segments."""
    steps = max(_FEWEST_STEPS, min(_MOST_STEPS, _STEPS_IN_ALL // max(segments, 1)))
    return np.linspace(0, 1, steps + 1)


def sample(chains: Chains, t: Floats, order: int = 0) -> Floats:
    """The points, or a derivative, of each segment at every `t`: ``(3, segments, len(t))``.

    The coordinates come first, so that arithmetic on them runs along whole rows.
    """
    rows = hodograph(chains.cubics, order).transpose(2, 0, 1).reshape(-1, 4 - order)
    values: Floats = (rows @ bernstein(3 - order, t).T).reshape(3, len(chains), len(t))
    for spans in chains.exact:
        exact = rational.derivative(spans.homogeneous[:, None], t, order)
        values[:, spans.segment] = np.moveaxis(exact, -1, 0)
    return values
