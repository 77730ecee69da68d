"""Items that a constraint holds on some frames only, such as a prop that is thrown.

If its holder turns too, such an item is on its target without any change of its own, and would go
the old way once it is let go. So it is turned as if it were free.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import cast

import numpy as np
from bpy.types import ChildOfConstraint, Constraint, Object

from ...core.checks import Array
from ..data.actions.curves import is_animated
from ..data.evaluation.relations import moved_by, owner_of, targets_of
from ..data.evaluation.updates import update
from ..data.geometry.arrays import as_matrix, matrix_of
from ..data.notes import is_editable
from ..data.rollback.ways_back import change
from ..playback.hidden_scene import world_of
from ..transforms.base import Transforms
from ..transforms.objects import is_whole_child_of

_COPYING = ("COPY_LOCATION", "COPY_ROTATION", "COPY_TRANSFORMS")


@contextmanager
def letting_go(selection: Transforms) -> Iterator[dict[Constraint, int]]:
    """Within the block those constraints are off. It gives them, each with its item's row."""
    holds = _holds(selection)
    with ExitStack() as afterward:
        if holds:
            afterward.callback(update)
            for constraint in holds:
                change(constraint, "enabled", False, afterward)
            update()
            afterward.enter_context(selection.measured_anew())
        yield holds


@contextmanager
def keeping_grip(
    selection: Transforms, holds: dict[Constraint, int], undo: ExitStack
) -> Iterator[None]:
    """The free items turn within the block, and each Child Of then holds its own as it did."""
    links = list(filter(is_whole_child_of, holds))
    before = [_places(selection, link, holds[link]) for link in links]
    yield
    for link, old in zip(links, before, strict=True):
        _correct_inverse(link, old, _places(selection, link, holds[link]), undo)


def _holds(selection: Transforms) -> dict[Constraint, int]:
    """The constraints that come and go, and follow something that turns."""
    if selection.keeps_others:  # Those are kept in place by where the items are seen.
        return {}
    rows = {
        constraint: row
        for row, item in enumerate(selection.items)
        for constraint in item.constraints
        if _only_follows(constraint) and is_editable(item.id_data) and comes_and_goes(constraint)
    }
    targets = [target for constraint in rows for target in targets_of(constraint)]
    turning = {*selection.items, *moved_by(selection.items, targets)} if targets else set()
    return {link: row for link, row in rows.items() if not turning.isdisjoint(targets_of(link))}


def comes_and_goes(constraint: Constraint) -> bool:
    return constraint.enabled and is_animated(constraint, "influence")


def _only_follows(constraint: Constraint) -> bool:
    """Whether it takes its owner along with its target, and mixes in nothing else."""
    if constraint.type not in _COPYING:
        return is_whole_child_of(constraint)
    is_mixed = getattr(constraint, "mix_mode", "REPLACE") != "REPLACE"
    is_in_world = constraint.owner_space == constraint.target_space == "WORLD"
    return is_in_world and not (is_mixed or getattr(constraint, "use_offset", False))


def _places(selection: Transforms, link: Constraint, row: int) -> tuple[Array, Array, Array]:
    """The matrices of the target, of the free item, and of the item as Child Of is given it.

    The item's own scale is left out, since that may be zero.
    """
    rows = np.array([row])
    table = selection.table
    (free,) = selection.worlds(rows)
    turned = table.rotation_matrices(rows, table.current[1][rows])
    free[:3, :3] = selection.frames(rows).rotation @ turned
    item = selection.items[row]
    # A bone is given in the space of its armature.
    outer = np.eye(4) if isinstance(item, Object) else world_of(owner_of(item))
    return world_of(targets_of(link)[0]), free, np.linalg.pinv(outer) @ free


def _correct_inverse(
    link: Constraint, before: tuple[Array, ...], after: tuple[Array, ...], undo: ExitStack
) -> None:
    """Child Of acts on top of the free place, so its inverse must make up for the turn of that."""
    old_target, old_free, old_given = before
    target, free, given = after
    held = old_target @ matrix_of(cast(ChildOfConstraint, link).inverse_matrix) @ old_given
    turned = free @ np.linalg.pinv(old_free) @ held
    inverse = np.linalg.pinv(target) @ turned @ np.linalg.pinv(given)
    change(link, "inverse_matrix", as_matrix(inverse), undo)
