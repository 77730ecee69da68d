"""Hinges that go round and round, and the wheels on them.

A hinge is an *axle* if it spins or rolls, or lies level through something round. Any other hinge of
the same wheel has to carry the axle, or that would wobble.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from itertools import compress, filterfalse

import numpy as np
from bpy.types import FCurve, Object

from ...core.checks import Array
from ...core.fit.round.outline import is_all_round
from ..data.actions.curves import SAMPLED
from ..data.evaluation.relations import children_by_parent
from ..data.geometry.shown import solids_of
from .links import leaders_of
from .parts import (
    angle_key_curves,
    hinges_holding,
    is_part,
    line_array_of,
    line_of,
    nearest_hinge,
    role_of,
)

_MUCH_LATER = 100_000  # In so many frames, even a slow loop makes a whole turn.
_LEVEL = math.sin(math.radians(45))  # A wheel on a slope has its axle no steeper than this.
ALONG = math.cos(math.radians(45))  # Two axes that are nearer than this run along each other.
_WHOLE_TURN = math.radians(359.9)  # Float32 may store a whole turn as a little less.


def axles_among(hinges: Collection[Object]) -> set[Object]:
    spinning = set(filter(spins, hinges))
    level = [one for one in hinges if one not in spinning and abs(line_of(one)[0][2]) < _LEVEL]
    clouds = points_of_all(loads_of(level)) if level else []
    lines = map(line_array_of, level)
    return spinning.union(compress(level, map(is_all_round, clouds, lines)))


def spins(hinge: Object) -> bool:
    """Whether its keys loop, were rolled or span a whole turn. A follower goes by its leader's."""
    *_, first = hinge, *leaders_of(hinge)
    return runs_by_itself(first) or any(map(_spans_a_turn, angle_key_curves(first)))


def runs_by_itself(hinge: Object) -> bool:
    """Whether its keys loop or were rolled, so that one more would spoil them."""
    return any(
        keeps_turning(curve) or any(key.type == SAMPLED for key in curve.keyframe_points)
        for curve in angle_key_curves(hinge)
    )


def followers_for(objects: Iterable[Object], leader: Object) -> dict[Object, Object | None]:
    """For each, its nearest hinge. But a wheel follows another's steering with its own steering."""
    found = {obj: nearest_hinge(obj) for obj in objects}
    if not any(role_of(child) == "Mount" for child in leader.children):
        return found
    way = line_of(leader)[0]
    for obj in filterfalse(is_part, found):
        holding = hinges_holding(obj)[:2]
        if [abs(line_of(hinge)[0] @ way) > ALONG for hinge in holding] == [False, True]:
            found[obj] = holding[1]
    return found


def keeps_turning(curve: FCurve) -> bool:
    """Whether its keys loop, and so get a whole turn further in the end."""
    last = curve.range()[1]
    further = curve.evaluate(last + _MUCH_LATER) - curve.evaluate(last)
    return curve.driver is None and abs(further) > math.tau


def _spans_a_turn(curve: FCurve) -> bool:
    return bool(np.ptp([key.co.y for key in curve.keyframe_points]) > _WHOLE_TURN)


def loads_of(hinges: Sequence[Object]) -> list[list[Object]]:
    """For each, what hangs from it and all that is parented to that, short of further hinges."""
    children = children_by_parent()
    loads = []
    for hinge in hinges:
        load = [hinge]
        for obj in load:  # The list grows during the loop.
            load += [one for one in children[obj] if not is_part(one) or role_of(one) == "Scale"]
        loads.append([obj for obj in load if not is_part(obj)])
    return loads


def points_of_all(groups: Sequence[Sequence[Object]]) -> list[Array]:
    """For each group, the points (n, 3) that the viewport shows of it."""
    return [solid.mesh()[0] if solid.shapes else np.empty((0, 3)) for solid in solids_of(groups)]
