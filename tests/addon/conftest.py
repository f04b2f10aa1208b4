import subprocess

import bpy
import pytest

import curvewright
from curvewright.addon.cli.main import main


@pytest.fixture(scope="session", autouse=True)
def registered():
    curvewright.register()
    yield
    curvewright.unregister()


@pytest.fixture(autouse=True)
def empty_scene(registered):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


@pytest.fixture
def command(capfd):
    """Run ``curvewright WORDS`` in this process; the result is that of ``subprocess.run``."""

    def run(*words):
        capfd.readouterr()
        status = main([str(word) for word in words])
        return subprocess.CompletedProcess(words, status, *capfd.readouterr())

    return run
