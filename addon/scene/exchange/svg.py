"""SVG, through Blender's own importer."""

from pathlib import Path
from typing import Any
from xml.parsers import expat

import bpy
from bpy.types import Object

from ....core.errors import CurveError
from ....core.formats.limits import MOST_NESTING
from ....core.formats.text import fault, quoted
from ..modes import object_mode


def import_svg(path: Path, data: bytes) -> list[Object]:
    """The curve objects that Blender makes of a drawing."""
    _require_well_formed(data)
    operators: Any = bpy.ops
    if "svg" not in dir(operators.import_curve):
        raise CurveError("Blender's SVG importer is off. Enable it in Preferences > Add-ons")
    before = set(bpy.data.objects)
    try:
        with object_mode():
            operators.import_curve.svg(filepath=str(path.absolute()))
    except RuntimeError as error:
        causes = [line for line in str(error).splitlines() if "Error" in line]
        raise CurveError(
            f"Blender's SVG importer stopped ({causes[-1] if causes else error}). "
            "Save the drawing as plain SVG"
        ) from error
    made = [obj for obj in bpy.data.objects if obj not in before]
    if not made:
        raise CurveError("it has no paths or shapes. Convert its text and images to paths")
    return made


def _require_well_formed(data: bytes) -> None:
    """Blender's importer names no line, and recurses as deep as the file goes."""
    parser, depth = expat.ParserCreate(), 0

    def enter(tag: str, _attributes: object) -> None:
        nonlocal depth
        if depth == 0 and tag.rpartition(":")[2] != "svg":
            raise fault(parser.CurrentLineNumber, f"{quoted(tag)} is not svg. Choose an SVG file")
        if (depth := depth + 1) > MOST_NESTING:
            cause = f"elements are nested more than {MOST_NESTING} deep, which is the limit"
            raise fault(parser.CurrentLineNumber, f"{cause}. Ungroup them")

    def leave(_tag: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        cause = f"this is not valid XML ({expat.ErrorString(error.code)})"
        raise fault(error.lineno, f"{cause}. Save the drawing again") from error
    except (LookupError, ValueError) as error:
        if isinstance(error, CurveError):
            raise
        raise fault(1, "its encoding cannot be read. Save the drawing as UTF-8") from error
