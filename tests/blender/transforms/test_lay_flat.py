"""What Lay Flat makes of a click, and where the part ends."""

import bpy
import numpy as np
import published_meshes
import pytest
import scans
import standing_parts
from modeled_parts import lathe, roughened, subdivided, with_modifier
from outside import from_environment
from published_meshes import degrees_between, resting_clicks, scan_clicks, side_taken
from scenery import (
    add_armature,
    add_mesh,
    add_primitive,
    addon,
    assign,
    call,
    close,
    coordinates,
    edit,
    select,
    select_elements,
    shown_points,
    state,
    world,
)
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation


def lay_down(obj, x, y):
    """Do what the operator does with a click from above, and give the reading that it takes."""
    select(obj)
    side = side_taken(x, y)
    call("lay_flat", direction=side.fit.axis, pivot=side.fit.pivot)
    return side


def stands(obj):
    """Whether the middle of its hull is over the points that touch the floor."""
    points = shown_points(obj)
    corners = points[ConvexHull(points).simplices] - points.mean(axis=0)
    volumes = np.abs(np.linalg.det(corners))
    middle = points.mean(axis=0) + np.average(corners.sum(axis=1) / 4, axis=0, weights=volumes)
    touching = points[points[:, 2] < 1e-3, :2]  # This may be one point, at the end of an axis.
    feet = ConvexHull(np.vstack([touching, touching[0] + 1e-3 * np.eye(2)]))
    return (feet.equations @ (*middle[:2], 1)).max() < 0.02


@pytest.mark.parametrize("is_smooth", [False, True])
@pytest.mark.parametrize("depth", [0.1, 0.6])
@pytest.mark.parametrize("seed", range(3))
def test_a_bottle_stands_on_the_rim_of_its_hollow_base(seed, depth, is_smooth):
    bottle = lathe([(0.01, depth), (0.4, 0), (0.5, 0.1), (0.5, 1.5), (0.15, 2), (0.15, 2.5)], 16)
    if is_smooth:
        with_modifier(bottle, "SUBSURF", levels=2)
    tilt = Rotation.from_rotvec(np.random.default_rng(seed).normal(size=3) * 0.2)
    bottle.rotation_euler = (tilt * Rotation.from_euler("x", np.pi)).as_euler("xyz")
    reading = lay_down(bottle, 0.15, 0.1)
    close(world(bottle)[:3, 2], (0, 0, 1), 1e-4)
    assert reading.fit.kind == "REST" and len(reading.lines) >= 8  # The whole rim is lit.
    close(shown_points(bottle)[:, 2].min(), 0)


def test_a_figure_stands_on_its_round_feet():
    balls = [(0.4, 0, 0), (-0.3, 0.3, 0.02), (-0.3, -0.3, -0.03), (0, 0, 0.5), (0, 0, 1)]
    select(*(add_primitive("uv_sphere", {"radius": 0.3}, location=place) for place in balls))
    bpy.ops.object.join()
    figure = assign(bpy.context.object, rotation_euler=(2.9, 0.2, 0.4))
    lay_down(figure, *(world(figure) @ (0.45, 0.05, -1.25, 1))[:2])
    assert stands(figure) and world(figure)[2, 2] > 0.99


@pytest.mark.parametrize("seed", range(8))
def test_a_smooth_part_comes_to_rest(seed):
    rng = np.random.default_rng(seed)
    part = assign(subdivided(rng), rotation_euler=rng.uniform(-3, 3, 3))
    lay_down(part, *shown_points(part).mean(axis=0)[:2] + 0.01)
    assert stands(part)


def test_a_bare_scanned_floor_ends_level_and_face_up():
    floor = add_primitive("grid", {"x_subdivisions": 150, "y_subdivisions": 150, "size": 3})
    roughened(floor, 0.001, seed=0)
    for seed in range(5):
        floor.rotation_euler = np.random.default_rng(seed).uniform(-0.7, 0.7, 3)
        floor.location = 0, 0, 0
        assert lay_down(floor, 0.1 * seed, -0.3).fit.is_certain
        close(world(floor)[:3, 2], (0, 0, 1), np.radians(0.02))


@pytest.mark.parametrize("seed", [5, 6, 18])
def test_a_rippled_floor_ends_face_up_even_where_no_plane_is_found(seed):
    points, triangles = scans.rippled_floor(seed)
    floor = {"vertices": points, "triangles": triangles, "down": np.array([0, 0, -1])}
    close(list(resting_clicks(floor, [seed], 1)), [180], 0.1)


