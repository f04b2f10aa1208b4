"""Importing and registering the add-on, in a fresh process that has bpy and numpy loaded."""

import subprocess
import sys
from collections.abc import Iterator

from .harness import Table, duration, verdict

_PROGRAM = """
import os, time, bpy, numpy
start = time.process_time()
import curvewright
curvewright.register()
print(time.process_time() - start, flush=True)
os._exit(0)
"""


def tables() -> Iterator[Table]:
    # The first run compiles the modules, as Blender does once after installing.
    runs = [subprocess.check_output([sys.executable, "-c", _PROGRAM]) for _ in range(5)]
    time = min(float(printed.split()[-1]) for printed in runs)
    row = ["import and register", duration(time), f"under 50 ms: {verdict(time < 0.05)}"]
    yield Table("Enabling the add-on", ["Job", "Time", "Target"], [row])
