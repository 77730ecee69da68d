"""The link by which one hinge follows another. It is a plain driver on the follower's angle.

    the follower's angle = offset + ratio × (the leader's angle − start)

The offset and the start are the two angles at which the link was made, and these go together
whatever ratio is typed later. The driver's expression gives the part in brackets, and a Generator
modifier holds the offset and the ratio. It is a *simple* expression, which plays without Python.

The leader's angle is that of its channel, which counts whole turns, held within its limits as
`shown_degrees` does it. The variables for those read 0 while it has none, so they can come later.

A link from before version 2.0 is a Sum of the leader's channel and perhaps of a custom property,
which holds the start, negated. It knows no limits, and stays so until a command writes it anew.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack
from functools import cache
from typing import Literal, NamedTuple, cast

import bpy
from bpy.app.translations import pgettext_data
from bpy.types import FCurve, FModifierGenerator, Object

from ...core.checks import RotationError
from ..data.actions.editing import Shape, keeping_unkeyed
from ..data.actions.slots import clear_idle_animation
from ..data.evaluation.relations import ancestors
from ..data.notes import is_local
from ..data.rollback.ways_back import remember
from .parts import ANGLE, hinge_of, is_hinge, limit_of, top_of

_ANGLE_PATH = "rotation_euler[2]"
_OLD_START = "exact_rotate_leader_shift"
_OLD_PATHS = [_ANGLE_PATH], [_ANGLE_PATH, f'["{_OLD_START}"]']

_WITHIN_A_TURN = "angle+delta-2*pi*floor((angle+delta-(low+high)/2)/(2*pi)+0.5)"
_LIMITED = f"clamp({_WITHIN_A_TURN},low,max(low,high))-delta"
_SHOWN = f"lerp(angle,{_LIMITED},use_limit*enabled*influence*(high-low<2*pi))"
_EXPRESSION = re.compile(re.escape(_SHOWN) + r" - (-?\d+\.?\d*(?:e[-+]\d+)?)")
# The variables that read the leader's Limit Rotation, each with its property.
_LIMIT_VARIABLES = {
    "low": "min_z",
    "high": "max_z",
    "use_limit": "use_limit_z",
    "enabled": "enabled",
    "influence": "influence",
}


class Link(NamedTuple):
    """The angles are in radians."""

    leader: Object | None  # None if that has been deleted
    ratio: float
    offset: float
    start: float


class _Wiring(NamedTuple):
    """What a driver reads and works out. Each variable has a name, an object and a data path."""

    type: Literal["AVERAGE", "SUM", "SCRIPTED", "MIN", "MAX"]
    expression: str
    variables: list[tuple[str, Object | None, str]]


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
    wiring = _wiring_of(curve)
    start = _start_in(wiring, hinge)
    if start is None:
        return None
    offset, ratio = generator_of(hinge).coefficients[:2]
    return Link(wiring.variables[0][1], ratio, offset, start)


def _is_straight(curve: FCurve) -> bool:
    """Whether it puts its driver's result through just one straight line."""
    if [one.type for one in curve.modifiers] != ["GENERATOR"]:
        return False
    generator = cast(FModifierGenerator, curve.modifiers[0])
    return generator.mode == "POLYNOMIAL" and generator.poly_order == 1


def _start_in(wiring: _Wiring, follower: Object) -> float | None:
    """None if it is not the wiring of a link."""
    paths = [path for _, _, path in wiring.variables]
    if wiring.type == "SUM" and paths in _OLD_PATHS:
        return 0.0 - follower.get(_OLD_START, 0.0) if len(paths) > 1 else 0.0
    found = _EXPRESSION.fullmatch(wiring.expression)
    is_link = found and wiring.type == "SCRIPTED" and paths[:1] == [_ANGLE_PATH]
    return float(found[1]) if is_link else None


def leaders_of(hinge: Object | None) -> Iterator[Object]:
    """The hinge that it follows, the one which that follows, and so on."""
    seen = {hinge}  # A circle is refused here, but can be made in the Drivers editor.
    while hinge and (link := link_of(hinge)) and link.leader and link.leader not in seen:
        hinge = link.leader
        seen.add(hinge)
        yield hinge


def followers_of(hinges: Iterable[Object]) -> list[Object]:
    """The hinges that follow any of these, directly or down a train."""
    by_leader = _followers_by_leader()
    found = [follower for hinge in hinges for follower in by_leader.pop(hinge, ())]
    for hinge in found:  # The list grows during the loop.
        found += by_leader.pop(hinge, ())
    return found


