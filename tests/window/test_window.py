"""Runs the acts beside this file in one real Blender, from the built zip, and reports on each."""

import ast
import re
import shutil
from pathlib import Path

import pytest

from support.programs import built_zip, lacking, real_blender
from window.launch import perform

pytestmark = pytest.mark.external

SCRIPTS = sorted(Path(__file__).parent.glob("acts_*.py"))
ACTS = [
    node.name
    for script in SCRIPTS
    for node in ast.parse(script.read_text(encoding="utf-8")).body
    if isinstance(node, ast.FunctionDef) and not node.name.startswith("_")
]


@pytest.fixture(scope="module")
def performance(tmp_path_factory):
    shutil.which("xvfb-run") or lacking("xvfb-run")
    pictures = tmp_path_factory.mktemp("pictures")
    return perform(real_blender(), built_zip(), SCRIPTS, pictures, size=(900, 600))


@pytest.mark.parametrize("act", ACTS)
def test_with_a_window(performance, act):
    assert not performance.failures[act], performance.failures[act]


def test_no_python_error_or_warning_reaches_the_console(performance):
    trouble = re.compile(r"Traceback|Error|ERROR|\wWarning|WARN|rna_|[Uu]nknown|failed")
    assert f"-- {ACTS[-1]}" in performance.console
    lines = [line for line in performance.console.splitlines() if not line.startswith("-- ")]
    assert not list(filter(trouble.search, lines)), performance.console
