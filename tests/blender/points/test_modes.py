"""Curves, surfaces, lattices, hair, point clouds and Grease Pencil."""

import bpy
import numpy as np
import pytest
from point_kinds import (
    CHOSEN,
    HAS_GREASE_PENCIL,
    KINDS,
    POINTS,
    add_bezier,
    add_grease_pencil,
    add_hair,
    add_layer,
    add_spline,
    bezier_points,
    positions,
    set_attribute,
)
from reference import moved, turn_matrix, unit
from scenery import (
    TILTED,
    TURN,
    add,
    addon,
    assign,
    blender_rotate,
    call,
    close,
    edit,
    select,
    world,
)

pytestmark = pytest.mark.every_version


def expected_local(matrix, points, chosen=CHOSEN, turn=TURN):
    return np.where(chosen[..., None], moved(np.linalg.inv(matrix) @ turn @ matrix, points), points)


@pytest.mark.parametrize("kind", KINDS)
def test_the_selected_points_turn_in_every_edited_object(run, kind):
    (first, read), (second, _) = KINDS[kind](), KINDS[kind]()
    second.location.x += 3
    edit(first, second)
    edited = list(bpy.context.objects_in_mode)
    assert len(edited) == 2 or kind == "grease pencil"  # which Blender edits one at a time
    assert not run("rotate", **TILTED)
    bpy.ops.object.mode_set(mode="OBJECT")
    for obj in edited:
        close(read(obj), expected_local(world(obj), POINTS))
        assert (read(obj)[~CHOSEN] == POINTS[~CHOSEN]).all()
    if kind == "nurbs":
        assert [point.weight for point in first.data.splines[0].points] == list(range(1, 9))


@pytest.mark.parametrize("kind", KINDS)
def test_align_moves_the_selected_points(run, kind):
    obj, read = KINDS[kind]()
    edit(obj)
    turn = turn_matrix((0, 0, 1), 90)
    turn[:3, 3] = 1, 2, 3
    move = {"use_move": True, "target_point": (1, 2, 3)}
    assert "Warning" not in run("align", direction=(1, 0, 0), target=(0, 1, 0), **move)
    bpy.ops.object.mode_set(mode="OBJECT")
    close(read(obj), expected_local(world(obj), POINTS, turn=turn))


@pytest.mark.parametrize("kind", KINDS)
def test_exactness_undo_and_refusal(run, kind):
    obj, read = KINDS[kind]()
    edit(assign(obj, scale=(0.5, 0.5, 0.5)))
    bpy.ops.ed.undo_push()
    for _ in range(4):
        run("rotate", True, degrees=90, orientation="LOCAL", pivot=obj.location)
    assert read(obj).tobytes() == POINTS.tobytes()
    with pytest.raises(RuntimeError, match="float32"):
        call("rotate", degrees=180, pivot=(3e38, 3e38, 3e38))
    assert read(obj).tobytes() == POINTS.tobytes()
    if kind == "point cloud" and bpy.app.version < (4, 5):
        return  # as an experiment, this mode has no undo
    run("rotate", True, **TILTED)
    bpy.ops.ed.undo()
    assert read(bpy.context.object).tobytes() == POINTS.tobytes()


@pytest.mark.parametrize("kind", KINDS)
def test_pick_axis_the_ghost_and_a_cancelled_drag(run, kind):
    obj, read = KINDS[kind]()
    edit(obj)
    assert "circle" in run("pick_axis")
    points, panel = moved(world(obj), POINTS[CHOSEN]), bpy.context.scene.exact_rotate
    close(np.ptp(np.linalg.norm(points - np.array(panel.pivot), axis=1)), 0)
    selection = addon("scene.modes").read_selection(bpy.context)
    ends = selection.outline(1000, False).segments.reshape(-1, 3)
    close(np.unique(ends, axis=0), np.unique(points, axis=0))
    for degrees in (10, 20):
        selection.apply(addon("core.turn").Turn((1, 2, 3), (0, 0, 0), degrees))
    close(read(obj), expected_local(world(obj), POINTS, turn=turn_matrix((1, 2, 3), 20)))
    selection.restore()
    assert read(obj).tobytes() == POINTS.tobytes()


@pytest.mark.parametrize("mode", ["MEDIAN_POINT", "BOUNDING_BOX_CENTER", "INDIVIDUAL_ORIGINS"])
@pytest.mark.parametrize(
    "kind",
    ["poly", "surface", "lattice", *["hair", "point cloud", "grease pencil"] * HAS_GREASE_PENCIL],
)
def test_pivots_mean_what_they_do_in_blender(run, kind, mode):
    if kind == "point cloud" and bpy.app.version < (4, 5):
        pytest.skip("Blender's own rotation leaves point clouds alone before 4.5")
    results = []
    for ours in (True, False):
        obj, read = KINDS[kind]()
        edit(obj)
        run("rotate", degrees=30, pivot_mode=mode) if ours else blender_rotate(30, mode)
        bpy.ops.object.mode_set(mode="OBJECT")
        results.append(read(obj))
    close(*results)


