"""What the eyedropper finds under the pointer, looking down the Z axis."""

import bpy
import door_scene
import numpy as np
import published_meshes
import pytest
from modeled_parts import (
    FAMILIES,
    bottle,
    corner_clicks,
    corners_of,
    door,
    lathe,
    look_down,
    new_picker,
    score,
    wheel,
    with_modifier,
)
from outside import from_environment
from published_meshes import axis_clicks
from reference import moved
from scenery import (
    add,
    add_mesh,
    add_primitive,
    assign,
    close,
    coordinates,
    edit,
    select,
    select_elements,
    world,
)


def under(x, y, pixels_per_unit=100):
    picker = new_picker()
    return [reading.fit for reading in look_down(picker, x, y, pixels_per_unit)]


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_a_cubes_face_edge_and_corner(mode):
    edit(add_primitive(location=(3, 0, 0), scale=(1, -2, 1)), mode=mode)
    face, edge, corner = under(3.2, 0.3)[0], under(3.97, 0.3)[0], under(3.98, 1.98)[0]
    assert (face.kind, edge.kind, corner.kind) == ("PLANE", "LINE", "POINT")
    close([face.axis, face.pivot], [(0, 0, 1), (3, 0, 1)], 0)
    close([np.abs(edge.axis), edge.pivot, corner.pivot], [(0, 1, 0), (4, 0, 1), (4, 2, 1)], 0)
    assert under(9, 9) == []


@pytest.mark.parametrize("cap", ["NGON", "TRIFAN"])
def test_a_rim_a_wall_and_one_facet(cap):
    obj = add_primitive("cylinder", {"end_fill_type": cap}, location=(1, 2, 3))
    rim = under(1 + 0.97 * np.cos(0.3), 2 + 0.97 * np.sin(0.3))[0]
    assert rim.kind == "CIRCLE" and rim.is_certain
    close([*rim.axis, *rim.pivot, rim.radius], [0, 0, 1, 1, 2, 4, 1], 1e-6)
    obj.rotation_euler.y = np.pi / 2
    wall, facet, *_ = under(1.2, 2.3)
    assert (wall.kind, facet.kind) == ("CYLINDER", "PLANE")
    close([wall.axis, wall.pivot], [(1, 0, 0), (1, 2, 3)], 1e-6)


@pytest.mark.parametrize("way", ["modifier", "collection", "vertices", "nodes", "curve"])
def test_it_sees_what_is_displayed(way):
    obj = add_primitive("cylinder", {"rotation": (0, np.pi / 2, 0)})
    if way == "modifier":
        assign(obj.modifiers.new("Array", "ARRAY"), relative_offset_displace=(0, 2.5, 0))
    elif way == "collection":
        (parts := bpy.data.collections.new("Parts")).objects.link(obj)
        add(instance_type="COLLECTION", instance_collection=parts, location=(0, 5, 0))
    elif way == "vertices":
        obj.parent = add_mesh([(0, 0, 0), (0, 5, 0)], instance_type="VERTS")
    elif way == "nodes":
        tree = bpy.data.node_groups.new("Instance", "GeometryNodeTree")
        tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
        info = assign(tree.nodes.new("GeometryNodeObjectInfo"), transform_space="ORIGINAL")
        info.inputs["Object"].default_value, info.inputs["As Instance"].default_value = obj, True
        tree.links.new(info.outputs["Geometry"], tree.nodes.new("NodeGroupOutput").inputs[0])
        host = add_mesh([], location=(0, 5, 0), rotation_euler=obj.rotation_euler)
        host.modifiers.new("Nodes", "NODES").node_group = tree
    else:
        curve = assign(bpy.data.curves.new("Pipe", "CURVE"), dimensions="3D", bevel_depth=1)
        points = curve.splines.new("POLY").points
        points.add(1)
        points.foreach_set("co", [-1, 5, 0, 1, 1, 5, 0, 1])
        add("Pipe", curve)
    selected = bpy.context.selected_objects
    fit = under(0.2, 5.3)[0]
    assert fit.kind == "CYLINDER" and bpy.context.selected_objects == selected
    close([np.abs(fit.axis), fit.pivot], [(1, 0, 0), (0, 5, 0)])


def test_it_looks_through_hidden_faces():
    edit(obj := add_primitive())
    select_elements(obj, [5], "faces")
    bpy.ops.mesh.hide()
    close(under(0.1, 0.2)[0].pivot, (0, 0, -1))


