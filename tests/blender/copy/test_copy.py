import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    EVEN_MIRROR,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_armature,
    add_mesh,
    add_primitive,
    assign,
    call,
    close,
    coordinates,
    edit,
    select,
    select_elements,
    state,
    values,
    world,
    world_points,
)


def copies_of(name):
    found = [obj for obj in bpy.data.objects if obj.name.startswith(f"{name}.")]
    return sorted(found, key=lambda obj: int(obj.name.rpartition(".")[2]))


@pytest.mark.parametrize(
    ("spacing", "degrees", "angles"),
    [
        ("STEP", 25, [25, 50, 75]),
        ("TOTAL", 90, [30, 60, 90]),
        ("TOTAL", 360, [60, 120, 180, 240, 300]),
        ("TOTAL", -360, [-180]),
    ],
)
def test_spacing(run, spacing, degrees, angles):
    select(obj := add(**AWKWARD, parent=add("Parent", **EVEN_MIRROR), lock_location=[True] * 3))
    before = world(obj)
    assert not run(
        "copy", axis=AXIS, pivot=PIVOT, degrees=degrees, count=len(angles), spacing=spacing
    )
    expected = [turn_matrix(AXIS, angle, PIVOT) @ before for angle in angles]
    close([world(copy) for copy in copies_of("Thing")], expected, 3e-5)
    assert (world(obj) == before).all()
    assert bpy.context.selected_objects == [obj]


def test_the_thousandth_is_as_exact_as_the_first(run):
    select(add(location=(7, 0, 0)))
    run("copy", degrees=0.09, count=1000)
    close(copies_of("Thing")[-1].location, (0, 7, 0), 0)
    select(add("Far", location=(7, 0, 0)))
    assert "992 copies coincide" in run("copy", **TILTED, count=1000)
    expected = turn_matrix(AXIS, 1000 * DEGREES, PIVOT) @ world(bpy.data.objects["Far"])
    close(world(copies_of("Far")[-1]), expected, 1e-6)
    edit(obj := add_mesh([(7, 0, 0)]))
    select_elements(obj, [0])
    run("copy", degrees=90, count=1000, spacing="TOTAL")
    assert [0, 7, 0] in coordinates(obj).tolist()
    assert len(np.unique(coordinates(obj), axis=0)) == 1001


@pytest.mark.parametrize("linked", [False, True])
def test_copies_keep_what_they_have(run, linked):
    obj = add_primitive()
    twin = add("Twin", obj.data)
    obj.data.materials.append(material := bpy.data.materials.new("Paint"))
    obj.modifiers.new("Bevel", "BEVEL")
    bpy.context.scene.collection.children.link(parts := bpy.data.collections.new("Parts"))
    parts.objects.link(obj)
    select(obj, twin)
    run("copy", **TILTED, linked=linked)
    (copy,) = copies_of("Cube")
    assert set(copy.users_collection) == set(obj.users_collection)
    assert (copy.data == obj.data, copy.data == copies_of("Twin")[0].data) == (linked, True)
    assert (copy.modifiers[0].type, copy.active_material) == ("BEVEL", material)


def test_references_point_at_the_matching_copies(run):
    rig = add_armature({"Bone": ((0, 0, 0), (0, 1, 1), {})}, **AWKWARD)
    target, outside = add("Target", location=(1, 1, 1)), add("Outside")
    obj = add_primitive(parent=rig, parent_type="BONE", parent_bone="Bone")
    obj.matrix_parent_inverse.translation = (1, 2, 3)
    obj.modifiers.new('A "mirror"', "MIRROR").mirror_object = target
    obj.modifiers.new("Other", "MIRROR").mirror_object = outside
    obj["friend"] = target
    assign(rig.pose.bones[0].constraints.new("COPY_SCALE"), target=target)
    obj.driver_add("hide_render").driver.variables.new().targets[0].id = target
    tree = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    tree.nodes.new("NodeGroupOutput")
    socket = tree.interface.new_socket("Object", socket_type="NodeSocketObject").identifier
    nodes = assign(obj.modifiers.new("Nodes", "NODES"), node_group=tree)
    if hasattr(nodes, "properties"):
        getattr(nodes.properties.inputs, socket).value = target
    else:
        nodes[socket] = target
    select(rig, target, obj)
    assert not run("copy", **TILTED, count=2)
    sets = zip(copies_of("Cube"), copies_of("Rig"), copies_of("Target"), strict=True)
    for step, (copy, its_rig, its_target) in enumerate(sets, 1):
        close(world(copy), turn_matrix(AXIS, DEGREES * step, PIVOT) @ world(obj), 3e-5)
        assert (copy.parent, copy.parent_type, copy.location) == (its_rig, "BONE", obj.location)
        assert copy.modifiers[1].mirror_object == outside
        nodes = copy.modifiers[2]
        assert {
            copy.modifiers[0].mirror_object,
            copy["friend"],
            its_rig.pose.bones[0].constraints[0].target,
            copy.animation_data.drivers[0].driver.variables[0].targets[0].id,
            getattr(nodes.properties.inputs, socket).value
            if hasattr(nodes, "properties")
            else nodes[socket],
        } == {its_target}


