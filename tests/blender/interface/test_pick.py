import math
import re
from pathlib import Path

import bpy
import numpy as np
import pytest
from outside import from_environment
from reference import moved, turn_matrix, unit
from scenery import (
    AWKWARD,
    add,
    add_mesh,
    add_primitive,
    assign,
    call,
    close,
    coordinates,
    edit,
    select,
    select_elements,
    world,
    world_points,
)

EVEN = {**AWKWARD, "scale": (2, 2, 2)}


def panel():
    return bpy.context.scene.exact_rotate


def assert_line(direction, point, tolerance=1e-5):
    close(np.cross(panel().axis, unit(direction)), 0, tolerance)
    close(panel().pivot, point, tolerance)
    assert (panel().orientation, panel().pivot_mode) == ("GLOBAL", "POINT")


def test_one_vertex_or_object_gives_the_pivot_alone(run):
    assign(panel(), axis=(1, 2, 3))
    select(obj := add_mesh([(0.1, 0.2, 0.3)], location=(4, 5, 6)))
    run("pick_axis")
    assert (panel().axis[:], panel().pivot[:]) == ((1, 2, 3), (4, 5, 6))
    obj.location = (0, 0, 0)
    edit(obj)
    select_elements(obj, [0])
    run("pick_axis")
    bpy.ops.object.mode_set(mode="OBJECT")
    assert panel().pivot == obj.data.vertices[0].co


@pytest.mark.parametrize("order", [[0, 2], [2, 0], [2, 1, 0], [1, 0, 2]])
def test_a_line_runs_from_first_picked_to_last(run, order):
    edit(obj := add_mesh(np.outer([0, 1, 3], (1, 2, -1)), **AWKWARD))
    assign(panel(), orientation="VIEW")
    select_elements(obj, order, history=True)
    assert "line" in run("pick_axis")
    points = world_points(obj)[order]
    assert_line(points[-1] - points[0], points.mean(axis=0))
    close(panel().axis, unit(points[-1] - points[0]))


def test_two_objects_and_two_meshes_run_to_the_active_one(run):
    first, second = add_mesh([(0, 1, 0)], location=(3, 0, 0)), add_mesh([(0, 1, 0)])
    for objects, axis in (((first, second), (-1, 0, 0)), ((second, first), (1, 0, 0))):
        select(*objects)
        run("pick_axis")
        assert (panel().axis[:], panel().pivot[:]) == (axis, (1.5, 0, 0))
        edit(*objects)
        bpy.ops.mesh.select_all(action="SELECT")
        run("pick_axis")
        assert (panel().axis[:], panel().pivot[:]) == (axis, (1.5, 1, 0))
        bpy.ops.object.mode_set(mode="OBJECT")


def test_an_uneven_arc(run):
    edit(obj := add_primitive("circle", **EVEN))
    select_elements(obj, [0, 1, 2, 9])
    found = re.search(r"circle, radius 2 m, largest deviation (.*) m", run("pick_axis"))
    assert float(found[1]) < 1e-6
    assert_line(world(obj)[:3, 2], obj.location)


@pytest.mark.parametrize("scale", [(1, 3, 0.5), (1, -3, 0.5)])
def test_flat_faces_point_outward_from_their_center(run, scale):
    points = [(0, 0, 0), (1, 0, 1), (1, 1, 1), (0, 1, 0), (4, 0, 4), (4, 1, 4)]
    edit(obj := add_mesh(points, [(0, 1, 2, 3), (1, 4, 5, 2)], **{**AWKWARD, "scale": scale}))
    select_elements(obj, [0, 1], "faces")
    assert "normal" in run("pick_axis")
    close(panel().axis, unit((-1, 0, 1) @ np.linalg.inv(world(obj)[:3, :3])))
    close(panel().pivot, moved(world(obj), (2, 0.5, 2)))


@pytest.mark.parametrize("depth", [0.01, 2, 50])
@pytest.mark.parametrize("faces", [range(2), range(9), range(30), range(34)])
def test_a_cylinder_wall(run, depth, faces):
    edit(obj := add_primitive("cylinder", {"depth": depth}, **EVEN))
    select_elements(obj, faces, "faces")
    assert "Info: Axis along a cylinder, radius 2 m" in run("pick_axis")
    assert_line(world(obj)[:3, 2], obj.location, 1e-3)


def test_a_poor_fit_warns(run):
    edit(add_primitive("circle", scale=(1.2, 1, 1)))
    assert "Warning: Poor fit" in run("pick_axis")


@pytest.mark.parametrize("kind", ["cube", "monkey", "ico_sphere", "uv_sphere", "coincident"])
def test_what_fits_nothing_leaves_the_panel_alone(kind):
    edit(add_mesh([(1, 1, 1)] * 3) if kind == "coincident" else add_primitive(kind))
    bpy.ops.mesh.select_all(action="SELECT")
    with pytest.raises(RuntimeError, match="; select "):
        call("pick_axis")
    assert (panel().axis[:], panel().pivot_mode) == ((0, 0, 1), "MEDIAN_POINT")


