import runpy
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from support.data import ROOT

harness = SimpleNamespace(**runpy.run_path(str(ROOT / "scripts" / "benchmarks" / "harness.py")))


def test_an_unknown_area_is_refused_with_those_that_were_found():
    command = [sys.executable, ROOT / "scripts" / "benchmark.py", "nonsense"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    listed = done.stderr.split("no area nonsense; there are ")[1].strip().split(", ")
    assert {"kernel", "peers"} <= set(listed)
    assert "harness" not in listed


@pytest.mark.parametrize("error", [2e-9, np.nan])
def test_a_wrong_answer_stops_the_benchmark(error):
    with pytest.raises(SystemExit, match="length: the answers differ"):
        harness.require_agreement("length", error, 1e-9)


def test_peak_memory_sees_an_array_that_is_gone_by_the_end():
    assert harness.peak_bytes(lambda: np.ones(10**6).sum()) == pytest.approx(8e6, rel=0.02)


def test_figures_keep_three_digits_across_a_change_of_unit():
    shown = [harness.duration(value) for value in (0.0009996, 1.234e-7, 12.34)]
    assert shown == ["1 ms", "123 ns", "12.3 s"]
