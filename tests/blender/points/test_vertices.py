import bpy
import bmesh
import numpy as np
import pytest
from mathutils import Vector
from reference import moved, unit
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_mesh,
    add_primitive,
    addon,
    blender_rotate,
    call,
    close,
    coordinates,
    edit,
    select_elements,
    values,
    world,
    world_points,
)

pytestmark = pytest.mark.every_version

rotate_vertices = addon("scene").rotate_vertices
WAYS = ["operator", "function in Edit Mode", "function in Object Mode"]


@pytest.fixture(params=["exact", "float32"])
def path(request, monkeypatch):
    """Send small meshes down the path for large selections too."""
    if request.param == "float32":
        monkeypatch.setattr(addon("scene.points.mesh.edit_mode"), "EXACT_LIMIT", 0)


def turn(run, way, obj, indices, **properties):
    if way != "function in Object Mode":
        edit(obj)
    if way == "operator":
        select_elements(obj, indices)
        assert not run("rotate", **TILTED, **properties)
    else:
        notes = rotate_vertices(obj, AXIS, DEGREES, pivot=PIVOT, degrees=True, indices=indices)
        assert notes == []
    bpy.ops.object.mode_set(mode="OBJECT")


def world_normals(obj):
    normals = values(obj.data.corner_normals, "vector")
    return unit(normals @ np.linalg.inv(world(obj)[:3, :3]))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("scale", [(1, 3, 0.5), (-2, 2, 2)])
def test_only_the_chosen_vertices_turn(run, path, way, scale):
    obj = add_primitive(**{**AWKWARD, "scale": scale}, parent=add(**AWKWARD))
    local, before = coordinates(obj), world_points(obj)
    turn(run, way, obj, [0, 3, 3, 5])
    close(world_points(obj)[[0, 3, 5]], moved(TURN, before[[0, 3, 5]]))
    assert (
        np.delete(coordinates(obj), [0, 3, 5], 0).tobytes()
        == np.delete(local, [0, 3, 5], 0).tobytes()
    )


def test_a_hidden_vertex_stays_even_if_flagged_as_selected(run, path):
    edit(obj := add_primitive())
    before = coordinates(obj)
    next(iter(select_elements(obj, range(8)).verts)).hide = True
    run("rotate", **TILTED)
    close(coordinates(obj), [before[0], *moved(TURN, before[1:])])


def test_all_edited_meshes_turn_and_shared_data_once(run, path):
    first, other = add_primitive(location=(3, 0, 0)), add_primitive(**AWKWARD)
    active = add("Twin", first.data, rotation_euler=(1, 2, 3))
    edit(first, other, active)
    bpy.ops.mesh.select_all(action="SELECT")
    before = world_points(active), world_points(other)
    median = np.concatenate(before).mean(axis=0)
    run("rotate", degrees=180, pivot_mode="MEDIAN_POINT")
    close([world_points(active), world_points(other)], (before - median) * (-1, -1, 1) + median)


@pytest.mark.parametrize("indices", [[70], range(500)])
def test_normals_are_fresh(run, path, indices):
    edit(obj := add_primitive("grid", {"x_subdivisions": 30, "y_subdivisions": 30}))
    bm = select_elements(obj, indices)
    run("rotate", **TILTED)
    ours = [element.normal[:] for element in (*bm.verts, *bm.faces)]
    bm.normal_update()
    close(ours, [element.normal for element in (*bm.verts, *bm.faces)], 1e-4)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("scale", [(1, 1, 1), (1, 3, 0.5)])
