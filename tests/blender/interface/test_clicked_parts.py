"""Which part a click means, and which of its lines."""

import bpy
import door_scene
import numpy as np
import pytest
from modeled_parts import look_down, new_picker
from outside import from_environment
from scenery import add_door, add_mesh, add_primitive, addon, call, close, select, world

api = addon("scene")


def add_gear(teeth, x=0):
    angles = np.arange(4 * teeth) * np.pi / (2 * teeth)
    radii = teeth / 20 + np.tile([0.09, -0.09, -0.09, 0.09], teeth)
    ring = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    count = len(ring)
    sides = [(n, (n + 1) % count, (n + 1) % count + count, n + count) for n in range(count)]
    faces = [*sides, range(count)[::-1], range(count, 2 * count)]
    return add_mesh([(*p, z) for z in (0, 0.2) for p in ring], faces, location=(x, 0, 0))


@pytest.mark.parametrize("teeth", [7, 12, 30])
@pytest.mark.parametrize("pixels", [100, 500])
def test_hinge_takes_a_gears_axle_anywhere_on_its_face(teeth, pixels):
    add_gear(teeth)
    picker, reach = new_picker("LINE"), teeth / 20 + 0.09
    for place in np.random.default_rng(0).uniform(-reach, reach, (150, 2)):
        for reading in look_down(picker, *place, pixels / reach)[:1]:
            close([*np.abs(reading.fit.axis), *reading.fit.pivot[:2]], [0, 0, 1, 0, 0], 1e-4)


@pytest.mark.parametrize("sides", [4, 6])
def test_a_lid_with_long_sides_still_gives_its_edge(sides):
    add_primitive("cylinder", {"vertices": sides, "depth": 0.1})
    first = look_down(new_picker("LINE"), 0.35, 0.5, 200)[0]
    assert first.fit.kind == "LINE" and not first.fit.axis[2]


def overlapping_lid(is_joined):
    """Seen from above, the lid covers the chest from Y = 0 on, and the chest ends at Y = 0.05."""
    boxes = ((-1, 1), (-2, 0.05), (0, 1)), ((-1.1, 1.1), (0, 1), (-0.1, 1.1))
    if is_joined:
        return [door_scene.add_boxes("Chest", (1, 1, 1), *boxes)] * 2
    return [door_scene.add_boxes("Box", (1, 1, 1), box) for box in boxes]


@pytest.mark.parametrize("wanted", ["LINE", "ANYTHING"])
@pytest.mark.parametrize("is_joined", [False, True])
def test_an_edge_that_is_seen_comes_before_one_that_is_hidden(wanted, is_joined):
    _, lid = overlapping_lid(is_joined)
    first = look_down(new_picker(wanted), 0.3, -0.03, 100)[0]
    assert first.owner == lid and first.fit.kind == "LINE"
    close(first.fit.pivot[1:], (0, 1.1))


def test_another_objects_edge_counts_only_within_reach_and_after_ones_own():
    chest, lid = overlapping_lid(False)
    picker = new_picker()
    assert look_down(picker, 0.3, -0.008, 1000)[0].owner == lid
    assert look_down(picker, 0.3, -0.012, 1000)[0].fit.kind == "PLANE"
    own = look_down(picker, 0.997, -0.008, 1000)[0]
    assert own.owner == chest and own.fit.kind == "LINE"
    assert look_down(new_picker("FACE"), 0.3, -0.003, 1000)[0].owner == chest


def test_spin_takes_a_wheel_right_up_to_its_fender():
    wheel = add_primitive("cylinder", {"depth": 0.2})
    door_scene.add_boxes("Fender", (1, 1, 1), ((-2, 2), (0.5, 2), (0, 1)))
    first = look_down(new_picker("AXIS"), 0.2, 0.47, 100)[0]
    assert first.owner == wheel
    close([*np.abs(first.fit.axis), *first.fit.pivot[:2]], [0, 0, 1, 0, 0])


@pytest.mark.parametrize("scale", [80, 200, 500])
@pytest.mark.parametrize("tilt", [0, 15, 30])
def test_below_the_published_chests_lid(scale, tilt):
    """It is laid on its front, so that the view from above shows its back."""
    folder = from_environment("EXACT_ROTATE_MODELS", "the folder that tests/parts.md describes")
    bpy.ops.import_scene.gltf(filepath=f"{folder}/chest.glb")
    api.rotate_objects(bpy.data.objects["chest"], "X", 90 - tilt, degrees=True)
    picker = new_picker("LINE")
    sight = addon("scene.picking.sight").Sight(bpy.context.evaluated_depsgraph_get())
    view = addon("scene.picking.visibility").Visibility()
    for y in np.arange(0.3, -1.5, -0.5 / scale):
        hits = sight.hits(np.array([0.15, y, 50]), np.array([0, 0, -1.0]), view)
        if hits and hits[0].instance.owner.name == "chest_lid":
            break
    first = look_down(picker, 0.15, y + 3 / scale, scale)[0]
    assert first.owner.name == "chest_lid" and first.fit.kind == "LINE"
    assert abs(first.fit.pivot[1] - y) * scale < 4


def is_clear(obj, kind, pivot):
    fit = addon("core.fit.result").Fit(kind, np.array(pivot, float), np.array([0, 0, 1.0]))
    bpy.context.view_layer.update()
    return addon("scene.picking.clicked_line").is_clear_of([obj.parent], fit)


def test_which_lines_are_clear_of_what_a_hinge_carries():
    api.add_hinge(gear := add_gear(30), "Z")
    assert is_clear(gear, "REVOLVED", (1.3, 1.3, 0)) and not is_clear(gear, "CIRCLE", (1, 0, 0))
    door = add_door("Z", degrees=180, pivot=(0, 0, 0))  # Closed, it reaches from 0 to 2.
    assert not any(is_clear(door, "LINE", (x, x, 0)) for x in (2.1, -2.1, 1))
    assert is_clear(door, "LINE", (3, 1, 0))


@pytest.mark.parametrize("name", ["hinge", "lay_flat"])
def test_a_call_can_take_the_clicked_part_in_place_of_the_selection(name):
    other = add_primitive(name="Other", location=(5, 0, 3))
    select(last := add_primitive())
    given = {"degrees": 90} if name == "hinge" else {"direction": (1, 0, 0)}
    call(name, **given, clicked="Other", use_clicked=True)
    assert bpy.context.selected_objects == [other] and abs(world(other)[0, 0]) < 1e-6
    close(world(last), np.eye(4), 0)
