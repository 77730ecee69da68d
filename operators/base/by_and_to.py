"""The two fields of Turn and Hinge in Adjust Last Operation.

Only `angle`, which is By, is stored and decides the turn. To is a view of it, through what the
click has measured. A class declares `TO` before `angle`, so that `angle` wins if a call has both.
"""

import math
from collections.abc import Callable

import numpy as np
from bpy.props import FloatProperty, StringProperty
from bpy.types import Context, UILayout

from ...core.protractor import Protractor
from ...core.turn import Turn, channel_degrees, typed_degrees
from ...scene.picking.arm_check import missed_angle
from ...scene.picking.arms import Arms
from ...scene.resolve import typed_angle
from ...scene.selection import Selection
from ...settings.properties import OUR_WORDS, Owner, draw_remark, fresh, switch
from ..modal.units import measured_text

_SHOWN_DECIMALS = 4  # By is a float32, which leaves To unsure in the fifth decimal of a degree.


def _to_of(owner: Owner) -> float:
    reached = _protractor_of(owner).after(math.degrees(owner.angle))
    return math.radians(round(reached, _SHOWN_DECIMALS) + 0.0)


def _set_to(owner: Owner, radians: float) -> None:
    degrees = typed_degrees(radians) if math.isfinite(radians) else math.nan  # `run` refuses that.
    owner.angle = math.radians(_protractor_of(owner).turn_to(degrees))


def _protractor_of(owner: Owner) -> Protractor:
    start = float(channel_degrees(np.array(owner.angle_from, np.float32)))
    return Protractor(owner.angle_name, start, -1.0 if owner.is_closing else 1.0)


NAME = fresh(StringProperty, "Measured", "Name the angle that the click has measured", True)
FROM = fresh(FloatProperty, "From", "Set the measured angle before the turn", True, subtype="ANGLE")
IS_CLOSING = switch("Closing", "Have a positive turn take from the measured angle", hidden=True)
TO = fresh(
    FloatProperty,
    "To",
    "Set the angle to end at",
    subtype="ANGLE",
    step=100,
    precision=6,
    get=_to_of,
    set=_set_to,
)


def remember(owner: Owner, protractor: Protractor) -> None:
    owner.angle_name = protractor.name
    owner.angle_from = math.radians(protractor.degrees)
    owner.is_closing = protractor.sign < 0


def forget(owner: Owner, context: Context | None = None) -> None:
    """Drop To, since what the click has measured no longer holds."""
    if hasattr(owner, "angle_name"):
        owner.angle_name = ""


def degrees_to_turn(operator: Owner) -> float:
    if operator.options.is_repeat_last:  # It starts from wherever the selection is now.
        forget(operator)
    return typed_angle(operator)


def check_for(
    owner: Owner, context: Context, selection: Selection, turn: Turn
) -> Callable[[], None]:
    """A function to call after the turn, which refuses if the model does not show what To does."""
    if not owner.angle_name:
        return lambda: None
    arms = Arms(context, selection, turn, {})
    holds = arms.check_for(_protractor_of(owner))

    def check() -> None:
        if holds(turn.degrees):
            return
        if not (arms.may_bend and owner.options.is_repeat):
            raise missed_angle(owner.angle_name)
        # Ticking an option in Adjust Last Operation has to work, even if To is lost by it.
        name = owner.angle_name.lower()
        owner.report({"WARNING"}, f"The editing options bend the {name}, so only By holds")
        forget(owner)

    return check


def draw(context: Context, layout: UILayout, owner: Owner) -> None:
    if not owner.angle_name:
        layout.prop(owner, "angle")
        return
    column = layout.column(align=True)
    column.prop(owner, "angle", text="By", text_ctxt=OUR_WORDS)
    column.prop(owner, "angle_to")
    start = measured_text(context.scene, math.degrees(owner.angle_from))
    draw_remark(column, f"{owner.angle_name} was {start}")
