"""Turning to an angle: from a click on the model, to the result as it is measured there."""

import math
from contextlib import nullcontext

import bpy
import door_scene
import numpy as np
import pytest
from modeled_parts import new_picker, with_modifier
from reference import apart, moved, turn_matrix, unit
from scenery import (
    AWKWARD,
    add,
    add_armature,
    add_mesh,
    addon,
    assign,
    call,
    close,
    edit,
    select,
    select_elements,
    state,
    world,
    world_points,
)

EXACT = 5e-5  # degrees, which is what the float32 vertices of these models can hold
PLACES = {
    "plain": {},
    "uneven": AWKWARD,
    "mirrored": {**AWKWARD, "scale": (2, -0.7, 1)},
}
FROM_THE_FRONT = unit((1, 0.3, -1))


def click(point, sight, kind):
    """The reading of that kind, with the pointer on a point."""
    point, sight = np.array(point, float), unit(sight)
    screen = np.linalg.svd([sight])[2][1:]
    found = new_picker().readings(point - 30 * sight, sight, lambda p: (p - point) @ screen.T * 300)
    return next(reading for reading in found if reading.fit.kind == kind)


def arms_about(axis, pivot, **options):
    options = addon("scene.selection").Options(use_hinge=True, **options)
    selection = addon("scene.modes").read_selection(bpy.context, options)
    turn = addon("core.turn").checked_turn(axis, 0, pivot, True)
    is_hinged = addon("scene.jobs.move").Move.about(selection, turn).hinges
    hinges = is_hinged.rates if is_hinged else {}
    return addon("scene.picking.arms").Arms(bpy.context, selection, turn, hinges)


def measured(point, sight, **options):
    """What a click on an edge measures, and the line that it gives."""
    reading = click(point, sight, "LINE")
    middle = addon("scene.modes").read_selection(bpy.context).middle()
    axis = addon("scene.picking.clicked_line").opening_axis(reading, middle)
    line = {"axis": axis.astype("f4"), "pivot": reading.fit.pivot.astype("f4")}
    return arms_about(**line, **options).of_line(reading, middle), line


def turn_to(degrees, protractor, line, name="turn"):
    """As the To field of Adjust Last Operation does it."""
    start = {"angle_from": math.radians(protractor.degrees), "is_closing": protractor.sign < 0}
    call(name, **line, **start, angle_name=protractor.name, angle_to=math.radians(degrees))


def add_sheet(corner, **properties):
    tip = -math.cos(math.radians(corner)), math.sin(math.radians(corner))
    points = [(x, y, z) for x, z in ((-2, 0), (0, 0), tip) for y in (-1, 1)]
    return add_mesh(points, [(0, 2, 3, 1), (2, 4, 5, 3)], **properties)


def edit_flange(sheet):
    edit(sheet)
    select_elements(sheet, [1], "faces")
    return sheet


def legs_of(sheet):
    """The directions of its two faces, square to their edge."""
    foot, _, start, end, tip, _ = world_points(sheet)
    edge = unit(end - start)
    return [unit(leg - (leg @ edge) * edge) for leg in (foot - start, tip - start)]


def slope_of(obj):
    x, y, _ = world(obj)[:3, :3].T
    return min(apart(np.cross(x, y), np.array([0, 0, way])) for way in (1, -1))


def add_plank(degrees=20, **properties):
    plank = door_scene.add_boxes("Plank", (1, 1, 1), ((0, 3), (-1, 1), (-0.2, 0)))
    select(assign(plank, rotation_euler=(0, math.radians(-degrees), 0), **properties))
    return plank


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("corner", [35, 117, 180])
@pytest.mark.parametrize("side", [1, -1])
def test_to_90_leaves_a_corner_of_90_in_the_world(place, corner, side):
    sheet = edit_flange(add_sheet(corner, parent=add(**PLACES[place])))
    before, (foot, flange) = world_points(sheet), legs_of(sheet)
    inward = foot + flange if corner < 180 else np.cross(foot, before[3] - before[2])
    (found, _), line = measured(before[2:4].mean(axis=0), -side * inward)
    assert found.name == "Corner"
    close(found.degrees, apart(foot, flange), 1e-6)
    turn_to(90, found, line)
    close(apart(*legs_of(sheet)), 90, EXACT)
    close(world_points(sheet)[:4], before[:4], 1e-6)
    # A flat corner folds toward the viewer, and any other stays on its side.
    assert legs_of(sheet)[1] @ (side * inward if corner == 180 else flange) > 0


