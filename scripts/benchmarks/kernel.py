"""How the kernel's time and memory grow with the batch."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from curvewright.core import bounds, evaluate, length, nearest, split
from curvewright.core.arrays import Curves
from curvewright.core.bezier.arc_length import ArcLength
from curvewright.core.bezier.flatten import flatten
from curvewright.core.bezier.intersect import intersect_pairs, self_intersections

from .harness import SEED, Job, Table, growth

JOBS: dict[str, Callable[[Curves], object]] = {
    "evaluate": partial(evaluate, t=0.3),
    "split": partial(split, t=0.3),
    "tight bounds": bounds,
    "length to 1e-9": length,
    "an even step a curve": lambda cubics: ArcLength(cubics).even(len(cubics)),
    "flatten to 1% of the size": partial(flatten, accuracy=0.01),
    "nearest point": partial(nearest, points=[0.5, 0.5]),
    "intersections of pairs": lambda cubics: intersect_pairs(cubics[1:], cubics[:-1]),
    "self intersections": self_intersections,
}


def tables() -> Iterator[Table]:
    """Each job on random plane cubics."""

    def prepare(job: Callable[[Curves], object], count: int) -> Job:
        return partial(job, np.random.default_rng(SEED).random((count, 4, 2)))

    cases = {label: partial(prepare, job) for label, job in JOBS.items()}
    yield growth("The kernel", cases, [2_000, 20_000, 200_000], "cubics")