def next_in_train(leader: Object) -> list[Object]:
    """The hinges that follow it directly."""
    return _followers_by_leader()[leader]


def _followers_by_leader() -> dict[Object | None, list[Object]]:
    found = defaultdict(list)
    for obj in bpy.data.objects:
        if obj.animation_data and is_hinge(obj) and (link := link_of(obj)):
            found[link.leader].append(obj)
    return found


def left_behind(hinges: Collection[Object], objects: Iterable[Object]) -> Iterator[Object]:
    """The objects that none of the hinges carries, and whose own hinge none of them leads."""
    followers = cache(lambda: set(followers_of(hinges)))  # Most selections never need these.
    carrying = set(hinges)
    tops = set(map(top_of, hinges))
    for obj in objects:
        if obj not in tops and carrying.isdisjoint((obj, *ancestors(obj))):
            own = hinge_of(obj)
            if not (own and driver_of(own) and own in followers()):
                yield obj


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
            _remember_driver(hinge, undo)
            # A new driver has Blender rebuild the relations of the whole scene.
            if not (link and _is_wired_as(hinge, link)):
                _wire(hinge, link and _wiring_for(link))
            if link:
                generator_of(hinge).coefficients = link.offset + 0.0, link.ratio + 0.0


def renew_links(leaders: Iterable[Object], undo: ExitStack) -> None:
    """See to it that their followers read the limits that they have now."""
    by_leader = _followers_by_leader()
    links = {hinge: link_of(hinge) for leader in leaders for hinge in by_leader[leader]}
    set_links({one: link for one, link in links.items() if not _is_wired_as(one, link)}, undo)


def _is_wired_as(hinge: Object, link: Link) -> bool:
    curve = driver_of(hinge)
    return curve is not None and _wiring_of(curve) == _wiring_for(link)


def _wiring_for(link: Link) -> _Wiring:
    limit = link.leader and limit_of(link.leader)
    # A constraint that is added later gets its name in the user's language.
    name = limit.name if limit else pgettext_data("Limit Rotation")  # type: ignore[func-returns-value]
    constraint = f'constraints["{bpy.utils.escape_identifier(name)}"]'
    paths = {"angle": _ANGLE_PATH, "delta": f"delta_{_ANGLE_PATH}"}
    paths |= {variable: f"{constraint}.{field}" for variable, field in _LIMIT_VARIABLES.items()}
    variables = [(variable, link.leader, path) for variable, path in paths.items()]
    return _Wiring("SCRIPTED", f"{_SHOWN} - {link.start + 0.0!r}", variables)


def _wiring_of(curve: FCurve) -> _Wiring:
    driver = curve.driver
    targets = {variable.name: variable.targets[0] for variable in driver.variables}
    variables = [(name, cast(Object, one.id), one.data_path) for name, one in targets.items()]
    return _Wiring(driver.type, driver.expression, variables)


def _remember_driver(hinge: Object, undo: ExitStack) -> None:
    if (start := hinge.get(_OLD_START)) is not None:
        undo.callback(hinge.__setitem__, _OLD_START, start)
    if old := driver_of(hinge):
        shape = Shape(old)
        undo.callback(lambda: shape.give_to(driver_of(hinge)))
    undo.callback(_wire, hinge, _wiring_of(old) if old else None)


def _wire(hinge: Object, wiring: _Wiring | None) -> None:
    """Put a new driver in place of the one that it has, or with None just take that away."""
    animation = hinge.animation_data or hinge.animation_data_create()
    if old := driver_of(hinge):
        animation.drivers.remove(old)
    hinge.pop(_OLD_START, None)
    if wiring:
        _add_driver(hinge, wiring)
    clear_idle_animation(hinge)
    hinge.update_tag()


def _add_driver(hinge: Object, wiring: _Wiring) -> None:
    curve = cast(FCurve, hinge.driver_add(*ANGLE))
    curve.driver.type = wiring.type
    curve.driver.expression = wiring.expression
    for name, obj, path in wiring.variables:
        variable = curve.driver.variables.new()
        variable.name = name
        variable.targets[0].id = obj
        variable.targets[0].data_path = path
        variable.targets[0].use_fallback_value = name in _LIMIT_VARIABLES
    curve.keyframe_points.clear()  # Depending on Blender's version, it has keys or a modifier.
    if not curve.modifiers:
        curve.modifiers.new("GENERATOR")
