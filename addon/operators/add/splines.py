"""Curves that are made from points."""

from typing import TYPE_CHECKING

from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, IntProperty
from bpy.types import UILayout

from .base import FromPointsOperator

if TYPE_CHECKING:
    from ....core.arrays import Floats
    from ....core.splines.path import Path
    from ....core.splines.primitives import NativeNurbs


class ThreePoints:
    """The points of a curve that takes three."""

    start: FloatVectorProperty(
        name="Start",
        description="The first point",
        subtype="TRANSLATION",
        default=(-1, 0, 0),
        options={"SKIP_SAVE"},
    )
    middle: FloatVectorProperty(
        name="Middle",
        description="The second point",
        subtype="TRANSLATION",
        default=(0, 1, 0),
        options={"SKIP_SAVE"},
    )
    end: FloatVectorProperty(
        name="End",
        description="The last point",
        subtype="TRANSLATION",
        default=(1, 0, 0),
        options={"SKIP_SAVE"},
    )


class ThreePointOperator(ThreePoints, FromPointsOperator):
    starter = ("start", "middle", "end")
    takes_three = True

    def own_points(self) -> "Floats":
        from ....core.splines.primitives import in_space

        return in_space([self.start, self.middle, self.end])


class Starter:
    """The points to start from when nothing is selected."""

    count: IntProperty(
        name="Points",
        description="How many points to start with",
        default=6,
        min=2,
        max=10_000,
        soft_max=64,
        options={"SKIP_SAVE"},
    )
    size: FloatProperty(
        name="Size",
        description="How wide the points are spread",
        subtype="DISTANCE",
        default=4.0,
        min=1e-6,
        soft_min=0.01,
        options={"SKIP_SAVE"},
    )


class CURVEWRIGHT_OT_add_three_point_curve(ThreePointOperator):
    """Add one Bézier segment that passes through three points"""

    bl_idname = "curvewright.add_three_point_curve"
    bl_label = "Add Curve Through Three Points"

    degree: EnumProperty(
        name="Degree",
        description="The kind of curve",
        items=(
            ("QUADRATIC", "Quadratic", "A parabola", 2),
            (
                "CUBIC",
                "Cubic",
                "Rounder: it passes the middle point along the circle of all three",
                3,
            ),
        ),
        default="CUBIC",
    )

    def shape(self, points: "Floats") -> "tuple[str, Path]":
        from ....core.bezier.basis import elevate
        from ....core.editing.through import cubic_through, quadratic_through
        from ....core.splines.path import Path

        through = cubic_through if self.degree == "CUBIC" else quadratic_through
        return self.degree.title(), Path.from_cubics(elevate(through(points), 3)[None])

    def draw_shape(self, layout: UILayout) -> None:
        layout.row().prop(self, "degree", expand=True)


class CURVEWRIGHT_OT_add_cardinal_spline(Starter, FromPointsOperator):
    """Add a smooth Bézier spline that passes through every point"""

    bl_idname = "curvewright.add_cardinal_spline"
    bl_label = "Add Cardinal Spline"
    starter = ("count", "size")

    tension: FloatProperty(
        name="Tension",
        description="0 is Catmull-Rom, 1 has straight segments, and below 0 it swings wide",
        min=-10.0,
        max=1.0,
        soft_min=-1.0,
    )
    spacing: EnumProperty(
        name="Spacing",
        description="How the distance between the points shapes the handles",
        items=(
            ("UNIFORM", "Uniform", "Not at all; uneven points can give loops", 0),
            ("CENTRIPETAL", "Centripetal", "By its square root; no segment loops", 1),
            ("CHORDAL", "Chordal", "In full, which gives the widest bends", 2),
        ),
        default="CENTRIPETAL",
    )
    closed: BoolProperty(name="Closed", description="Join the last point to the first")

    def own_points(self) -> "Floats":
        from ....core.splines.primitives import starter_points

        return starter_points(self.count, self.size, self.closed)

    def shape(self, points: "Floats") -> "tuple[str, Path]":
        from ....core.splines.cardinal import cardinal
        from ....core.splines.path import Path

        cubics = cardinal(points, self.tension, self.spacing, self.closed)
        return "Cardinal Spline", Path.from_cubics(cubics, self.closed)

    def draw_shape(self, layout: UILayout) -> None:
        self.draw_each(layout, "tension", "spacing", "closed")


class CURVEWRIGHT_OT_add_b_spline(Starter, FromPointsOperator):
    """Add a B-spline, which is pulled toward its points"""

    bl_idname = "curvewright.add_b_spline"
    bl_label = "Add B-Spline"
    starter = ("count", "size")

    degree: IntProperty(
        name="Degree",
        description="Higher is smoother, and further from the points. The order is one more",
        default=3,
        min=1,
        max=63,
        soft_max=9,
    )
    knots: EnumProperty(
        name="Knots",
        description="Which of its points the curve touches",
        items=(
            ("CLAMPED", "Clamped", "The first and the last", 0),
            ("UNIFORM", "Uniform", "None", 1),
            ("BEZIER", "Bézier", "The ends of its Bézier segments, whose handles lie between", 2),
        ),
    )
    closed: BoolProperty(name="Closed", description="Join the last point to the first")

    def own_points(self) -> "Floats":
        from ....core.splines.primitives import count_to_suit, starter_points

        count = count_to_suit(self.count, self.degree, self.knots, self.closed)
        return starter_points(count, self.size, self.closed)

    def shape(self, points: "Floats") -> "tuple[str, NativeNurbs]":
        from ....core.splines.primitives import b_spline

        degree = min(self.degree, len(points) - 1)
        if degree < self.degree:
            self.report({"WARNING"}, f"The degree is {degree}, the most for {len(points)} points")
        return "B-Spline", b_spline(points, degree, self.knots, self.closed)

    def draw_shape(self, layout: UILayout) -> None:
        self.draw_each(layout, "degree", "knots", "closed")


class CURVEWRIGHT_OT_add_polygon_bezier(Starter, FromPointsOperator):
    """Add one Bézier segment of any degree, which is one less than its control points"""

    bl_idname = "curvewright.add_polygon_bezier"
    bl_label = "Add Bézier of Any Degree"
    starter = ("count", "size")

    def own_points(self) -> "Floats":
        from ....core.splines.primitives import starter_points

        return starter_points(self.count, self.size, cyclic=False)

    def shape(self, points: "Floats") -> "tuple[str, NativeNurbs]":
        from ....core.splines.primitives import bezier_of_polygon

        return f"Bézier of Degree {len(points) - 1}", bezier_of_polygon(points)


class CURVEWRIGHT_OT_add_conic_arc(ThreePointOperator):
    """Add an exact conic from the first point to the last, pulled toward the middle one"""

    bl_idname = "curvewright.add_conic_arc"
    bl_label = "Add Conic Arc"

    weight: FloatProperty(
        name="Weight",
        description="Of the middle point: an ellipse below 1, a parabola at 1, else a hyperbola",
        default=0.5**0.5,
        min=0.0,
        max=1000.0,
        soft_max=5.0,
        precision=4,
    )

    def shape(self, points: "Floats") -> "tuple[str, NativeNurbs]":
        from ....core.splines.conics import conic
        from ....core.splines.primitives import native_conic

        return "Conic Arc", native_conic(conic(points, self.weight))

    def draw_shape(self, layout: UILayout) -> None:
        layout.prop(self, "weight")
