"""Every operator, from every mode and on every sort of selection, keeps its promises.

`Session.run` holds them: no traceback, a refusal changes nothing, a result holds no NaN, and one
undo takes it back. CURVEWRIGHT_SESSIONS=500 plays that many sessions. A failure prints its steps.
"""

import os

import bpy
import numpy as np
import pytest

from support.sessions.session import (
    CANCELLED,
    FINISHED,
    BrokenPromiseError,
    Session,
    operator_names,
)

SESSIONS = int(os.environ.get("CURVEWRIGHT_SESSIONS", "4"))
STEPS = 12

NEEDS_A_WINDOW = {"use_mould_tool"}
NEVER_REFUSED = {"clear_marks", "jump_to_peak", "toggle_overlay"}
MOST_TRIES = 60


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("seed", range(SESSIONS))
def test_a_random_session_breaks_no_promise(seed):
    Session(seed).play(STEPS)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_every_operator_finishes_on_what_it_is_meant_for(mode):
    ends = {}
    for name in sorted(set(operator_names()) - NEEDS_A_WINDOW):
        session = Session(0)
        session.prepare(name)
        session.switch_mode(mode, share=1)
        ends[name] = session.run(name, session.plain_arguments(name))
    unfinished = {name for name, end in ends.items() if end != FINISHED}
    assert unfinished == ({"map_drag", "mould_drag"} if mode == "OBJECT" else set())


def test_every_operator_is_refused_and_then_changes_nothing():
    names = set(operator_names()) - NEEDS_A_WINDOW - NEVER_REFUSED
    assert {name for name in sorted(names) if not is_ever_refused(name)} == set()


def crush_the_selection(_session):
    for obj in bpy.context.selected_objects:
        obj.location, obj.scale.x = (0, 0, 0), 0


def select_an_empty_curve(session):
    session.select([bpy.data.objects[session.add("no_splines")]])


def edit_the_selection(session):
    session.switch_mode("EDIT")


SPOILERS = (crush_the_selection, select_an_empty_curve, edit_the_selection)


def is_ever_refused(name):
    """Whether it cancels in the end, as things around it get worse. A grey button is not enough."""
    for seed in range(MOST_TRIES):
        session = Session(seed)
        session.prepare(name)
        SPOILERS[seed % len(SPOILERS)](session)
        arguments = session.arguments(name, odd=True) if seed > 1 else session.plain_arguments(name)
        if session.run(name, arguments) == CANCELLED:
            return True
    return False


def move_a_handle(obj):
    obj.data.splines[0].bezier_points[1].handle_left.x += 1e-3


def leave_an_orphan(_obj):
    bpy.data.meshes.new("Orphan")


def store_a_setting(obj):
    obj.curvewright_camera.bank = 0.5


def write_a_nan(obj):
    obj.data.splines[0].bezier_points[1].tilt = np.nan


def divide_by_zero(_obj):
    return 1 / 0


@pytest.mark.parametrize(
    ("deed", "status", "options", "complaint"),
    [
        (move_a_handle, "CANCELLED", {"UNDO"}, "(?s)refused, but changed.*handle_left"),
        (leave_an_orphan, "CANCELLED", {"UNDO"}, "(?s)refused, but changed.*Orphan"),
        (store_a_setting, "CANCELLED", {"UNDO"}, "(?s)refused, but changed.*bank"),
        (write_a_nan, "FINISHED", {"UNDO"}, "wrote a NaN"),
        (move_a_handle, "FINISHED", set(), "has no undo step"),
        (divide_by_zero, "FINISHED", {"UNDO"}, "ZeroDivisionError"),
    ],
)
def test_a_session_catches_an_operator_that_breaks_a_promise(deed, status, options, complaint):
    class Culprit(bpy.types.Operator):
        bl_idname, bl_label, bl_options = "curvewright.culprit", "Culprit", options

        def execute(self, context):
            deed(context.object)
            self.report({"ERROR" if status == "CANCELLED" else "INFO"}, "Done")
            return {status}

    session = Session(0)
    session.select([bpy.data.objects[session.add("tangle")]])
    bpy.utils.register_class(Culprit)
    try:
        with pytest.raises(BrokenPromiseError, match=complaint):
            session.run("culprit", {})
    finally:
        bpy.utils.unregister_class(Culprit)
