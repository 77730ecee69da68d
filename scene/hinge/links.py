"""The link by which one hinge follows another. It is a plain driver on the follower's angle.

    the follower's angle = offset + ratio × (the leader's angle − start)

A driver of type Sum reads the leader's channel, which counts whole turns, and a Generator modifier
holds the offset and the ratio. So it plays without Python. The offset and the start are the two
angles at which the link was made, and these go together whatever ratio is typed later. A start
other than 0 is a custom property, which the driver reads as a second variable.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from typing import NamedTuple, cast

import bpy
from bpy.types import Driver, FCurve, FModifierGenerator, Object

from ...core.checks import RotationError
from ..data.kept_keys import keeping_unkeyed
from ..data.rollback import remember
from ..selection import is_local
from .parts import ANGLE, hinge_of, is_all_on, is_hinge

_ANGLE_PATH = "rotation_euler[2]"
_SHIFT = "exact_rotate_leader_shift"  # the custom property that holds the start, negated
_SHIFT_PATH = f'["{_SHIFT}"]'


class Link(NamedTuple):
    """The angles are in radians."""

    leader: Object | None  # None if that has been deleted
    ratio: float
    offset: float
    start: float


def driver_of(hinge: Object) -> FCurve | None:
    """Whichever driver sets its angle."""
    animation = hinge.animation_data
    return animation.drivers.find(ANGLE[0], index=ANGLE[1]) if animation else None


def generator_of(follower: Object) -> FModifierGenerator:
    """Its `coefficients` are the offset and the ratio."""
    return cast(FModifierGenerator, driver_of(follower).modifiers[0])


def link_of(hinge: Object) -> Link | None:
    """None also for a driver that the user has made into something else."""
    curve = driver_of(hinge)
    if curve is None or curve.mute or not _is_straight(curve):
        return None
    targets = [variable.targets[0] for variable in curve.driver.variables]
    if [target.data_path for target in targets] not in ([_ANGLE_PATH], [_ANGLE_PATH, _SHIFT_PATH]):
        return None
    offset, ratio = generator_of(hinge).coefficients[:2]
    start = 0.0 - hinge.get(_SHIFT, 0.0) if len(targets) > 1 else 0.0
    return Link(cast(Object, targets[0].id), ratio, offset, start)


def _is_straight(curve: FCurve) -> bool:
    """Whether it adds up its variables, and puts the sum through just one straight line."""
    if curve.driver.type != "SUM" or [one.type for one in curve.modifiers] != ["GENERATOR"]:
        return False
    generator = cast(FModifierGenerator, curve.modifiers[0])
    return generator.mode == "POLYNOMIAL" and generator.poly_order == 1


def leaders_of(hinge: Object | None) -> Iterator[Object]:
    """The hinge that it follows, the one which that follows, and so on."""
    seen = {hinge}  # A circle is refused here, but can be made in the Drivers editor.
    while hinge and (link := link_of(hinge)) and link.leader and link.leader not in seen:
        hinge = link.leader
        seen.add(hinge)
        yield hinge


def followers_of(hinges: Iterable[Object]) -> list[Object]:
    """The hinges that follow any of these, directly or down a train."""
    wanted = set(hinges)
    driven = (obj for obj in bpy.data.objects if obj.animation_data and is_hinge(obj))
    return [hinge for hinge in driven if not wanted.isdisjoint(leaders_of(hinge))]


def is_moved_by(hinge: Object, obj: Object) -> bool:
    """Whether the hinge carries the object, or leads the hinge that it hangs from."""
    return is_all_on(hinge, [obj]) or hinge in leaders_of(hinge_of(obj))


def check_undriven(hinge: Object) -> None:
    """Refuse to set an angle that a driver sets."""
    if driver_of(hinge) is None:
        return
    if link_of(hinge) is None:
        raise RotationError(f'A driver sets the angle of "{hinge.name}"')
    leaders = list(leaders_of(hinge))
    if not leaders:
        raise RotationError(f'"{hinge.name}" follows a hinge that was deleted; set it free first')
    first = "that" if len(leaders) == 1 else f'"{leaders[-1].name}"'
    raise RotationError(f'"{hinge.name}" follows "{leaders[0].name}"; turn {first} instead')


def set_links(links: Mapping[Object, Link | None], undo: ExitStack) -> None:
    """Give each hinge its link, in place of any that it has. None takes that away."""
    for hinge in links:
        if not is_local(hinge):  # An override does not save all of a link.
            raise RotationError(f'"{hinge.name}" is linked, so its driver cannot be edited')
    with keeping_unkeyed(links, undo):
        for hinge, link in links.items():
            remember(hinge, [ANGLE[0]], undo)
            undo.callback(_write, hinge, link_of(hinge))
            _write(hinge, link)


def _write(hinge: Object, link: Link | None) -> None:
    animation = hinge.animation_data or hinge.animation_data_create()
    if old := driver_of(hinge):
        animation.drivers.remove(old)
    hinge.pop(_SHIFT, None)
    if link:
        _add_driver(hinge, link)
    elif not (animation.action or animation.drivers or animation.nla_tracks):
        hinge.animation_data_clear()
    hinge.update_tag()


def _add_driver(hinge: Object, link: Link) -> None:
    curve = cast(FCurve, hinge.driver_add(*ANGLE))
    curve.driver.type = "SUM"
    _add_variable(curve.driver, "leader", link.leader, _ANGLE_PATH)
    if link.start:
        hinge[_SHIFT] = -link.start
        _add_variable(curve.driver, "shift", hinge, _SHIFT_PATH)
    curve.keyframe_points.clear()  # Depending on Blender's version, it has keys or a modifier.
    generator = curve.modifiers[0] if curve.modifiers else curve.modifiers.new("GENERATOR")
    cast(FModifierGenerator, generator).coefficients = link.offset + 0.0, link.ratio + 0.0


def _add_variable(driver: Driver, name: str, obj: Object | None, path: str) -> None:
    variable = driver.variables.new()
    variable.name = name
    variable.targets[0].id = obj
    variable.targets[0].data_path = path
