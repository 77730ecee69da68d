"""The user's own keys for moving the view and for undoing, which work while a command waits."""

from collections.abc import Iterator

import bpy
from bpy.types import Context, Event, KeyMap, KeyMapItem

from .interaction import Result
from .views import View, pointer_of, view_under

# The operators whose names start so move the view, and change nothing else.
_VIEW_OPERATORS = (
    "view3d.rotate",
    "view3d.move",
    "view3d.zoom",
    "view3d.dolly",
    "view3d.view_",
    "view3d.ndof_",
    "view3d.localview",
)
_NOT_VIEW_OPERATORS = ("view3d.localview_remove_from",)
_VIEW_PIE = "VIEW3D_MT_view_pie"
# These carry an amount, which would be lost if we called the operator ourselves.
_GESTURES = ("TRACKPAD", "MOUSEROTATE", "NDOF_MOTION")
_MODIFIERS = ("shift", "ctrl", "alt", "oskey")
_EITHER_WAY = -1  # An item has this for a modifier that may be held or not.


def is_plain_press(event: Event) -> bool:
    """Whether a key or button went down with no modifier but Shift."""
    return event.value == "PRESS" and not (event.ctrl or event.alt or event.oskey)


def is_undo(event: Event) -> bool:
    return any(_matches(item, event) for item in _undo_items())


def undo_item() -> KeyMapItem | None:
    return next(_undo_items(), None)


def orbit_item() -> KeyMapItem | None:
    items = (item for item in _view_items() if item.idname == "view3d.rotate")
    return next((item for item in items if item.type.endswith("MOUSE")), None)


def is_for_view(event: Event) -> bool:
    return any(_matches(item, event) for item in _view_items())


def move_view(context: Context, event: Event, last_view: View) -> Result:
    """Do what the keymap says, in the view under the pointer or else in the last one.

    Passing the event on would let a tool, a gizmo or the sidebar take it first.
    """
    if event.type.startswith(_GESTURES):
        return {"PASS_THROUGH"}
    view = view_under(context, pointer_of(event)) or last_view
    with context.temp_override(area=view.area, region=view.region):
        for item in _view_items():
            if _matches(item, event) and _invoke(item):
                break
    return {"RUNNING_MODAL"}


def _invoke(item: KeyMapItem) -> bool:
    """Whether the item's operator has taken the event."""
    module, name = item.idname.split(".")
    operator = getattr(getattr(bpy.ops, module), name)
    properties = item.properties
    names = filter(properties.is_property_set, properties.bl_rna.properties.keys())
    values = {name: getattr(properties, name) for name in names if name != "rna_type"}
    try:
        return operator.poll() and "PASS_THROUGH" not in operator("INVOKE_DEFAULT", **values)
    except RuntimeError:  # It has reported an error, which is no reason to end the command.
        return True


def _items_of(keymap_name: str) -> Iterator[KeyMapItem]:
    keymap: KeyMap | None = bpy.context.window_manager.keyconfigs.user.keymaps.get(keymap_name)
    return (item for item in (keymap.keymap_items if keymap else ()) if item.active)


def _undo_items() -> Iterator[KeyMapItem]:
    return (item for item in _items_of("Screen") if item.idname == "ed.undo")


def _view_items() -> Iterator[KeyMapItem]:
    return filter(_moves_view, _items_of("3D View"))


def _moves_view(item: KeyMapItem) -> bool:
    if item.idname == "wm.call_menu_pie":
        return getattr(item.properties, "name", "") == _VIEW_PIE
    return item.idname.startswith(_VIEW_OPERATORS) and item.idname not in _NOT_VIEW_OPERATORS


def _matches(item: KeyMapItem, event: Event) -> bool:
    if item.type not in _types_of(event) or item.value not in ("ANY", event.value):
        return False
    if item.value == "CLICK_DRAG" and item.direction not in ("ANY", event.direction):
        return False
    if item.key_modifier != "NONE":  # An event does not tell Python which other keys are held.
        return False
    return all(getattr(item, name) in (_EITHER_WAY, getattr(event, name)) for name in _MODIFIERS)


def _types_of(event: Event) -> tuple[str, ...]:
    """A keymap can name a step of the wheel by the way that it zooms, which a preference swaps."""
    if event.type not in ("WHEELUPMOUSE", "WHEELDOWNMOUSE"):
        return (event.type,)
    is_in = (event.type == "WHEELUPMOUSE") != bpy.context.preferences.inputs.invert_zoom_wheel
    return event.type, "WHEELINMOUSE" if is_in else "WHEELOUTMOUSE"
