"""Playing the keys of data that Blender does not evaluate, such as a disabled object.

Such data misses every change of frame, so a keyed channel may be *left over* from another frame.
But a script may also have set it since, and that value must be seen, as it is on a visible object.
Blender keeps no record of which it is, so a value counts as left over if the keys give it on some
frame, or if we ourselves left it on another frame.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import bpy
from bpy.types import ID, AnimData, FCurve, Object

from .actions import curves_of, key_time, playing_users
from .relations import CHANNELS, Node, animation_of, owner_of
from .rollback import remember

_SAME = 1e-5  # Blender works out its time in float32, which shifts a value by up to this share.


class _Channel(NamedTuple):
    node: Node
    name: str
    curves: list[FCurve]

    @property
    def values(self) -> tuple[float, ...]:
        return getattr(self.node, self.name)[:]

    @property
    def address(self) -> tuple[int, str]:
        return owner_of(self.node).session_uid, self.node.path_from_id(self.name)


# By address, the time at which we last saw a channel, and the values that we left in it.
_last_seen: dict[tuple[int, str], tuple[float, tuple[float, ...]]] = {}


@contextmanager
def keys_played(woken: Sequence[ID]) -> Iterator[None]:
    """Bring data to the present frame, once Blender has been made to evaluate it."""
    animated = [data for data in woken if animation_of(data)]
    channels = [
        one for data in animated if isinstance(data, Object) for one in keyed_channels(data)
    ]
    if animated:
        with ExitStack() as afterward:
            for channel in channels:
                if not _is_left_over(channel):
                    remember(channel.node, [channel.name], afterward)
            for animation in map(animation_of, animated):
                animation.use_nla = animation.use_nla  # Only this tags the keys of any data.
            bpy.context.view_layer.update()
        bpy.context.view_layer.update()
    yield
    now = bpy.context.scene.frame_current_final
    _last_seen.update((channel.address, (now, channel.values)) for channel in channels)


def keyed_channels(obj: Object) -> list[_Channel]:
    """The channels of the object and of its bones that have keys."""
    by_path = defaultdict(list)
    for user in playing_users(obj.animation_data):
        for curve in curves_of(user):
            by_path[curve.data_path].append(curve)
    nodes: list[Node] = [obj, *(obj.pose.bones if obj.pose else ())]
    return [
        _Channel(node, name, by_path[node.path_from_id(name)])
        for node in nodes
        for name in CHANNELS
        if hasattr(node, name) and node.path_from_id(name) in by_path
    ]


def _is_left_over(channel: _Channel) -> bool:
    time, values = _last_seen.get(channel.address, (None, None))
    if values == channel.values:
        return time != bpy.context.scene.frame_current_final
    if _is_mixed(owner_of(channel.node).animation_data, channel.curves):
        return True  # The curves alone do not tell what such keys give.
    return any(_is_keyed_value(channel.curves, channel.values, one) for one in _times(channel))


def _is_mixed(animation: AnimData, curves: list[FCurve]) -> bool:
    """Whether the NLA editor has a say in what these curves play."""
    is_plain = animation.action_blend_type == "REPLACE" and animation.action_influence == 1
    return not is_plain or any(curve.id_data != animation.action for curve in curves)


def _times(channel: _Channel) -> Iterator[float]:
    """Those of its keys, and of all the frames that the scene or those keys span."""
    scene = bpy.context.scene
    keys = [key.co.x for curve in channel.curves for key in curve.keyframe_points]
    yield from keys
    frames = [scene.frame_start, scene.frame_end, *(time / key_time(1) for time in keys)]
    yield from map(key_time, range(math.floor(min(frames)), math.ceil(max(frames)) + 1))


def _is_keyed_value(curves: list[FCurve], values: tuple[float, ...], time: float) -> bool:
    return all(
        math.isclose(curve.evaluate(time), values[curve.array_index], rel_tol=_SAME, abs_tol=_SAME)
        for curve in curves
        if not curve.mute
    )
