"""Adding hinges, opening them and changing them.

What is imported `as` itself takes no selection, and is a whole job as it is.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Object

from ...core.turn import Turn
from ..data.notes import Made, Note
from ..data.rollback.ways_back import all_or_nothing, undoable
from ..hinge.correcting import Correction
from ..hinge.following import follow as follow, set_free as set_free
from ..hinge.hang import hang
from ..hinge.joint import flip as flip, join
from ..hinge.limits import Limits, can_hold, set_limits, toggle_limits as toggle_limits
from ..hinge.links import driver_of, renew_links
from ..hinge.mounts import give_mounts
from ..hinge.moving import move_hinges as move_hinges
from ..hinge.parts import Rates, shown_degrees, within_limits
from ..hinge.sharing import rejoin, share_with_tied
from ..hinge.turning import Hinges, check_editable, hinges_by_row, split_by_hinges
from ..hinge.unhang import unhang as unhang
from ..hinge.upsets import check_not_upset
from ..playback.hidden_scene import hidden_scene, simulated
from ..selection import Options
from ..transforms.objects import Objects
from .move import Move

_FREE = "turns freely, because limits cannot span a whole turn"


def add_hinges(selection: Objects, turn: Turn, limits: Limits | None = None) -> Made:
    """See to it that the selection hangs from hinges on the line, and give those.

    They open to the turn's angle. With no angle or no `limits`, one that was there keeps its own.
    """
    with all_or_nothing() as undo:
        rates, notes = _hang_or_join(selection, turn, undo)
        if turn.degrees:
            # Each has its own way to go, so that is its rate for a turn of 1°.
            ways = {one: rate * turn.degrees - shown_degrees(one) for one, rate in rates.items()}
            notes += Move(selection, Hinges(ways, selection.items)).make(replace(turn, degrees=1.0))
        if selection.options.use_hinge:  # Its followers on the line count too.
            rates = dict(hinges_by_row(selection, turn).values()) | rates
        if limits:
            notes += _limit(selection, rates, limits, undo)
    return Made(list(rates), notes)


def swing(selection: Objects, turn: Turn, check: Callable[[], None]) -> list[Note]:
    """Turn the selection from where it stands, on hinges that are added if it lacks them."""
    with all_or_nothing() as undo:
        rates, notes = _hang_or_join(selection, turn, undo)
        return notes + Move(selection, Hinges(rates, selection.items)).make(turn, check)


def correct(selection: Objects, turn: Turn, wanted: dict[Object, Correction]) -> list[Note]:
    """Put the selection's hinges on other lines, and open them further by the turn's angle."""
    notes = move_hinges({hinge: new.line for hinge, new in wanted.items()})
    if turn.degrees:
        notes += Move(selection, Hinges(dict.fromkeys(wanted, 1.0), selection.items)).make(turn)
    return notes


def close(hinges: Sequence[Object], options: Options) -> list[Note]:
    """Take each to 0°, or as near as its limits allow."""
    ways = {hinge: within_limits(hinge, 0.0) - shown_degrees(hinge) for hinge in hinges}
    # Each has its own way to go, so that is its rate for a turn of 1°.
    turn = replace(Turn.at(np.zeros(3)), degrees=1.0)
    return Move(Objects(hinges, None, options), Hinges(ways, [])).make(turn)


def join_clips(hinges: Sequence[Object]) -> None:
    """Undo what Shift+D has done to the action that their originals share."""
    with undoable() as undo:
        rejoin([hinges], undo)


def _hang_or_join(selection: Objects, turn: Turn, undo: ExitStack) -> tuple[Rates, list[Note]]:
    """The hinges that make the turn, once all of the selection has one."""
    old, lacking = split_by_hinges(selection, turn)
    check_not_upset(old)
    if not lacking:
        return old, []
    if old and turn.has_one_line:
        notes = join(selection, turn, list(old), undo)
        new: Rates = {}
    else:
        scene = bpy.context.scene
        frames = sorted({scene.frame_start, scene.frame_current, scene.frame_end})
        with hidden_scene() as hidden:
            new, notes = hang(*lacking, hidden, frames, undo)
    share_with_tied(old | new, undo)
    return old | new, notes + simulated(selection.items)


def _limit(selection: Objects, rates: Rates, limits: Limits, undo: ExitStack) -> list[Note]:
    """A hinge that points against the axis gets the limits mirrored."""
    low, high = limits
    free = Hinges({hinge: 1.0 for hinge in rates if not driver_of(hinge)}, selection.items)
    undo.callback(free.restore)
    give_mounts(list(rates), undo)
    for hinge, rate in rates.items():
        check_editable(hinge)
        set_limits(hinge, limits if rate > 0 else (0.0 - high, 0.0 - low), undo)
    renew_links(rates, undo)
    for hinge in free.hinges:  # If the limits leave its angle out, it reads where they hold it.
        hinge.rotation_euler.z = math.radians(shown_degrees(hinge)) - hinge.delta_rotation_euler.z
    notes = free.check() + free.settle()
    return notes if can_hold(limits) else notes + [Note(hinge.name, _FREE) for hinge in rates]
