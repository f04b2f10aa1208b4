"""Reference files made by other people. They are read in place, outside the repository."""

import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = Path(os.environ.get("CURVEWRIGHT_REFERENCE", ROOT.parent / "shared"))
_ABSENT = "is absent; CURVEWRIGHT_REFERENCE names the folder of reference files"


def real_file(name):
    path = REFERENCE / "data" / name
    if not path.is_file():
        pytest.skip(f"{name} {_ABSENT}")
    return path


def cases(section):
    """Parameters for a test of each hard case in a section of cases.json."""
    path = REFERENCE / "cases.json"
    if not path.is_file():
        return [pytest.param(None, marks=pytest.mark.skip(reason=f"cases.json {_ABSENT}"))]
    listed = json.loads(path.read_text(encoding="utf-8"))[section]
    return [pytest.param(case, id=case["about"]) for case in listed]
