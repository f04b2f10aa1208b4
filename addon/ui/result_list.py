"""The list of a result in the sidebar, with its totals, its filter and the details of a row.

Blender's list needs a stored item for every row. So it gets one page of blank items, and the words
for the few rows that are on screen come from the result as they are drawn.
"""

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import CollectionProperty, EnumProperty, IntProperty, PointerProperty
from bpy.types import Context, PropertyGroup, UILayout, UIList, WindowManager

from ..scene.analysis import results

if TYPE_CHECKING:
    from ..scene.analysis.listing import Row

PAGE = 200

_ICONS: dict[str, Any] = {
    "SEGMENT": "CURVE_DATA",
    "POINT": "DOT",
    "LINE": "IPO_LINEAR",
    "ARCH": "SPHERECURVE",
    "SINGLE_INFLECTION": "IPO_EASE_IN_OUT",
    "JOIN_INFLECTION": "IPO_BEZIER",
    "DOUBLE_INFLECTION": "SMOOTHCURVE",
    "TWISTED": "MOD_SCREW",
    "CUSP": "SHARPCURVE",
    "LOOP": "CURVE_NCIRCLE",
    "CROSSING": "PANEL_CLOSE",
    "KINK": "HANDLE_FREE",
    "CORNER": "HANDLE_VECTOR",
    "CURVATURE_JUMP": "IPO_CONSTANT",
    "ZERO_LENGTH": "DOT",
    "DOUBLING_BACK": "ARROW_LEFTRIGHT",
    "TIGHT_TURN": "LOOP_BACK",
    "BEVEL_FOLD": "MOD_BEVEL",
    "TOO_CLOSE": "MOD_PHYSICS",
}
_JOIN_ICON = "HANDLE_ALIGNED"

_SEGMENT_FILTERS = (
    ("ALL", "All Segments", "List every segment"),
    ("NOTABLE", "Notable", "List the segments with an inflection, a cusp or a loop"),
    ("INFLECTION", "Inflections", "List the segments with an inflection inside or at their start"),
    ("CUSP", "Cusps", "List the segments that stop and go back"),
    ("LOOP", "Loops", "List the segments that cross themselves"),
    ("ARCH", "Arches", "List the segments that bend to one side"),
    ("LINE", "Lines", "List the straight segments"),
    ("POINT", "Points", "List the segments of no length"),
    ("TWISTED", "Twisted", "List the segments that lie in no plane"),
)
_FINDING_FILTERS = (
    ("ALL", "All Findings", "List the faults, and what is allowed"),
    ("FAULT", "Faults", "List the faults"),
    ("JOIN", "Joins", "List every join with its grade"),
    ("CUSP", "Cusps", "List the places where a curve stops and goes back"),
    ("LOOP", "Loops", "List the segments that cross themselves"),
    ("CROSSING", "Crossings", "List the places where two segments of a flat curve meet"),
    ("KINK", "Kinks", "List the joins that turn abruptly"),
    ("CORNER", "Corners", "List the corners made by vector handles or a poly spline"),
    ("CURVATURE_JUMP", "Curvature Jumps", "List the joins where the bend changes abruptly"),
    ("ZERO_LENGTH", "Zero Length", "List the segments of no length"),
    ("DOUBLING_BACK", "Doubling Back", "List the places where a curve goes back along itself"),
    ("TIGHT_TURN", "Tight Turns", "List the turns that are tighter than the least radius"),
    ("BEVEL_FOLD", "Bevel Folds", "List the turns that are tighter than the curve's bevel"),
)


def _show_active(state: "ListState", _context: Context) -> None:
    if row := state.row(state.active):
        # The operator has already told the user why, if the curve is gone or hidden.
        with suppress(RuntimeError):
            bpy.ops.curvewright.show_segment(  # type: ignore[attr-defined]
                "EXEC_DEFAULT", True, object=row.name, spline=row.spline, segment=row.segment
            )


def _turn_page(state: "ListState", _context: Context) -> None:
    state.active = -1
    if state.page > state.pages():
        state.page = state.pages()


def _start_over(state: "ListState", _context: Context) -> None:
    state.page = 1


class CURVEWRIGHT_PG_blank(PropertyGroup):
    pass


