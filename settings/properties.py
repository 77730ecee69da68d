"""The properties that several operators, or an operator and the sidebar, have in common.

A class takes one with a line such as `axis: properties.AXIS`. Files store an enum by its number, so
the numbers here never change.
"""

from collections.abc import Callable
from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, IntProperty
from bpy.types import UILayout

from ..core.keys.easing import LOOPING

Owner = Any  # an operator, or the sidebar's settings

# Blender translates any label that its own catalog has, whatever we mean by it: Back as the rear
# side, and Spin as its modeling tool. Under a context of their own, our words stay as they are.
OUR_WORDS = "Exact Rotate"
_BLENDERS_WORDS = "*"
# The properties with these labels are as Blender's own, so they are translated along with those.
_AS_IN_BLENDER = (
    *("Axis", "Angle", "Orientation", "Pivot", "Shape Keys", "Frame Start", "End"),
    *("Origins", "Locations", "Parents", "Mirror Editing", "Proportional Editing"),
    *("Proportional Falloff", "Proportional Size", "Connected", "Projected (2D)"),
)


def fresh(kind: Callable, name: str, description: str, hidden: bool = False, **more: object) -> Any:
    """A property that starts from its default in each call, not from the value of the last."""
    options = {"SKIP_SAVE", "HIDDEN"} if hidden else {"SKIP_SAVE"}
    words = _BLENDERS_WORDS if name in _AS_IN_BLENDER else OUR_WORDS
    return kind(
        name=name, description=description, options=options, translation_context=words, **more
    )


def with_update(shared: Any, update: Callable) -> Any:
    """One of the properties below, which calls a function when it is changed."""
    return shared.function(**shared.keywords, update=update)


def switch(name: str, description: str, **more: Any) -> Any:
    return fresh(BoolProperty, name, description, **more)


def point(name: str, description: str) -> Any:
    return fresh(FloatVectorProperty, name, description, subtype="TRANSLATION", precision=5)


def direction(name: str, description: str, default: tuple[int, int, int], digits: int = 4) -> Any:
    shown = {"subtype": "XYZ", "precision": digits}
    return fresh(FloatVectorProperty, name, description, False, default=default, **shown)


def choice(name: str, description: str, *items: tuple[str, ...], **more: Any) -> Any:
    """Each item is an identifier, a label, a tooltip and perhaps an icon. Add new ones last."""
    numbered = [(*item, number) for number, item in enumerate(items)]
    return fresh(EnumProperty, name, description, items=numbered, **more)


def pivot_mode(default: str) -> Any:
    return choice(
        "Pivot",
        "Choose the point that the axis passes through",
        ("POINT", "Point", "Turn about a typed or picked point", "EMPTY_AXIS"),
        ("MEDIAN_POINT", "Median Point", "Turn about the selection's median point", "PIVOT_MEDIAN"),
        (
            "BOUNDING_BOX_CENTER",
            "Bounding Box Center",
            "Turn about the center of the selection's bounding box",
            "PIVOT_BOUNDBOX",
        ),
        ("CURSOR", "3D Cursor", "Turn about the 3D cursor", "PIVOT_CURSOR"),
        ("ACTIVE_ELEMENT", "Active Element", "Turn about the active element", "PIVOT_ACTIVE"),
        (
            "INDIVIDUAL_ORIGINS",
            "Individual Origins",
            "Turn each element about its own origin",
            "PIVOT_INDIVIDUAL",
        ),
        default=default,
    )


AXIS = direction("Axis", "Set the direction of the axis, at any length but zero", (0, 0, 1), 3)
ANGLE = fresh(
    FloatProperty,
    "Angle",
    "Set how far to turn, counterclockwise when the axis points at you",
    subtype="ANGLE",
    step=100,
    precision=6,
)
ORIENTATION = choice(
    "Orientation",
    "Choose the space that the axis is given in",
    ("GLOBAL", "Global", "Take the axis in world space", "ORIENTATION_GLOBAL"),
    ("LOCAL", "Local", "Take the axis in the active object's or bone's space", "ORIENTATION_LOCAL"),
    ("CURSOR", "Cursor", "Take the axis in the 3D cursor's space", "ORIENTATION_CURSOR"),
    ("VIEW", "View", "Take the axis in view space, with Z toward you", "ORIENTATION_VIEW"),
)
PIVOT = point("Point", "Set a point on the axis, in world space")

