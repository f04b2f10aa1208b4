"""Exact circles, arcs and the other conics, by their measures."""

from math import pi, tau

from bpy.props import EnumProperty, FloatProperty, IntProperty
from bpy.types import Context, UILayout

from ..base import Status
from .base import AddOperator


def _length(name: str, description: str, default: float = 1.0) -> object:
    return FloatProperty(
        name=name,
        description=description,
        subtype="DISTANCE",
        default=default,
        min=1e-6,
        soft_min=0.01,
    )


class CURVEWRIGHT_OT_add_circle(AddOperator):
    """Add an exact NURBS circle whose control points form a triangle, a square or any polygon"""

    bl_idname = "curvewright.add_circle"
    bl_label = "Add Exact Circle"

    radius: _length("Radius", "The distance from the center")
    sides: IntProperty(
        name="Sides",
        description="The sides of the control polygon: 3 for a triangle, 4 for a square",
        default=4,
        min=3,
        max=1000,
        soft_max=32,
    )

    def run(self, context: Context) -> Status:
        from ....core.splines.conics import circle
        from ....core.splines.primitives import native_conic

        return self.add(context, "Circle", native_conic(circle(self.radius, self.sides)))

    def draw_shape(self, layout: UILayout) -> None:
        self.draw_each(layout, "radius", "sides")


class CURVEWRIGHT_OT_add_arc(AddOperator):
    """Add an exact NURBS arc of a circle"""

    bl_idname = "curvewright.add_arc"
    bl_label = "Add Exact Arc"

    radius: _length("Radius", "The distance from the center")
    start_angle: FloatProperty(
        name="Start",
        description="The angle from the X axis to the first point",
        subtype="ANGLE",
        step=100,
    )
    sweep: FloatProperty(
        name="Sweep",
        description="The angle that the arc covers, counterclockwise if positive",
        subtype="ANGLE",
        default=pi / 2,
        min=-tau,
        max=tau,
        step=100,
    )

    def run(self, context: Context) -> Status:
        from ....core.splines.conics import arc
        from ....core.splines.primitives import native_conic

        return self.add(
            context, "Arc", native_conic(arc(self.radius, self.start_angle, self.sweep))
        )

    def draw_shape(self, layout: UILayout) -> None:
        self.draw_each(layout, "radius", "start_angle", "sweep")


class CURVEWRIGHT_OT_add_conic(AddOperator):
    """Add an exact NURBS ellipse, parabola or hyperbola"""

    bl_idname = "curvewright.add_conic"
    bl_label = "Add Exact Conic"

    kind: EnumProperty(
        name="Kind",
        description="The conic section",
        items=(
            ("ELLIPSE", "Ellipse", "A closed oval", 0),
            ("PARABOLA", "Parabola", "The shape of a dish or a throw, opening along Y", 1),
            ("HYPERBOLA", "Hyperbola", "One branch, opening along Y", 2),
        ),
    )
    radius_x: _length("Radius X", "The half axis along X", 2.0)
    radius_y: _length("Radius Y", "The half axis along Y; a hyperbola's vertex lies this far out")
    focal_length: _length("Focal Length", "The distance from the vertex to the focus", 0.5)
    width: _length("Width", "The distance between the two ends", 4.0)

    def run(self, context: Context) -> Status:
        from ....core.splines.conics import ellipse, hyperbola, parabola
        from ....core.splines.primitives import native_conic

        if self.kind == "ELLIPSE":
            conic = ellipse(self.radius_x, self.radius_y)
        elif self.kind == "PARABOLA":
            conic = parabola(self.focal_length, self.width / 2)
        else:
            conic = hyperbola(self.radius_x, self.radius_y, self.width / 2)
        return self.add(context, self.kind.title(), native_conic(conic))

    def draw_shape(self, layout: UILayout) -> None:
        measures = ("focal_length",) if self.kind == "PARABOLA" else ("radius_x", "radius_y")
        self.draw_each(layout, "kind", *measures, *(() if self.kind == "ELLIPSE" else ("width",)))
