"""Importing and registering the add-on, in a fresh process that has bpy and numpy loaded."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from .harness import Table, duration, verdict

_PROGRAM = """
import gc, os, time, bpy, numpy
gc.collect()  # as before every timing, so that the garbage of others is not counted
start = time.process_time()
import curvewright
curvewright.register()
print(time.process_time() - start, flush=True)
os._exit(0)
"""


def tables() -> Iterator[Table]:
    with tempfile.TemporaryDirectory() as folder:
        variables = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        command = [sys.executable, "-c", _PROGRAM]
        runs = [subprocess.check_output(command, env=variables) for _ in range(5)]
    first, *later = (float(printed.split()[-1]) for printed in runs)
    rows = [
        ["at each start", duration(min(later)), f"under 50 ms: {verdict(min(later) < 0.05)}"],
        ["once after installing, when Python compiles it", duration(first), ""],
    ]
    yield Table("Enabling the add-on", ["When", "Time", "Target"], rows)
