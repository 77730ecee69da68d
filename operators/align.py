"""Turning the selection until one direction points along another."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np
from bpy.types import Context, Object, UILayout

from ..core.align import Pointing
from ..core.checks import LETTERS, Array, RotationError, storable
from ..core.fit.click.wanted import Wanted
from ..core.fit.result import Fit
from ..core.turn import Turn, directions_for, triple
from ..core.vectors import toward
from ..scene.data.notes import misses_among
from ..scene.jobs.align import Aligned, align, own_axes
from ..scene.picking.lay_flat import RestingBody
from ..scene.picking.picker import Reading
from ..scene.resolve import resolve_pivot, within_float32
from ..scene.selection import Selection
from ..scene.transforms.ghost import followers
from ..scene.transforms.objects import Objects
from ..settings import properties
from ..settings.properties import switch
from .base import editing
from .base.click import ClickOperator
from .base.keys import has_keys
from .modal.eyedropper import UNDO, Click, Eyedropper
from .modal.interaction import Interaction, Result
from .modal.keymap import undo_item
from .modal.units import measured_text
from .modal.viewport import live

_TARGET = "New Direction", "Set the way that the direction is to point, in world space"
_SQUARE = "Square Up", "Then turn about Z until the sides face along X and Y"
_FLOOR = "Rest on Floor", "Then move up or down until the lowest point is at Z = 0"
_AXIS_HINT = "NONE", "X  Y  Z  Align to an Axis"


class _Turning:
    """The objects that will turn, in the modes in which those are what one clicks on."""

    def __init__(self, context: Context, only_origins: bool, only_parents: bool) -> None:
        self._only_origins = only_origins
        self.objects = set(context.objects_in_mode if context.mode == "EDIT_MESH" else ())
        if context.mode == "OBJECT":
            selected = dict.fromkeys(context.selected_objects, 0)
            self.objects = {*selected, *(() if only_parents else followers(selected))}

    def admits(self, obj: Object) -> bool:
        """Whether a click on the object counts as one on what will turn."""
        return not self.objects or self._only_origins or obj in self.objects

    def require(self, obj: Object) -> None:
        if not self.admits(obj):
            raise RotationError(f'"{obj.name}" is not selected; click what is to turn')


class AlignOperator(ClickOperator):
    """What Align and Lay Flat share."""

    direction: properties.direction(
        "Direction", "Set the world-space direction to align", (0, 0, 1)
    )
    target: properties.direction(*_TARGET, (0, 0, 1))
    flip: switch("Flip", "Point the direction the opposite way")
    about_axis: properties.choice(
        "Turn About",
        "Hold the turn to one of the world's axes",
        ("ANY", "Any", "Make the smallest turn"),
        *((letter, letter, f"Turn about {letter} alone") for letter in "XYZ"),
    )
    about: properties.direction("About", "Hold the turn to this axis, unless it is zero", (0, 0, 0))
    pivot_mode: properties.pivot_mode("POINT")
    pivot: properties.PIVOT
    use_move: switch("Move", "Then move the selection until the pivot lies on the new position")
    target_point: properties.point("New Position", "Set where the pivot moves to, in world space")
    use_square: switch(*_SQUARE)
    use_floor: switch(*_FLOOR)
    use_keys: properties.USE_KEYS
    only_origins: properties.ONLY_ORIGINS
    only_locations: properties.ONLY_LOCATIONS
    only_parents: properties.ONLY_PARENTS
    mirror: editing.MIRROR
    use_proportional_edit: editing.PROPORTIONAL
    proportional_edit_falloff: editing.FALLOFF
    proportional_size: editing.SIZE
    use_proportional_connected: editing.CONNECTED
    use_proportional_projected: editing.PROJECTED

    filled_by_click = "direction"
    is_aligning = True
    remark = ""  # on how the click was taken

    def run(self, context: Context) -> None:
        if self.options.is_repeat_last:  # The clicked face has turned since.
            raise RotationError(f"{self.bl_label} cannot be repeated, because it needs a new click")
        is_individual = self.pivot_mode == "INDIVIDUAL_ORIGINS"
        if is_individual and (self.use_move or self.use_square or self.use_floor):
            options = "Move, Square Up and Rest on Floor"
            raise RotationError(f"{options} need one pivot, not Individual Origins")
        selection = self.read(context)
        direction, target, pivot = self.what_to_align(context, selection)
        about = LETTERS.get(self.about_axis, self.about)
        held_to = _checked_direction(about, "axis")[None] if any(about) else None
        turn = replace(Turn.at(pivot), individual=is_individual)
        if self.use_move:
            shift = within_float32(self.target_point, "target point") - pivot
            turn = replace(turn, shift=triple(shift))
        pointing = Pointing(direction[None], target[None], held_to)
        done = align(
            selection, pointing, turn, use_square=self.use_square, use_floor=self.use_floor
        )
        self.conclude(context, done.notes, self._summary(context, done))

    def _summary(self, context: Context, done: Aligned) -> str:
        """The status bar shows only the last report, so the remark is part of this one."""
        text = f"Turned by {measured_text(context.scene, abs(done.degrees))}"
        if misses_among(done.notes):
            text += ", as far as it could be"
        return f"{text}. {self.remark}" if self.remark else text

    def what_to_align(self, context: Context, selection: Selection) -> tuple[Array, Array, Array]:
        """The direction that turns, where it is to point, and the pivot."""
        direction = _checked_direction(self.direction, "direction")
        target = _checked_direction(self.target, "target")
        pivot = resolve_pivot(context, self, selection)
        return direction, 0.0 - target if self.flip else target, pivot

    def sets_axes(self, context: Context) -> bool:
        """Whether the object's own axes turn, while its geometry stays."""
        return self.only_origins and context.mode == "OBJECT"

    def finish(self, context: Context, readings: list[Reading]) -> Result:
        """Make the turn that the clicks have filled in. The first was on what is to turn."""
        self.clicked = readings[0].owner.name_full
        self.take_keys_from_panel(context)
        result = self.execute(context)
        if "FINISHED" in result and not all(one.fit.is_certain for one in readings):
            self.report({"WARNING"}, "What was clicked does not pin its direction down")
        return result

    def take_motion(self, direction: Array, pivot: Array, to_point: Array) -> None:
        """Fill in the direction that turns, the point that it turns about, and where that goes."""
        self.direction = direction.tolist()
        self.pivot, self.target_point = storable(np.array([pivot, to_point])).tolist()

    def draw_own(self, context: Context, layout: UILayout) -> None:
        layout.prop(self, "flip")
        layout.row().prop(self, "about_axis", expand=True)
        column = layout.column(align=True)
        column.prop(self, "use_move")
        column.prop(self, "use_square")
        column.prop(self, "use_floor")
        if has_keys(context):
            layout.prop(self, "use_keys")

    def draw_numbers(self, layout: UILayout) -> None:
        layout.prop(self, "target")
        if self.use_move:
            layout.prop(self, "target_point")
        if self.about_axis == "ANY" and any(self.about):
            layout.prop(self, "about")
        layout.prop(self, "pivot_mode")


