"""The pieces of layout that redo panels and the sidebar share."""

from bpy.types import Context, OperatorProperties, UILayout


def as_form(layout: UILayout | None) -> UILayout:
    """The layout, with labels to the left of their fields as in Blender's own."""
    assert layout is not None
    layout.use_property_split, layout.use_property_decorate = True, False
    return layout


def draw_hint(layout: UILayout, text: str) -> None:
    """A grey line under a field, to say what its zero stands for."""
    hint = layout.row()
    hint.active, hint.alignment = False, "RIGHT"
    hint.label(text=text)


def last_options(context: Context, operator: str) -> OperatorProperties:
    """An operator's values, which the redo panel shows too, so there is one set of them."""
    assert context.window_manager is not None
    return context.window_manager.operator_properties_last(operator)