def test_what_has_no_hull_has_no_rest():
    assert not len(addon("scene.picking.lay_flat").convex_hull(np.outer(range(3), (1.0, 0, 0))))


def test_the_hull_of_many_points():
    points = np.random.default_rng(0).normal(size=(30_000, 3))
    hull = addon("scene.picking.lay_flat").convex_hull(points)
    assert set(hull.ravel()) == set(ConvexHull(points).vertices)


@pytest.mark.parametrize("family", standing_parts.FAMILIES, ids=lambda family: family.__name__)
def test_things_that_stand_are_clicked_from_below(family):
    errors = []
    for seed in range(10):
        errors += resting_clicks(family(np.random.default_rng(seed)), [seed], 3)
    assert np.mean(np.array(errors) < 0.1) >= 0.95


def test_published_meshes_stand():
    folder = from_environment("EXACT_ROTATE_MESHES", "the folder of published meshes")
    meshes = published_meshes.load(folder, "down").values()
    seeds = range(4)
    errors = [error for mesh in meshes for error in resting_clicks(mesh, seeds, 3)]
    assert np.mean(np.array(errors) < 0.1) >= 0.95


def test_a_small_face_that_creases_set_off_is_taken_though_the_part_would_tip():
    plate = add_primitive(options={"scale": (1, 1, 0.1)})
    lug = add_primitive(options={"size": 0.2}, location=(0.5, 0, 0.2), rotation_euler=(0.2, 0, 0))
    walls = [standing_parts.block((x, 0, 0.3), (0.05, 1, 0.3)) for x in (-0.9, 0.9)]
    select(lug, *walls, plate)
    bpy.ops.object.join()
    close(side_taken(0.5, 0).fit.axis, (0, -np.sin(0.2), np.cos(0.2)))


def test_the_end_of_a_splayed_leg_stands_for_the_floor():
    legs = [
        standing_parts.block((x, y, 0.5), (0.07, 0.07, 0.5), (-0.3 * y, 0.3 * x, 0))
        for x in (-0.5, 0.5)
        for y in (-0.5, 0.5)
    ]
    end = (world(legs[0]) @ (0, 0, 0.5, 1))[:2]
    select(*legs, standing_parts.block((0, 0, 0), (0.6, 0.6, 0.05)))
    bpy.ops.object.join()
    close(side_taken(*end).fit.axis, (0, 0, 1))


def test_a_face_of_many_facets_is_taken_though_the_part_would_tip():
    plate = add_primitive(options={"scale": (1, 1, 0.1)})
    boss = add_primitive("cylinder", {"radius": 0.1, "depth": 0.3}, location=(0.5, 0, 0.1))
    boss.rotation_euler.x = 0.2
    select(boss, plate)
    bpy.ops.object.join()
    side = side_taken(0.5, 0)
    close(side.fit.axis, (0, -np.sin(0.2), np.cos(0.2)))
    assert side.fit.is_certain


@pytest.mark.parametrize("is_smoothed", [False, True])
def test_a_scanned_plane_is_within_5_degrees_or_in_doubt(is_smoothed):
    errors = []
    for seed in range(8):
        scan = scans.depth_scan(seed, is_smoothed, stride=4)
        for error, is_certain in scan_clicks(scan, 3, np.random.default_rng(seed)):
            errors.append(error)
            assert error < 5 or not is_certain
    assert np.mean(np.array(errors) < 2) >= 0.8


def test_a_scanned_floor_with_things_on_it_ends_face_up():
    scan = scans.depth_scan(0, stride=4)  # The camera looks straight down.
    obj = add_mesh(scan.points, scan.triangles.tolist())
    lay_down(obj, *scan.points[scan.triangles[scan.faces == 0][600]].mean(axis=0)[:2])
    assert degrees_between(world(obj)[:3, :3] @ scan.normals[0], np.array([0, 0, 1])) < 1


def remeshed(blocks, noise=0.001):
    """One closed surface round some blocks, each a center and half its sizes."""
    select(*(add_primitive(options={"scale": half}, location=at) for at, half in blocks[::-1]))
    bpy.ops.object.join()
    bpy.ops.object.transform_apply()
    assign(bpy.context.object.modifiers.new("Remesh", "REMESH"), voxel_size=0.04)
    bpy.ops.object.modifier_apply(modifier="Remesh")
    return roughened(bpy.context.object, noise, seed=0)