@pytest.mark.parametrize(
    "kind", ["relative", *(["POINT", "FACE", "CORNER"] * (bpy.app.version >= (4, 5)))]
)
def test_custom_normals_turn(run, path, way, scale, kind):
    add_primitive("ico_sphere", {"subdivisions": 1})
    obj = add_primitive("ico_sphere", {"subdivisions": 1, "location": (4, 0, 0)})
    bpy.ops.object.select_all(action="SELECT")
    bpy.ops.object.join()
    bpy.ops.object.shade_smooth()
    obj.scale, mesh, rng = scale, obj.data, np.random.default_rng(1)
    if kind == "relative":
        tilted = unit(values(mesh.vertex_normals, "vector") + rng.normal(0, 0.2, (24, 3)))
        mesh.normals_split_custom_set_from_vertices(tilted.tolist())
    else:
        data = mesh.attributes.new("custom_normal", "FLOAT_VECTOR", kind).data
        data.foreach_set("vector", unit(rng.normal(size=(len(data), 3))).ravel())
    mesh.update()
    before = world_normals(obj)
    turn(run, way, obj, range(12))
    close(world_normals(obj), [*before[:60] @ TURN[:3, :3].T, *before[60:]], 2e-3)


def with_shape_keys(active):
    obj, rng = add_primitive(**AWKWARD), np.random.default_rng(1)
    blocks = [obj.shape_key_add(name=name, from_mix=False) for name in ("Basis", "A", "B")]
    blocks[2].relative_key = blocks[1]
    for block in blocks[1:]:
        block.data.foreach_set("co", rng.normal(size=24))
    obj.active_shape_key_index = active
    return obj


def shapes(obj):
    blocks = obj.data.shape_keys.key_blocks
    return np.array([moved(world(obj), values(block.data, "co")) for block in blocks])


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("active", "turned"), [(0, [0, 1, 2]), (1, [1])])
def test_shape_keys(run, path, way, active, turned):
    """The function turns them all, whichever is active."""
    obj = with_shape_keys(active)
    expected = shapes(obj)
    turned = turned if way == "operator" else [0, 1, 2]
    expected[turned, :3] = moved(TURN, expected[turned, :3])
    turn(run, way, obj, range(3))
    close(shapes(obj), expected)
    close(world_points(obj), expected[0])


def test_without_use_shape_keys_they_keep_their_offsets_as_in_blender(run):
    obj = with_shape_keys(0)
    before = shapes(obj)
    turn(run, "operator", obj, range(8), use_shape_keys=False)
    close(shapes(obj), moved(TURN, before[0]) + before - before[0])


def test_a_locked_shape_key_is_refused(run):
    obj = with_shape_keys(1)
    obj.active_shape_key.lock_shape = True
    with pytest.raises(RuntimeError, match="shape key is locked"):
        turn(run, "operator", obj, range(8))


@pytest.mark.parametrize(
    "mode", ["MEDIAN_POINT", "BOUNDING_BOX_CENTER", "ACTIVE_ELEMENT", "INDIVIDUAL_ORIGINS"]
)
@pytest.mark.parametrize(
    ("kind", "indices"), [("verts", [0, 1, 2, 8, 20, 33]), ("faces", [0, 1, 6, 23])]
)
def test_pivots_mean_what_they_do_in_blender(run, path, mode, kind, indices):
    results = []
    for ours in (True, False):
        edit(obj := add_primitive("grid", {"x_subdivisions": 5, "y_subdivisions": 5}, **AWKWARD))
        select_elements(obj, indices, kind, history=True)
        run("rotate", degrees=30, pivot_mode=mode) if ours else blender_rotate(30, mode)
        bpy.ops.object.mode_set(mode="OBJECT")
        results.append(coordinates(obj))
    close(*results)


def test_one_undo_step(run, path):
    edit(obj := add_mesh([(1, 2, 3)]))
    select_elements(obj, [0])
    bpy.ops.ed.undo_push()
    run("rotate", True, **TILTED)
    bpy.ops.ed.undo()
    assert [v.co[:] for v in bmesh.from_edit_mesh(bpy.context.object.data).verts] == [(1, 2, 3)]


