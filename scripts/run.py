"""Run a Curvewright command from this checkout: ``python scripts/run.py demo``.

The first run installs Blender's bpy module under ``.cache``.
"""

import subprocess
import sys

from environment import python_with_bpy

if __name__ == "__main__":
    # -P: a folder called curvewright in the working folder must not stand in for the package.
    sys.exit(subprocess.call([python_with_bpy(), "-P", "-m", "curvewright", *sys.argv[1:]]))
