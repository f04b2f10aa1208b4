"""Ending a process that has Blender as the ``bpy`` module."""

import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

import bpy


def leave(status: int) -> NoReturn:
    """Exit without Blender's own shutdown.

    That prints to standard output, and in Blender 4 it crashes or hangs once anything has kept a
    reference to ``bpy``, as a driver in the opened file does.
    """
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    scratch = Path(bpy.app.tempdir)
    if scratch.name.startswith("blender_"):  # else it is the system's folder, not this session's
        shutil.rmtree(scratch, ignore_errors=True)
    os._exit(status)
