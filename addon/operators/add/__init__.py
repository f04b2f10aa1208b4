"""Add > Curve: the operators, and their entries in Blender's menus."""

from typing import Any, TypeAlias

from bpy.types import Context, Menu, Operator

from . import conics, splines

# An operator, its text in the menu and its icon.
_Entries: TypeAlias = tuple[tuple[type[Operator], str, Any], ...]

_FROM_POINTS: _Entries = (
    (splines.CURVEWRIGHT_OT_add_three_point_curve, "Through Three Points", "CURVE_BEZCURVE"),
    (splines.CURVEWRIGHT_OT_add_cardinal_spline, "Cardinal Spline", "IPO_BEZIER"),
    (splines.CURVEWRIGHT_OT_add_b_spline, "B-Spline", "CURVE_NCURVE"),
    (splines.CURVEWRIGHT_OT_add_polygon_bezier, "Bézier of Any Degree", "CURVE_PATH"),
    (splines.CURVEWRIGHT_OT_add_conic_arc, "Conic Arc", "SMOOTHCURVE"),
)
_BY_MEASURES: _Entries = (
    (conics.CURVEWRIGHT_OT_add_circle, "Exact Circle", "CURVE_NCIRCLE"),
    (conics.CURVEWRIGHT_OT_add_arc, "Exact Arc", "SPHERECURVE"),
    (conics.CURVEWRIGHT_OT_add_conic, "Ellipse, Parabola or Hyperbola", "INVERSESQUARECURVE"),
)


class CURVEWRIGHT_MT_curve_from_vertices(Menu):
    bl_label = "Curve from Vertices"

    def draw(self, context: Context) -> None:
        assert self.layout is not None
        for operator, text, icon in _FROM_POINTS:
            self.layout.operator(operator.bl_idname, text=text, icon=icon).use_selection = True


def _in_add_menu(menu: Menu, context: Context) -> None:
    assert menu.layout is not None
    for group in (_FROM_POINTS, _BY_MEASURES):
        menu.layout.separator()
        for operator, text, icon in group:
            menu.layout.operator(operator.bl_idname, text=text, icon=icon)


def _in_vertex_menu(menu: Menu, context: Context) -> None:
    assert menu.layout is not None
    menu.layout.separator()
    menu.layout.menu(CURVEWRIGHT_MT_curve_from_vertices.__name__)


CLASSES = (*(entry[0] for entry in _FROM_POINTS + _BY_MEASURES), CURVEWRIGHT_MT_curve_from_vertices)
MENU_ENTRIES = (
    ("VIEW3D_MT_curve_add", _in_add_menu),
    ("VIEW3D_MT_edit_mesh_vertices", _in_vertex_menu),
)