def add_roof(ridge=0.0):
    """A wall, and a roof at 20° whose face is selected. It ends on X at `ridge`."""
    profile = (ridge - 2, -1), (ridge - 2, 0), (ridge, 2 * math.tan(math.radians(20)))
    points = [(x, y, z) for x, z in profile for y in (-1, 1)]
    return edit_flange(add_mesh(points, [(0, 2, 3, 1), (2, 4, 5, 3)]))


@pytest.mark.parametrize("is_upright", [False, True])
def test_a_corner_has_a_slope_or_a_heading_too(is_upright):
    house = assign(add_roof(), rotation_euler=(math.radians(-90 * is_upright), 0, 0))
    matrix = world(house)
    (found, _), line = measured(moved(matrix, (-2, 0.1, 0)), matrix[:3, :3] @ (1, 0, -1))
    assert (found.name, found.other.name) == ("Corner", "Heading" if is_upright else "Slope")
    close([found.degrees, found.other.degrees], [110, 20], EXACT)
    turn_to(35, found.other, line)
    close(apart(legs_of(house)[1], np.array([1, 0, 0])), 35, EXACT)


@pytest.mark.parametrize(
    ("way", "refused"),
    [
        ("proportional", ["Corner"]),
        ("small circle", []),
        ("clipping", ["Corner", "Slope"]),
        ("far wall", []),
    ],
)
def test_to_is_refused_only_where_an_editing_option_bends_an_arm(way, refused):
    for name in ("Corner", "Slope"):
        bpy.ops.wm.read_homefile(use_empty=True)
        x = -5 * (way == "far wall")
        house = with_modifier(add_roof(x), "MIRROR", use_clip=way in ("clipping", "far wall"))
        (found, _), line = measured((x - 2, 0.1, 0), (1, 0, -1))
        if size := {"proportional": 2, "small circle": 0.9}.get(way):
            line |= {"use_proportional_edit": True, "proportional_size": size}
        before, end = state(), 125 if name == "Corner" else 35
        with (
            pytest.raises(RuntimeError, match="bends a face") if name in refused else nullcontext()
        ):
            turn_to(end, found if name == "Corner" else found.other, line)
        if name in refused:
            assert state() == before
        else:
            close(apart(legs_of(house)[1], np.array([1, 0, 0])), 35, EXACT)


@pytest.mark.parametrize("way", ["far edge", "shape key", "solidify", "more meshes"])
def test_other_ways_to_have_a_flange(way):
    sheet = add_sheet(117)
    if way == "shape key":
        sheet.shape_key_add()
        for point in sheet.shape_key_add().data[4:]:
            point.co.z *= 2
        sheet.active_shape_key_index = 1
    elif way == "solidify":
        with_modifier(sheet, "SOLIDIFY", thickness=0.1)
    others = [add_mesh([]), add_sheet(90, location=(0, 9, 0))] if way == "more meshes" else []
    edit(*others, sheet)
    select_elements(sheet, [4, 5] if way == "far edge" else [2, 3, 4, 5])
    before = state()
    (found, _), line = measured((0, 0, 0), FROM_THE_FRONT)
    assert state() == before
    turn_to(100, found, line)
    close(apart(*legs_of(sheet)), 100, EXACT)


@pytest.mark.parametrize("name", ["turn", "hinge"])
@pytest.mark.parametrize("scale", [(1, 1, 1), (2, 1, 0.5), (1, -2, 3)])
@pytest.mark.parametrize("end", [0, 3])
def test_a_ramp_gets_its_slope_about_either_end(name, scale, end):
    plank = add_plank(parent=add(scale=scale, rotation_euler=(0, 0, 0.4), location=(1, 2, 3)))
    edge = moved(world(plank), (end, 0.2, 0))
    (found, _), line = measured(moved(world(plank), (end * 0.998 + 0.003, 0.2, 0)), (0, 0, -1))
    assert found.name == "Slope"
    close(found.degrees, slope_of(plank), EXACT)
    turn_to(30, found, line, name)
    close(slope_of(plank), 30, EXACT)
    close(moved(world(plank), (end, 0.2, 0)), edge)


