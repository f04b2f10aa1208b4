"""Cubics that keep the chain's own pace: they share its points and derivatives at their ends.

On a polynomial span of degree 3 or less they are exact. Each lies within a single span.
"""

import numpy as np

from ...arrays import Floats, Ints, ragged
from ...bezier.basis import bernstein
from .pieces import BLOCK_SAMPLES, Pieces, lengths, need_of, with_bulge
from .source import Chain

# Such a cubic's miss has one or two lobes, and these places find their height to a few percent.
_PROBES = np.linspace(0.0, 1.0, 11)
# The miss falls with this power of a piece's length.
_ORDER = 4
# More parts at once would be wasted where the trouble sits at one end of a piece.
_MOST_PARTS = 4
# Of a span: places on a long chain have hardly more digits than this.
_NARROWEST = 1e-8
# Even steps cannot close in on one spot, so past this many a span they give up being even.
_MOST_EVEN_STEPS = 64


def subdivided(chain: Chain) -> Pieces:
    """Every span, cut where it has to be."""
    start = np.arange(len(chain.owner), dtype=np.float64)
    return _refined(chain, _pieces(chain, start, start + 1))


def evenly_subdivided(chain: Chain) -> Pieces:
    """All spans of a source cut into the same number of equal steps."""
    steps = np.ones(chain.owner[-1] + 1, dtype=np.intp)
    spans, done = np.arange(len(chain.owner)), []
    while len(spans):
        counts = steps[chain.owner[spans]]
        which, step = ragged(counts)
        start, end = (spans[which] + (step + side) / counts[which] for side in (0, 1))
        pieces = _pieces(chain, start, end)
        owner, need = chain.owner[pieces.span], np.zeros(len(steps))
        np.maximum.at(need, owner, pieces.need)
        again = (need > 1) & (steps < _MOST_EVEN_STEPS)
        steps = _dividing(np.maximum(np.ceil(steps * need), steps + 1), chain.samples)
        done.append(pieces[~again[owner]])
        spans = spans[again[chain.owner[spans]]]
    return _refined(chain, Pieces.gathered(done))


def edges(chain: Chain) -> Pieces:
    """A cubic for each edge of a poly line, its handles drawn in until it is close enough."""
    start = np.arange(len(chain.owner), dtype=np.float64)
    first, last = (chain.jet(start + side, bool(side))[0][: chain.dim] for side in (0, 1))
    length = lengths(last - first)
    along = (last - first) / np.where(length > 0, length, 1.0)
    # A cubic strays at most 3/4 as far as its handles do.
    stray = 0.75 * np.maximum(lengths(chain.leaving - along), lengths(chain.arriving - along))
    error = np.minimum(stray * length / 3, chain.allowed[0])
    reach = np.divide(error, stray, out=length / 3, where=stray > 0)
    cubics = np.stack([first, first + reach * chain.leaving, last - reach * chain.arriving, last])
    need = need_of(error[None], chain.allowed[:1], _ORDER)
    return Pieces(start, start + 1, cubics.transpose(2, 0, 1), error, need)


def _dividing(steps: Floats, samples: Ints) -> Ints:
    """Each count, raised to a divisor of its samples if there is one up to twice as large."""
    least = np.minimum(steps, _MOST_EVEN_STEPS).astype(np.intp)[:, None]
    counts = least + np.arange(_MOST_EVEN_STEPS)
    suits = (samples[:, None] % counts == 0) & (counts <= 2 * least)
    return np.asarray(least[:, 0] + suits.argmax(axis=1))


def _refined(chain: Chain, pieces: Pieces) -> Pieces:
    done = []
    while (coarse := (pieces.need > 1) & (pieces.end - pieces.start > _NARROWEST)).any():
        done.append(pieces[~coarse])
        pieces = pieces[coarse]
        parts = np.clip(np.ceil(pieces.need), 2, _MOST_PARTS).astype(np.intp)
        which, part = ragged(parts)
        shares = ((part + side) / parts[which] for side in (0, 1))
        start, end = pieces.start[which], pieces.end[which]
        pieces = _pieces(chain, *(np.where(s < 1, start + s * (end - start), end) for s in shares))
    return Pieces.gathered([*done, pieces])


def _pieces(chain: Chain, start: Floats, end: Floats) -> Pieces:
    step = BLOCK_SAMPLES // len(_PROBES)
    return Pieces.gathered(
        _block(chain, start[at : at + step], end[at : at + step])
        for at in range(0, len(start), step)
    )


def _block(chain: Chain, start: Floats, end: Floats) -> Pieces:
    span, width, dim = start.astype(np.intp), end - start, chain.dim
    first, first_speed, leaving = chain.jet(start, arriving=False)
    last, last_speed, arriving = chain.jet(end, arriving=True)
    cubics = np.stack([first, (2 * first + last) / 3, (first + 2 * last) / 3, last], axis=-1)
    cubics[:dim, :, 1] = first[:dim] + leaving * first_speed * width / 3
    cubics[:dim, :, 2] = last[:dim] - arriving * last_speed * width / 3

    t = (start - span)[:, None] + width[:, None] * _PROBES
    truth = chain.points(span.repeat(len(_PROBES)), t.ravel()).reshape(-1, *t.shape)
    misses = with_bulge(cubics @ bernstein(3, _PROBES).T - truth, dim).max(axis=-1)
    need = need_of(misses, chain.allowed[:, span], _ORDER)
    return Pieces(start, end, cubics[:dim].transpose(1, 2, 0), misses[0], need)