@pytest.mark.parametrize("active_key", [0, 1])
def test_mesh_copies_keep_their_layers(run, active_key):
    obj = add_primitive("grid", {"x_subdivisions": 2, "y_subdivisions": 1}, **AWKWARD)
    mesh = obj.data
    mesh.attributes.new("source", "INT", "POINT").data.foreach_set("value", range(6))
    obj.vertex_groups.new().add([1], 0.25, "REPLACE")
    obj.shape_key_add()
    obj.shape_key_add().data[1].co.z = 2
    obj.active_shape_key_index = active_key
    edit(obj)
    select_elements(obj, [0], "faces")
    assert not run("copy", **TILTED, count=5)
    assert (mesh.total_vert_sel, mesh.total_face_sel) == (4, 1)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert (len(mesh.vertices), len(mesh.edges), len(mesh.polygons)) == (26, 27, 7)
    source = values(mesh.attributes["source"].data, "value", 1, "i4").ravel()
    basis, raised = (moved(world(obj), values(k.data, "co")) for k in mesh.shape_keys.key_blocks)
    close(world_points(obj), basis)
    steps = []
    for face in mesh.polygons[2:]:
        rows = list(face.vertices)
        turns = [turn_matrix(AXIS, DEGREES * step, PIVOT) for step in range(6)]
        steps.append(
            np.argmin([np.abs(moved(t, basis[source[rows]]) - basis[rows]).max() for t in turns])
        )
        for shape in (basis, raised):
            close(shape[rows], moved(turns[steps[-1]], shape[source[rows]]))
        uvs = values(mesh.uv_layers[0].uv, "vector", 2)
        assert (uvs[list(face.loop_indices)] == uvs[:4]).all()
    assert sorted(steps) == [1, 2, 3, 4, 5]
    assert [[g.weight for g in v.groups] for v in mesh.vertices] == [
        [0.25] * int(s == 1) for s in source
    ]


@pytest.mark.parametrize(
    ("mode", "objects", "count", "cause"),
    [
        ("OBJECT", 1, 0, "at least 1"),
        ("OBJECT", 1, 10_001, "10,001 copies"),
        ("OBJECT", 6, 10_000, "60,000 objects"),
        ("OBJECT", 1, 10_000, "5,070,000 vertices"),
        ("EDIT", 1, 10_000, "5,070,000 vertices"),
    ],
)
def test_limits_refuse(mode, objects, count, cause):
    edit(*(add_primitive("monkey") for _ in range(objects)), mode=mode)
    before = state()
    with pytest.raises(RuntimeError, match=cause):
        call("copy", degrees=1, count=count)
    assert state() == before


def test_a_rigid_body(run):
    obj = add_primitive(location=(3, 0, 0))
    bpy.ops.rigidbody.object_add()
    assert not run("copy", **TILTED)
    (copy,) = copies_of("Cube")
    assert set(copy.users_collection) == set(obj.users_collection)
    close(world(copy), TURN @ world(obj))


def test_the_active_collection_and_the_selection_stay(run):
    scene, layer = bpy.context.scene, bpy.context.view_layer
    scene.collection.children.link(outer := bpy.data.collections.new("Outer"))
    outer.children.link(bpy.data.collections.new("Inner"))
    select(obj := add(location=(1, 0, 0)))
    layer.active_layer_collection = layer.layer_collection.children[0].children[0]
    assert not run("copy", degrees=10, count=5)
    assert (bpy.context.collection.name, bpy.context.selected_objects) == ("Inner", [obj])
    assert all(o.users_collection == (scene.collection,) and o.visible_get() for o in scene.objects)
