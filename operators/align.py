"""Turning the selection until one direction points along another."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatVectorProperty
from bpy.types import Context, Event, Object

from ..core.align import aligning_turn
from ..core.checks import Array, RotationError, storable
from ..core.fit.resting import Rests
from ..scene.align import laid_down, shortfall
from ..scene.data.pointing import Reading
from ..scene.lay_flat import is_flat_face, resting, rests_of
from ..scene.resolve import resolve_pivot, within_float32
from ..scene.transforms.likeness import followers
from ..scene.transforms.objects import Objects
from .base import ChangingOperator, Result
from .eyedropper import Eyedropper
from .properties import AffectProperties, pivot_mode_property, pivot_property
from .viewport import live

_AXES = dict(zip("XYZ", ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)), strict=True))


def _direction_property(name: str, description: str, default: tuple[int, int, int]) -> Any:
    return FloatVectorProperty(
        name=name,
        description=description,
        default=default,
        subtype="XYZ",
        precision=4,
        options={"SKIP_SAVE"},
    )


def _switch(name: str, description: str, default: bool = False) -> Any:
    return BoolProperty(name=name, description=description, default=default, options={"SKIP_SAVE"})


_TARGET = "Target", "Set the way that the direction is to point, in world space"
_SQUARE = "Square Up", "Then turn about Z until the sides face along X and Y"
_FLOOR = "Rest on Floor", "Then move up or down until the lowest point is at Z = 0"


class AlignProperties(AffectProperties):
    direction: _direction_property(
        "Direction", "Set the direction to align, in world space", (0, 0, 1)
    )
    target: _direction_property(*_TARGET, (0, 0, 1))
    flip: _switch("Flip", "Point the direction the opposite way")
    about_axis: EnumProperty(
        name="Turn About",
        description="Hold the turn to one of the world's axes",
        items=[
            ("ANY", "Any", "Make the smallest turn", 0),
            *(
                (letter, letter, f"Turn about {letter} alone", number)
                for number, letter in enumerate("XYZ", 1)
            ),
        ],
        options={"SKIP_SAVE"},
    )
    about: _direction_property("About", "Hold the turn to this axis, unless it is zero", (0, 0, 0))
    pivot_mode: pivot_mode_property("POINT")
    pivot: pivot_property()
    use_square: _switch(*_SQUARE)
    use_floor: _switch(*_FLOOR)


class AlignOperator(AlignProperties, Eyedropper, ChangingOperator):
    @classmethod
    def poll(cls, context: Context) -> bool:
        # With no object selected, the click selects one.
        return context.mode == "OBJECT" or super().poll(context)

    def run(self, context: Context) -> None:
        if self.options.is_repeat_last:  # The clicked face has turned since.
            raise RotationError(f"{self.bl_label} cannot be repeated, because it needs a new click")
        selection = self.read(context)
        direction, target = (
            within_float32(self.direction, "direction"),
            within_float32(self.target, "target"),
        )
        about = _AXES.get(self.about_axis) or (
            within_float32(self.about, "axis") if any(self.about) else None
        )
        pivot = resolve_pivot(context, self, selection)
        turn, left = aligning_turn(direction, 0.0 - target if self.flip else target, pivot, about)
        turn = replace(turn, individual=self.pivot_mode == "INDIVIDUAL_ORIGINS")
        turn = laid_down(selection, turn, use_square=self.use_square, use_floor=self.use_floor)
        notes = selection.apply(turn, final=True) + selection.auto_key(context)
        self.warn(notes + shortfall("Selection", left) + self.ignored_options(context))

    def invoke(self, context: Context, event: Event) -> Result:
        for name, is_on in self.affect_from_scene(context).items():
            setattr(self, name, is_on)
        if self.properties.is_property_set("direction"):
            return self.execute(context)
        self._turning = _turning(context, self.only_parents)
        return self.begin(context)

    def turns(self, obj: Object) -> bool:
        """Whether a click on the object is one on what will turn."""
        return not self._turning or self.only_origins or obj in self._turning

    def choose(self, context: Context, reading: Reading) -> None:
        """Take the click on what is to turn."""
        if not self.turns(reading.owner):
            raise RotationError(f'"{reading.owner.name}" is not selected; click what is to turn')
        live.chosen, self._owner = reading.fit, reading.owner
        self._is_certain = bool(reading.fit.is_certain)

    def finish(self, context: Context) -> Result:
        if context.mode == "OBJECT" and not self._turning:
            self._owner.select_set(True)
            context.view_layer.objects.active = self._owner
            # Adjust Last Operation starts from the undo step before, and needs the selection there.
            bpy.ops.ed.undo_push(message="Select")
        result = self.execute(context)
        if "FINISHED" in result and not self._is_certain:
            self.report({"WARNING"}, "What was clicked does not pin its direction down")
        return result

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "flip")
        layout.row().prop(self, "about_axis", expand=True)
        if self.about_axis == "ANY" and any(self.about):
            layout.prop(self, "about")
        column = layout.column(align=True)
        column.prop(self, "use_square")
        column.prop(self, "use_floor")
        layout.prop(self, "target")
        layout.prop(self, "pivot_mode")
        self.draw_affect(context, layout)


class EXACT_ROTATE_OT_align(AlignOperator):
    bl_idname = "exact_rotate.align"
    bl_label = "Align"
    bl_description = "Click a face, edge or hole to turn, then another or press X, Y or Z"
    more_keys = (("NONE", "X  Y  Z  Align to an Axis"),)

    def prompt(self) -> str:
        if live.chosen is None:
            return "Click the face, edge or hole to align"
        return "Click what it is to line up with, or press X, Y or Z"

    def take(self, context: Context, reading: Reading) -> Result:
        if live.chosen is None:
            self.choose(context, reading)
            return {"RUNNING_MODAL"}
        self._is_certain &= bool(reading.fit.is_certain)
        return self._align(context, reading.fit.axis, reading.fit.kind == "PLANE")

    def take_key(self, context: Context, event: Event) -> Result:
        if live.chosen is None or event.type not in _AXES:
            return {"RUNNING_MODAL"}
        return self._align(context, np.array(_AXES[event.type]), is_sided=True)

    def _align(self, context: Context, target: Array, is_sided: bool) -> Result:
        """An edge or a hole points both ways, so it takes the nearer one."""
        chosen = live.chosen
        is_reversed = not (is_sided and chosen.kind == "PLANE") and chosen.axis @ target < 0
        self.direction = (0.0 - chosen.axis if is_reversed else chosen.axis).tolist()
        self.target, self.pivot = target.tolist(), storable(chosen.pivot).tolist()
        return self.finish(context)


class EXACT_ROTATE_OT_lay_flat(AlignOperator):
    bl_idname = "exact_rotate.lay_flat"
    bl_label = "Lay Flat"
    bl_description = "Click a face, and turn the selection until that rests on the floor"
    only_faces = True

    target: _direction_property(*_TARGET, (0, 0, -1))
    use_square: _switch(*_SQUARE, True)
    use_floor: _switch(*_FLOOR, True)

    def prompt(self) -> str:
        return "Click the face that is to lie on the floor"

    def begin(self, context: Context) -> Result:
        self._rests: dict[Object | None, Rests | None] = {}  # None stands for the selection.
        return super().begin(context)

    def offered(self, context: Context, found: list[Reading]) -> list[Reading]:
        planes, owner = [one for one in found if one.fit.kind == "PLANE"], found[0].owner
        if is_flat_face(found[0]) or not self.turns(owner):
            return planes
        key = owner if context.mode == "OBJECT" and not self._turning else None
        if key not in self._rests:
            part = Objects([owner]) if key else self.read(context)
            self._rests[key] = rests_of(*part.solid())
        return resting(self._rests[key], found[0]) + planes

    def take(self, context: Context, reading: Reading) -> Result:
        self.choose(context, reading)
        self.direction, self.pivot = reading.fit.axis.tolist(), storable(reading.fit.pivot).tolist()
        if reading.fit.kind == "REST":
            self.report({"INFO"}, "That was no flat face, so it rests as it would on a table")
        return self.finish(context)


def _turning(context: Context, only_parents: bool) -> set[Object]:
    """The objects that will turn, in the modes in which those are what one clicks on."""
    if context.mode != "OBJECT":
        return set(context.objects_in_mode if context.mode == "EDIT_MESH" else ())
    selected = dict.fromkeys(context.selected_objects, 0)
    return {*selected, *(() if only_parents else followers(selected))}
