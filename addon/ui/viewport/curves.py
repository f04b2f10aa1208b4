"""Paints a sheet's marks in the 3D view."""

from typing import Any

import bpy
import numpy as np

from ....core.bezier.evaluate import evaluate
from ....core.drawing.marks import vertices
from ...pens import PENS
from ...scene.settings.overlay import overlay_settings
from . import paint
from .sheet import Layer, Sheet

# Wider lines than this would show gaps on the outside of a bend, so a disc fills each joint.
_WIDEST_PLAIN = 6
_THEME_COLOURS = {"control_point": "vertex", "selected_point": "vertex_select"}
_ALONG = np.linspace(0, 1, 97)
_ACTIVE_RIM = (1.0, 1.0, 1.0, 1.0)
_ACTIVE_WIDTH = 5.5


def colour_of(name: str) -> paint.Colour:
    """The user's colour for a pen."""
    pen = PENS[name]
    if name in _THEME_COLOURS:
        preferences: Any = bpy.context.preferences
        return (*getattr(preferences.themes[0].view_3d, _THEME_COLOURS[name])[:3], 1.0)
    return (*(getattr(overlay_settings().colors, name) if pen.listed else pen.rgb), pen.opacity)


def draw_sheet(sheet: Sheet) -> None:
    """Paint the layers pen by pen, so that no line lies on another object's glyph."""
    settings = overlay_settings()
    with paint.on_top():
        for name in sorted(PENS, key=lambda name: PENS[name].layer):
            if name == "line" and settings.show_map and settings.show_kinds:
                _outline_active(sheet, settings.size)
            for layer in sheet.layers:
                if name in layer.vertices:
                    _draw_pen(layer, name, settings.size)


def _outline_active(sheet: Sheet, scale: float) -> None:
    """Show which segment the map speaks of."""
    if sheet.active and sheet.active.is_bezier:
        ends = vertices([evaluate(sheet.active.cubic, _ALONG)[None]])
        paint.draw_lines(paint.line_batch(ends), _ACTIVE_WIDTH * scale, _ACTIVE_RIM)


def _draw_pen(layer: Layer, name: str, scale: float) -> None:
    pen, colour, (points, colours) = PENS[name], colour_of(name), layer.vertices[name]
    size = pen.size * scale
    if pen.glyph or pen.size > _WIDEST_PLAIN:
        if (name, "glyphs") not in layer.batches:
            layer.batches[name, "glyphs"] = paint.glyph_batch(points)
        if pen.glyph:
            paint.draw_glyphs(layer.batches[name, "glyphs"], pen.glyph, size, colour)
            return
        paint.draw_glyphs(layer.batches[name, "glyphs"], "disc", size, colour, rim=0)
    if (name, "lines") not in layer.batches:
        layer.batches[name, "lines"] = paint.line_batch(points, colours)
    paint.draw_lines(layer.batches[name, "lines"], size, colour if colours is None else None)
