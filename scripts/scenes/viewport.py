"""The overlay, the canonical map, the Mould tool and the sidebar."""

import bpy

from support.curves import bezier_object, select

# An arch, an S, a loop, a kink, a cusp, and a last stroke that crosses the curve.
_FLOURISH = [
    [(-7.4, -1.6), (-8.0, 0.2), (-7.3, 1.7), (-6.1, 1.7)],
    [(-6.1, 1.7), (-4.2, 1.7), (-5.3, -1.5), (-3.3, -1.5)],
    [(-3.3, -1.5), (3.9, -1.5), (-5.6, 6.6), (0.7, -0.9)],
]


def _flourish() -> bpy.types.Object:
    cubics = [
        [(-7.6, -1.3), (-8.1, 0.4), (-7.4, 1.8), (-6.2, 1.8)],
        [(-6.2, 1.8), (-4.3, 1.8), (-5.6, -1.8), (-3.6, -1.4)],
        [(-3.6, -1.4), (3.4, 0.0), (-6.0, 5.6), (-0.2, -1.0)],
    ]
    obj = bezier_object(cubics, name="Flourish")
    obj.data.resolution_u = 64
    select(obj)
    return obj
