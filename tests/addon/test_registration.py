import subprocess
import sys


def run_python(program):
    command = [sys.executable, "-P", "-c", program]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


def test_enabling_loads_neither_numpy_nor_the_maths():
    program = (
        "import sys, bpy, curvewright; before = set(sys.modules); curvewright.register();"
        "print([m for m in set(sys.modules) - before if m == 'numpy' or '.core' in m])"
    )
    done = run_python(program)
    assert "[]" in done.stdout.splitlines(), done.stdout + done.stderr


def test_a_script_that_registers_and_exports_ends_cleanly(tmp_path):
    program = (
        "import bpy, curvewright; curvewright.register();"
        "bpy.ops.curve.primitive_nurbs_path_add(); bpy.ops.curvewright.build_camera();"
        f"bpy.ops.export_scene.gltf(filepath={str(tmp_path / 'shot.glb')!r})"
    )
    assert run_python(program).returncode == 0
