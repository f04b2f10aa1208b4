"""Make the manual's pictures in real Blender: ``python scripts/screenshots.py [SCENE...]``.

Each module in scripts/scenes holds generator functions that take a `window.stage.Stage`, set a
scene up and end in ``yield from stage.picture(name)``.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from build_zip import build
from tools import find_tool
from window.launch import SCRIPTS, perform


def main() -> int:
    parser = argparse.ArgumentParser(description="Make the manual's pictures in real Blender.")
    parser.add_argument("scenes", nargs="*", help="names in scripts/scenes, or files; default: all")
    parser.add_argument("--only", default="", help="run only functions whose names hold this")
    parser.add_argument("-o", "--output", type=Path, default=SCRIPTS.parent / "docs" / "images")
    arguments = parser.parse_args()

    folder = SCRIPTS / "scenes"
    scenes = [Path(s) if s.endswith(".py") else folder / f"{s}.py" for s in arguments.scenes]
    blender = find_tool("blender") or sys.exit("Blender was not found. Run scripts/tools.py")
    with tempfile.TemporaryDirectory() as temporary:
        extension = build(Path(temporary))
        scenes = scenes or sorted(folder.glob("*.py"))
        done = perform(blender, extension, scenes, arguments.output, arguments.only)
    print(done.console, *filter(None, done.failures.values()), sep="\n")
    return int(any(done.failures.values()) or "Traceback" in done.console)


if __name__ == "__main__":
    sys.exit(main())