@pytest.mark.parametrize("degrees", [0, 50, 135, 180, 250])
def test_an_edge_keeps_its_direction_on_the_model(degrees):
    obj = add_primitive(rotation_euler=(0, 0, np.radians(degrees)))
    x, y, _ = moved(world(obj), (0.98, 0.2, 1))
    close(under(x, y)[0].axis, world(obj)[:3, 1], 1e-6)


@pytest.mark.parametrize("display", ["WIRE", "BOUNDS"])
def test_it_looks_through_a_cutter(display):
    part, cutter = add_primitive(), add_primitive("cylinder", scale=(0.5, 0.5, 1))
    assign(cutter, location=(0, 0, 1.5), display_type=display)
    part.modifiers.new("Cut", "BOOLEAN").object = cutter
    close(under(0.1, 0.1)[0].pivot, (0, 0, 0.5))


def test_it_sees_text():
    add("Text", assign(bpy.data.curves.new("Text", "FONT"), body="I", extrude=0.5, size=20))
    middle = corners_of(bpy.data.objects["Text"]).mean(axis=0)
    close(under(*middle[:2])[0].pivot[2], 0.5)


def test_instances_that_share_a_matrix_are_told_apart():
    tree = bpy.data.node_groups.new("Two", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    join = tree.nodes.new("GeometryNodeGeometryToInstance")
    for place in ((5, 0, 0), (9, 0, 2)):
        cube, shift = (tree.nodes.new(f"GeometryNode{n}") for n in ("MeshCube", "Transform"))
        shift.inputs["Translation"].default_value = place
        tree.links.new(cube.outputs["Mesh"], shift.inputs["Geometry"])
        tree.links.new(shift.outputs[0], join.inputs[0])
    tree.links.new(join.outputs[0], tree.nodes.new("NodeGroupOutput").inputs[0])
    add_mesh([]).modifiers.new("Nodes", "NODES").node_group = tree
    close([under(x, 0.1)[0].pivot for x in (5.1, 9.1)], [(5, 0, 0.5), (9, 0, 2.5)])


def test_edit_mode_offers_a_flat_edge_and_a_loose_one():
    points = [
        (0, 0, 0),
        (2, 0, 0),
        (5, 0, 0),
        (5, 3, 0),
        (2, 3, 0),
        (0, 3, 0),
        (7, 0, 1),
        (9, 0, 1),
    ]
    sheet = add_mesh(points, [(0, 1, 4, 5), (1, 2, 3, 4)], [(6, 7)])
    assert under(2.02, 1)[0].kind == "PLANE"
    edit(sheet)
    fold, loose = under(2.02, 1)[0], under(8.3, 0.02)[0]
    close([fold.axis, fold.pivot], [(0, 1, 0), (2, 1.5, 0)], 0)
    close([loose.axis, loose.pivot], [(1, 0, 0), (8, 0, 1)], 0)
    assert under(1, 1.5)[0].kind == "PLANE"  # Blender draws no diagonal there.


def test_the_edge_of_a_square_post_is_an_edge():
    add_primitive(scale=(3, 0.1, 0.1), rotation_euler=(np.pi / 4, 0, 0))
    close(under(1, 0.01)[0].pivot, (0, 0, 0.1 * 2**0.5))


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_meshes_that_artists_have(family):
    right, silently_wrong, _ = score(family, range(14), count=4)
    least = FAMILIES[family][1]
    assert right >= least if least else silently_wrong <= 0.01


@pytest.mark.parametrize("scale", [(1, 1, 1), (1, -1, 1), (1, 1, -1)])
def test_a_rim_faces_as_its_end_does(scale):
    add_primitive("cylinder", scale=scale, rotation_euler=(0, np.radians(80), 0))
    picker, axis = new_picker(), (0.984808, 0, 0.173648)
    for sign in (1, -1):  # The second end is turned away, and its rim is seen from the wall.
        rim = look_down(picker, sign * 0.97 - 0.1736, 0.05, 100)[0]
        assert rim.fit.kind == "CIRCLE"
        close(rim.outward, np.multiply(axis, sign))


@pytest.mark.parametrize("pixels_per_unit", [40, 150, 600])
@pytest.mark.parametrize("seed", range(4))
def test_a_beveled_edge_from_near_and_far(seed, pixels_per_unit):
    obj = assign(door(np.random.default_rng(seed)), rotation_euler=(np.pi / 2, 2.2, 0))
    for pixels in (-0.4, 0.4):
        fit = under(pixels / pixels_per_unit, 0.3, pixels_per_unit)[0]
        close(np.cross([fit.axis, fit.pivot], world(obj)[:3, 2]), 0)


def test_the_middle_of_a_wheel_is_one_tab_away():
    with_modifier(lathe(wheel(np.random.default_rng(0)), 12), "SUBSURF", levels=2)
    assert min(np.linalg.norm(fit.pivot) for fit in under(0.83, 0.1, 300)[:2]) < 1e-5


@pytest.fixture
def round_meshes():
    folder = from_environment("EXACT_ROTATE_MESHES", "the folder of published meshes")
    return published_meshes.load(folder, "axis").values()


@pytest.mark.parametrize("way", [None, "doubled", "two-sided", "flipped", "zero-area"])
def test_published_round_parts(round_meshes, way):
    clicks = [one for mesh in round_meshes for one in axis_clicks(mesh, range(2), 3, way)]
    first, within_a_tab, silently_wrong, _ = np.mean(clicks, axis=0)
    assert first >= 0.75 and within_a_tab >= 0.95 and silently_wrong == 0


def test_spin_takes_the_hub_from_any_blade():
    folder = from_environment("EXACT_ROTATE_MESHES", "the folder of published meshes")
    fan = published_meshes.load(folder, "axis")["windmill_fan"]
    assert np.mean(list(axis_clicks(fan, range(6), wanted="AXIS")), axis=0)[0] >= 0.9


def test_spin_takes_a_wheels_axis_before_an_edge_but_nothing_else_does():
    lathe([(1, 0), (1, 1)], 5)
    spin, other = (look_down(new_picker(w), -0.8, 0.1, 100) for w in ("AXIS", "ANYTHING"))
    close(np.cross([spin[0].fit.axis, spin[0].fit.pivot], (0, 0, 1)), 0)
    assert spin[1].fit.kind == other[0].fit.kind == "LINE"


@pytest.mark.parametrize("seed", range(8))
def test_hinge_takes_a_line_across_a_wide_corner(seed):
    are_along, seconds = zip(*corner_clicks(seed), strict=True)
    assert all(are_along)
    assert {fit.kind for fit in seconds} == {"PLANE"}


def test_hinge_takes_the_nearest_edge_of_a_face_and_the_middle_of_a_disc():
    add_primitive(scale=(1, 2, 1))
    add_primitive("cylinder", location=(5, 0, 0))
    for x, y, pivot in (0.6, 0.1, (1, 0, 1)), (0.1, -1.5, (0, -2, 1)), (5.3, 0.2, (5, 0, 1)):
        line, face, *_ = (one.fit for one in look_down(new_picker("LINE"), x, y, 100))
        close(line.pivot, pivot)
        assert face.kind == "PLANE" != line.kind


@pytest.mark.parametrize("is_jittered", [False, True])
def test_a_huge_mesh_still_gives_its_axis(is_jittered):
    """It is found from the piece's likes, or on a scan from the moments of the whole."""
    vase = with_modifier(lathe(bottle(np.random.default_rng(0)), 24), "SUBSURF", levels=5)
    select(vase)
    bpy.ops.object.convert(target="MESH")
    points = coordinates(vase)
    if is_jittered:
        points += np.random.default_rng(0).normal(0, 2e-5, points.shape).astype("f4")
        vase.data.vertices.foreach_set("co", points.ravel())
    else:
        select(add_primitive(location=(3, 1, 2)), vase)
        bpy.ops.object.join()
    assert len(vase.data.loop_triangles) > 200_000
    vase.rotation_euler.x = np.pi / 2
    fit = look_down(new_picker("AXIS"), 0.1, -0.35, 300)[0].fit
    assert fit.is_certain
    close(np.cross([fit.axis, fit.pivot], (0, 1, 0)), 0, 1e-4)


@pytest.mark.parametrize("knobs", [[], [((1, 1.2), (0, 0.3), (0.2, 0.4))]])
def test_spin_does_not_take_a_crates_diagonal_for_its_axis(knobs):
    door_scene.add_boxes("Crate", (0, 0, 0), ((-1, 1),) * 3, *knobs)
    fits = [one.fit for one in look_down(new_picker("AXIS"), 0.1, 0.3, 100)]
    close(fits[0].axis, (0, 0, 1))
    assert not any(fit.kind == "REVOLVED" and fit.is_certain for fit in fits)
