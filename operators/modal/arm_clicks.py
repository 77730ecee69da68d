"""The two clicks that give a protractor its arms."""

from bpy.types import Context

from ...core.checks import Array, RotationError
from ...core.fit.angles.arms import Arm
from ...core.fit.angles.edge_faces import Fate
from ...core.protractor import Protractor
from ...scene.picking.arms import Arms
from ...scene.picking.picker import Reading
from .eyedropper import UNDO, Eyedropper
from .interaction import Interaction
from .keymap import undo_item
from .viewport import live

_PROMPTS = {
    Fate.TURNS: "Click the face or edge that turns",
    Fate.STAYS: "Click the face or edge to measure it against",
}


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
