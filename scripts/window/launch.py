"""Starts real Blender on a virtual screen, with the built extension installed."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[1]

# Only a hang takes this long, even where OpenGL runs in software.
_SECONDS_ALLOWED = 900


@dataclass(frozen=True)
class Performance:
    """What came of a run."""

    failures: dict[str, str]  # by the name of each act that ran: its traceback, or ""
    console: str  # all that Blender printed


def perform(
    blender: Path,
    extension: Path,
    scripts: Sequence[Path],
    pictures: Path,
    only: str = "",
    size: tuple[int, int] = (1440, 1200),
) -> Performance:
    """Install the zip in a fresh profile, and run the scripts' acts whose names hold `only`.

    An act is a public generator function that takes a `Stage`. Each starts in an empty scene.
    """
    if not shutil.which("xvfb-run"):
        raise SystemExit("xvfb-run is missing. Install the xvfb and xauth packages")
    pictures.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="curvewright-window-") as name:
        folder = Path(name)
        (folder / "profile").mkdir()
        plan = {
            "scripts": [str(script.resolve()) for script in scripts],
            "pictures": str(pictures.resolve()),
            "only": only,
        }
        (folder / "plan.json").write_text(json.dumps(plan), encoding="utf-8")
        screen = f"-screen 0 {size[0]}x{size[1]}x24 -nocursor -fbdir {folder}"
        install = [blender, "-c", "extension", "install-file", "-r", "user_default", "-e"]
        window = [
            *("xvfb-run", "-a", "-s", screen, blender),
            *("--window-geometry", "0", "0", *map(str, size), "-noaudio"),
            *("--enable-event-simulate", "--python-use-system-env", "--python-expr"),
            "import window.director; window.director.start()",
        ]
        console = _run([*install, str(extension)], folder) + _run(window, folder)
        report = folder / "report.json"
        if not report.is_file():
            raise RuntimeError(f"Blender stopped before the end:\n{console}")
        return Performance(json.loads(report.read_text(encoding="utf-8")), console)


def _run(command: Sequence[str | Path], folder: Path) -> str:
    environment = os.environ | {
        "BLENDER_USER_RESOURCES": str(folder / "profile"),
        "PYTHONPATH": os.pathsep.join([str(SCRIPTS), str(SCRIPTS.parent / "tests")]),
        "PYTHONUNBUFFERED": "1",
        "TMPDIR": str(folder),
    }
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=_SECONDS_ALLOWED,
    )
    return done.stdout