def test_an_explicit_fit_overrules_the_choice(run):
    edit(obj := add_mesh([(0, 0, 0), (6, 0, 0), (0, 3, 0)], [(0, 1, 2)]))
    select_elements(obj, [0], "faces")
    run("pick_axis")
    assert_line((0, 0, 1), (2, 1, 0))
    run("pick_axis", fit="CIRCLE")
    assert_line((0, 0, 1), (3, 1.5, 0))


@pytest.mark.parametrize("degrees", [35, -120, 180])
@pytest.mark.parametrize("kind", ["verts", "edges", "objects"])
def test_measure_carries_the_first_to_the_second(run, degrees, kind):
    assign(panel(), axis=(1, 2, 3), pivot=(1, 0, 0), pivot_mode="POINT")
    first = np.array([(3, 0, 0), (4, 1, 0)])
    second = moved(turn_matrix((1, 2, 3), degrees, (1, 0, 0)), first) + np.array([1, 2, 3])
    if kind == "objects":
        select(add("B", location=first[0]), add("A", location=second[0]))
    else:
        edit(obj := add_mesh([*second, *first], edges=[(0, 1), (2, 3)]))
        select_elements(obj, [2, 0] if kind == "verts" else [1, 0], kind, history=True)
    assert "Info" in run("measure_angle")
    is_parallel = kind == "edges" and degrees == 180
    assert panel().angle == np.float32(math.radians(0 if is_parallel else degrees))


@pytest.mark.parametrize(("degrees", "expected"), [(3, 3), (183, -177), (130, 130), (-60, -60)])
def test_faces_are_measured_by_their_normals(run, degrees, expected):
    face = np.array([(1, 0, 0), (2, 0, 0), (2, 0, 1), (1, 0, 1)])
    other = moved(turn_matrix((0, 0, 1), degrees), face)
    edit(obj := add_mesh([*face, *other], [(0, 1, 2, 3), (4, 5, 6, 7)]))
    select_elements(obj, [0, 1], "faces", history=True)
    assert "Info" in run("measure_angle")
    assert math.degrees(panel().angle) == pytest.approx(expected, abs=1e-4)
    panel().axis = (1, 0, 1)
    assert "no turn about this axis" in run("measure_angle")


@pytest.mark.parametrize(
    ("indices", "cause"),
    [([0, 1], "on the axis"), ([1], "exactly two"), ([1, 2, 3], "exactly two")],
)
def test_measure_refuses(indices, cause):
    assign(panel(), pivot_mode="POINT", angle=1)
    edit(obj := add_mesh([(0, 0, 5), (1, 0, 0), (0, 1, 0), (1, 1, 0)]))
    select_elements(obj, indices, history=True)
    with pytest.raises(RuntimeError, match=cause):
        call("measure_angle")
    assert panel().angle == 1


def test_many_objects(run):
    select(*(add(location=(x, x, 1)) for x in (0, 1, 5)))
    run("pick_axis")
    assert_line((1, 1, 0), (2, 2, 1))
    select(*(add(location=place) for place in ((5, 0, 1), (0, 5, 1), (-3, 4, 1))))
    assert "radius 5 m" in run("pick_axis")
    assert_line((0, 0, 1), (0, 0, 1))


def test_a_triangulated_hole(run):
    edit(obj := add_primitive("cylinder", {"end_fill_type": "NOTHING", "vertices": 7}, **EVEN))
    bpy.ops.mesh.quads_convert_to_tris()
    bpy.ops.mesh.flip_normals()
    assert "cylinder, radius 2 m" in run("pick_axis")
    assert_line(world(obj)[:3, 2], obj.location)


@pytest.mark.parametrize("ends", [[0, 3], [3, 0]])
def test_a_path_picked_by_its_ends_runs_from_first_to_last(run, ends):
    edit(obj := add_mesh(np.outer(range(4), (1, 2, -1)), edges=[(0, 1), (1, 2), (2, 3)], **AWKWARD))
    for vert in select_elements(obj, ends, history=True).verts:
        vert.select = True
    run("pick_axis")
    first, last = world_points(obj)[ends]
    close(panel().axis, unit(last - first))


@pytest.mark.parametrize(
    ("system", "scale", "radius"),
    [
        ("METRIC", 0.001, "1.25 cm"),
        ("METRIC", 1, "12.5 m"),
        ("IMPERIAL", 0.3048, "12.5'"),
        ("NONE", 9, "12.5"),
    ],
)
def test_lengths_are_in_the_scenes_units(run, system, scale, radius):
    assign(bpy.context.scene.unit_settings, system=system, scale_length=scale)
    edit(add_primitive("circle", {"radius": 12.5}))
    assert f"radius {radius}, largest deviation" in run("pick_axis")


