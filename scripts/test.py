"""Run the tests, setting up all they need. Other arguments go to pytest."""

import argparse
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from environment import DEFAULT_BPY, PYTHON_FOR_BPY, ROOT, python_with_bpy, say


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "--bpy",
        choices=[*PYTHON_FOR_BPY, "all"],
        default=DEFAULT_BPY,
        help="the Blender version to test on (default: %(default)s)",
    )
    arguments, for_pytest = parser.parse_known_args()
    if arguments.bpy != "all":
        return subprocess.call(_pytest(arguments.bpy, for_pytest), cwd=ROOT)

    # Tests that start another program do the same on every bpy, so they run once.
    runs = {"other programs": _pytest(DEFAULT_BPY, ["-m", "external", *for_pytest])}
    for version in PYTHON_FOR_BPY:
        runs[f"bpy {version}"] = _pytest(version, ["-m", "not external", *for_pytest])
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return max(map(abs, pool.map(_run_and_show, runs, runs.values())))


def _pytest(version: str, arguments: list[str]) -> list[str | Path]:
    return [python_with_bpy(version, "test"), "-P", "-m", "pytest", "-q", *arguments]


def _run_and_show(title: str, command: list[str | Path]) -> int:
    """Show the output in one piece, since several runs go on at once."""
    say(f"Testing with {title}")
    alone = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, cwd=ROOT, env=alone, capture_output=True, text=True)
    print(f"\n== {title} ==\n{done.stderr}{done.stdout}", flush=True)
    return done.returncode


if __name__ == "__main__":
    sys.exit(main())
