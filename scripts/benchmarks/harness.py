"""Time, peak memory and growth, as Markdown tables."""

import gc
import time
import tracemalloc
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

Job: TypeAlias = Callable[[], object]

SEED = 1989

# Seconds: a shorter job is run in a loop, to stand clear of the clock's steps.
_SHORTEST_SAMPLE = 0.02
# Seconds: no further repeat starts once a job has used this much.
_PATIENCE = 3.0


@dataclass(frozen=True)
class Table:
    """A result. An area's ``tables()`` yields these."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""

    def markdown(self) -> str:
        """The table under its heading, with the columns aligned for a terminal too."""
        widths = [max(map(len, column)) for column in zip(self.header, *self.rows, strict=True)]
        lines = [
            "| " + " | ".join(map(str.ljust, row, widths)) + " |"
            for row in (self.header, ["-" * width for width in widths], *self.rows)
        ]
        return "\n\n".join(filter(None, [f"### {self.title}", "\n".join(lines), self.note]))


def seconds(job: Job, repeats: int = 5) -> float:
    """The least processor time that a job takes, for one that can be run again and again."""
    loops = max(1, int(_SHORTEST_SAMPLE / max(_once(job), 1e-5)))

    def looped() -> None:
        for _ in range(loops):
            job()

    return seconds_afresh(lambda: looped, repeats) / loops


def seconds_afresh(prepare: Callable[[], Job], repeats: int = 3) -> float:
    """The same for a job that changes its input: `prepare` makes it anew each time, untimed."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < _PATIENCE:
        times.append(_once(prepare()))
    return min(times)


def peak_bytes(job: Job) -> int:
    """The most that Python and numpy hold at once for a job. Blender's own memory is not seen."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def growth(
    title: str,
    cases: Mapping[str, Callable[[int], Job]],
    sizes: Sequence[int],
    unit: str = "segments",
    note: str = "",
) -> Table:
    """Time and peak memory over `sizes`. A case builds its input of a size and returns the job.

    The last column is the cost of an item at the largest size over that at the size before it:
    1 is linear.
    """
    rows = []
    for label, prepare in cases.items():
        times = [seconds_afresh(partial(prepare, size)) for size in sizes]
        peaks = [peak_bytes(prepare(size)) for size in sizes]
        cells = [f"{duration(t)}, {memory(peak)}" for t, peak in zip(times, peaks, strict=True)]
        step = sizes[-1] / sizes[-2]
        slopes = (f"{costs[-1] / costs[-2] / step:.2f}" for costs in (times, peaks))
        rows.append([label, *cells, ", ".join(slopes)])
    header = ["Case", *(f"{size:,} {unit}" for size in sizes), "Growth (1 is linear)"]
    return Table(title, header, rows, note)


def require_agreement(what: str, error: float, tolerance: float) -> None:
    """Stop the benchmark if an answer is wrong, because its time would then mean nothing."""
    if not error <= tolerance:
        raise SystemExit(f"{what}: the answers differ by {error:.3g}, more than {tolerance:.3g}")


def verdict(met: bool) -> str:
    """The word for a target."""
    return "met" if met else "**missed**"


def duration(value: float) -> str:
    """Seconds to three digits, in the unit that suits them."""
    return _scaled(value, {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9})


def memory(size: float) -> str:
    """Bytes to three digits, in the unit that suits them."""
    return _scaled(size, {"GB": 1e9, "MB": 1e6, "kB": 1e3})


def _scaled(value: float, units: Mapping[str, float]) -> str:
    rounded = float(f"{value:.3g}")
    name = next((name for name, size in units.items() if rounded >= size), list(units)[-1])
    return f"{rounded / units[name]:.3g} {name}"


def _once(job: Job) -> float:
    gc.collect()
    start = time.process_time()
    job()
    return time.process_time() - start
