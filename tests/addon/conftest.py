import bpy
import pytest

import curvewright


@pytest.fixture(scope="session", autouse=True)
def registered():
    curvewright.register()
    yield
    curvewright.unregister()


@pytest.fixture(autouse=True)
def empty_scene(registered):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
