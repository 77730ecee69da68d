"""Asking how far to turn, either by an angle or to one."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from bpy.types import Context, Event

from ...core.checks import Array, RotationError
from ...core.fit.angles.arms import Arm
from ...core.fit.angles.edge_faces import Fate
from ...core.protractor import Protractor
from ...core.turn import Turn
from ...scene.jobs.move import Move
from ...scene.picking.arm_check import missed_angle
from ...scene.picking.arms import Arms, Measured
from ...scene.picking.picker import Reading
from .angle_question import AngleQuestion
from .display import Hint
from .eyedropper import UNDO, Click, Eyedropper
from .interaction import Interaction
from .keymap import is_plain_press, undo_item
from .units import angle_text, measured_text
from .viewport import Readout, live
from .views import pointer_of

# Blender's own rotation picks a base point with this key. A would be lost to typing `atan(1/12)`.
_ARMS_KEY = "B"
_TRIAL_DEGREES = 10.0  # This is far enough for a miss to show.
_BENT = "The editing options bend a face at this edge, so it keeps no one angle"
_PROMPTS = {
    Fate.TURNS: "Click the face or edge that turns",
    Fate.STAYS: "Click the face or edge to measure it against",
}


class _Offer(NamedTuple):
    protractor: Protractor
    holds: Callable[[float], bool]  # whether the model has followed a turn by so many degrees


class ProtractorQuestion(AngleQuestion):
    """By and To are two views of one turn. Typing and snapping go to the one that is active.

    An edge can have two angles for To. Tab goes from By to each of them, and back to By.
    """

    hints = ((f"EVENT_{_ARMS_KEY}", "Pick Arms"), *AngleQuestion.hints)

    def __init__(self, context: Context, move: Move, turn: Turn, arms: Arms, click: Click) -> None:
        super().__init__(context, move, turn, click.view, click.pointer)
        self._arms = arms
        found, self._lack = self.measure(click)
        self._offer(filter(None, (found, found and found.other)))
        self._is_to = False
        self._is_held = False  # whether the angle was typed in another field
        self._came_from_to = False

    def measure(self, click: Click) -> Measured:
        return self._arms.of_line(click.reading, live.middle)

    def _offer(self, protractors: Iterable[Protractor]) -> None:
        """Each gets its check, which has to be made while nothing is turned."""
        self._offered = [_Offer(one, self._arms.check_for(one)) for one in protractors]
        self._place = 0

    @property
    def protractor(self) -> Protractor | None:
        return self._offered[self._place].protractor if self._offered else None

    def ask_by_or_to(self) -> Interaction[float]:
        """The turn in radians. The key for the arms takes it back, and asks for their clicks."""
        if self._arms.may_bend and self._offered:
            self._drop_what_bends()
        while True:
            self._show_readout()
            event = yield from self.until_confirmed()
            if not self.is_detour(event):
                self._check_protractor()
                return self.radians
            self.take_back()
            is_for_to = event.type == "TAB"  # An event lasts only until the next one.
            clicked = yield from click_arms(self.context, self._arms, pointer_of(event))
            if clicked:
                self._offer([clicked])
            self._is_to = is_for_to and bool(clicked)
            self._is_held = self._came_from_to = False
            self.start_over()

    def _drop_what_bends(self) -> None:
        """Under a mirror or proportional editing, the other face of a corner may not stay."""
        self._show(replace(self.turn, degrees=_TRIAL_DEGREES))
        self._offered = [one for one in self._offered if one.holds(_TRIAL_DEGREES)]
        self._lack = "" if self._offered else _BENT
        self._show(replace(self.turn, degrees=0.0))

    def all_hints(self) -> tuple[Hint, ...]:
        names = [one.protractor.name for one in self._offered]
        fields = f"By, {' or '.join(names)}" if len(names) > 1 else "By or To"
        return ("EVENT_TAB", fields), *self.hints

    def is_detour(self, event: Event) -> bool:
        """To needs two arms, so Tab asks for them too if there are none."""
        is_in_word = self.typed.text[-1:].isalpha()
        is_for_arms = event.type == _ARMS_KEY and not is_in_word
        is_for_to = event.type == "TAB" and not self._offered
        return (is_for_arms or is_for_to) and is_plain_press(event)

    def follow(self, event: Event) -> None:
        if event.type == "TAB" and is_plain_press(event):
            self._switch()
        else:
            self._is_held = self._is_held and event.type != "BACK_SPACE"
            super().follow(event)
        self._show_readout()

    def angle_header(self) -> str:
        scene = self.context.scene
        by = self._field("By", self._by_text(), not self._is_to)
        if self.protractor is None:
            return "    |    ".join(filter(None, (by, self._lack)))
        to = self._field("To", measured_text(scene, self._reached()), self._is_to)
        start = measured_text(scene, self.protractor.degrees)
        return f"{self.protractor.name} from {start}    |    {by}    {to}"

    def wanted_radians(self, event: Event) -> float | None:
        if self._is_held and not self.typed.text:
            return None
        self._came_from_to = self._is_to
        if not self._is_to:
            return super().wanted_radians(event)
        if not self.typed.text:
            end = self.snapped(self.protractor.after(self.circling.degrees), event)
        elif (typed := self.typed.radians()) is not None:
            end = math.degrees(typed)
        else:
            return None
        return math.radians(self.protractor.turn_to(end))

    def _check_protractor(self) -> None:
        """Refuse a To that the model has missed. After a By, that leaves no To to adjust."""
        if self.protractor is None:
            return
        # No turn at all would tell nothing of one that is typed in Adjust Last Operation.
        self._show(replace(self.turn, degrees=self.turn.degrees or _TRIAL_DEGREES))
        if self._offered[self._place].holds(self._turned()):
            return
        if self._came_from_to:
            raise missed_angle(self.protractor.name)
        self._offered = []

    def _switch(self) -> None:
        """As in Blender's own typing, what was typed stays until something else is."""
        place = self._place + 1 if self._is_to else 0
        self._is_to = place < len(self._offered)
        if self._is_to:
            self._place = place
        self._is_held = self._is_held or bool(self.typed.text)
        self.typed.clear()

    def _field(self, label: str, value: str, is_active: bool) -> str:
        return self.field_text(label, value) if is_active else f"{label}: {value}"

    def _by_text(self) -> str:
        text_of = measured_text if self._is_to else angle_text
        return text_of(self.context.scene, self.turn.degrees)

    def _reached(self) -> float:
        return self.protractor.after(self._turned())

    def _turned(self) -> float:
        """A hinge's limits or its lock may hold the turn back."""
        if (hinges := self.move.hinges) is None:
            return self.turn.degrees
        hinge = self._arms.hinge
        return hinges.rates[hinge] * hinges.opened_by(hinge)

    def _show_readout(self) -> None:
        live.readout = None
        if self.protractor:
            reached = self._reached()
            to = f"{self.protractor.name} {measured_text(self.context.scene, reached)}"
            lines = to, f"By {self._by_text()}"
            live.readout = Readout(self.protractor, reached, lines, 0 if self._is_to else 1)


