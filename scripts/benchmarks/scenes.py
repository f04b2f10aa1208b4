"""Seeded Blender scenes: the same segments as one spline, many splines or many objects."""

from collections.abc import Callable
from functools import partial

import bpy
import numpy as np

from .harness import SEED, Job

SHORT_SPLINE = 10  # segments
LAYOUTS = ("one spline", "many splines", "many objects")


def curve_scene(layout: str, segments: int, kind: str = "BEZIER") -> list[bpy.types.Object]:
    """Replace all that is in the file by selected, wandering Bézier or cubic NURBS curves."""
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.curves, *bpy.data.collections])
    rng = np.random.default_rng(SEED)
    each = segments if layout == "one spline" else min(segments, SHORT_SPLINE)
    objects: list[bpy.types.Object] = []
    for index in range(segments // each):
        if not objects or layout == "many objects":
            # Blender keeps its lists sorted, which is slow unless each name comes last.
            data = bpy.data.curves.new(f"Curve {index:06}", "CURVE")
            data.dimensions = "3D"
            objects.append(bpy.data.objects.new(data.name, data))
            bpy.context.scene.collection.objects.link(objects[-1])
        (_add_bezier if kind == "BEZIER" else _add_nurbs)(data, each, rng)
    bpy.context.view_layer.update()
    for obj in objects:
        obj.select_set(True)
    bpy.context.view_layer.objects.active = objects[0]
    return objects


def in_each_layout(
    job: Callable[[list[bpy.types.Object]], object], kind: str = "BEZIER"
) -> dict[str, Callable[[int], Job]]:
    """The cases for `growth` that run a job on the objects of each layout."""

    def prepare(layout: str, segments: int) -> Job:
        return partial(job, curve_scene(layout, segments, kind))

    return {layout: partial(prepare, layout) for layout in LAYOUTS}


def _add_bezier(data: bpy.types.Curve, segments: int, rng: np.random.Generator) -> None:
    steps, handles = rng.normal(size=(2, segments + 1, 3)) * [1, 1, 0]
    points = steps.cumsum(axis=0)
    stored = data.splines.new("BEZIER").bezier_points
    stored.add(segments)
    for name, side in (("co", 0), ("handle_left", -1), ("handle_right", 1)):
        stored.foreach_set(name, (points + side * handles).astype(np.float32).ravel())


def _add_nurbs(data: bpy.types.Curve, segments: int, rng: np.random.Generator) -> None:
    points = np.ones((segments + 3, 4), dtype=np.float32)
    points[:, :3] = rng.normal(size=(segments + 3, 3)).cumsum(axis=0)
    spline = data.splines.new("NURBS")
    spline.points.add(len(points) - 1)
    spline.points.foreach_set("co", points.ravel())
    spline.order_u, spline.use_endpoint_u = 4, True