SLAB = ((0, 0, -0.05), (2, 1.5, 0.05))
WALLS = [((1.95, 0, 0.4), (0.05, 1.5, 0.45)), ((0, 1.45, 0.4), (2, 0.05, 0.45))]
CRATES = [((-1.2, 0.8, 0.2), (0.3, 0.3, 0.25)), ((1, -0.9, 0.3), (0.25, 0.4, 0.35))]
LEGS = [((x, y, 0.5), (0.08, 0.08, 0.55)) for x in (-1.8, 1.8) for y in (-1.3, 1.3)]
CLOSED_SCANS = {
    "a room with one wall": ([SLAB, WALLS[0]], True),
    "a room with two walls": ([SLAB, *WALLS, *CRATES], True),
    "a yard with crates": ([SLAB, *CRATES], True),
    "a table": ([SLAB, *LEGS], False),
    "a plate": ([SLAB], False),
    "a stool": ([((0, 0, 0), (1, 1, 0.2)), ((0.8, 0.8, 0.6), (0.1, 0.1, 0.5))], False),
}


@pytest.mark.parametrize("noise", [0, 0.001])
@pytest.mark.parametrize("name", CLOSED_SCANS)
def test_a_closed_scan_ends_with_the_clicked_side_up_only_if_that_is_a_floor(name, noise):
    blocks, is_floor = CLOSED_SCANS[name]
    obj = assign(remeshed(blocks, noise), rotation_euler=(0.2, -0.15, 0.5))
    assert lay_down(obj, 0.1, -0.1).fit.is_certain
    close(world(obj)[:3, 2], (0, 0, 1 if is_floor else -1), np.radians(0.05))


def test_a_modeled_tray_lies_on_the_clicked_face():
    select(*(standing_parts.block(*block) for block in (*WALLS, SLAB)))
    bpy.ops.object.join()
    close(side_taken(0.1, -0.1).fit.axis, (0, 0, 1))


def test_a_scanned_box_that_lacks_its_underside_lies_on_the_clicked_face():
    box = remeshed([((0, 0, 0), (1, 1, 0.5))])
    edit(box)
    select_elements(box, np.flatnonzero(coordinates(box)[:, 2] < -0.45))
    bpy.ops.mesh.delete()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert lay_down(box, 0.1, 0.2).fit.is_scanned
    close(world(box)[:3, 2], (0, 0, -1), np.radians(0.05))


def test_a_rough_skin_with_no_plane_is_in_doubt_and_a_closed_part_is_not():
    hill = add_primitive("grid", {"x_subdivisions": 60, "y_subdivisions": 60})
    for vertex in hill.data.vertices:
        vertex.co.z = 0.2 * np.sin(7 * vertex.co.x + 1) * np.cos(5 * vertex.co.y) * vertex.co.x
    roughened(hill, 0.001, seed=0)
    assert not side_taken(0.5, 0.3).fit.is_certain
    with_modifier(hill, "SOLIDIFY", thickness=0.05)
    assert side_taken(0.5, 0.3).fit.is_certain


TILT = {"direction": (1, 2, 3)}


def test_a_wire_cutter_does_not_bear_on_the_floor(run):
    plate = add_primitive(options={"scale": (1, 1, 0.1)}, location=(0, 0, 3))
    cutter = add_primitive("cylinder", {"radius": 0.3, "depth": 2.7}, parent=plate)
    cutter.display_type, plate.modifiers.new("Cut", "BOOLEAN").object = "WIRE", cutter
    select(plate)
    assert "Warning" not in run("lay_flat")
    close(shown_points(plate)[:, 2].min(), 0)
    plate.display_type = "WIRE"  # With nothing solid, the wires are all there is to rest.
    assert "Warning" not in run("lay_flat")
    close(shown_points(cutter)[:, 2].min(), 0)


def add_posed_mesh(degrees):
    rig = add_armature({"Bone": ((0, 0, 0), (0, 1, 0), {})})
    bone = assign(rig.pose.bones[0], rotation_mode="XYZ", location=(0, 0, 1.3))
    bone.rotation_euler.x = np.radians(degrees)
    obj = add_primitive(options={"scale": (1, 2, 3)}, parent=rig)
    obj.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
    obj.modifiers.new("Armature", "ARMATURE").object = rig
    return rig, obj