class MovedHingeQuestion(ProtractorQuestion):
    """For a hinge that is shown on a new line. No arms are picked, as that would take it back."""

    hints = AngleQuestion.hints

    def measure(self, click: Click) -> Measured:
        return self._arms.of_hinge(click.reading.owner, live.middle - self.turn.pivot)

    def is_detour(self, event: Event) -> bool:
        return False

    def angle_header(self) -> str:
        return f"{super().angle_header()}    |    The hinge moves to this line"


def click_arms(context: Context, arms: Arms, pointer: Array) -> Interaction[Protractor | None]:
    """Undoing takes back the first click, and before that gives None."""
    eyedropper = Eyedropper(context, pointer, offer=_faces_and_edges)
    while True:
        live.arm = None
        if not (moving := (yield from _click_arm(eyedropper, arms, Fate.TURNS))):
            return None
        live.arm = moving.direction
        if fixed := (yield from _click_arm(eyedropper, arms, Fate.STAYS)):
            return arms.between(moving, fixed)


def _click_arm(eyedropper: Eyedropper, arms: Arms, fate: Fate) -> Interaction[Arm | None]:
    """A click that makes no arm is answered in the header, and asked for again."""
    prompt = _PROMPTS[fate]
    while True:
        answer = yield from eyedropper.click_or_key(prompt, [UNDO], [(undo_item, "Back")])
        if isinstance(answer, str):
            return None
        try:
            return arms.clicked(answer.reading, fate)
        except RotationError as error:
            prompt = f"{error}. {_PROMPTS[fate]}"


def _faces_and_edges(found: list[Reading]) -> list[Reading]:
    return [reading for reading in found if reading.fit.kind in ("PLANE", "LINE")]
