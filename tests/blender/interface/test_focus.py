"""The viewport shows the turn that is being made, and the sidebar lists the hinges."""

import math

import bpy
import pytest
from scenery import (
    AXIS,
    add,
    add_arm,
    add_door,
    add_primitive,
    addon,
    call,
    close,
    edit,
    select,
    select_bones,
    select_elements,
)

api, preview = addon("scene"), addon("ui.preview")
TYPED, BARE, HINGE = ((0, 0, 1), 30), ((0, 0, 1), 0), ((1, 0, 0), 0)


def panel():
    return bpy.context.scene.exact_rotate


def type_angle():
    """As in a window, a redraw follows each change."""
    for degrees in (29, 30):
        panel().angle = math.radians(degrees)
        shown()


def shown():
    """The axis and the angle of the turn that a redraw would show."""
    bpy.context.view_layer.update()
    preview.take_snapshot(bpy.context)
    preview.snapshot_of(bpy.context)
    turn = preview.current_turn(bpy.context)
    return turn and (turn.axis, turn.degrees)


def test_the_typed_turn_lasts_from_an_edit_to_the_next_selection():
    box, door, other = add(), add_door("X", pivot=(0, 0, 0)), add()
    for obj, afterward in ((other, BARE), (door, HINGE), (box, BARE)):
        select(box, *([other] if obj == box else []))
        type_angle()
        call("rotate", degrees=30, source="PANEL")
        assert shown() == TYPED
        select(obj)
        assert shown() == afterward
    select(door)
    type_angle()
    assert shown() == TYPED and preview.shown_hinge(bpy.context) is None
    select(box), select(door)
    bpy.context.view_layer.update()
    assert shown() == HINGE and preview.shown_hinge(bpy.context) == door.parent


@pytest.mark.parametrize("mode", ["EDIT", "POSE"])
def test_the_same_for_vertices_and_bones(mode):
    def choose(which):
        if mode == "POSE":
            return select_bones(obj, ["Upper", "Lower"][which])
        return select_elements(obj, [which], "faces")

    edit(obj := add_arm() if mode == "POSE" else add_primitive(), mode=mode)
    choose(0)
    type_angle()
    assert shown() == TYPED
    call("rotate", degrees=30, source="PANEL")
    assert shown() == TYPED
    choose(1)
    assert shown() == BARE


@pytest.mark.parametrize("name", ["turn", "ring", "lay_flat", "align", "hinge", "spin"])
def test_after_a_click_command_the_typed_axis_is_gone_until_it_is_used(name):
    add_primitive(location=(0, 3, 0))
    type_angle()
    call(name, **{"direction": AXIS} if name in ("lay_flat", "align") else {"axis": (1, 0, 0)})
    assert shown() == (HINGE if name in ("hinge", "spin") else None)
    call("set_axis", direction="Z")
    assert shown() == TYPED


def test_two_doors_show_a_hinge_but_have_no_dial_unless_one_follows():
    first, second = add_door("X", pivot=(0, 0, 0)), add_door("X", pivot=(0, 0, 0))
    select(first, second)
    assert shown() is None and preview.shown_hinge(bpy.context) == second.parent
    call("follow_hinge")
    assert shown() == HINGE


def test_the_sidebars_rotate_says_if_its_angle_is_zero(run):
    select(box := add(location=(1, 0, 0)))
    assert "nothing has turned" in run("rotate", source="PANEL")
    assert not run("rotate") + run("rotate", source="PANEL", degrees=90)
    close(box.location, (0, 1, 0))


def test_undo_is_no_edit():
    select(add("First"))
    bpy.ops.ed.undo_push()
    type_angle()
    select(add("Second"))
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert panel().angle == 0 and preview.focus_of(bpy.context) is preview.Focus.NONE
