"""The properties that the operators and the panel's settings share.

Files store an enum by its number, so the numbers here never change. On an operator, SKIP_SAVE
keeps one call from inheriting the values of the one before.
"""

from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, IntProperty
from bpy.types import UILayout

_ORIENTATIONS = (
    ("GLOBAL", "Global", "Take the axis in world space", "ORIENTATION_GLOBAL", 0),
    (
        "LOCAL",
        "Local",
        "Take the axis in the active object's or bone's space",
        "ORIENTATION_LOCAL",
        1,
    ),
    ("CURSOR", "Cursor", "Take the axis in the 3D cursor's space", "ORIENTATION_CURSOR", 2),
    ("VIEW", "View", "Take the axis in view space, with Z toward you", "ORIENTATION_VIEW", 3),
)
_PIVOT_MODES = (
    ("POINT", "Point", "Turn about a typed or picked point", "EMPTY_AXIS", 0),
    ("MEDIAN_POINT", "Median Point", "Turn about the selection's median point", "PIVOT_MEDIAN", 1),
    (
        "BOUNDING_BOX_CENTER",
        "Bounding Box Center",
        "Turn about the center of the selection's bounding box",
        "PIVOT_BOUNDBOX",
        2,
    ),
    ("CURSOR", "3D Cursor", "Turn about the 3D cursor", "PIVOT_CURSOR", 3),
    ("ACTIVE_ELEMENT", "Active Element", "Turn about the active element", "PIVOT_ACTIVE", 4),
    (
        "INDIVIDUAL_ORIGINS",
        "Individual Origins",
        "Turn each element about its own origin",
        "PIVOT_INDIVIDUAL",
        5,
    ),
)


def pivot_mode_property(default: str) -> Any:
    return EnumProperty(
        name="Pivot",
        description="Choose the point that the axis passes through",
        items=_PIVOT_MODES,
        default=default,
        options={"SKIP_SAVE"},
    )


def pivot_property() -> Any:
    return FloatVectorProperty(
        name="Point",
        description="Set a point on the axis, in world space",
        subtype="TRANSLATION",
        precision=5,
        options={"SKIP_SAVE"},
    )


class TurnProperties:
    axis: FloatVectorProperty(
        name="Axis",
        description="Set the direction of the axis, at any length but zero",
        default=(0, 0, 1),
        subtype="XYZ",
        precision=3,
        options={"SKIP_SAVE"},
    )
    angle: FloatProperty(
        name="Angle",
        description="Set how far to turn, counterclockwise when the axis points at you",
        subtype="ANGLE",
        step=100,
        precision=6,
        options={"SKIP_SAVE"},
    )
    orientation: EnumProperty(
        name="Orientation",
        description="Choose the space that the axis is given in",
        items=_ORIENTATIONS,
        options={"SKIP_SAVE"},
    )
    pivot_mode: pivot_mode_property("POINT")
    pivot: pivot_property()


class SourceProperties:
    source: EnumProperty(
        name="Source",
        description="Say where an invoked operator takes its unset properties from",
        items=(
            ("ARGUMENTS", "Arguments", "Use the arguments, and open a dialog if invoked", 0),
            ("DIALOG", "Dialog", "Start from the panel, and open a dialog", 1),
            ("PANEL", "Panel", "Read the panel at the click, and keep it up to date", 2),
            ("PANEL_BACK", "Panel, Back", "The same, with the angle reversed", 3),
        ),
        options={"HIDDEN", "SKIP_SAVE"},
    )


class HingeProperties:
    use_hinge: BoolProperty(
        name="Existing Hinge",
        description="Use the hinge that the selection has on this axis, if it has one",
        options={"HIDDEN", "SKIP_SAVE"},
    )


class LevelProperties:
    only_locations: BoolProperty(
        name="Locations",
        description="Move the origins round the axis, and leave the rotations as they are",
        options={"SKIP_SAVE"},
    )


