"""Selected points, with all that the editing options add to their turn."""

from functools import cached_property, partial
from typing import cast

import bpy
import numpy as np
from bpy.types import Armature, Context

from ...core.editing.mirror import MIRROR_REACH
from ...core.turn import Turn
from ..data.geometry.arrays import rows_of
from ..data.notes import Note, Remark
from ..data.rollback.ways_back import at_the_end, undoable
from ..points.base import Points
from ..points.bones import BonesPart
from ..points.mesh.edit_mode import MeshPart
from ..points.part import PlainPart, SelectionPart
from ..points.shape_keys import is_shape_locked
from ..selection import Editing, Turnable
from .edit_bones import MirroredBones
from .face_attributes import corrects_faces
from .merging import merge, merge_and_split
from .mesh import MeshSurroundings, mirror_axes
from .point_lists import ListSurroundings
from .surroundings import Surroundings, clipping_walls, pulls

_HELD = "Clipping or Mirror Editing kept some of the selection from the exact turn"


def has_options_on(selection: Points) -> bool:
    """Whether the editing options can make any difference to its turn."""
    editing = selection.options.editing
    if editing is None or (editing.is_aligning and all(map(_is_whole_mesh, selection.parts))):
        return False
    merges = isinstance(selection.parts[0], MeshPart) and _tools().use_mesh_automerge
    return merges or any(_has_rules(part, editing) for part in selection.parts)


def _tools() -> bpy.types.ToolSettings:
    return bpy.context.scene.tool_settings


def _is_whole_mesh(part: SelectionPart) -> bool:
    return isinstance(part, MeshPart) and len(part) == len(part.bm.verts)


def _has_rules(part: SelectionPart, editing: Editing) -> bool:
    if isinstance(part, BonesPart):
        return cast(Armature, part.obj.data).use_mirror_x
    if editing.proportion or clipping_walls(part.obj):
        return True
    if not isinstance(part, MeshPart):
        return False
    return (editing.mirror and any(mirror_axes(part.mesh))) or corrects_faces(part.obj)


class EditedPoints(Turnable):
    """It turns in place of the `selection`, whose proportional size may change meanwhile."""

    def __init__(self, selection: Points) -> None:
        self._selection = selection
        self._moving: Points | None = None
        self._made_for: object = None

    @cached_property
    def _parts(self) -> list[SelectionPart]:
        """Those that can move. Without Connected Only, a part with no selection can too."""
        selected = self._selection.unlocked()
        proportion = self._selection.proportion
        if proportion is None or proportion.is_connected:
            return selected
        return [part for part in self._selection.every_part if not is_shape_locked(part.obj)]

    @cached_property
    def _surroundings(self) -> dict[SelectionPart, Surroundings]:
        options = self._selection.options
        ruled = [part for part in self._parts if _has_rules(part, options.editing)]
        meshes = [MeshSurroundings(one, options) for one in ruled if isinstance(one, MeshPart)]
        lists = [ListSurroundings(one, options) for one in ruled if isinstance(one, PlainPart)]
        return {one.part: one for one in (*meshes, *lists)}

    def moving_parts(self, is_individual: bool) -> list[SelectionPart]:
        """All that moves. They are read anew, so everything must stand as it was."""
        everything = list(self._surroundings.values())
        found = pulls(everything, self._selection.proportion, is_individual)
        moving = {one.part: one.moving(pull) for one, pull in zip(everything, found, strict=True)}
        for part in self._parts:
            if isinstance(part, BonesPart) and _has_rules(part, self._selection.options.editing):
                moving[part] = MirroredBones(part.obj)
        return [moving.get(part, part) for part in self._parts]

    def apply(self, turn: Turn, *, final: bool = False) -> list[Note]:
        wanted = self._selection.proportion, turn.individual
        if wanted != self._made_for:
            self.restore()
            self._moving = type(self._selection)(self.moving_parts(turn.individual))
            self._made_for = wanted
        notes = self._selection.notes + self._moving.apply(turn, final=final)
        if self._selection.options.editing.is_aligning:
            notes += [Remark(part.name, _HELD) for part in self._parts if self._is_held(part, turn)]
        return list(dict.fromkeys(notes))

    def _is_held(self, part: SelectionPart, turn: Turn) -> bool:
        """Whether the selected vertices are anywhere else than the turn alone would put them."""
        if not isinstance(part, MeshPart) or part not in self._surroundings or not len(part):
            return False
        around = self._surroundings[part]
        exact = part.motion(turn, turn.degrees).points(around.points[around.is_selected])
        gaps = np.abs(rows_of(vert.co for vert in part.verts) - exact)
        return bool(gaps.max() > MIRROR_REACH)

    def restore(self) -> None:
        if self._moving:
            self._moving.restore()

    def auto_key(self, context: Context) -> list[Note]:
        return self._moving.auto_key(context)

    def settle(self) -> list[Note]:
        meshes = [part for part in self._parts if isinstance(part, MeshPart)]
        if meshes and _tools().use_mesh_automerge:
            with undoable() as undo:  # Merging has no way back.
                at_the_end(partial(self._merge, meshes), undo)
        return []

    def _merge(self, meshes: list[MeshPart]) -> None:
        if _tools().use_mesh_automerge_and_split:
            merge_and_split([part.obj for part in meshes], self._selection.options.editing)
            return
        for part in meshes:
            around = cast(MeshSurroundings | None, self._surroundings.get(part))
            merge(part, around.image_verts() if around else [])