class ListState:
    """Which rows of a result are shown. It belongs to the window manager, and is not saved."""

    if TYPE_CHECKING:
        topic: results.Topic

    blanks: CollectionProperty(type=CURVEWRIGHT_PG_blank)
    active: IntProperty(name="Select and frame this segment", default=-1, update=_show_active)
    page: IntProperty(
        name="Page", description="The page shown", default=1, min=1, update=_turn_page
    )
    run: IntProperty(description="The run whose result these values are about")

    def listed(self) -> Any:
        """The numbers of the rows that the filter lets through."""
        result = results.latest(self.topic)
        return result.listing.groups[self.filter] if result else ()  # type: ignore[attr-defined]

    def pages(self) -> int:
        """How many pages they fill."""
        return max(1, -(-len(self.listed()) // PAGE))

    def row(self, index: int) -> "Row | None":
        """A row of the page."""
        result, place = results.latest(self.topic), (self.page - 1) * PAGE + index
        if result is None or index < 0 or place >= len(self.listed()):
            return None
        return result.listing.row(int(self.listed()[place]))


class CURVEWRIGHT_PG_segment_list(ListState, PropertyGroup):
    topic = "segments"
    filter: EnumProperty(
        name="Show", description="Which rows to list", items=_SEGMENT_FILTERS, update=_start_over
    )


class CURVEWRIGHT_PG_finding_list(ListState, PropertyGroup):
    topic = "findings"
    filter: EnumProperty(
        name="Show", description="Which rows to list", items=_FINDING_FILTERS, update=_start_over
    )


class CURVEWRIGHT_UL_results(UIList):
    def draw_item(  # type: ignore[override]
        self,
        _context: Context,
        layout: UILayout,
        state: ListState,
        _item: Any,
        _icon: int,
        _active_data: Any,
        _active_property: str,
        index: int,
    ) -> None:
        if row := state.row(index):
            result = results.latest(state.topic)
            several = result is not None and len(result.listing.names) > 1
            split = layout.split(factor=0.58 if several else 0.75)
            title = split.row()
            title.alert = row.is_fault
            title.label(text=row.title, icon=_ICONS.get(row.key, _JOIN_ICON))
            place = split.row()
            place.alignment, place.active = "RIGHT", False
            place.label(text=f"{row.name * several} {row.spline}:{row.segment}", translate=False)

    def draw_filter(self, _context: Context, layout: UILayout) -> None:  # type: ignore[override]
        layout.label(text="Rows are spline:segment, from 0")


def list_state(context: Context, topic: results.Topic) -> ListState:
    """The state of one of the two lists."""
    state: ListState = getattr(context.window_manager, f"curvewright_{topic}")
    return state


def draw_result(layout: UILayout, context: Context, topic: results.Topic) -> None:
    """The latest result, if there is one."""
    if (result := results.latest(topic)) is None:
        return
    listing, state = result.listing, list_state(context, topic)
    if state.run != result.run:
        state.run, state.page = result.run, 1
    _fill_page(state)

    if result.stale:
        layout.label(text="The curves have changed", icon="FILE_REFRESH")
    body = layout.column()
    body.active, body.use_property_split = not result.stale, False
    totals = body.box().column(align=True)
    totals.label(
        text=listing.title, icon="ERROR" if listing.failed else "CHECKMARK", translate=False
    )
    for key, label, number in listing.totals:
        _pair(totals, label, f"{number:,}", _ICONS.get(key, _JOIN_ICON))
    if listing.skipped:
        totals.label(text=f"{len(listing.skipped):,} skipped: see the Info log", icon="INFO")

    body.prop(state, "filter", text="", icon="FILTER")
    if state.blanks:
        body.template_list(
            "CURVEWRIGHT_UL_results", topic, state, "blanks", state, "active", rows=4, maxrows=7
        )
    if state.pages() > 1:
        body.prop(state, "page", text=f"Page (of {state.pages():,})")
    if row := state.row(state.active):
        details = body.column(align=True)
        for label, value in [("Curve", row.name), *row.details]:
            _pair(details, label, value)


def _fill_page(state: ListState) -> None:
    rows = min(PAGE, len(state.listed()) - (state.page - 1) * PAGE)
    if len(state.blanks) != rows:
        state.blanks.clear()
        for _ in range(rows):
            state.blanks.add()


def _pair(layout: UILayout, label: str, value: str, icon: Any = "NONE") -> None:
    line = layout.row()
    line.label(text=label, icon=icon)
    right = line.row()
    right.alignment = "RIGHT"
    right.label(text=value, translate=False)


CLASSES = (
    CURVEWRIGHT_PG_blank,
    CURVEWRIGHT_PG_segment_list,
    CURVEWRIGHT_PG_finding_list,
    CURVEWRIGHT_UL_results,
)
_OWNER: Any = WindowManager


def register() -> None:
    _OWNER.curvewright_segments = PointerProperty(type=CURVEWRIGHT_PG_segment_list)
    _OWNER.curvewright_findings = PointerProperty(type=CURVEWRIGHT_PG_finding_list)


def unregister() -> None:
    del _OWNER.curvewright_segments, _OWNER.curvewright_findings
    results.forget()
