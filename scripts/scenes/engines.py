"""The picture of the Export panel."""

from support.curves import bezier_object, select
from window.stage import Stage, Steps


def export_panel(stage: Stage) -> Steps:
    select(path := bezier_object([[0, 0], [2, 0], [4, 3], [6, 3]], name="Dolly"))
    path.curvewright_export.filepath = "//game/dolly.tscn"
    yield from stage.sidebar("PT_export")
    yield from stage.look((100, 100, 0), 16)  # the sidebar is translucent
    yield from stage.sidebar_picture("export-panel")
