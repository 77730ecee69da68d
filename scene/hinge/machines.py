"""Which hinges belong together.

Two hinges are *tied* if one follows the other or hangs from it, however many others lie between.
A *machine* is all that shares a topmost parent, with the machines that it is tied to.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import bpy
from bpy.types import Object

from ..data.evaluation.relations import ancestors
from .links import driver_of
from .parts import is_hinge

_DIGITS = 9  # No number in a name is taken to be longer.

_Pair = tuple[Object, Object | None]


def tied_groups(hinges: Iterable[Object], more: Iterable[_Pair] = ()) -> list[list[Object]]:
    """Each of the hinges with all that are tied to it, in groups that have none in common.

    Any `more` pairs count as tied too.
    """
    everything = _all_hinges()
    pairs = [(hinge, find(hinge)) for hinge in everything for find in (source_of, _carrier_of)]
    return _connected(hinges, [*more, *pairs])


def machine_hinges(objects: Iterable[Object]) -> dict[Object, int]:
    """The hinges of the objects' machines, each after its carrier, and how many carry each."""
    if not (everything := _all_hinges()):
        return {}
    objects = list(objects)
    pairs = [(hinge, source_of(hinge)) for hinge in everything]
    pairs += _with_parents([*everything, *objects])
    found = {obj for group in _connected(objects, pairs) for obj in group}
    return _as_outline([hinge for hinge in everything if hinge in found])


def source_of(hinge: Object) -> Object | None:
    """The hinge that its driver reads. This is quicker than its link, and takes any driver."""
    curve = driver_of(hinge)
    variables = curve.driver.variables if curve else ()
    source = variables[0].targets[0].id if variables else None
    return source if isinstance(source, Object) and is_hinge(source) else None


def _all_hinges() -> list[Object]:
    return list(filter(is_hinge, bpy.data.objects))


def _carrier_of(hinge: Object) -> Object | None:
    return next(filter(is_hinge, ancestors(hinge)), None)


def _with_parents(objects: Iterable[Object]) -> Iterator[_Pair]:
    """Each of the objects and of their ancestors once, with its parent."""
    seen = set()
    for obj in objects:
        while obj and obj not in seen:
            seen.add(obj)
            yield obj, obj.parent
            obj = obj.parent


def _connected(starts: Iterable[Object], pairs: Iterable[_Pair]) -> list[list[Object]]:
    """The groups that one can reach from the `starts`, going either way between two of a pair."""
    neighbors = defaultdict(list)
    for first, second in pairs:
        if second is not None:
            neighbors[first].append(second)
            neighbors[second].append(first)
    seen = set()
    groups = []
    for start in starts:
        if start in seen:
            continue
        seen.add(start)
        group = [start]
        for obj in group:  # The list grows during the loop.
            new = [other for other in dict.fromkeys(neighbors[obj]) if other not in seen]
            seen.update(new)
            group += new
        groups.append(group)
    return groups


def _as_outline(hinges: list[Object]) -> dict[Object, int]:
    carried = defaultdict(list)
    for hinge in sorted(hinges, key=_place_by_name, reverse=True):
        carried[_carrier_of(hinge)].append(hinge)
    depths = {}
    stack = [(hinge, 0) for hinge in carried[None]]
    while stack:
        hinge, depth = stack.pop()
        depths[hinge] = depth
        stack += [(inner, depth + 1) for inner in carried[hinge]]
    return depths


def _place_by_name(obj: Object) -> str:
    """As in the Outliner, 2 comes before 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(_DIGITS), obj.name.casefold())