@pytest.mark.parametrize(
    ("points", "edges", "expected"),
    [
        (
            [
                (0, 0, 0),
                (2, 0, 0),
                (2, 1, 0),
                (2 - np.cos(np.radians(3)), 1 - np.sin(np.radians(3)), 0),
            ],
            [(0, 1), (2, 3)],
            3,
        ),
        (
            [(1, 0, 0), (0, 0, 0), (np.cos(np.radians(130)), np.sin(np.radians(130)), 0)],
            [(0, 1), (1, 2)],
            130,
        ),
    ],
)
def test_edges_measured_by_their_directions(run, points, edges, expected):
    edit(obj := add_mesh(points, edges=edges))
    select_elements(obj, [0, 1], "edges", history=True)
    assert "Info" in run("measure_angle")
    assert math.degrees(panel().angle) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("cone", {}),
        ("cone", {"radius2": 0.5}),
        ("cone", {"end_fill_type": "TRIFAN"}),
        ("cylinder", {"end_fill_type": "TRIFAN"}),
        ("torus", {}),
    ],
)
@pytest.mark.parametrize(
    ("mode", "fit"), [("EDIT", "AUTO"), ("EDIT", "REVOLVED"), ("OBJECT", "REVOLVED")]
)
def test_whole_turned_shapes(run, kind, options, mode, fit):
    edit(obj := add_primitive(kind, options, **EVEN), mode=mode)
    if mode == "EDIT":
        bpy.ops.mesh.select_all(action="SELECT")
    assert "Info" in run("pick_axis", fit=fit)
    assert_line(world(obj)[:3, 2], obj.location)


@pytest.mark.parametrize(
    "name", ["flange", "gt2_pulley", "bearing", "screw", "shaft", "at3_pulley"]
)
def test_real_turned_parts(run, name):
    data = np.load(
        Path(from_environment("EXACT_ROTATE_PARTS", "the folder of parts")) / f"{name}.npz"
    )
    select(obj := add_mesh(data["vertices"], data["triangles"].tolist(), **EVEN))
    assert "Info" in run("pick_axis", fit="REVOLVED")
    # The main axis is that of the widest cone or cylinder.
    kinds = data["kinds"][data["kind"]]
    main = np.argmax(np.where(np.isin(kinds, ["cone", "cylinder"]), data["radius"], 0))
    axis = unit(world(obj)[:3, :3] @ data["axis"][main])
    close(
        np.cross(
            [panel().axis, np.array(panel().pivot) - moved(world(obj), data["point"][main])], axis
        ),
        0,
        1e-3,
    )


@pytest.mark.parametrize(
    ("points", "fit", "cause"),
    [
        (np.outer([1, 2, 3], [1, 1, 0]), "CIRCLE", "not in a line"),
        ([(np.cos(a), np.sin(a), 0) for a in range(6)], "CYLINDER", "no cylinder"),
        (np.ones((1, 3)), "LINE", "two or more"),
        (np.eye(3), "REVOLVED", "no round surface"),
    ],
)
def test_a_shape_that_is_asked_for_and_not_there(points, fit, cause):
    edit(add_mesh(points))
    bpy.ops.mesh.select_all(action="SELECT")
    with pytest.raises(RuntimeError, match=cause):
        call("pick_axis", fit=fit)


def test_a_concave_face_has_its_center_of_area(run):
    edit(add_mesh([(2, 1, 0), (1, 1, 0), (1, 2, 0), (0, 2, 0), (0, 0, 0), (2, 0, 0)], [range(6)]))
    bpy.ops.mesh.select_all(action="SELECT")
    run("pick_axis")
    close([panel().axis, panel().pivot], [(0, 0, 1), (5 / 6, 5 / 6, 0)])


@pytest.mark.parametrize("corner", [117, 63, 200])
@pytest.mark.parametrize("side", [1, -1])
def test_the_manuals_way_to_set_a_face_at_90_degrees(corner, side):
    x, z = side * math.cos(math.radians(corner)), math.sin(math.radians(corner))
    points = [(0, 0, 0), (0, 1, 0), (side, 1, 0), (side, 0, 0), (x, 0, z), (x, 1, z)]
    edit(obj := add_mesh(points, [(0, 1, 2, 3), (1, 0, 4, 5)]))
    settings = bpy.context.scene.exact_rotate
    select_elements(obj, [0, 1])
    call("pick_axis")
    select_elements(obj, [1, 0], "faces", history=True)
    call("measure_angle")
    close(abs(math.degrees(settings.angle)), abs(180 - corner))
    select_elements(obj, [1], "faces")
    for angle in (settings.angle, -math.copysign(math.pi / 2, settings.angle)):
        call("rotate", axis=settings.axis, pivot=settings.pivot, angle=angle)
    close(coordinates(obj), [*points[:4], (0, 0, np.sign(z)), (0, 1, np.sign(z))], 1e-6)
