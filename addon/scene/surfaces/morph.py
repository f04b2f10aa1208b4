"""Morphs as plain shape keys, whose values are animated along the spline through the keys."""

from typing import Any

import bpy

from ....core.arrays import Floats
from ....core.errors import CurveError
from ....core.surfaces.morph import Morph, key_frames
from ..animation import write_keys
from ..curves.points import put
from .key_shapes import KeyShapes, Shape, key_shapes
from .recipe import Recipe

MOST_KEY_SHAPES = 500  # each has an F-curve with a key for every one

# A cardinal spline overshoots, and Blender clamps a shape key's value to its slider.
_SLIDER = -10.0, 10.0


def morph_data(recipe: Recipe, axes: Floats) -> tuple[Any, float | None]:
    """New animated data in the space of the first key shape, and the error of its faces if known.

    `axes` is the 3×3 transform of the object that is to show it.
    """
    shapes = key_shapes(recipe, axes)
    if len(shapes.names) > MOST_KEY_SHAPES:
        raise CurveError(f"a morph takes up to {MOST_KEY_SHAPES} key shapes. Choose fewer")
    frames = key_frames(recipe.frame_start, recipe.frame_end, len(shapes.names) + recipe.loop)
    morph = Morph.through(frames, loop=recipe.loop, ease=recipe.ease, tension=recipe.tension)
    data = shapes.new_data()
    if shapes.shapes:
        _add_shape_keys(data, shapes)
    _animate(data.shape_keys, morph, recipe.loop)
    return data, shapes.error


def _add_shape_keys(data: Any, shapes: KeyShapes) -> None:  # noqa: ANN401
    """Shape keys are added through an object."""
    holder = bpy.data.objects.new("Curvewright Scratch", data)
    try:
        holder.shape_key_clear()
        for name, shape in zip(shapes.names, shapes.shapes, strict=True):
            _fill(holder.shape_key_add(name=name, from_mix=False).data, shape)
    finally:
        bpy.data.objects.remove(holder)


def _fill(points: Any, shape: Shape) -> None:  # noqa: ANN401
    for name, values in shape.items():
        if len(values) == len(points):
            put(points, name, values)
        else:  # handles, on a curve of mixed splines, which Blender does not take in bulk
            having = (point for point in points if hasattr(point, name))
            for point, value in zip(having, values.tolist(), strict=True):
                setattr(point, name, value)


def _animate(keys: Any, morph: Morph, loop: bool) -> None:  # noqa: ANN401
    """The first shape needs no curve: the others are relative to it, and the weights sum to 1."""
    keys.animation_data_clear()
    keys.use_relative = True
    basis, *others = keys.key_blocks
    for block, weights, slopes in zip(others, morph.weights.T[1:], morph.slopes.T[1:], strict=True):
        block.relative_key, block.mute, block.value = basis, False, 0.0
        block.slider_min, block.slider_max = _SLIDER
        (curve,) = write_keys(keys, block.path_from_id("value"), morph.frames, weights, slopes)
        if loop:
            curve.modifiers.new("CYCLES")