class EXACT_ROTATE_OT_align(AlignOperator):
    bl_idname = "exact_rotate.align"
    bl_label = "Align"
    bl_description = "Click a face, edge or hole, then where it is to go, or press X, Y or Z"
    icon = "SNAP_NORMAL"

    def interact(self, context: Context, pointer: Array) -> Interaction[Result]:
        turning = _Turning(context, self.only_origins, self.only_parents)
        eyedropper = Eyedropper(context, pointer, aside=self.aside(context))
        answer: Click | str = UNDO
        while answer == UNDO:
            live.chosen = None
            click = yield from eyedropper.click(
                "Click the face, edge or hole to align", [_AXIS_HINT]
            )
            first = click.reading
            turning.require(first.owner)
            live.chosen = first.fit
            answer = yield from self._ask_where_to(eyedropper)

        if not isinstance(answer, str):
            self._meet(first, answer.reading)
            return self.finish(context, [first, answer.reading])
        if self.only_origins:
            self._lay_own_axis(context, first, np.array(LETTERS[answer]))
        else:
            self._point_along(first.fit, np.array(LETTERS[answer]))
        return self.finish(context, [first])

    def _ask_where_to(self, eyedropper: Eyedropper) -> Interaction[Click | str]:
        prompt = "Click where it is to go, or press X, Y or Z"
        if self.only_origins:
            prompt = "Press X, Y or Z to lay that axis of the object along it"
        hints = _AXIS_HINT, (undo_item, "Back")
        return eyedropper.click_or_key(prompt, (*LETTERS, UNDO), hints)

    def _meet(self, first: Reading, second: Reading) -> None:
        """Faces and rims meet each other. An edge or a hole has no front, so it turns least."""
        if first.outward is not None and second.outward is not None:
            direction = first.outward
            target = second.outward
            self.flip = True
        else:
            direction = toward(first.fit.axis, second.fit.axis)
            target = second.fit.axis
        self.target = target.tolist()
        self.use_move = True
        self.take_motion(direction, first.fit.pivot, second.fit.pivot)

    def _point_along(self, fit: Fit, axis: Array) -> None:
        self.target = axis.tolist()
        direction = fit.axis if fit.has_side else toward(fit.axis, axis)
        self.take_motion(direction, fit.pivot, fit.pivot)

    def _lay_own_axis(self, context: Context, reading: Reading, axis: Array) -> None:
        """Turn one of the object's own axes along what was clicked, and put its origin there."""
        fit = reading.fit
        objects = Objects(context.selected_objects or [reading.owner])
        own = own_axes(objects) @ axis
        self.target = (fit.axis if fit.has_side else toward(fit.axis, own)).tolist()
        self.use_move = True
        self.take_motion(own, objects.median(), fit.pivot)