@pytest.mark.parametrize("kind", ["hair", "point cloud"])
def test_what_is_drawn_follows_the_points(run, kind):
    if kind == "point cloud" and bpy.app.version < (4, 5):
        pytest.skip("Before 4.5 nothing renews a point cloud's bounds")
    obj, read = KINDS[kind]()
    edit(obj)

    def bounds():
        box = np.array(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).bound_box)
        return box.min(axis=0), box.max(axis=0)

    bounds()
    assert not run("rotate", degrees=180, pivot=(50, 50, 0))
    close(bounds(), [read(obj).min(axis=0), read(obj).max(axis=0)], 15)
    assert np.abs(read(obj)).max() > 40


WHOLE = [(index, part) for index in (0, 2) for part in range(3)]


@pytest.mark.parametrize("mode", ["MEDIAN_POINT", "CURSOR", "INDIVIDUAL_ORIGINS"])
@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize(
    ("handle_type", "selected"),
    [
        *((kind, WHOLE) for kind in ("FREE", "ALIGNED", "AUTO", "VECTOR")),
        ("FREE", [(1, 0)]),
        ("ALIGNED", [(1, 0)]),
        ("ALIGNED", [(1, 2)]),
    ],
)
def test_bezier_handles_obey_blenders_rules(run, handle_type, selected, cyclic, mode):
    if mode == "INDIVIDUAL_ORIGINS" and handle_type in ("AUTO", "VECTOR"):
        edit(obj := add_bezier(handle_type, selected, cyclic))  # Blender would change the types
        before = bezier_points(obj)
        assert "some handles did not turn" in run("rotate", degrees=30, pivot_mode=mode)
        close(bezier_points(obj), before)
        return
    results = []
    for ours in (True, False):
        edit(obj := add_bezier(handle_type, selected, cyclic))
        if ours:
            assert not run("rotate", degrees=30, pivot_mode=mode)
            kinds = {
                (p.handle_left_type, p.handle_right_type) for p in obj.data.splines[0].bezier_points
            }
            assert kinds == {(handle_type, handle_type)}
        else:
            blender_rotate(30, mode)
        bpy.ops.object.mode_set(mode="OBJECT")
        results.append(bezier_points(obj))
    close(*results)


def test_a_knot_takes_its_handles_and_an_automatic_handle_stays(run):
    edit(obj := add_bezier("FREE", [(1, 1), (3, 0)]))
    obj.data.splines[0].bezier_points[3].handle_left_type = "AUTO"
    before = bezier_points(obj)
    assert "Curve: some handles did not turn" in run("rotate", **TILTED)
    close(bezier_points(obj), expected_local(world(obj), before, np.arange(4)[:, None] == 1))


@pytest.mark.parametrize("handle_type", ["FREE", "AUTO"])
def test_bezier_hair_agrees_with_a_curve_object(run, handle_type):
    curve = add_bezier(handle_type, WHOLE)
    select(add_bezier(handle_type, []))
    bpy.ops.object.convert(target="CURVES")
    hair = bpy.context.object
    set_attribute(hair.data, ".selection", "BOOLEAN", [True, False, True, False])
    for obj in (curve, hair):
        edit(obj)
        for side in ("left", "right") if obj == hair else ():
            set_attribute(hair.data, f".selection_handle_{side}", "BOOLEAN", [False] * 4)
        assert not run("rotate", **TILTED)
        bpy.ops.object.mode_set(mode="OBJECT")
    found = [positions(hair.data, name) for name in ("handle_left", "position", "handle_right")]
    close(np.stack(found, axis=1), bezier_points(curve))


def test_hair_selected_by_curve_or_softly(run):
    obj, read = add_hair()
    obj.data.attributes.remove(obj.data.attributes[".selection"])
    obj.data.selection_domain = "CURVE"
    set_attribute(obj.data, ".selection", "FLOAT", [0.0, 0.5], "CURVE")
    edit(obj)
    run("rotate", **TILTED)
    close(read(obj), expected_local(world(obj), POINTS, np.arange(8) > 3))


def test_a_flat_curve_turns_only_in_its_plane(run):
    obj, read = add_spline("POLY")
    edit(assign(obj, scale=(1, 1, 1)))
    obj.data.dimensions = "2D"
    before = read(obj)
    with pytest.raises(RuntimeError, match="2D curve"):
        call("rotate", **TILTED)
    run("rotate", degrees=30, orientation="LOCAL", pivot=obj.location)
    close(read(obj)[CHOSEN], moved(turn_matrix((0, 0, 1), 30), before[CHOSEN]))
    assert not read(obj)[:, 2].any()