@pytest.mark.parametrize("way", ["bevel", "child", "instance", "another's edge", "cuts"])
def test_the_slope_is_that_of_whatever_turns_at_the_edge(way):
    plank = add_plank()
    if way == "bevel":
        with_modifier(plank, "BEVEL", width=0.01, segments=3)
    elif way == "child":
        select(parent := add())
        plank.parent = parent
    elif way == "instance":
        (parts := bpy.data.collections.new("Parts")).objects.link(plank)
        bpy.context.scene.collection.objects.unlink(plank)
        select(add(instance_type="COLLECTION", instance_collection=parts))
    elif way == "cuts":
        with_modifier(plank, "SUBSURF", subdivision_type="SIMPLE", levels=3)
    else:
        door_scene.add_boxes("Step", (1, 1, 1), ((-1, 0), (-2, 2), (-1, 0)))
    x = -0.003 if way == "another's edge" else 0.003
    (found, _), _ = measured((x, 0.1, 0), (0.2, 0, -1))
    assert found.name == "Slope"
    close(found.degrees, 20, 1e-4)


@pytest.mark.parametrize("start", [5, 17.3, 20, 33.33, 48, 62.5, 81])
@pytest.mark.parametrize("end", [0, 30])
def test_a_slope_that_was_typed_leaves_no_residue(start, end):
    plank = add_plank(start)
    (found, _), line = measured(moved(world(plank), (0.003, 0, 0)), -world(plank)[:3, 2])
    turn_to(end, found, line)
    assert plank.rotation_euler[:] == (0, np.float32(math.radians(-end)), 0)


def test_a_door_gets_its_heading():
    door = door_scene.add_boxes("Door", (1, 1, 1), ((0, 1), (0, 0.05), (0, 2)))
    select(assign(door, rotation_euler=(0, 0, math.radians(-25))))
    (found, _), line = measured(moved(world(door), (0.003, 0, 1)), (0.3, 1, 0))
    close(found.degrees, -25, EXACT)
    turn_to(90, found, line)
    close(world(door)[:3, 0], (0, 1, 0), 3e-7)


@pytest.mark.parametrize("name", ["turn", "hinge"])
@pytest.mark.parametrize("seed", range(6))
def test_a_hinge_gets_the_very_angle_that_is_typed(name, seed):
    rng = np.random.default_rng(seed)
    plank = add_plank()
    call("hinge", axis=(0, (-1) ** seed, 0))
    for end in (0, 90, 22.5):
        plank.parent.rotation_euler.z = start = rng.uniform(-3, 3)
        matrix = world(plank)
        (found, _), line = measured(moved(matrix, (0.003, 0.1, 0)), -matrix[:3, 2])
        assert found.name == "Hinge"
        close(found.degrees, math.degrees(start), 1e-5)
        turn_to(end, found, line, name)
        assert plank.parent.rotation_euler.z == np.float32(math.radians(end))


@pytest.mark.parametrize("way", ["unselected", "only_origins", "only_locations", "only_parents"])
def test_faces_that_stay_give_no_arms(way):
    plank = add_plank()
    if way in ("unselected", "only_parents"):
        select(other := add())
        plank.parent = other if way == "only_parents" else None
    options = {} if way == "unselected" else {way: True}
    assert measured((0.003, 0, 0), (0, 0, -1), **options)[0] == (None, "No face at this edge turns")


def arm(arms, fate, point, sight, kind="PLANE"):
    return arms.clicked(click(point, sight, kind), addon("core.fit.angles.edge_faces").Fate[fate])


@pytest.mark.parametrize("kind", ["PLANE", "LINE"])
def test_to_zero_makes_two_things_parallel(kind):
    box = door_scene.add_boxes("Box", (1, 1, 1), ((0, 3), (-1, 1), (-1, -0.5)))
    box.rotation_euler.y = 0.2
    lid = add_plank(50, scale=(1, -1, 1))
    line = {"axis": (0, 1, 0), "pivot": (0, 0, 0)}
    arms, y = arms_about(**line), -0.999 if kind == "LINE" else 0
    moving = arm(arms, "TURNS", moved(world(lid), (1.5, y, 0)), (0, 0, -1), kind)
    fixed = arm(arms, "STAYS", moved(world(box), (2.8, y, -0.5)), (0, 0, -1), kind)
    turn_to(0, arms.between(moving, fixed), line)
    close(world(lid)[:3, 0], world(box)[:3, 0], 3e-7)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_each_arm_must_do_its_part(mode):
    sheet = add_sheet(180)
    turning, staying = (0.5, 0, 0), (-1, 0, 0)
    if mode == "EDIT":
        edit_flange(sheet)
    else:
        select(sheet)
        add_sheet(180, location=(0, 5, 0))
        staying = (0.5, 5, 0)
    arms, refusal = arms_about((0, 1, 0), (0, 0, 0)), addon("core").RotationError
    close(arm(arms, "TURNS", turning, (0, 0, -1)).direction, (1, 0, 0))
    assert arm(arms, "STAYS", staying, (0, 0, -1))
    with pytest.raises(refusal, match="does not turn"):
        arm(arms, "TURNS", staying, (0, 0, -1))
    with pytest.raises(refusal, match="moves with"):
        arm(arms, "STAYS", turning, (0, 0, -1))


