"""The eyedropper finds what the viewport draws, looking down the Z axis."""

import bpy
import numpy as np
import pytest
from modeled_parts import look_down, new_picker, with_modifier
from scenery import add, add_mesh, add_primitive, addon, assign, close, edit

SQUARE = [(-3, -3, 5), (3, -3, 5), (3, 3, 5), (-3, 3, 5)]
UP, DOWN = (0, 1, 2, 3), (3, 2, 1, 0)


@pytest.fixture
def space():
    areas = bpy.data.screens["Layout"].areas
    return next(area.spaces.active for area in areas if area.type == "VIEW_3D")


def under(space, x=0.2, y=0.3):
    visibility = addon("scene.picking.visibility").Visibility
    view = visibility.of(space, space.region_3d, bpy.context.scene)
    return look_down(new_picker(), x, y, 100, view)


@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 1, 1)])
@pytest.mark.parametrize("faces", [[UP], [DOWN], [DOWN, UP], [UP, DOWN]])
@pytest.mark.parametrize("is_culling", [False, True])
def test_a_ceiling_from_behind(space, faces, is_culling, scale):
    cube, ceiling = add_primitive(), add_mesh(SQUARE, faces, scale=scale)
    space.shading.show_backface_culling = is_culling
    assert under(space)[0].owner == (cube if is_culling and UP not in faces else ceiling)


@pytest.mark.parametrize(
    ("shading", "slot", "is_seen"),
    [("MATERIAL", 1, False), ("MATERIAL", 0, True), ("SOLID", 1, True)],
)
def test_a_material_that_culls(space, shading, slot, is_seen):
    cube, ceiling = add_primitive(), add_mesh(SQUARE, [DOWN])
    for culls in (False, True):
        ceiling.data.materials.append(bpy.data.materials.new("Paint"))
        ceiling.data.materials[-1].use_backface_culling = culls
    ceiling.data.polygons[0].material_index = slot
    space.shading.type = shading
    assert under(space)[0].owner == (ceiling if is_seen else cube)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_what_is_clipped_away(space, mode):
    edit(add_primitive(), mode=mode)
    space.region_3d.clip_planes = [(0, 0, -1, 0.5), *[(0, 0, 0, 1)] * 5]
    for is_clipped, height in (False, 1), (True, -1):
        space.region_3d.use_clip_planes = is_clipped
        assert [under(space, x)[0].fit.pivot[2] for x in (0.2, 0.99)] == [height, height]


@pytest.mark.parametrize("is_instanced", [False, True])
def test_an_object_in_front(space, is_instanced):
    owner = cube = add_primitive()
    ceiling = add_mesh(SQUARE, [UP])
    if is_instanced:
        parts = bpy.data.collections.new("Parts")
        cube.users_collection[0].objects.unlink(cube)
        parts.objects.link(cube)
        owner = add("Instance", None, instance_type="COLLECTION", instance_collection=parts)
    assert under(space)[0].owner == ceiling
    cube.show_in_front = True
    assert (under(space)[0].owner, under(space, 2)[0].owner) == (owner, ceiling)
    space.shading.type = "MATERIAL"  # This draws nothing in front.
    assert under(space)[0].owner == ceiling


def test_a_flat_edge_in_edit_mode_that_is_in_front(space):
    add_mesh(SQUARE, [UP])
    edit(grid := add_primitive("grid", {"x_subdivisions": 2, "y_subdivisions": 2}))
    assert under(space, 0.01, 0.5)[0].fit.kind == "PLANE"
    grid.show_in_front = True
    close(under(space, 0.01, 0.5)[0].fit.pivot, (0, 0.5, 0))


@pytest.mark.parametrize("way", ["OBJECT", "EDIT", "beveled"])
@pytest.mark.parametrize("shading", [{"show_xray": True}, {"type": "WIREFRAME"}])
def test_a_back_edge_in_x_ray(space, shading, way):
    cube = add_primitive(rotation_euler=(0, np.pi / 6, 0))
    if way == "beveled":
        with_modifier(cube, "BEVEL", width=0.02, segments=3)
    edit(cube, mode="EDIT" if way == "EDIT" else "OBJECT")
    x, z = np.cos(np.pi / 6) - 0.5, -np.cos(np.pi / 6) - 0.5  # the lowest edge
    assert under(space, x + 0.005)[0].fit.kind == "PLANE"
    assign(space.shading, **shading)
    edge, *others = (reading.fit for reading in under(space, x + 0.005))
    close([np.abs(edge.axis), edge.pivot[[0, 0, 2]]], [(0, 1, 0), (x, x, z)], 1e-5)
    assert "PLANE" in [fit.kind for fit in others]
    face = under(space, x + 0.3)[0].fit
    assert face.kind == "PLANE" and face.pivot[2] > 0


def test_a_back_rim_in_x_ray_faces_away(space):
    add_primitive("cone", {"radius1": 0.5, "radius2": 1.5})
    space.shading.show_xray = True
    rim = under(space, 0.51, 0.03)[0]
    assert rim.fit.kind == "CIRCLE"
    close([rim.fit.pivot, rim.outward], [(0, 0, -1), (0, 0, -1)], 1e-6)
