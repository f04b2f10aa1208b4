"""The result of one job against a peer, and the tables of such results."""

import platform
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version

from .harness import Table, duration, verdict


@dataclass(frozen=True)
class Race:
    """One job, done by a peer and by us. Times are seconds an item."""

    job: str
    peer: str
    target: float | None  # how many times faster we mean to be
    theirs: float
    ours: float
    theirs_alone: float
    ours_alone: float
    agreement: str


def race_tables(races: Sequence[Race], count: int) -> Iterator[Table]:
    """The ratios in a batch of `count`, then those for a single curve."""
    versions = ", ".join(f"{n} {version(n)}" for n in ("numpy", "scipy", "bezier", "fonttools"))
    yield Table(
        f"Against peers, in a batch of {count:,}",
        ["Job", "Peer", "Its time", "Ours", "Result", "Target", "Answers"],
        [[r.job, r.peer, *_compared(r.theirs, r.ours), _target(r), r.agreement] for r in races],
        "Processor time an item, on one core. Our checks of the input are timed; building the "
        f"peers' curve objects is not. Python {platform.python_version()}, {versions}.",
    )
    yield Table(
        "Against peers, for a single curve",
        ["Job", "Peer", "Its time", "Ours", "Result"],
        [[r.job, r.peer, *_compared(r.theirs_alone, r.ours_alone)] for r in races],
        "Each numpy call costs about a microsecond however little it does, so hand over batches.",
    )


def _compared(theirs: float, ours: float) -> list[str]:
    ratio = float(f"{max(theirs / ours, ours / theirs):.3g}")
    result = f"{ratio:g}× faster" if ours <= theirs else f"the peer wins, {ratio:g}×"
    return [duration(theirs), duration(ours), result]


def _target(race: Race) -> str:
    if race.target is None:
        return "none"
    return f"{race.target:g}×, {verdict(race.theirs >= race.target * race.ours)}"
