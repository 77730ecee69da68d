"""A simulation goes along with its object, or is named."""

from itertools import pairwise

import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix
from scenery import (
    AXIS,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    call,
    close,
    select,
    select_bones,
    shown_points,
    world,
    world_points,
)

pytestmark = pytest.mark.every_version
api = addon("scene")


def play():
    for frame in range(1, 11):
        bpy.context.scene.frame_set(frame)


def add_simulation(kind, **placement):
    """It has played up to frame 10."""
    obj = add_primitive("grid", name="Flag", location=(3, 0, 0), **placement)
    if kind == "RIGID_BODY":
        bpy.ops.rigidbody.object_add()
        cache = bpy.context.scene.rigidbody_world.point_cache
    else:
        modifier = obj.modifiers.new(kind, kind)
        cache = getattr(modifier, "point_cache", None) or modifier.particle_system.point_cache
    cache.frame_end = bpy.context.scene.frame_end = 12
    rest = shown_points(obj)
    play()
    return obj, cache, rest


@pytest.mark.parametrize("way", ["operator", "function", "parent", "hinge"])
@pytest.mark.parametrize("kind", ["CLOTH", "SOFT_BODY"])
def test_a_running_simulation_starts_anew_where_its_object_goes(run, kind, way):
    obj, cache, rest = add_simulation(kind, parent=add("Pole"))
    select(obj)
    if way in ("operator", "hinge"):
        assert not run("rotate" if way == "operator" else "hinge", **TILTED)
    else:
        turned = obj if way == "function" else obj.parent
        assert not api.rotate_objects(turned, AXIS, 40, pivot=PIVOT, degrees=True)
    close(shown_points(obj), moved(TURN, rest), 0.02)
    assert cache.frame_start == 1


def in_a_ring(obj):
    select(obj)
    call("ring", axis=AXIS, count=3)
    return bpy.data.objects["Flag.002"]


def flipped(obj):
    (hinge,) = api.add_hinge(obj, AXIS).objects
    hinge.rotation_euler.z = 1
    play()
    assert not api.flip_hinge(hinge)


def set_free(obj):
    (hinge,) = api.add_hinge(obj, AXIS, limits=(0, 1)).objects
    hinge.rotation_euler.z = 2
    play()
    select(obj)
    call("limit_hinge")


def disabled(obj):
    obj.hide_viewport = True
    assert not api.rotate_objects(obj, AXIS, 1)
    obj.hide_viewport = False


def with_its_modifier_off(obj):
    obj.modifiers[0].show_viewport = False
    assert not api.rotate_objects(obj, AXIS, 1)
    assert not obj.modifiers[0].show_viewport
    obj.modifiers[0].show_viewport = True


def in_stretched_time(obj):
    bpy.context.scene.render.frame_map_new = 300
    play()
    assert not api.rotate_objects(obj, AXIS, 1)


def on_a_bone(obj):
    assign(obj, parent=add_arm({}), parent_type="BONE", parent_bone="Lower")
    play()
    assert not api.rotate_objects(obj.parent.pose.bones["Upper"], AXIS, 1, pivot="ORIGIN")


def animated(obj):
    assert not api.animate_objects(obj, AXIS, 1).notes


def baked_into_keys(obj):
    assert not api.animate_objects(obj, AXIS, 1, method="BAKE").notes


MOVES = [in_a_ring, flipped, disabled, with_its_modifier_off, in_stretched_time, on_a_bone]
MOVES += [set_free, animated, baked_into_keys]


@pytest.mark.parametrize("move", MOVES, ids=lambda one: one.__name__)
@pytest.mark.parametrize("kind", ["CLOTH", "SOFT_BODY"])
def test_however_it_is_moved_it_starts_anew(kind, move):
    obj, _, _ = add_simulation(kind)
    obj = move(obj) or obj
    close(shown_points(obj), world_points(obj), 0.02)
    assert obj.modifiers[0].point_cache.frame_start == 1


@pytest.mark.parametrize("kind", ["CLOTH", "SOFT_BODY"])
def test_frames_from_before_it_was_disabled_are_not_played_again(kind):
    obj, _, _ = add_simulation(kind)
    bpy.context.scene.frame_set(1)
    disabled(obj)
    play()
    close(shown_points(obj)[:, :2], world_points(obj)[:, :2], 0.02)


def add_particles(obj, **settings):
    system = obj.modifiers.new("Particles", "PARTICLE_SYSTEM").particle_system
    assign(system.settings, count=20, frame_end=2, **settings)
    return system


