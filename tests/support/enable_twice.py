"""Run inside real Blender: what it holds with the extension off is the same after it was on."""

import sys

import addon_utils
import bpy
from bl_ui.space_toolsystem_toolbar import VIEW3D_PT_tools_active

NAME = "bl_ext.user_default.curvewright"


def ours(function):
    return getattr(function, "__module__", "").startswith(NAME)


def holdings():
    types = {name: getattr(bpy.types, name) for name in dir(bpy.types)}
    handlers = [getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers)]
    drawers = [getattr(getattr(cls, "draw", None), "_draw_funcs", ()) for cls in types.values()]
    owners = (bpy.types.Object, bpy.types.Scene, bpy.types.WindowManager, bpy.types.Curve)
    modules = [module for name, module in sys.modules.items() if name.startswith(NAME)]
    functions = [each for module in modules for each in vars(module).values() if callable(each)]
    keymaps = bpy.context.window_manager.keyconfigs.addon.keymaps
    return {
        "classes": [name for name in types if "curvewright" in name.lower()],
        "operators": dir(bpy.ops.curvewright),
        "handlers": [f for each in handlers if isinstance(each, list) for f in each if ours(f)],
        "menu entries": [f for each in drawers for f in each if ours(f)],
        "properties": [p for o in owners for p in o.bl_rna.properties.keys() if "curvewright" in p],  # noqa: SIM118
        "timers": [f for f in functions if ours(f) and bpy.app.timers.is_registered(f)],
        "keymaps": [i.idname for m in keymaps for i in m.keymap_items if "curvewright" in i.idname],
        "tools": ["mould"] * ("curvewright" in repr(VIEW3D_PT_tools_active._tools["EDIT_CURVE"])),
    }


def fail(error):
    raise error


counts = []
for _ in range(2):
    bpy.ops.curve.primitive_nurbs_path_add()
    assert bpy.ops.curvewright.convert_to_bezier() == {"FINISHED"}
    assert bpy.ops.curvewright.build_camera() == {"FINISHED"}
    counts.append({name: len(each) for name, each in holdings().items() if name != "timers"})
    addon_utils.disable(NAME, default_set=True, handle_error=fail)
    assert not any(holdings().values()), holdings()
    addon_utils.enable(NAME, default_set=True, handle_error=fail)
assert counts[0] == counts[1], counts
assert all(counts[0][name] for name in ("classes", "operators", "menu entries", "properties"))
print("nothing left")