@pytest.mark.parametrize("way", ["whole", "half", "tracking", "vertex"])
def test_what_follows_only_in_part_is_neither_arm(way):
    plank, leader = add_plank(0), add_mesh([(0, 0, 0)])
    if way == "vertex":
        assign(plank, parent=leader, parent_type="VERTEX")
    elif way == "tracking":
        leader.location.y = 9
        plank.constraints.new("DAMPED_TRACK").target = leader
    else:
        influence = 1 if way == "whole" else 0.5
        assign(plank.constraints.new("CHILD_OF"), target=leader, influence=influence)
    select(leader)
    arms, refusal = arms_about((0, 1, 0), (0, 0, 0)), addon("core").RotationError
    with pytest.raises(refusal, match="moves with"):
        arm(arms, "STAYS", (1, 0, 0), (0, 0, -1))
    with nullcontext() if way == "whole" else pytest.raises(refusal, match="does not turn"):
        assert arm(arms, "TURNS", (1, 0, 0), (0, 0, -1))


def test_a_mirrored_half_is_no_fixed_arm():
    sheet = with_modifier(add_sheet(150), "MIRROR", use_axis=(False, False, True))
    edit_flange(sheet)
    with pytest.raises(addon("core").RotationError, match="modifier"):
        arm(arms_about((0, 1, 0), (0, 0, 0)), "STAYS", (0.4, 0, -0.23), (0, 0, 1))


def described(*spot):
    return addon("operators.modal.eyedropper").describe(bpy.context.scene, click(*spot))


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_a_warped_face_has_no_angle(mode):
    quad = add_mesh([(0, -1, 0), (2, -1, 0), (2, 1, 0.1), (0, 1, 0)], [range(4)])
    edit(quad, mode=mode)
    assert "too warped" in measured((0.003, 0, 0), (0, 0, -1))[0].lack
    assert "too warped" in described((1.5, 0, 0), (0, 0, -1), "PLANE")
    with pytest.raises(addon("core").RotationError, match="too warped"):
        arm(arms_about((0, 1, 0), (0, 0, 0)), "TURNS", (1.5, 0, 0), (0, 0, -1))


def test_pointing_tells_the_slope():
    plank = add_plank(35, parent=add(scale=(1, 1, -1)))
    spots = ((1, 0, 0), "PLANE"), ((1, 0.999, 0), "LINE"), ((0.003, 0, 0), "LINE")
    texts = [described(moved(world(plank), at), (0, 0, 1), kind) for at, kind in spots]
    assert texts == ["Flat Face, slope 35°", "Edge, slope 35°", "Edge, slope 0°"]
    plank.rotation_euler.y = 0.5
    bpy.context.scene.unit_settings.system_rotation = "RADIANS"
    assert described(moved(world(plank), (1, 0, 0)), (0, 0, 1), "PLANE").endswith("slope 0.5 rad")


@pytest.mark.parametrize("name", ["turn", "hinge"])
def test_by_decides_a_call_that_has_both(name):
    start = world(plank := add_plank())
    call(name, axis=(0, 1, 0), degrees=10, angle_to=1, angle_from=0.2, is_closing=True)
    close(world(plank), turn_matrix((0, 1, 0), 10) @ start)


def hook(obj, is_held, strength=1.0):
    """An Empty that holds the vertices whose own coordinates pass the test."""
    holder = add("Hook")
    modifier = assign(obj.modifiers.new("Hook", "HOOK"), object=holder, strength=strength)
    modifier.vertex_indices_set([one.index for one in obj.data.vertices if is_held(one.co)])
    modifier.matrix_inverse = world(obj).T
    return holder


