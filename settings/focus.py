"""Which turn is being made, and so is the one that the viewport draws.

That lasts only as long as the selection does. Noticing a new selection must write nothing to the
file, so like the hover of a button it is not saved: a file opens with nothing in focus.
It decides only what is drawn, and never what an operator does.

An edit is noticed by comparing the sidebar's values. With an `update` function on them, Blender
would tag the scene at each assignment, and that throws away the rigid body cache.
"""

from dataclasses import dataclass
from enum import Enum, auto

import bpy
from bpy.types import Context, Scene, ViewLayer

from ..scene.resolve import TURN_NAMES

_PREVIEWED = (*TURN_NAMES, "count", "distance", "spacing")  # Editing these brings the ghost.


class Focus(Enum):
    NONE = auto()  # A hinged selection shows its hinge, and any other the bare typed axis.
    TYPED = auto()  # The sidebar's values were edited, so their turn shows.
    CLICKED = auto()  # A click command has run, which the typed axis has nothing to do with.


@dataclass
class _Held:
    focus: Focus
    objects: tuple[object, ...]
    is_made: bool = False  # whether a command has made the typed turn since it was edited
    shape: int | None = None  # of the selected points or bones, once the viewport has seen them


_held: dict[tuple[int, str], _Held] = {}  # by scene and view layer
_last_values: dict[int, str] = {}  # by scene


def focus_of(context: Context) -> Focus:
    _notice_edit(context.scene, context.view_layer)
    held = _held.get(_place(context.scene, context.view_layer))
    return held.focus if held else Focus.NONE


def set_focus(context: Context, focus: Focus, is_made: bool = False) -> None:
    """It is for the selection and the sidebar's values as they stand now."""
    _last_values[context.scene.session_uid] = typed_values(context.scene)
    place = _place(context.scene, context.view_layer)
    if focus is Focus.NONE:
        _held.pop(place, None)
    else:
        _held[place] = _Held(focus, _selected_in(context.view_layer), is_made)


def has_ghost(context: Context) -> bool:
    """Whether the typed turn is still to be made. After it, the ghost would look like a miss."""
    is_typed = focus_of(context) is Focus.TYPED
    return is_typed and not _held[_place(context.scene, context.view_layer)].is_made


def notice_update(scene: Scene, layer_name: str) -> None:
    """End the focus if the mode or the selected objects have changed, and look for an edit."""
    if scene.session_uid not in _last_values:  # such as a hidden scene of our own
        return
    layer = scene.view_layers[layer_name]
    place = _place(scene, layer)
    if place in _held and _held[place].objects != _selected_in(layer):
        del _held[place]
    _notice_edit(scene, layer)


def notice_shape(context: Context, shape: int) -> None:
    """End it if other points or bones are selected, as the hash of their `shape` tells."""
    _notice_edit(context.scene, context.view_layer)
    place = _place(context.scene, context.view_layer)
    if (held := _held.get(place)) is None or context.mode == "OBJECT":
        return
    if held.shape is None:
        held.shape = shape
    elif held.shape != shape:
        del _held[place]


def accept_values() -> None:
    """What loading or undo has put in the sidebar is no edit."""
    _last_values.clear()
    _last_values.update({scene.session_uid: typed_values(scene) for scene in bpy.data.scenes})


def forget_focus() -> None:
    _held.clear()
    _last_values.clear()


def typed_values(scene: Scene) -> str:
    return repr([scene.path_resolve(f"exact_rotate.{name}") for name in _PREVIEWED])


def _notice_edit(scene: Scene, layer: ViewLayer) -> None:
    values = typed_values(scene)
    if _last_values.setdefault(scene.session_uid, values) != values:
        _last_values[scene.session_uid] = values
        _held[_place(scene, layer)] = _Held(Focus.TYPED, _selected_in(layer))


def _place(scene: Scene, layer: ViewLayer) -> tuple[int, str]:
    return scene.session_uid, layer.name


def _selected_in(layer: ViewLayer) -> tuple[object, ...]:
    """After a deletion, the view layer lists None until the next update."""
    active = layer.objects.active
    selected = frozenset(obj.session_uid for obj in layer.objects.selected if obj)
    return selected, active.mode if active else "OBJECT"
