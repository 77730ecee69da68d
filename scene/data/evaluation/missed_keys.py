"""Playing the keys of data that Blender does not evaluate, such as a disabled object.

Such data misses every change of frame, so a keyed value may be *left over* from another frame.
But a script may also have set it since, and that value must be seen, as it is on a visible object.
Blender keeps no record of which it is, so a value counts as left over if the keys give it on some
frame, or if we ourselves left it on another frame.
"""

import math
from collections.abc import Container, Iterator, Sequence
from contextlib import ExitStack, contextmanager

import bpy
import numpy as np
from bpy.types import ID, AnimData, FCurve, Object

from ..actions.curves import KeyedValue, animated_by, key_time, keyed_values
from ..rollback.ways_back import remember, value_of
from .relations import animation_of

_SAME = 1e-5  # Blender works out its time in float32, which shifts a value by up to this share.

# By data-block and path, when we last saw a value in the open file, and what we left in it.
_last_seen: dict[tuple[int, str], tuple[float, list[float]]] = {}


@contextmanager
def waking(awake: Container[ID]) -> Iterator[None]:
    """Within the block, Blender may start to evaluate more than the data that is `awake`.

    It then plays the keys of a lens or a shape key at once, though not those of an object. All such
    values are put back, so that `keys_played` can tell which of them are left over.
    """
    with ExitStack() as afterward:
        for data in animated_by(bpy.data.actions[:]):
            if data not in awake and not isinstance(data, Object):
                for value in keyed_values(data):
                    remember(value.owner, [value.name], afterward)
        yield


@contextmanager
def keys_played(woken: Sequence[ID]) -> Iterator[None]:
    """Bring data to the present frame, once Blender has been made to evaluate it."""
    animated = [data for data in woken if animation_of(data)]
    values = [(data, value) for data in animated for value in keyed_values(data)]
    if animated:
        with ExitStack() as afterward:
            for data, value in values:
                if not _is_left_over(data, value):
                    remember(value.owner, [value.name], afterward)
            for animation in map(animation_of, animated):
                animation.use_nla = animation.use_nla  # Only this tags the keys of any data.
            bpy.context.view_layer.update()
        bpy.context.view_layer.update()
    yield
    now = bpy.context.scene.frame_current_final
    for data, value in values:
        _last_seen[data.session_uid, value.path] = now, _numbers_of(value)


def forget_values() -> None:
    """Another file has been loaded. Its data-blocks have new numbers, which no entry can match."""
    _last_seen.clear()


def _numbers_of(value: KeyedValue) -> list[float]:
    """There are none for a choice from a menu, which Python reads as a word."""
    numbers = np.ravel(np.array(value_of(value.owner, value.name)))
    return numbers.tolist() if numbers.dtype.kind in "bif" else []


def _is_left_over(data: ID, value: KeyedValue) -> bool:
    numbers = _numbers_of(value)
    curves = [curve for curve in value.curves if curve.array_index < len(numbers)]
    if not curves:
        return False
    time, seen = _last_seen.get((data.session_uid, value.path), (None, None))
    if seen == numbers:
        return time != bpy.context.scene.frame_current_final
    if _is_mixed(animation_of(data), curves):
        return True  # The curves alone do not tell what such keys give.
    return any(_is_keyed_value(curves, numbers, one) for one in _times(curves))


def _is_mixed(animation: AnimData, curves: list[FCurve]) -> bool:
    """Whether the NLA editor has a say in what these curves play."""
    is_plain = animation.action_blend_type == "REPLACE" and animation.action_influence == 1
    return not is_plain or any(curve.id_data != animation.action for curve in curves)


def _times(curves: list[FCurve]) -> Iterator[float]:
    """Those of their keys, and of all the frames that the scene or those keys span."""
    scene = bpy.context.scene
    keys = [key.co.x for curve in curves for key in curve.keyframe_points]
    yield from keys
    frames = [scene.frame_start, scene.frame_end, *(time / key_time(1) for time in keys)]
    yield from map(key_time, range(math.floor(min(frames)), math.ceil(max(frames)) + 1))


def _is_keyed_value(curves: list[FCurve], values: list[float], time: float) -> bool:
    return all(
        math.isclose(curve.evaluate(time), values[curve.array_index], rel_tol=_SAME, abs_tol=_SAME)
        for curve in curves
        if not curve.mute
    )
