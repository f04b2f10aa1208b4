"""Values for any property, from what RNA says of it: ordinary ones, and the worst it will take."""

import math
from pathlib import Path

import bpy

_ODD_FLOATS = (0.0, -1.0, 1e-30, 1e-7, 1e7, 1e30, -1e30, math.inf, -math.inf, math.nan)
_ODD_INTS = (0, -1, 1, 1000, 10**6)
_ODD_TEXTS = ("", " ", "nothing", "x,y,z", "utf-16", '"\n%s{0}', "曲線" * 200)
# More is allowed, and rightly takes long.
_MOST_WORK = {"resolution": 40, "steps": 12, "pieces": 1000, "count": 40, "sides": 40, "degree": 9}
_SUFFIXES = (".json", ".tscn", ".tres", ".csv", ".obj", ".glb", ".gltf", ".svg", ".png", "")


def fields(rna):
    """The properties that a user or a script can set. The file browser's own are left out."""
    return [
        field
        for field in rna.properties
        if field.type != "COLLECTION"
        and not field.is_readonly
        and field.identifier != "name"
        and not field.identifier.startswith(("filter_", "directory"))
    ]


def draw(field, rng, odd):
    """A value for this property. Files are named relative to the working folder, and lie in it."""
    if length := getattr(field, "array_length", 0):
        return [_one(field, rng, odd and rng.random() < 0.5) for _ in range(length)]
    return _one(field, rng, odd)


def pick(rng, choices):
    """One of them, as it is: the generator's own choice would make an array of them first."""
    choices = list(choices)
    return choices[rng.integers(len(choices))]


def _one(field, rng, odd):
    match field.type:
        case "BOOLEAN":
            return rng.random() < 0.5
        case "ENUM":
            names = [item.identifier for item in field.enum_items]
            flags = {name for name in names if rng.random() < 0.5}
            return flags if field.is_enum_flag else pick(rng, names)
        case "INT" | "FLOAT":
            return _odd_number(field, rng) if odd else _ordinary_number(field, rng)
        case "POINTER":
            blocks = (*bpy.data.objects, *bpy.data.collections, *bpy.data.images)
            kind = getattr(bpy.types, field.fixed_type.identifier)
            return pick(rng, [None, *(block for block in blocks if isinstance(block, kind))])
    if field.subtype == "FILE_PATH":
        return _file(rng, odd)
    names = [block.name for block in (*bpy.data.objects, *bpy.data.images)]
    return pick(rng, _ODD_TEXTS if odd else ["", *names])


def _ordinary_number(field, rng):
    reach = max(abs(field.default), 3)
    low, high = max(field.soft_min, -reach), min(field.soft_max, reach)
    value = rng.uniform(low, max(low, high))
    return round(value) if field.type == "INT" else value


def _odd_number(field, rng):
    odd = _ODD_INTS if field.type == "INT" else _ODD_FLOATS
    value = pick(rng, (field.hard_min, field.hard_max, *odd))
    return min(value, _MOST_WORK.get(field.identifier, math.inf))


def _file(rng, odd):
    if odd:
        return pick(rng, ("", "./", "no/such/folder/out.json", "//beside.json", "n" * 300 + ".csv"))
    present = sorted(path.name for path in Path().iterdir() if path.suffix != ".blend")
    return pick(rng, present) if rng.random() < 0.5 else "out" + pick(rng, _SUFFIXES)
