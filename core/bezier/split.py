"""Parts of curves, by de Casteljau's construction."""

from numpy.typing import ArrayLike

from ..arrays import Curves, as_curves, as_finite
from .stacks import blockwise, halves, part


def split(curves: ArrayLike, t: ArrayLike) -> tuple[Curves, Curves]:
    """The parts before and after `t`, which broadcasts against the batch.

    >>> [half.tolist() for half in split([[0.0], [4.0], [0.0]], 0.5)]
    [[[0.0], [2.0], [2.0]], [[2.0], [2.0], [0.0]]]
    """
    left, right = blockwise(halves, as_curves(curves), as_finite(t, "t")[..., None, None])
    return left, right


def subrange(curves: ArrayLike, start: ArrayLike, end: ArrayLike) -> Curves:
    """The part from `start` to `end`, which broadcast against the batch.

    They may be equal, in falling order (which reverses the curve) or outside 0 to 1.

    >>> subrange([[0.0], [8.0]], 0.75, 0.25).tolist()
    [[6.0], [2.0]]
    """
    limits = as_finite(start, "start")[..., None, None], as_finite(end, "end")[..., None, None]
    return blockwise(lambda *stacks: [part(*stacks)], as_curves(curves), *limits)[0]
