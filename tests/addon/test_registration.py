import subprocess
import sys


def test_enabling_loads_neither_numpy_nor_the_maths():
    program = (
        "import sys, bpy, curvewright; before = set(sys.modules); curvewright.register();"
        "print([m for m in set(sys.modules) - before if m == 'numpy' or '.core' in m])"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "[]" in done.stdout.splitlines(), done.stdout + done.stderr
    assert done.returncode == 0
