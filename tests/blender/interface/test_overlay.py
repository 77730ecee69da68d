import math
from itertools import pairwise

import bpy
import extension
import numpy as np
import offscreen
import pytest
from modeled_parts import with_modifier
from reference import moved
from scenery import (
    AWKWARD,
    add,
    add_mesh,
    add_primitive,
    addon,
    assign,
    call,
    close,
    edit,
    gap_between,
    select,
    shown_points,
    world,
    world_points,
)

pytestmark = pytest.mark.every_version

needs_gpu = pytest.mark.skipif(not offscreen.AVAILABLE, reason="Wheels before 5.2 cannot draw")


def lit(degrees=90, zoom=40, **settings):
    """Where the overlay drew, in pixels from the middle."""
    assign(
        bpy.context.scene.exact_rotate, angle=math.radians(degrees), pivot_mode="POINT", **settings
    )
    addon("ui.preview").take_snapshot(bpy.context)
    rows, columns = np.nonzero(offscreen.picture(None, zoom).max(axis=2) > 20)
    return np.column_stack([columns, rows]) - offscreen.SIZE / 2


@needs_gpu
@pytest.mark.parametrize("sign", [1, -1])
def test_the_arc_and_the_ghost_lie_on_the_side_of_the_turn(sign):
    add_primitive(location=(3.5, 0, 0))
    pixels = lit(90 * sign) * (1, sign)
    is_near = np.hypot(*pixels.T) < 75
    close([pixels[is_near].min(axis=0), pixels[is_near].max(axis=0)], [(-3, -3), (61, 62)], 4)
    close([pixels[~is_near].min(axis=0), pixels[~is_near].max(axis=0)], [(-40, 100), (40, 180)], 2)


@needs_gpu
def test_the_axis_has_a_head_and_a_steady_size():
    near, far = lit(0, 400, axis=(1, 0, 0)), lit(0, 4)
    close(np.ptp(near, axis=0), np.ptp(far, axis=0), 1)
    assert np.ptp(near[near[:, 0] > 140, 1]) > 7 > np.ptp(near[near[:, 0] < 140, 1])


@needs_gpu
def test_a_loose_vertex_has_a_dot():
    edit(add_mesh([(3, 0, 0)]))
    bpy.ops.mesh.select_all(action="SELECT")
    pixels = lit()
    dot = pixels[pixels[:, 1] > 80]
    assert len(dot) > 4
    close(dot.mean(axis=0), (0, 120), 2)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize("pivot_mode", ["MEDIAN_POINT", "INDIVIDUAL_ORIGINS"])
def test_the_ghost_is_where_the_selection_lands(run, mode, pivot_mode):
    objects = [add_primitive(location=(x, 1, 0), rotation_euler=(x, 1, 2)) for x in (1, 5)]
    edit(*objects, mode=mode)
    values = {"angle": 1, "orientation": "LOCAL", "pivot_mode": pivot_mode}
    assign(bpy.context.scene.exact_rotate, **values)
    (preview := addon("ui.preview")).take_snapshot(bpy.context)
    ghost = addon("ui.shapes").ghost(
        preview.snapshot_of(bpy.context).outline, preview.current_turn(bpy.context)
    )
    run("rotate", **values)
    landed = np.concatenate([world_points(obj) for obj in objects])
    distances = np.linalg.norm(ghost.reshape(-1, 1, 3) - landed, axis=2)
    close([distances.min(axis=0).max(), distances.min(axis=1).max()], 0)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_a_heavy_selection_becomes_its_box(mode):
    select(obj := add_primitive("grid", {"x_subdivisions": 150, "y_subdivisions": 150}))
    edit(obj, mode=mode)
    (preview := addon("ui.preview")).take_snapshot(bpy.context)
    segments = preview.snapshot_of(bpy.context).outline.segments
    assert len(segments) == 12
    close(np.ptp(segments, axis=(0, 1)), (2, 2, 0))


@pytest.mark.parametrize("are_instances", [False, True])
def test_many_objects_become_one_box(are_instances):
    places = np.random.default_rng(0).uniform(-9, 9, (1_700, 3))
    cube = with_modifier(add_primitive(scale=(1, 2, 3)), "SOLIDIFY", thickness=-3)
    if are_instances:
        select(ground := add_mesh(places, instance_type="VERTS"))
        cube.parent = ground
    else:
        for place in places:
            bpy.context.scene.collection.objects.link(assign(cube.copy(), location=place))
        add(location=(0, 0, 50), empty_display_size=2)
        select(*bpy.data.objects)
    before, reach = [world(obj) for obj in bpy.data.objects], shown_points(cube).max(axis=0)
    (preview := addon("ui.preview")).take_snapshot(bpy.context)
    ends = preview.snapshot_of(bpy.context).outline.segments.reshape(-1, 3)
    low, high = places.min(axis=0) - reach, places.max(axis=0) + reach
    high[2] = high[2] if are_instances else 52
    close([ends.min(axis=0), ends.max(axis=0)], [low, high], 1e-4)
    close([world(obj) for obj in bpy.data.objects], before, 0)


