"""Print the tables of one area, in this Python: ``python -m benchmarks AREA`` from scripts."""

import sys
from importlib import import_module

for table in import_module(f"{__package__}.{sys.argv[1]}").tables():
    print(table.markdown(), end="\n\n", flush=True)

if "bpy" in sys.modules:
    from curvewright.addon.cli.leaving import leave

    leave(0)
