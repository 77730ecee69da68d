import bpy
import numpy as np
import pytest
from reference import moved, unit
from scenery import (
    AWKWARD,
    EVEN_MIRROR,
    TILTED,
    TURN,
    add_arm,
    add_armature,
    assign,
    blender_rotate,
    call,
    close,
    edit,
    select_bones,
    values,
    world,
)

pytestmark = pytest.mark.every_version


def select_ends(obj, ends):
    """In Edit Mode, select ends, numbered 2·bone for a head and 2·bone + 1 for a tail."""
    edit(obj)
    obj.data.edit_bones.active = obj.data.edit_bones[max(ends) // 2]
    for row, bone in enumerate(obj.data.edit_bones):
        head, tail = 2 * row in ends, 2 * row + 1 in ends
        assign(bone, select=head and tail, select_head=head, select_tail=tail)


def ends_of(obj):
    ends = [values(obj.data.edit_bones, name) for name in ("head", "tail")]
    return moved(world(obj), np.stack(ends, axis=1).reshape(-1, 3))


@pytest.mark.parametrize(
    ("selected", "turned"),
    [([1], [1, 2]), ([2, 3], [1, 2, 3]), ([0, 5], [0, 5]), (range(6), range(6))],
)
def test_heads_and_tails_turn_and_a_joint_once(run, selected, turned):
    select_ends(obj := add_arm(AWKWARD), selected)
    obj.data.use_mirror_x = True
    expected = ends_of(obj)
    expected[list(turned)] = moved(TURN, expected[list(turned)])
    assert not run("rotate", **TILTED)
    bpy.ops.object.mode_set(mode="OBJECT")
    bpy.ops.object.mode_set(mode="EDIT")
    close(ends_of(obj), expected)


@pytest.mark.parametrize("placement", [EVEN_MIRROR, AWKWARD])
def test_a_whole_bone_keeps_its_roll(run, placement):
    select_ends(obj := add_arm(placement), range(6))
    frame = world(obj)[:3, :3]
    before = [frame @ np.array(bone.matrix)[:3, :3] for bone in obj.data.edit_bones]
    run("rotate", **TILTED)
    for bone, old in zip(obj.data.edit_bones, before, strict=True):
        new, expected = frame @ np.array(bone.matrix)[:3, :3], TURN[:3, :3] @ old
        # The plane of the bone's Y and Z is what uneven scale leaves of its roll.
        close(unit(np.cross(new[:, 1], new[:, 2])), unit(np.cross(expected[:, 1], expected[:, 2])))


def test_four_quarter_turns_of_bones_and_undo(run):
    select_ends(obj := add_arm({}), range(6))
    before, rolls = ends_of(obj), values(obj.data.edit_bones, "roll", 1)
    bpy.ops.ed.undo_push()
    for _ in range(4):
        run("rotate", True, axis=(1, 0, 0), degrees=90)
    assert (ends_of(obj) == before).all()
    close(
        np.exp(1j * values(obj.data.edit_bones, "roll", 1)).view("f4"),
        np.exp(1j * rolls).view("f4"),
    )
    run("rotate", True, **TILTED)
    bpy.ops.ed.undo()
    assert (ends_of(bpy.context.object) == before).all()


@pytest.mark.parametrize(
    "mode", ["MEDIAN_POINT", "BOUNDING_BOX_CENTER", "ACTIVE_ELEMENT", "INDIVIDUAL_ORIGINS"]
)
@pytest.mark.parametrize("selected", [[0, 1, 2, 4, 5], [5]])
def test_edit_pivots_mean_what_they_do_in_blender(run, mode, selected):
    results = []
    for ours in (True, False):
        select_ends(obj := add_arm(), selected)
        run("rotate", degrees=30, pivot_mode=mode) if ours else blender_rotate(30, mode)
        results.append(ends_of(obj))
        bpy.ops.object.mode_set(mode="OBJECT")
    close(*results)


def test_locked_and_hidden_edit_bones_stay(run):
    select_ends(obj := add_arm(), range(6))
    obj.data.edit_bones[0].lock = obj.data.edit_bones[2].hide = True
    expected = ends_of(obj)
    expected[3] = moved(TURN, expected[3])
    assert "Upper: skipped" in run("rotate", **TILTED)
    close(ends_of(obj), expected)


def test_a_bone_is_not_collapsed():
    select_ends(add_armature({"Bone": ((1, 0, 0), (0, 1, 0), {})}), [0])
    with pytest.raises(RuntimeError, match="no length"):
        call("rotate", degrees=90)


@pytest.mark.parametrize("mode", ["EDIT", "POSE"])
def test_one_bone_gives_the_line_from_head_to_tail(run, mode):
    obj = add_armature({"Bone": ((1, 1, 1), (0, -2, 0), {})}, **AWKWARD)
    select_ends(obj, [0, 1]) if mode == "EDIT" else select_bones(obj, "Bone")
    run("pick_axis")
    head, tail = moved(world(obj), [(1, 1, 1), (0, -2, 0)])
    panel = bpy.context.scene.exact_rotate
    close([panel.axis, panel.pivot], [unit(tail - head), (head + tail) / 2])


def test_only_the_bones_that_blender_shows_turn_under_solo(run):
    select_ends(obj := add_arm(), range(6))
    upper, lower, _ = bones = obj.data.edit_bones
    lower.use_connect = False
    obj.data.collections.new("Other").assign(lower)
    assign(obj.data.collections.new("Solo"), is_solo=True).assign(upper)
    shown, before = [bone in bpy.context.visible_bones for bone in bones], values(bones, "tail")
    run("rotate", **TILTED)
    assert (values(bones, "tail") != before).any(axis=1).tolist() == shown
