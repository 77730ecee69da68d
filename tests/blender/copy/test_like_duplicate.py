"""A copy is what Shift+D makes, plus the turn."""

import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_armature,
    add_primitive,
    assign,
    borrow,
    close,
    edit,
    reopen,
    select,
    shown_points,
    world,
)

pytestmark = pytest.mark.every_version


def hooked():
    obj, empty = add_primitive(**AWKWARD), add("Handle", location=(1, 1, 1))
    assign(obj.modifiers.new("Hook", "HOOK"), object=empty).vertex_indices_set([0, 1])
    empty.location.z += 2


def image():
    picture = bpy.data.images.new("Sketch", 2, 2)
    picture.pixels = [0.5] * 16
    add(empty_display_type="IMAGE").data = picture


def grease_pencil():
    if bpy.app.version < (4, 3):
        pytest.skip("Layers took their present form in Blender 4.3")
    bpy.ops.object.grease_pencil_add(type="STROKE")
    bpy.context.object.data.layers[0].parent = empty = add("Handle")
    empty.location.x = 2


def skinned():
    rig = add_armature({"Bone": ((0, 0, 0), (0, 1, 1), {})}, location=(1, 2, 0))
    obj = add_primitive(parent=rig)
    obj.modifiers.new("Skin", "ARMATURE").object = rig
    obj.vertex_groups.new(name="Bone").add([0, 1, 2], 1, "REPLACE")
    rig.pose.bones[0].location.x = 1


def curves():
    bpy.ops.curve.primitive_bezier_circle_add()
    profile = bpy.context.object
    bpy.ops.curve.primitive_bezier_curve_add(location=(3, 0, 0))
    assign(bpy.context.object.data, bevel_mode="OBJECT", bevel_object=profile)
    bpy.ops.object.text_add()


def camera():
    bpy.ops.object.camera_add(location=(0, 4, 0))
    bpy.context.object.data.dof.focus_object = add("Focus")
    bpy.ops.object.light_add()


def shaped():
    obj = add_primitive()
    obj.data.materials.append(bpy.data.materials.new("Paint"))
    obj.shape_key_add()
    assign(obj.shape_key_add(), value=0.5).data[0].co.z = 4
    obj.modifiers.new("Hair", "PARTICLE_SYSTEM")
    obj.keyframe_insert("color")


def instanced():
    (parts := bpy.data.collections.new("Parts")).objects.link(bpy.data.objects.new("Part", None))
    obj = add(instance_type="COLLECTION", instance_collection=parts)
    bpy.data.collections.new("Light Linking").objects.link(obj)


def lattice():
    bpy.ops.object.add(type="LATTICE", location=(1, 0, 0))
    cage = bpy.context.object
    cage.data.points[0].co_deform.z = 3
    add_primitive().modifiers.new("Cage", "LATTICE").object = cage
    bpy.ops.object.metaball_add()


def outcome(turn):
    """Who uses what in the whole file, and where the new objects and their vertices are."""
    names = lambda blocks: sorted((block.id_type, block.name) for block in blocks)  # noqa: E731
    interface = ("SCREEN", "WORKSPACE", "WINDOWMANAGER")
    users = [
        (names([data]), names(u for u in found if u.id_type not in interface))
        for data, found in bpy.data.user_map().items()
    ]
    new = [obj for obj in bpy.data.objects if obj.name.endswith(".001")]
    places = [turn @ world(obj) for obj in new]
    points = [moved(turn, shown_points(obj)) for obj in new if obj.type == "MESH"]
    return sorted(users), places + points


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize(
    "build", [hooked, image, grease_pencil, skinned, curves, camera, shaped, instanced, lattice]
)
def test_against_blenders_duplicate(run, build, linked):
    results = []
    for ours in (True, False):
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        build()
        select(*bpy.context.scene.objects)
        if ours:
            assert not run("copy", **TILTED, linked=linked)
        else:
            bpy.ops.object.duplicate(linked=linked)
        results.append(outcome(np.eye(4) if ours else TURN))
    assert results[0][0] == results[1][0]
    for ours, blenders in zip(results[0][1], results[1][1], strict=True):
        close(ours, blenders, 3e-5)


@pytest.mark.parametrize("override", [None, "SYSTEM", "EDITABLE"])
def test_a_copy_of_borrowed_data_keeps_its_place(run, tmp_path, override):
    obj = add_primitive()
    obj.driver_add("location", 0).driver.expression = "2"
    (obj,) = borrow(tmp_path, obj, override=override)
    bpy.data.collections.new("Outside").objects.link(obj)
    select(obj)
    before = world(obj)
    assert not run("copy", **TILTED, count=3)
    reopen(tmp_path)
    copies = [o for o in bpy.context.scene.objects if not (o.library or o.override_library)]
    close(
        [world(o) for o in copies],
        [turn_matrix(AXIS, DEGREES * n, PIVOT) @ before for n in (1, 2, 3)],
    )


def test_a_copy_starts_from_a_pose_that_is_not_keyed(run):
    select(obj := add())
    obj.keyframe_insert("location")
    world(obj)
    obj.location.x = 3
    assert not run("copy", degrees=90)
    assert bpy.data.objects["Thing.001"].location[:] == (0, 3, 0)
    assert obj.location[:] == (3, 0, 0)


def test_a_selection_that_a_script_overrides(run):
    chosen, other = add("Chosen", location=(1, 0, 0)), add("Other")
    select(other)
    with bpy.context.temp_override(selected_objects=[chosen]):
        assert not run("copy", degrees=90, count=3)
    assert [o.location[:2] for o in bpy.data.objects][1:4] == [(0, 1), (-1, 0), (0, -1)]
    assert bpy.context.selected_objects == [other]


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize(
    ("degrees", "count", "spacing", "expected"),
    [
        (0, 3, "STEP", "3 copies"),
        (60, 6, "STEP", "1 copy"),
        (720, 3, "TOTAL", "2 copies"),
        (51.4286, 7, "STEP", "1 copy"),
        (360, 6, "TOTAL", ""),
    ],
)
def test_copies_that_coincide_are_counted(run, mode, degrees, count, spacing, expected):
    edit(add_primitive(location=(3, 0, 0)), mode=mode)
    report = run("copy", degrees=degrees, count=count, spacing=spacing)
    assert f"{expected} coincide" in report if expected else not report
