"""Showing a change that Blender cannot know of."""

import bpy


def redraw_viewports() -> None:
    """Ask every 3D Viewport, with its sidebar, to draw again."""
    for manager in bpy.data.window_managers:
        for window in manager.windows:
            for area in window.screen.areas if window.screen else ():
                if area.type == "VIEW_3D":
                    area.tag_redraw()
