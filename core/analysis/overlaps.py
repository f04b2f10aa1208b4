"""Which of many boxes overlap, without trying every pair.

The boxes are sorted along a Z-order curve and paired off, level by level, into a binary tree. Two
nodes whose boxes miss each other rule out all the pairs below them.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints

# Pairs of nodes handled at once. This bounds the memory where nearly everything overlaps.
_CHUNK = 16384

_CHILDREN = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])


def overlapping_pairs(low: Floats, high: Floats, group: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The pairs i < j of plane boxes ``(n, 2)`` that touch and are of one group, in chunks."""
    if len(group) < 2:
        return
    order = np.lexsort((_z_order(low + high), group))
    # A box is its low corner and its negated high corner, with the group as a third coordinate.
    levels = [np.vstack([low.T, group, -high.T, -group])[:, order]]
    while levels[-1].shape[1] > 1:
        boxes = levels[-1]
        if boxes.shape[1] % 2:
            boxes = levels[-1] = np.hstack([boxes, np.full((6, 1), np.inf)])
        levels.append(np.minimum(boxes[:, ::2], boxes[:, 1::2]))

    root: Ints = np.zeros(1, dtype=np.intp)
    pending: list[tuple[int, Ints, Ints]] = [(len(levels) - 1, root, root)]
    while pending:
        level, one, other = pending.pop()
        one, other = 2 * one[:, None] + _CHILDREN[0], 2 * other[:, None] + _CHILDREN[1]
        ordered = one <= other if level > 1 else one < other
        one, other = one[ordered], other[ordered]
        a, b = levels[level - 1].take(one, axis=1), levels[level - 1].take(other, axis=1)
        touching = np.maximum(a[:3] + b[3:], a[3:] + b[:3]).max(axis=0) <= 0
        one, other = one[touching], other[touching]
        if level == 1:
            yield np.minimum(order[one], order[other]), np.maximum(order[one], order[other])
        else:
            chunks = (slice(first, first + _CHUNK) for first in range(0, len(one), _CHUNK))
            pending.extend((level - 1, one[chunk], other[chunk]) for chunk in chunks)


def _z_order(centres: Floats) -> Ints:
    """Keys that keep near points together: the bits of their ranks in x and y, interleaved."""
    ranks = centres.argsort(axis=0).argsort(axis=0)
    for shift, mask in (
        (16, 0x0000FFFF0000FFFF),
        (8, 0x00FF00FF00FF00FF),
        (4, 0x0F0F0F0F0F0F0F0F),
        (2, 0x3333333333333333),
        (1, 0x5555555555555555),
    ):
        ranks = (ranks | ranks << shift) & mask
    return np.asarray(ranks[:, 0] | ranks[:, 1] << 1)
