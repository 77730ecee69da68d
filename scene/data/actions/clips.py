"""An object's clips: the action that it plays, those in its NLA tracks, and its takes.

A *take* is an action that an FBX import has left for the object, and that nothing plays.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate

import bpy
from bpy.types import Action, FCurve, Object

from ..evaluation.relations import CHANNELS, Node, owner_of
from ..notes import is_local
from .curves import HAS_SLOTS, HasAction, curves_of, slot_name, slot_of
from .nla import ActionUser, action_users

# The properties that a turn can change, with the number of channels that each has.
_TURNED = {
    name: Object.bl_rna.properties[name].array_length  # type: ignore[attr-defined]
    for name in CHANNELS
    if "scale" not in name
}
_NAMELESS_SLOTS = ("Slot", "Legacy Slot")  # what Blender calls a slot that it is given no name for


@dataclass(eq=False)
class Clip:
    """The keys that one object has in one action."""

    owner: Object
    action: Action
    action_slot: "bpy.types.ActionSlot | None"
    users: list[ActionUser]  # the owner's animation data and strips that have it

    def curves_for(self, path: str, count: int) -> list[FCurve | None]:
        """For each of a property's channels, its curve if that plays anything."""
        curves = curves_of(self)
        found = (curves.find(path, index=channel) for channel in range(count))
        return [None if curve is None or curve.is_empty else curve for curve in found]


def clips_for(items: Iterable[Node]) -> Iterator[list[Clip]]:
    """For each object or bone, the clips that a turn of it has to do with.

    For a bone those are all of an animated rig's, since exporters reset what a clip does not key.
    """
    takes = _Takes()

    @cache
    def clips_of(obj: Object, for_bones: bool) -> list[Clip]:
        clips = [clip for clip in (*_used_clips(obj), *takes.of(obj)) if curves_of(clip)]
        if for_bones:
            return clips if any(map(_keys_bones, clips)) else []
        return list(filter(_keys_owner, clips))

    for item in items:
        obj = owner_of(item)
        yield clips_of(obj, item != obj) if obj.animation_data else []


def are_keyed(items: Iterable[Node]) -> bool:
    """Whether the turn of any of these objects or bones has clips to go into."""
    return any(clips_for(items))


def _used_clips(obj: Object) -> list[Clip]:
    users = defaultdict(list)
    for user in action_users(obj.animation_data):
        if user.action:
            users[user.action, slot_name(user)].append(user)
    return [Clip(obj, own[0].action, slot_of(own[0]), own) for own in users.values()]


def _keys_bones(clip: Clip) -> bool:
    return any(curve.data_path.startswith("pose.bones") for curve in curves_of(clip))


def _keys_owner(clip: Clip) -> bool:
    find = curves_of(clip).find
    return any(find(name, index=one) for name, count in _TURNED.items() for one in range(count))


class _Takes:
    """An importer tells whose a take is by the name of its slot, or as in "Knight|Walk"."""

    def of(self, obj: Object) -> list[Clip]:
        """An object that was renamed is known by the take that it plays."""
        animation = obj.animation_data
        takes = self._by_owner.get(obj, [])
        if animation.action and animation.action.use_fake_user:
            takes = takes + self._by_owner.get(_label(animation), [])
        return [Clip(obj, take.action, take.action_slot, []) for take in takes]

    @cached_property
    def _by_owner(self) -> dict[Object | str, list[Clip]]:
        """Those that name no object go by their label."""
        found = defaultdict(list)
        for take in filter(_is_take, _unused_clips()):
            names = [getattr(take.action_slot, "name_display", ""), *_prefixes(take.action)]
            owners: Iterator[Object | None] = map(bpy.data.objects.get, names)
            found[next(filter(None, owners), _label(take))].append(take)
        return found


def _unused_clips() -> Iterator[Clip]:
    """Those that only a fake user keeps in the file. They have no owner yet."""
    for action in bpy.data.actions:
        if not (action.use_fake_user and is_local(action)):
            continue
        if HAS_SLOTS:
            slots = [slot for slot in action.slots if not slot.users()]
            yield from (Clip(None, action, slot, []) for slot in slots)
        elif action.users == 1:
            yield Clip(None, action, None, [])


def _is_take(clip: Clip) -> bool:
    """Not every name has a "|". But an import also keys the scale, and only with linear keys."""
    if "|" in clip.action.name:
        return True
    scales = (curve for curve in curves_of(clip) if curve.data_path.endswith("scale"))
    scale = next(scales, None) if clip.action_slot else None
    return bool(scale) and all(key.interpolation == "LINEAR" for key in scale.keyframe_points)


def _prefixes(action: Action) -> list[str]:
    """What stands before each "|" in its name, the longest first."""
    return list(accumulate(action.name.split("|")[:-1], "{}|{}".format))[::-1]


def _label(user: HasAction) -> str:
    """The name that the object had when a take was made for it."""
    slot = getattr(slot_of(user), "name_display", _NAMELESS_SLOTS[0])
    return (user.action.name if slot in _NAMELESS_SLOTS else slot).partition("|")[0]