USE_SHAPE_KEYS = switch("Shape Keys", "Turn every shape key along with the basis", default=True)
USE_KEYS = switch("Keys", "Turn every clip of the animation too, so that the turn lasts")
USE_HINGE = switch("Existing Hinge", "Use a hinge that is on the axis", hidden=True, default=True)
USE_CHAIN = switch("Chain", "Bend each bone of a limb at its own head", hidden=True, default=True)
USE_EACH = switch("Line on Each", "Put the line on each object as it lies on the clicked one")
USE_MIDDLE = switch("Through Middle", "Put the line through the selection's middle, not the point")
ONLY_ORIGINS = switch("Origins", "Turn the objects' own axes, and leave their geometry in place")
ONLY_LOCATIONS = switch("Locations", "Move the origins round the axis, and keep the rotations")
ONLY_PARENTS = switch("Parents", "Leave the children that are not selected in place")

# The limits are soft, because a hard one would clamp a script's value without a word.
COUNT = fresh(
    IntProperty, "Count", "Set how many copies to add", default=1, soft_min=1, soft_max=100
)
DISTANCE = fresh(
    FloatProperty,
    "Distance",
    "Set how far the copies rise along the axis",
    subtype="DISTANCE",
    precision=4,
)
SPACING = choice(
    "Spacing",
    "Choose what the angle and the distance measure",
    ("STEP", "Step", "Put each copy the angle and the distance beyond the last"),
    ("TOTAL", "Total", "Spread the copies over the angle and the distance"),
)
LINKED = switch("Linked", "Let object copies share their data with the original")
CHILDREN = switch("Children", "Copy all that is parented to the objects too", default=True)

FRAME_START = fresh(IntProperty, "Frame Start", "Start the turn on this frame", default=1)
FRAME_END = fresh(IntProperty, "End", "End the turn on this frame", default=250)
METHOD = choice(
    "Method",
    "Choose where the keys go",
    ("HINGE", "Hinge", "Add an Empty on the axis, with one keyed angle to retime"),
    ("BAKE", "Bake", "Key the objects on every frame, for exporters and game engines"),
)
EASING = choice(
    "Easing",
    "Choose how the speed changes",
    ("LINEAR", "Linear", "Turn at an even speed"),
    ("SMOOTH", "Smooth", "Start and stop gently"),
    ("SPEED_UP", "Speed Up", "Start from rest, and gain speed evenly"),
    ("SLOW_DOWN", "Slow Down", "Lose speed evenly, and come to rest"),
)
LOOP = switch("Loop", "Reach the angle one frame after the end, and go on turning at that speed")


def under_fields(layout: UILayout) -> UILayout:
    """A row that leaves free the room that Blender gives labels."""
    split = layout.split(factor=0.4, align=True)
    split.label()
    return split.row(align=True)


def draw_remark(layout: UILayout, text: str) -> None:
    """A few words that explain the field above them."""
    row = layout.row()
    row.alignment = "RIGHT"
    row.label(text=text)


def draw_copy(layout: UILayout, owner: Owner, can_link: bool) -> None:
    column = layout.column(align=True)
    column.prop(owner, "count")
    if owner.count > 0:
        draw_remark(column, f"{owner.count + 1:,} with the original")
    layout.prop(owner, "distance")
    layout.row().prop(owner, "spacing", expand=True)
    if can_link:
        layout.prop(owner, "linked")


def draw_method(layout: UILayout, owner: Owner, can_hinge: bool) -> None:
    if can_hinge:
        layout.row().prop(owner, "method", expand=True)
    draw_easing(layout, owner)


def draw_easing(layout: UILayout, owner: Owner) -> None:
    row = layout.row()
    row.active = owner.easing in LOOPING or not owner.loop
    row.prop(owner, "easing")
    layout.prop(owner, "loop")


def draw_frames(layout: UILayout, owner: Owner) -> None:
    column = layout.column(align=True)
    column.prop(owner, "frame_start")
    column.prop(owner, "frame_end")
