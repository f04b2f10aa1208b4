import atexit
import sys

import numpy as np
import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=50, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

_status = []


def pytest_sessionfinish(exitstatus):
    _status.append(int(exitstatus))


@atexit.register
def leave_without_blender_shutting_down():
    if _status and "bpy" in sys.modules:
        from curvewright.addon.cli.leaving import leave

        leave(*_status)


@pytest.fixture
def rng():
    return np.random.default_rng(1989)