class EXACT_ROTATE_OT_lay_flat(AlignOperator):
    bl_idname = "exact_rotate.lay_flat"
    bl_label = "Lay Flat"
    bl_description = "Click a face, and turn the selection until that rests on the floor"
    icon = "TRIA_DOWN_BAR"

    target: properties.direction(*_TARGET, (0, 0, -1))
    use_square: switch(*_SQUARE, default=True)
    use_floor: switch(*_FLOOR, default=True)

    def interact(self, context: Context, pointer: Array) -> Interaction[Result]:
        turning = _Turning(context, self.only_origins, self.only_parents)
        bodies: dict[Object | None, RestingBody] = {}
        eyedropper = Eyedropper(
            context,
            pointer,
            aside=self.aside(context),
            offer=partial(self._sides, context, turning, bodies),
            wanted=Wanted.FACE,
            forget=bodies.clear,
        )
        prompt = "Click the face that is to lie on the floor"
        if self.only_origins:
            prompt = "Click the base that the object's own Z is to stand on"
        side = (yield from eyedropper.click(prompt)).reading
        if context.mode != "OBJECT":
            turning.require(side.owner)
        elif not turning.admits(side.owner):
            self.use_clicked = True
        if side.fit.kind == "REST":
            self.remark = "That was no face to stand on, so it rests as on a table"
        elif side.fit.axis @ side.sight > 0:
            self.remark = "That was taken for a scanned floor, so it ends face up"
        self.take_motion(side.fit.axis, side.fit.pivot, side.fit.pivot)
        return self.finish(context, [side])

    def _sides(
        self,
        context: Context,
        turning: _Turning,
        bodies: dict[Object | None, RestingBody],
        found: list[Reading],
    ) -> list[Reading]:
        """The sides that could go down. In the cache of `bodies`, None stands for the selection."""
        owner = found[0].owner
        is_taken = context.mode == "OBJECT" and not (turning.objects and turning.admits(owner))
        if not (is_taken or turning.admits(owner)):
            return [one for one in found if one.fit.kind == "PLANE"]
        key = owner if is_taken else None
        if key not in bodies:
            selection = Objects([owner]) if key else self.read(context)
            bodies[key] = RestingBody(selection.solid())
        return bodies[key].sides(found)

    def run(self, context: Context) -> None:
        if self.sets_axes(context) and not self.properties.is_property_set("use_floor"):
            self.use_floor = False  # The geometry is to stay where it is.
        super().run(context)

    def what_to_align(self, context: Context, selection: Selection) -> tuple[Array, Array, Array]:
        """If the face cannot turn to point down, the object's own down turns to it instead."""
        direction, target, pivot = super().what_to_align(context, selection)
        if not self.sets_axes(context):
            return direction, target, pivot
        return own_axes(cast(Objects, selection)) @ target, direction, selection.median()


def _checked_direction(value: Sequence[float], name: str) -> Array:
    return directions_for(None, within_float32(value, name), name)[0]