@pytest.mark.parametrize("name", ["turn", "hinge"])
@pytest.mark.parametrize("way", ["hook", "weak hook", "one corner", "rig", "lock"])
def test_a_face_that_would_miss_is_refused(name, way):
    plank = add_plank()
    if way == "lock":
        plank.lock_rotation = True, True, True
    elif way == "rig":
        rig = add_armature({"Bone": ((0, 0, 0), (0, 0, 1), {})})
        plank.modifiers.new("Rig", "ARMATURE").object = rig
        plank.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
        rig.pose.bones[0].scale = 1, 2, 1
    else:
        corner = way == "one corner"
        hook(plank, lambda co: co.x > 1 and co.y > -9 + 9 * corner, 0.01 if "weak" in way else 0.7)
    select(plank)
    (found, _), line = measured((0.003, 0.1, 0), (0.2, 0, -1))
    before = state()
    with pytest.raises(RuntimeError, match=r"slope would not end as asked|a lock forbids"):
        turn_to(45, found, line, name)
    assert state() == before
    if way != "lock":
        call(name, **line, degrees=25)


@pytest.mark.parametrize("name", ["turn", "hinge"])
@pytest.mark.parametrize("way", ["selected", "underside", "boolean"])
def test_a_face_that_ends_right_is_not_refused(name, way):
    plank = add_plank()
    chosen = [plank]
    if way == "selected":
        chosen.append(hook(plank, lambda co: co.x > 1))
    elif way == "underside":
        hook(plank, lambda co: co.z < -0.1)
    else:
        post = door_scene.add_boxes("Post", (1, 1, 1), ((2, 2.3), (-0.2, 0.2), (-9, 9)))
        with_modifier(plank, "BOOLEAN", object=post)
    select(*chosen)
    (found, _), line = measured((0.003, 0.1, 0), (0.2, 0, -1))
    turn_to(45, found, line, name)
    close(slope_of(plank), 45, EXACT)


@pytest.mark.parametrize("is_held", [False, True])
def test_a_heading_is_measured_afterward_too(is_held):
    door = door_scene.add_boxes("Door", (1, 1, 1), ((0, 1), (0, 0.05), (0, 2)))
    assign(door, rotation_euler=(0, 0, math.radians(-25)))
    hook(door, lambda co: co.x > 0.5, 0.5 * is_held)
    select(door)
    (found, _), line = measured(moved(world(door), (0.003, 0, 1)), (0.3, 1, 0))
    with pytest.raises(RuntimeError, match="heading") if is_held else nullcontext():
        turn_to(90, found, line)


@pytest.mark.parametrize("kind", ["PLANE", "LINE"])
@pytest.mark.parametrize("held", [None, "lid", "box"])
def test_clicked_arms_are_measured_afterward(kind, held):
    box = door_scene.add_boxes("Box", (1, 1, 1), ((0, 3), (-1, 1), (-1, -0.5)))
    lid = add_plank(50)
    if held == "lid":
        hook(lid, lambda co: co.x > 1, 0.5)
    elif held == "box":
        holder = hook(box, lambda co: co.x > 1, 0.5)
        assign(holder, parent=lid, matrix_parent_inverse=np.linalg.inv(world(lid)).T)
    select(lid)
    line = {"axis": (0, 1, 0), "pivot": (0, 0, 0)}
    arms, y = arms_about(**line), -0.999 if kind == "LINE" else 0
    moving = arm(arms, "TURNS", moved(world(lid), (1.5, y, 0)), (0, 0, -1), kind)
    fixed = arm(arms, "STAYS", (2.8, y, -0.5), (0, 0, -1), kind)
    holds = arms.check_for(arms.between(moving, fixed))
    call("turn", **line, degrees=30)
    assert holds(30) == (held is None)


@pytest.mark.parametrize("name", ["turn", "hinge"])
def test_doors_in_one_plane_each_get_their_heading(name):
    doors = [door_scene.add_boxes("Door", (1, 1, 1), ((0, 1), (0, 0.05), (0, 2))) for _ in "ab"]
    select(assign(doors[1], location=(2, 0, 0)), doors[0])
    (found, _), line = measured((0.003, 0, 1), (0.3, 1, 0))
    turn_to(60, found, line | {"use_each": True}, name)
    close([world(door)[:3, 0] for door in doors], [(0.5, 0.75**0.5, 0)] * 2)


@pytest.mark.parametrize("name", ["turn", "hinge"])
@pytest.mark.parametrize("distance", [30, 1000, 20_000])
@pytest.mark.parametrize("seed", range(4))
def test_rounding_far_from_the_origin_is_no_miss(name, distance, seed):
    place = np.random.default_rng(seed).normal(size=3) * distance
    plank = add_plank(parent=add(location=place, rotation_euler=(0, 0, seed)))
    line = {"axis": world(plank)[:3, 1], "pivot": world(plank)[:3, 3]}
    turn_to(45, addon("core.protractor").Protractor("Slope", 20, -1), line, name)
    close(slope_of(plank), 45, 1e-3)