def test_a_posed_mesh_without_its_armature_is_mended_and_named(run):
    _, obj = add_posed_mesh(40)
    select(obj)
    report = run("lay_flat", **TILT)
    close(shown_points(obj)[:, 2].min(), 0, 1e-4)
    assert "changed shape" in report and "floor" not in report


def test_a_posed_mesh_with_its_armature_needs_no_warning(run):
    rig, obj = add_posed_mesh(40)
    select(rig)
    assert "Warning" not in run("lay_flat", **TILT)
    close(shown_points(obj)[:, 2].min(), 0, 1e-4)


def test_what_cannot_reach_the_floor_is_named_with_its_height(run):
    obj = add_primitive(location=(0, 0, 4))
    assign(obj.constraints.new("LIMIT_LOCATION"), use_min_z=True, min_z=2.5)
    assert "its lowest point is at Z = 1.5" in run("lay_flat", pivot=(0, 0, 4))


@pytest.mark.parametrize(("height", "use_floor"), [(4, True), (4, False), (1, True)])
def test_a_mesh_that_only_origins_keeps_off_the_floor_is_named(run, height, use_floor):
    obj = add_primitive(location=(0, 0, height))
    report = run("lay_flat", **TILT, only_origins=True, use_floor=use_floor)
    close(shown_points(obj)[:, 2].min(), height - 1)
    assert ("Affect Only Origins is on" in report) == (use_floor and height > 1)


def box_that_lost_its_axes(seed, has_parent):
    """Gives it with the axes that it had. Its own are now others, in a mirror for an odd seed."""
    rng = np.random.default_rng(seed)
    box = add_primitive(options={"scale": (1, 2, 0.5)}, location=rng.normal(size=3))
    box.rotation_euler = Rotation.random(None, rng).as_euler("xyz")
    axes = world(box)[:3, :3]
    bpy.ops.object.transform_apply(location=False, scale=False)
    if has_parent:
        parent = add_mesh([], rotation_euler=rng.normal(size=3), scale=(2, 2, 2 - seed % 2 * 4))
        box.data.transform(np.linalg.inv(world(parent)).T)
        box.parent = parent
    return box, axes


def assert_has_axes(box, axes, letter):
    """One own axis lies along the old Z, and the other two along the box's sides."""
    own = world(box)[:3, :3] / np.linalg.norm(world(box)[:3, 0])
    close(own[:, "XYZ".index(letter)], axes[:, 2])
    close(np.abs(axes.T @ own).max(axis=0), 1, 1e-6)


@pytest.mark.parametrize("has_parent", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_click_on_the_base_gives_a_box_its_axes_back(run, seed, has_parent):
    box, axes = box_that_lost_its_axes(seed, has_parent)
    points, origin = shown_points(box), world(box)[:3, 3]
    base = points[np.argsort(points @ axes[:, 2])[:4]].mean(axis=0)
    assert "Warning" not in run("lay_flat", direction=-axes[:, 2], pivot=base, only_origins=True)
    assert_has_axes(box, axes, "Z")
    close(shown_points(box), points)
    close(world(box)[:3, 3], origin)


@pytest.mark.parametrize("letter", "XYZ")
@pytest.mark.parametrize("seed", range(4))
def test_align_squares_the_other_axes_to_the_geometry(run, seed, letter):
    box, axes = box_that_lost_its_axes(seed, has_parent=seed > 1)
    points, own = shown_points(box), world(box)[:3, "XYZ".index(letter)]
    assert "Warning" not in run(
        "align", direction=own, target=axes[:, 2], only_origins=True, use_square=True
    )
    assert_has_axes(box, axes, letter)
    close(shown_points(box), points)


def test_axes_are_set_for_one_object_at_a_time():
    select(add_primitive(), add_primitive(rotation_euler=(1, 0, 0)))
    before = state()
    with pytest.raises(RuntimeError, match="just the one object"):
        call("lay_flat", **TILT, only_origins=True)
    assert state() == before


def test_a_lawn_of_instances_is_squared_and_rests_on_its_lowest_tuft(run):
    rng = np.random.default_rng(0)
    lawn = add_mesh(rng.uniform(-9, 9, (900, 3)), instance_type="VERTS")
    tuft = add_primitive(parent=lawn)
    with_modifier(tuft, "SUBSURF", levels=4, subdivision_type="SIMPLE")
    lawn.rotation_euler.z = 0.3
    select(lawn)
    assert "Warning" not in run("lay_flat", direction=(0, 0, -1))
    close(lawn.rotation_euler, 0)
    close(shown_points(lawn)[:, 2].min(), 1)