@pytest.mark.parametrize("kind", ["poly", "lattice"])
def test_what_python_cannot_reach_is_named(run, kind):
    obj, _ = KINDS[kind]()
    obj.shape_key_add()
    obj.shape_key_add()
    edit(obj)
    assert f"{obj.name}: only the basis turned" in run("rotate", **TILTED)
    with pytest.raises(RuntimeError, match="which of these points is active"):
        call("rotate", pivot_mode="ACTIVE_ELEMENT")


def test_measure_between_two_points(run):
    obj, _ = add_spline("POLY")
    obj.data.splines[0].points[6].select = False
    edit(obj)
    panel = assign(bpy.context.scene.exact_rotate, pivot_mode="POINT")
    assert "no order of picking" in run("measure_angle")
    first, second = moved(world(obj), POINTS[1:3])
    close(unit(moved(turn_matrix((0, 0, 1), np.degrees(panel.angle)), first)[:2]), unit(second[:2]))


if HAS_GREASE_PENCIL:

    def test_grease_pencil_layers(run):
        obj, _ = add_grease_pencil()
        add_layer(obj, translation=(1, 2, 3), rotation=(0, 0, np.pi / 2), scale=(2, 2, 2))
        add_layer(obj, parent=(parent := add("Parent", location=(5, 0, 0))))
        add_layer(obj, lock=True)
        add_layer(obj, hide=True)
        group = assign(obj.data.layer_groups.new("Locked"), lock=True)
        obj.data.layers.move_to_layer_group(add_layer(obj), group)
        edit(obj)
        assert not run("rotate", **TILTED)
        _, placed, parented, *still = (positions(x.frames[0].drawing) for x in obj.data.layers)
        local = np.array([(0, -2, 0, 1), (2, 0, 0, 2), (0, 0, 2, 3), (0, 0, 0, 1)])
        close(placed, expected_local(world(obj) @ local, POINTS))
        inverse = np.array(obj.data.layers[2].matrix_parent_inverse)
        close(parented, expected_local(world(parent) @ inverse, POINTS))
        assert (np.array(still) == POINTS).all()

    @pytest.mark.parametrize(
        ("setting", "turned"),
        [
            ("", [5]),
            ("use_grease_pencil_multi_frame_editing", [5, 9]),
            ("use_keyframe_insert_auto", [6]),
        ],
    )
    def test_grease_pencil_frames(run, setting, turned):
        obj, _ = add_grease_pencil()
        layer = add_layer(obj, (1, 5, 9))
        obj.data.layers[0].lock = True
        for frame in layer.frames:
            frame.select = frame.frame_number == 9
        bpy.context.scene.frame_set(6)
        assign(bpy.context.scene.tool_settings, **({setting: True} if setting else {}))
        edit(obj)
        run("rotate", **TILTED)
        assert {frame.frame_number for frame in layer.frames} == {1, 5, 9, *turned}
        for frame in layer.frames:
            chosen = CHOSEN & (frame.frame_number in turned)
            close(positions(frame.drawing), expected_local(world(obj), POINTS, chosen))

    def test_grease_pencil_locked_material(run):
        obj, read = add_grease_pencil()
        obj.data.materials.append(material := bpy.data.materials.new("Ink"))
        bpy.data.materials.create_gpencil_data(material)
        material.grease_pencil.lock = True
        drawing = obj.data.layers[0].frames[0].drawing
        set_attribute(
            drawing, "material_index", "INT", np.int32([0, len(obj.data.materials) - 1]), "CURVE"
        )
        edit(obj)
        run("rotate", **TILTED)
        close(read(obj), expected_local(world(obj), POINTS, CHOSEN & (np.arange(8) < 4)))

else:

    def test_the_old_grease_pencil_is_refused():
        bpy.ops.object.gpencil_add(type="STROKE")
        bpy.ops.object.mode_set(mode="EDIT_GPENCIL")
        with pytest.raises(RuntimeError, match=r"needs Blender 4\.3"):
            call("rotate")


@pytest.mark.skipif(not HAS_GREASE_PENCIL, reason="Grease Pencil turns from Blender 4.3 on")
def test_a_failure_takes_back_a_drawings_automatic_keyframe(monkeypatch):
    obj, read = add_grease_pencil()
    assign(bpy.context.scene, frame_current=5).tool_settings.use_keyframe_insert_auto = True
    edit(obj)
    monkeypatch.setattr(
        addon("operators.base.selection").SelectionOperator, "conclude", lambda *args: 1 / 0
    )
    with pytest.raises(RuntimeError, match="division by zero"):
        call("rotate", **TILTED)
    assert len(obj.data.layers[0].frames) == 1 and read(obj).tobytes() == POINTS.tobytes()
