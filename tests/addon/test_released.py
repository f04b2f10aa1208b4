"""What a release offered and what it saved keep working. Files in tests/released never change."""

import json

import bpy
import numpy as np
import pytest

import reference
import stored
from interface import describe
from support.curves import select
from support.data import ROOT

RELEASES = sorted((ROOT / "tests" / "released").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def breaks(then, now):
    """The ways in which a program written against `then` could fail on `now`."""
    for section, entries in then.items():
        for name, entry in entries.items():
            if name not in now[section]:
                yield f"{name} is gone"
                continue
            old, new = entry["members"], now[section][name]["members"]
            for member, facts in old.items():
                if member not in new or not all(
                    holds(new[member], *each) for each in facts.items()
                ):
                    yield f"{member} of {name} is gone or has changed"
            for member, facts in new.items():
                if facts.get("required") and not old.get(member, {}).get("required"):
                    yield f"{member} of {name} has become required"


def holds(facts, key, value):
    if key == "choices":
        return set(value) <= set(facts.get(key, value))
    return key == "required" or facts.get(key) == value


def as_json(value):
    return json.loads(json.dumps(value))


@each_release
def test_the_interface_of_a_release_is_still_offered(release):
    pinned = json.loads((release / "interface.json").read_text("utf-8"))
    assert list(breaks(pinned, as_json(describe()))) == []


@pytest.mark.parametrize(
    "change",
    [
        lambda now: now["functions"].pop("classify"),
        lambda now: now["functions"]["length"]["members"]["accuracy"].update(default=1e-3),
        lambda now: now["functions"]["split"]["members"].update(side={"required": True}),
        lambda now: now["operators"]["mark_inflections"]["members"]["mode"]["choices"].pop(),
        lambda now: now["commands"]["mark"]["members"].pop("--points"),
    ],
)
def test_a_break_would_be_noticed(change):
    then, now = as_json(describe()), as_json(describe())
    change(now)
    assert len(list(breaks(then, now))) == 1


def assert_within(then, now, where=""):
    """All that was held is there still. A later release may hold more."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_within(value, now[key], f"{where}/{key}")
    elif isinstance(then, list):
        for old, new in zip(then, now, strict=True):
            assert_within(old, new, where)
    else:
        assert then == now, where


@each_release
def test_a_blend_file_of_a_release_opens_whole_and_still_works(release):
    held = json.loads((release / "held.json").read_text("utf-8"))
    bpy.ops.wm.open_mainfile(filepath=str(release / "scene.blend"))
    assert_within(held["objects"], stored.record())
    assert np.allclose(stored.flight(), held["flight"], atol=1e-5)

    objects, terrain = bpy.data.objects, bpy.data.objects["Terrain"]
    names, shape = objects.keys(), [vertex.co[:] for vertex in terrain.data.vertices]
    bpy.context.scene.camera.animation_data_clear()
    select(objects["Camera Path"])
    bpy.ops.curvewright.build_camera()
    assert np.allclose(stored.flight(), held["flight"], atol=1e-4)
    assert bpy.ops.curvewright.check_clearance() == {"FINISHED"}
    terrain.data.clear_geometry()
    select(terrain)
    bpy.ops.curvewright.refresh_surface()
    assert np.allclose([vertex.co[:] for vertex in terrain.data.vertices], shape, atol=1e-5)
    assert objects.keys() == names
    bpy.ops.curvewright.clear_marks()
    assert len(objects) < len(names)


@each_release
def test_a_json_file_of_a_release_opens_whole(release):
    held = json.loads((release / "held.json").read_text("utf-8"))
    bpy.ops.curvewright.import_curves(filepath=str(release / "curves.json"))
    now = stored.record()
    for name, entry in held["objects"].items():
        assert entry.get("splines") == now.get(name, {}).get("splines")
    select(bpy.data.objects["Camera Path"])
    bpy.ops.curvewright.build_camera()
    assert np.allclose(stored.flight(), held["flight"], atol=1e-4)
    assert bpy.data.objects["Camera Path"].curvewright_clearance.distance == 1.5


def test_the_reference_page_is_up_to_date():
    assert reference.PAGE.read_text("utf-8") == reference.page(describe()), (
        "run scripts/reference.py"
    )
