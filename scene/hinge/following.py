"""Having hinges follow another, setting them free, and keeping a train right through a flip."""

import math
from collections.abc import Sequence
from contextlib import ExitStack

from bpy.types import Object

from ...core.checks import EPS32, RotationError
from ..data.actions.curves import moves
from ..data.evaluation.relations import moved_by
from ..data.evaluation.updates import evaluated
from ..data.notes import Note
from ..data.rollback.ways_back import change, undoable
from ..playback.hidden_scene import simulated
from ..transforms.simulations import discard_caches, simulations_moved_by
from .links import Link, check_undriven, driver_of, followers_of, link_of, next_in_train, set_links
from .parts import angle_key_curves, limit_of, opening_of, shown_degrees
from .sharing import kept_apart, share_with_tied
from .spare_slots import release_slots
from .upsets import check_not_upset

_KEYS_REST = "its own keys are kept, but do not play while it follows"
_KEYS_PLAY = "its own keys play again from the next change of frame"


def follow(hinges: Sequence[Object], leader: Object, ratio: float) -> list[Note]:
    """From where they all stand, each is to turn `ratio` times as far as the leader."""
    check_not_upset([*hinges, leader])
    _check_no_circle(hinges, leader)
    _check_drivers_are_links(hinges)
    with undoable() as undo, evaluated([*hinges, leader]):
        start = _shown_channel(leader)
        set_links({one: Link(leader, ratio, _shown_channel(one), start) for one in hinges}, undo)
        share_with_tied([leader], undo)
        if moves(leader):
            discard_caches(simulations_moved_by(hinges))
    notes = [Note(hinge.name, _KEYS_REST) for hinge in hinges if angle_key_curves(hinge)]
    return notes + kept_apart(hinges, leader) + simulated(hinges)


def _check_drivers_are_links(hinges: Sequence[Object]) -> None:
    """A driver that the user has made is never replaced."""
    for hinge in hinges:
        if link_of(hinge) is None:
            check_undriven(hinge)


def _check_no_circle(hinges: Sequence[Object], leader: Object) -> None:
    """Blender also counts it as a circle if a follower carries its leader."""
    if leader in hinges:
        raise RotationError(f'"{leader.name}" cannot follow itself; that would make a circle')
    if moved_by(hinges, [leader]):
        name = next(hinge.name for hinge in hinges if moved_by([hinge], [leader]))
        cause = f'"{name}" already moves "{leader.name}"'
        raise RotationError(f"{cause}, so to follow it would make a circle")


def set_free(hinges: Sequence[Object]) -> list[Note]:
    """Each that follows another stays at the angle that it has."""
    _check_drivers_are_links(hinges)
    followers = list(filter(driver_of, hinges))
    with undoable() as undo, evaluated(followers):
        set_links(dict.fromkeys(followers), undo)
        release_slots(followers, undo)
    return [Note(hinge.name, _KEYS_PLAY) for hinge in followers if angle_key_curves(hinge)]


def free_followers(leader: Object) -> list[Note]:
    """For a leader that is about to be removed."""
    followers = next_in_train(leader)
    reason = "stays at its angle, and no longer follows a hinge"
    return [Note(hinge.name, reason) for hinge in followers] + set_free(followers)


def reverse_links(hinge: Object, undo: ExitStack) -> None:
    """The hinge's axis is reversed, so change signs until gears that meshed mesh again.

    A follower then moves as it did. A hinge that only leads takes its whole train the other way.
    """
    put_aside = 2 * hinge.delta_rotation_euler.z  # This part of its angle keeps its sign.
    links = {}
    for follower in next_in_train(hinge):
        link = link_of(follower)
        links[follower] = link._replace(ratio=-link.ratio, start=-link.start - put_aside)
    if own := link_of(hinge):
        links[hinge] = own._replace(ratio=-own.ratio, offset=-own.offset - put_aside)
    set_links(links, undo)
    for limit in filter(None, map(limit_of, [hinge] if own else followers_of([hinge]))):
        low, high = limit.min_z, limit.max_z
        change(limit, "min_z", 0.0 - high, undo)
        change(limit, "max_z", 0.0 - low, undo)


def _shown_channel(hinge: Object) -> float:
    """What its Z rotation would be if it held the angle that the limits let it stand at."""
    shown = math.radians(shown_degrees(hinge))
    is_held = not math.isclose(shown, opening_of(hinge), rel_tol=EPS32, abs_tol=EPS32)
    return shown - hinge.delta_rotation_euler.z if is_held else hinge.rotation_euler.z
