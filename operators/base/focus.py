"""Which turn is being made, and so is the one that the viewport draws.

That lasts only as long as the selection does. Noticing a new selection must write nothing to the
file, so like the hover of a button it is not saved: a file opens with nothing in focus.
"""

from dataclasses import dataclass
from enum import Enum, auto

from bpy.types import Context, Scene, ViewLayer


class Focus(Enum):
    NONE = auto()  # A hinged selection shows its hinge, and any other the bare typed axis.
    TYPED = auto()  # The sidebar's values were edited, so their ghost shows.
    CLICKED = auto()  # A click command has run, which the typed axis has nothing to do with.
    HINGE = auto()  # A script has put the hinge's line in place of the typed one.


@dataclass
class _Held:
    focus: Focus
    objects: tuple[object, ...]
    shape: int | None = None  # of the selected points or bones, once the viewport has seen them


_held: dict[tuple[int, str], _Held] = {}  # by scene and view layer


def focus_of(context: Context) -> Focus:
    held = _held.get(_place(context.scene, context.view_layer))
    return held.focus if held else Focus.NONE


def set_focus(context: Context, focus: Focus) -> None:
    """It is for the selection as it stands now."""
    place = _place(context.scene, context.view_layer)
    if focus is Focus.NONE:
        _held.pop(place, None)
    else:
        _held[place] = _Held(focus, _selected_in(context.view_layer))


def notice_objects(scene: Scene, layer_name: str) -> None:
    """End the focus if other objects are selected now, or the mode has changed."""
    place = scene.session_uid, layer_name
    if place in _held and _held[place].objects != _selected_in(scene.view_layers[layer_name]):
        del _held[place]


def notice_shape(context: Context, shape: int) -> None:
    """The same for points and bones, whose selection is told by the hash of its `shape`."""
    place = _place(context.scene, context.view_layer)
    if (held := _held.get(place)) is None or context.mode == "OBJECT":
        return
    if held.shape is None:
        held.shape = shape
    elif held.shape != shape:
        del _held[place]


def forget_focus() -> None:
    _held.clear()


def _place(scene: Scene, layer: ViewLayer) -> tuple[int, str]:
    return scene.session_uid, layer.name


def _selected_in(layer: ViewLayer) -> tuple[object, ...]:
    """After a deletion, the view layer lists None until the next update."""
    active = layer.objects.active
    selected = frozenset(obj.session_uid for obj in layer.objects.selected if obj)
    return selected, active.mode if active else "OBJECT"