def shown_system(obj):
    shown = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return shown, shown.particle_systems[0]


def sparks(obj):
    add_particles(obj)
    return lambda: np.array([one.location for one in shown_system(obj)[1].particles])


def dynamic_hair(obj):
    add_particles(obj, type="HAIR").use_hair_dynamics = True

    def strands():
        shown, system = shown_system(obj)
        return np.array([system.co_hair(shown, particle_no=n, step=2) for n in range(20)])

    return strands


def simulation_zone(obj):
    tree = bpy.data.node_groups.new("Sink", "GeometryNodeTree")
    for way in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
    kinds = ["SimulationInput", "SetPosition", "SimulationOutput"]
    start, step, end = (tree.nodes.new(f"GeometryNode{kind}") for kind in kinds)
    start.pair_with_output(end)
    step.inputs["Offset"].default_value = (0, 0, -0.1)
    chain = [tree.nodes.new("NodeGroupInput"), start, step, end, tree.nodes.new("NodeGroupOutput")]
    for source, sink in pairwise(chain):
        tree.links.new(source.outputs["Geometry"], sink.inputs["Geometry"])
    obj.modifiers.new("Sink", "NODES").node_group = tree
    return lambda: shown_points(obj)


@pytest.mark.parametrize("kind", [sparks, dynamic_hair, simulation_zone])
def test_other_kinds_go_along_at_once_and_when_played_again(run, kind):
    obj = add_primitive("grid", location=(3, 0, 0))
    places = kind(obj)
    play()
    expected = moved(turn_matrix((0, 0, 1), 90), places())
    select(obj)
    assert not run("rotate", degrees=90, pivot=(0, 0, 0))
    close(places()[:, :2], expected[:, :2], 0.02)  # What has fallen starts from the top again.
    play()
    close(places(), expected, 0.02)


def test_a_simulation_that_has_not_moved_keeps_its_frames(run):
    obj, _, _ = add_simulation("CLOTH")
    fallen = shown_points(obj)
    select(add("Other"))
    assert not run("rotate", **TILTED)
    assert not api.rotate_objects(obj, AXIS, 0)
    close(shown_points(obj), fallen, 0)


def bake(cache):
    with bpy.context.temp_override(point_cache=cache):
        bpy.ops.ptcache.bake(bake=True)


@pytest.mark.parametrize(("name", "is_named"), [("Upper", True), ('Ha"nd', False)])
@pytest.mark.parametrize("way", ["parent", "weights"])
def test_a_bake_is_named_when_a_bone_that_moves_it_turns(run, way, name, is_named):
    obj, cache, _ = add_simulation("CLOTH")
    rig = add_arm({})
    if way == "parent":
        assign(obj, parent=rig, parent_type="BONE", parent_bone="Lower")
    else:
        obj.vertex_groups.new(name="Lower").add([0], 1, "REPLACE")
        obj.modifiers.new("Armature", "ARMATURE").object = rig
        obj.modifiers.move(1, 0)
    bake(cache)
    select_bones(rig, name)
    assert ("Flag: will not follow" in run("rotate", **TILTED)) == is_named


@pytest.mark.parametrize("angle", [0, 1])
def test_a_bake_is_named_when_a_flip_moves_it(angle):
    obj, cache, _ = add_simulation("CLOTH")
    (hinge,) = api.add_hinge(obj, AXIS).objects
    hinge.rotation_euler.z = angle
    bake(cache)
    assert [note.name for note in api.flip_hinge(hinge)] == ["Flag"] * angle


@pytest.mark.parametrize("frame", [1, 10])
@pytest.mark.parametrize("kind", ["CLOTH", "SOFT_BODY", "PARTICLE_SYSTEM", "RIGID_BODY"])
def test_a_bake_is_kept_and_named(run, kind, frame):
    obj, cache, _ = add_simulation(kind)
    bake(cache)
    bpy.context.scene.frame_set(frame)
    select(obj)
    assert "Flag: will not follow while its simulation is baked" in run("rotate", **TILTED)
    assert cache.is_baked


@pytest.mark.parametrize("is_carried", [False, True])
def test_a_rigid_body_turns_on_the_first_frame(run, is_carried):
    obj, _, _ = add_simulation("RIGID_BODY", parent=add("Pole"))
    select(obj.parent if is_carried else obj)
    assert "go to the first frame" in run("rotate", degrees=10)
    bpy.context.scene.frame_set(1)
    before = world(obj)
    assert not run("rotate", degrees=90)
    close(world(obj), turn_matrix((0, 0, 1), 90) @ before)
