"""Options that Blender's R key honors give one warning that names them."""

import bpy
import pytest
from scenery import TILTED, add_arm, add_primitive, assign, edit, select, select_bones


def tools(**settings):
    return assign(bpy.context.scene.tool_settings, **settings)


def clip(obj, **settings):
    assign(obj.modifiers.new("Mirror", "MIRROR"), use_clip=True, **settings)


MESH_OPTIONS = {
    "Proportional Editing": lambda obj: tools(use_proportional_edit=True),
    "Mirror Editing": lambda obj: assign(obj.data, use_mirror_y=True),
    "Mirror Clipping": clip,
    "Auto Merge": lambda obj: tools(use_mesh_automerge=True),
    "Correct Face Attributes": lambda obj: tools(use_transform_correct_face_attributes=True),
}


@pytest.mark.parametrize("labels", [*([label] for label in MESH_OPTIONS), list(MESH_OPTIONS)])
def test_one_warning_names_those_that_are_on(run, labels):
    edit(obj := add_primitive())
    for label in labels:
        MESH_OPTIONS[label](obj)
    for report in (run("rotate", **TILTED), run("align", direction=(1, 0, 0))):
        assert report.count("Warning") == 1
        assert [label for label in MESH_OPTIONS if label in report] == labels
    bpy.ops.object.mode_set(mode="OBJECT")
    assert not run("rotate", **TILTED)


def test_none_for_snapping_or_for_what_does_not_count_in_the_mode(run):
    edit(obj := add_primitive())
    clip(obj, show_viewport=False)
    tools(use_snap=True, use_snap_rotate=True, use_proportional_edit_objects=True)
    assert not run("rotate", **TILTED)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert "Proportional Editing" in run("rotate", **TILTED)


def test_bones_and_curves(run):
    tools(use_proportional_edit=True)
    select_bones(rig := add_arm(), "Upper")
    rig.data.use_mirror_x = True
    assert not run("rotate", **TILTED)
    rig.pose.use_mirror_x = True
    assert "Warning: Mirror Editing: ignored" in run("rotate", **TILTED)
    bpy.ops.object.mode_set(mode="EDIT")
    assert "Warning: Mirror Editing: ignored" in run("rotate", **TILTED)
    bpy.ops.object.mode_set(mode="OBJECT")
    select()
    bpy.ops.curve.primitive_bezier_curve_add(enter_editmode=True)
    clip(bpy.context.object)
    assert "Proportional Editing, Mirror Clipping: ignored" in run("rotate", **TILTED)
