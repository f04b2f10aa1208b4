"""Newton's method on many bracketed roots at once."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats

Number = TypeVar("Number", bound=np.generic)

# A Newton step this short leaves an error of about its square, which is below rounding.
_SHORT_STEP = 1e-9
# A bracket this narrow has no room for another parameter.
_NARROW = 2.0**-52
# From this round on, every other one bisects, so that even a crawling iteration ends.
_PATIENT_ROUNDS = 12
# By then any bracket is down to rounding.
_MOST_ROUNDS = _PATIENT_ROUNDS + 2 * 54


def rising_root(
    function: Callable[[NDArray[Number], Floats], tuple[Floats, Floats]],
    data: NDArray[Number],
    low: Floats,
    high: Floats,
    guess: Floats,
) -> Floats:
    """Where each function passes from negative at `low` to positive at `high`.

    ``function(data, t)`` gives values and slopes, and the last axis of `data` runs over the
    functions. A step that would leave the bracket bisects it. Finished roots drop out.
    """
    found, live, t = np.empty(len(guess)), np.arange(len(guess)), guess
    rounds = 0
    while len(live):
        values, slopes = function(data, t)
        low, high = np.where(values <= 0, t, low), np.where(values >= 0, t, high)
        with np.errstate(all="ignore"):
            step = values / slopes
        t = t - step
        inside = (low <= t) & (t <= high)
        going = ~(inside & (np.abs(step) <= _SHORT_STEP)) & (high - low > _NARROW)
        rounds += 1
        going &= rounds < _MOST_ROUNDS
        if rounds > _PATIENT_ROUNDS and rounds % 2:
            inside &= ~going
        t = np.where(inside, t, (low + high) / 2)
        if not going.all():
            found[live] = t
            kept = np.flatnonzero(going)
            live, t, low, high, data = (
                live[kept],
                t[kept],
                low[kept],
                high[kept],
                data.take(kept, -1),
            )
    return found
