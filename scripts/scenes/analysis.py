"""The pictures of Analyze and Check."""

import bpy
import numpy as np
from window.stage import Stage, Steps

from support.curves import bezier_object, select

_DOLLY = np.array(
    [
        [[-6, -1], [-6, 1.2], [-3.4, 1.8], [-3, 0]],
        [[-3, 0], [-2.7, -1.35], [-1.4, -1.8], [-0.6, -1]],
        [[-0.6, -1], [3.4, 3], [-2, 3], [1.6, -0.6]],
        [[1.6, -0.6], [3.2, -2.2], [3.4, 1.4], [5, 1]],
        [[5, 1], [5.4, 0], [5.7, -0.7], [6.4, -1]],
    ]
)


def _dolly(stage: Stage) -> Steps:
    select(bezier_object(_DOLLY, name="Dolly"))
    yield from stage.look((2, 0, 0), 16)


def analyze_panel(stage: Stage) -> Steps:
    yield from _dolly(stage)
    bpy.ops.curvewright.mark_inflections()
    bpy.ops.curvewright.classify()
    yield from stage.sidebar("PT_analyze")
    bpy.context.window_manager.curvewright_segments.active = 2
    yield from stage.sidebar_picture("analyze-panel")


def check_panel(stage: Stage) -> Steps:
    yield from _dolly(stage)
    bpy.ops.curvewright.check(min_radius=0.5)
    yield from stage.sidebar("PT_analyze", "PT_check")
    bpy.context.window_manager.curvewright_findings.active = 2
    yield from stage.sidebar_picture("check-panel")