@pytest.mark.parametrize("scale", [(2, 2, 2), (1, 3, 0.5)])
def test_each_step_of_a_drag_starts_afresh_and_cancel_restores(run, path, scale):
    obj = add_primitive("ico_sphere", scale=scale)
    bpy.ops.object.shade_smooth()
    obj.data.normals_split_custom_set_from_vertices(
        [unit(v.co + Vector((0.3, 0, 0))) for v in obj.data.vertices]
    )
    points, normals = coordinates(obj), values(obj.data.corner_normals, "vector")
    edit(obj)
    selection, turn = addon("scene.modes").read_selection(bpy.context), addon("core.turn").Turn
    for degrees, individual in ((10, True), (0, False), (20, False), (DEGREES, False)):
        selection.apply(turn(AXIS, PIVOT, degrees, individual))
    dragged = coordinates(obj)
    selection.restore()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert coordinates(obj).tobytes() == points.tobytes()
    assert (values(obj.data.corner_normals, "vector") == normals).all()
    edit(obj)
    run("rotate", **TILTED)
    assert coordinates(obj).tobytes() == dragged.tobytes()


def test_an_evaluated_object_stands_for_its_original():
    obj = add_mesh([(1, 2, 3)])
    evaluated = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    assert rotate_vertices(evaluated, (1, 0, 0), -90, degrees=True) == []
    obj.data.update()
    assert coordinates(obj).tolist() == [[1, 3, -2]]


@pytest.mark.parametrize("names", [("Basis", "Smile", "B"), ("Basis", "B", "A")])
def test_shape_keys_that_were_renamed_in_edit_mode(run, names):
    edit(obj := with_shape_keys(1))
    expected = shapes(obj)
    expected[1] = moved(TURN, expected[1])
    for block, name in zip(obj.data.shape_keys.key_blocks, "xyz", strict=True):
        block.name = name
    for block, name in zip(obj.data.shape_keys.key_blocks, names, strict=True):
        block.name = name
    addon("ui.preview").take_snapshot(bpy.context)
    assert not run("rotate", **TILTED)
    bpy.ops.object.mode_set(mode="OBJECT")
    close(shapes(obj), expected)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize("active", [0, 1, 2])
@pytest.mark.parametrize(("name", "turned"), [("Basis", [0, 1, 2]), ("A", [1]), ("B", [2])])
def test_a_named_shape_key(mode, active, name, turned):
    edit(obj := with_shape_keys(active), mode=mode)
    expected = shapes(obj)
    expected[turned] = moved(TURN, expected[turned])
    with pytest.raises(ValueError, match='no shape key "C"'):
        rotate_vertices(obj, AXIS, 1, shape_key="C")
    assert rotate_vertices(obj, AXIS, DEGREES, pivot=PIVOT, degrees=True, shape_key=name) == []
    bpy.ops.object.mode_set(mode="OBJECT")
    close(shapes(obj), expected)
    close(world_points(obj), expected[0])
    assert obj.active_shape_key_index == active


def test_bounds_normals_and_rays_follow_in_object_mode():
    obj = add_primitive("plane")

    def seen():
        hit = obj.ray_cast((0, 9, 5), (0, -1, 0))[0]
        return hit, obj.data.polygons[0].normal[:], np.max(obj.bound_box, axis=0)[2]

    assert seen() == (False, (0, 0, 1), 0)
    rotate_vertices(obj, (1, 0, 0), 90, pivot=(0, -5, 0), degrees=True)
    world(obj)
    assert seen() == (True, (0, -1, 0), 6)


def test_a_mesh_without_vertices():
    assert rotate_vertices(add_mesh([]), AXIS, 1) == []


@pytest.mark.parametrize("count", [400, 600, 1_900])
def test_edit_mode_gives_the_same_bits_and_spares_hidden_vertices(count):
    points = np.random.default_rng(0).normal(size=(2_000, 3))
    obj, twin = add_mesh(points), add_mesh(points)
    edit(obj)
    bm = select_elements(obj, range(count))
    bm.verts.ensure_lookup_table()
    bm.verts[7].hide = True
    call("rotate", axis=AXIS, pivot=PIVOT, degrees=40)
    rows = np.delete(np.arange(count), 7)
    addon("scene").rotate_vertices(twin, AXIS, 40, pivot=PIVOT, degrees=True, indices=rows)
    assert coordinates(obj).tobytes() == coordinates(twin).tobytes()