def test_the_box_of_many_objects_loads_no_other_volume(tmp_path):
    smoke = assign(bpy.data.volumes.new("Smoke"), filepath=str(tmp_path / "missing.vdb"))
    bpy.data.objects.new("Smoke", smoke)
    select(*(add(f"<{number}>") for number in range(1_700)))
    addon("ui.preview").take_snapshot(bpy.context)
    assert not smoke.grids.error_message
    assert not smoke.grids.load() and smoke.grids.error_message  # So a load would have shown.


def test_the_ghost_has_the_instances_of_geometry_nodes():
    nodes = bpy.data.node_groups.new("Instance", "GeometryNodeTree")
    for way in ("INPUT", "OUTPUT"):
        nodes.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
    kinds = "NodeGroupInput", "GeometryNodeGeometryToInstance", "NodeGroupOutput"
    for first, second in pairwise(map(nodes.nodes.new, kinds)):
        nodes.links.new(first.outputs[0], second.inputs[0])
    cube = add_primitive(location=(3, 0, 0), empty_display_size=1e-4)
    corners = world_points(cube)
    select(with_modifier(cube, "NODES", node_group=nodes))
    assert np.abs(ghost_of()[:, None] - corners).max(axis=2).min(axis=0).max() < 1e-5


@pytest.mark.parametrize("orientation", ["GLOBAL", "LOCAL"])
def test_a_scan_only_reads(orientation):
    select(add(parent=add_primitive(), parent_type="VERTEX_3", scale=(0, 0, 0)))
    assign(bpy.context.scene.exact_rotate, orientation=orientation, angle=1)
    bpy.context.view_layer.update()
    updates = []
    bpy.app.handlers.depsgraph_update_post.append(lambda *args: updates.append(args))
    (preview := addon("ui.preview")).take_snapshot(bpy.context)
    bpy.app.handlers.depsgraph_update_post.pop()
    assert not updates
    # Only a write could tell this object's own axes, so they are not shown rather than guessed.
    assert (preview.current_turn(bpy.context) is None) == (orientation == "LOCAL")


def ghost_of(steps=None):
    (preview := addon("ui.preview")).take_snapshot(bpy.context)
    outline, turn = preview.snapshot_of(bpy.context).outline, preview.current_turn(bpy.context)
    return addon("ui.shapes").ghost(outline, turn, steps).reshape(-1, 3)


@pytest.mark.parametrize("option", ["", "use_transform_pivot_point_align"])
def test_the_ghost_has_children_and_instances(run, option):
    (parts := bpy.data.collections.new("Parts")).objects.link(part := add_primitive(**AWKWARD))
    bpy.context.scene.collection.objects.unlink(part)
    top = add_primitive(location=(4, 0, 0))
    child = add_primitive(parent=add_primitive(parent=top, location=(0, 3, 0)), location=(0, 0, 3))
    copy = add(
        parent=top,
        instance_type="COLLECTION",
        instance_collection=parts,
        empty_display_size=1e-4,
        location=(1, 1, 1),
    )
    select(top)
    assign(bpy.context.scene.tool_settings, **({option: True} if option else {}))
    assign(bpy.context.scene.exact_rotate, angle=1, pivot_mode="POINT")
    ghost = ghost_of()
    run("rotate", angle=1, only_locations=bool(option))
    landed = [
        *map(world_points, (top, child.parent, child)),
        moved(world(copy), world_points(part)),
    ]
    assert gap_between(ghost, np.concatenate(landed)) < 1e-3


@pytest.mark.parametrize("distance", [0, 0.7])
def test_the_ghosts_of_copies_are_where_they_land(run, distance):
    add_primitive(location=(4, 0, 0))
    assign(bpy.context.scene.exact_rotate, pivot_mode="POINT", axis=(1, 2, 3))
    ghost = ghost_of(([40, 80, 120], distance * np.arange(1, 4)))
    run("copy", axis=(1, 2, 3), degrees=40, distance=distance, count=3)
    assert (
        gap_between(ghost, np.concatenate([world_points(o) for o in bpy.data.objects[1:]])) < 1e-5
    )


def test_the_preview_and_disabling_survive_cleared_handlers():
    obj, handlers, preview = add_primitive(), bpy.app.handlers, addon("ui.preview")
    preview.take_snapshot(bpy.context)
    handlers.depsgraph_update_post.clear()
    obj.location.x = 2
    world(obj)
    assert preview.snapshot_of(bpy.context).center is None
    preview.take_snapshot(bpy.context)
    close(preview.snapshot_of(bpy.context).center, (2, 0, 0))
    handlers.frame_change_post.clear()
    bpy.ops.preferences.addon_disable(module=extension.MODULE)
    bpy.ops.preferences.addon_enable(module=extension.MODULE)
    call("rotate", degrees=90)
    assert obj.location[:] == (0, 2, 0)