class AffectProperties(LevelProperties):
    only_origins: BoolProperty(
        name="Origins",
        description="Turn the objects' own axes, and leave their geometry in place",
        options={"SKIP_SAVE"},
    )
    only_parents: BoolProperty(
        name="Parents",
        description="Leave the children that are not selected in place",
        options={"SKIP_SAVE"},
    )


class RotateProperties:
    use_shape_keys: BoolProperty(
        name="Shape Keys",
        description="Turn every shape key along with the basis",
        default=True,
        options={"SKIP_SAVE"},
    )


class CopyProperties:
    # Soft limits only: a hard one would clamp a script's value without a word.
    count: IntProperty(
        name="Count",
        description="Set how many copies to add",
        default=1,
        soft_min=1,
        soft_max=100,
        options={"SKIP_SAVE"},
    )
    distance: FloatProperty(
        name="Distance",
        description="Set how far the copies rise along the axis",
        subtype="DISTANCE",
        precision=4,
        options={"SKIP_SAVE"},
    )
    spacing: EnumProperty(
        name="Spacing",
        description="Choose what the angle and the distance measure",
        items=(
            ("STEP", "Step", "Put each copy the angle and the distance beyond the last", 0),
            ("TOTAL", "Total", "Spread the copies over the angle and the distance", 1),
        ),
        options={"SKIP_SAVE"},
    )
    linked: BoolProperty(
        name="Linked",
        description="Let object copies share their data with the original",
        options={"SKIP_SAVE"},
    )


class AnimateProperties:
    frame_start: IntProperty(
        name="Frame Start",
        description="Start the turn on this frame",
        default=1,
        options={"SKIP_SAVE"},
    )
    frame_end: IntProperty(
        name="End", description="End the turn on this frame", default=250, options={"SKIP_SAVE"}
    )
    method: EnumProperty(
        name="Method",
        description="Choose where the keys go",
        items=(
            ("HINGE", "Hinge", "Add an Empty on the axis, with one keyed angle to retime", 0),
            ("BAKE", "Bake", "Key the objects on every frame, for exporters and game engines", 1),
        ),
        options={"SKIP_SAVE"},
    )
    easing: EnumProperty(
        name="Easing",
        description="Choose how the speed changes",
        items=(
            ("LINEAR", "Linear", "Turn at an even speed", 0),
            ("SMOOTH", "Smooth", "Start and stop gently", 1),
        ),
        options={"SKIP_SAVE"},
    )
    loop: BoolProperty(
        name="Loop",
        description="Reach the angle one frame after the end, and go on turning at that speed",
        options={"SKIP_SAVE"},
    )


def draw_line(layout: UILayout, owner: TurnProperties) -> None:
    """The orientation and the pivot."""
    layout.prop(owner, "orientation")
    layout.prop(owner, "pivot_mode")
    if owner.pivot_mode == "POINT":
        layout.prop(owner, "pivot")


def draw_copy(layout: UILayout, owner: CopyProperties, can_link: bool) -> None:
    column = layout.column(align=True)
    column.prop(owner, "count")
    if owner.count > 0:
        row = column.row()
        row.alignment = "RIGHT"
        row.label(text=f"{owner.count + 1:,} with the original")
    layout.prop(owner, "distance")
    layout.row().prop(owner, "spacing", expand=True)
    if can_link:
        layout.prop(owner, "linked")


def draw_method(layout: UILayout, owner: AnimateProperties, can_hinge: bool) -> None:
    if can_hinge:
        layout.row().prop(owner, "method", expand=True)
    row = layout.row()
    row.active = not owner.loop
    row.prop(owner, "easing", expand=True)
    layout.prop(owner, "loop")


def draw_frames(layout: UILayout, owner: AnimateProperties) -> None:
    column = layout.column(align=True)
    column.prop(owner, "frame_start")
    column.prop(owner, "frame_end")
