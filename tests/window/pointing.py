"""Pointing at the model, to pick an axis or to align."""

import math
import os
from pathlib import Path

import bpy
import door_scene
import numpy as np
from driver import (
    area,
    click,
    fill,
    find,
    in_viewport,
    manual_picture,
    move,
    pixel_of,
    press,
    region,
    screenshot,
    send,
    settle,
    show_tab,
    window,
)
from hinges import click_on, hinge_field
from mathutils import Vector
from steps import (
    angle_field,
    clear_scene,
    command,
    expect,
    in_actions,
    look,
    open_panel,
    panel,
    remember,
    turned,
    under_more,
    undo,
    world,
)


def hover(point, nudge=(0, 0)):
    x, y = np.add(pixel_of(point), nudge)
    yield from move(x + 1, y)
    yield from move(x, y)


def click_at(point, nudge=(0, 0)):
    yield from hover(point, nudge)
    yield from press("LEFTMOUSE")
    yield from settle()


def placed(name, point):
    return bpy.data.objects[name].matrix_world @ Vector(point)


def picked_door():
    clear_scene()
    door_scene.build()
    yield from look((52, 0, 14), (0.1, 0, 1.05), 4.5)
    yield from show_tab()
    low, high = (placed("Door", end) for end in door_scene.HINGE)
    closed, pick = world("Door"), (yield from find("click_axis", across=0.25))

    yield from click_on("Door")
    yield from click(*pick)
    yield from hover((low + high) / 2, (-3, 0))
    yield from screenshot("pointing_at_an_edge")
    yield from click_at((low + high) / 2, (-3, 0))
    yield from click(*(yield from under_more("add_hinge")))
    yield from fill((yield from hinge_field()), "35")
    expect(world("Door"), turned(closed, high - low, 35, low))

    pick = yield from find("click_axis", across=0.25)
    axis = panel().axis.copy()
    yield from click(*pick)
    yield from hover(placed("Door", (-0.4, 0, 1.4)))
    distance = region().data.view_distance
    yield from send("WHEELDOWNMOUSE", "PRESS")
    assert region().data.view_distance > distance
    yield from press("ESC")
    assert panel().axis == axis and not window().modal_operators

    yield from click(*pick)
    first, second = placed("Door", (-0.9, 0, 0)), placed("Door", (0, 0, 2))
    yield from click_at(first, (2, 2))
    yield from click_at(second, (-2, -3))
    expect([panel().axis, panel().pivot], [(second - first).normalized(), first])
    assert [obj.name for obj in bpy.context.view_layer.objects.selected] == ["Door"]


def add_bracket():
    boxes = ((-1, 1), (-0.6, 0.6), (0, 0.2)), ((-1, -0.8), (-0.6, 0.6), (0.2, 1.2))
    return door_scene.add_boxes("Part", (0.3, 0.4, 0.5), *boxes)


def lay_flat_in_three():
    clear_scene()
    part, spot = add_bracket(), (0.3, 0.1, 0.2)
    part.location, part.rotation_euler = (0, 0, 1), (0.35, 0.25, -0.5)
    remember()
    yield from look((55, 0, 25), (0.6, 0.3, 0.8), 6)
    yield from show_tab()

    button = yield from command("lay_flat")
    with in_actions(3):
        yield from click(*pixel_of(placed("Part", spot)))
        yield from click(*button)
        yield from hover(placed("Part", spot))
        yield from manual_picture("lay_flat")
        yield from click_at(placed("Part", spot))
    turn = np.array(bpy.data.objects["Part"].matrix_world.to_3x3().normalized())
    expect(turn[:, 2], (0, 0, -1))
    expect(turn, np.rint(turn))
    expect(min(placed("Part", v.co).z for v in bpy.data.objects["Part"].data.vertices), 0)
    hud = region("HUD")
    yield from click(hud.x + 40, hud.y + hud.height / 2)
    yield from screenshot("laid_flat")


def aligning():
    yield from lay_flat_in_three()
    yield from undo()
    button = yield from command("align")
    yield from click(*button)
    yield from click_at(placed("Part", (0.3, 0.1, 0.2)))
    yield from screenshot("align_first_click")
    yield from press("X")
    expect(world("Part")[:3, 2], (1, 0, 0))
    yield from undo()

    other = door_scene.add_boxes("Other", (0.5, 0.3, 0.2), ((-0.4, 0.4),) * 3)
    other.location, other.rotation_euler = (-2, -0.5, 0.5), (0.2, 0.1, 0)
    remember()
    yield from click(*button)
    yield from click_at(placed("Part", (0.3, 0.1, 0.2)))
    yield from click_at(placed("Other", (0, 0, 0.4)))
    expect(world("Part")[:3, 2], -world("Other")[:3, 2])
    expect(placed("Part", (0, 0, 0.2)), placed("Other", (0, 0, 0.4)))


def real_part():
    data = np.load(Path(os.environ["EXACT_ROTATE_PARTS"]) / "chain_hinge.npz")
    clear_scene()
    mesh, kinds = bpy.data.meshes.new("Part"), data["kinds"][data["kind"]]
    middle, scale = (data["vertices"].min(axis=0) + data["vertices"].max(axis=0)) / 2, 0.1
    mesh.from_pydata(data["vertices"].tolist(), [], data["triangles"].tolist())
    bpy.context.scene.collection.objects.link(part := bpy.data.objects.new("Part", mesh))
    part.scale, part.rotation_euler = [scale] * 3, (0.3, 0.2, 0.9)
    part.location = -(part.matrix_basis @ Vector(middle))
    yield from look((65, 0, 20), (0.8, 0.3, 0), 6)
    yield from show_tab()
    pick, eye = (
        (yield from find("click_axis", across=0.25)),
        region().data.view_matrix.inverted().translation,
    )

    def largest_in_view(kind):
        """The middle of the largest triangle of that kind that can be seen, and its face."""

        def shown(polygon):
            sight = (part.matrix_world.inverted() @ eye - polygon.center).normalized()
            is_free = not part.ray_cast(polygon.center + sight * 0.01, sight)[0]
            wide = polygon.area / max(
                (mesh.vertices[a].co - mesh.vertices[b].co).length for a, b in polygon.edge_keys
            )
            return (
                is_free
                * abs(sight @ polygon.normal)
                * wide
                * (kinds[data["face"][polygon.index]] == kind)
            )

        polygon = max(mesh.polygons, key=shown)
        return placed("Part", polygon.center), data["face"][polygon.index]

    spot, face = largest_in_view("cylinder")
    yield from click(*pick)
    yield from hover(spot)
    yield from screenshot("real_round_face")
    yield from press("TAB")
    yield from screenshot("real_next_reading")
    yield from press("TAB", shift=True)
    yield from click_at(spot)
    true_axis = (part.matrix_world.to_3x3() @ Vector(data["axis"][face])).normalized()
    expect(
        [
            panel().axis.cross(true_axis),
            (panel().pivot - placed("Part", data["point"][face])).cross(true_axis),
        ],
        0,
        1e-4,
    )

    spot, face = largest_in_view("plane")
    yield from click(*pixel_of(spot))
    yield from click(*(yield from command("lay_flat")))
    yield from click_at(spot)
    turn = np.array(part.matrix_world.to_3x3().normalized())
    expect(turn, np.rint(turn))
    expect(abs(turn[2] @ data["axis"][face]), 1)
    expect(min(placed("Part", vertex.co).z for vertex in mesh.vertices), 0)
    yield from screenshot("real_laid_flat")


def add_flange_and_bolt():
    """Returns a point on the flange's rim."""
    with in_viewport():
        bpy.ops.mesh.primitive_cylinder_add(
            vertices=48, radius=1.5, depth=0.3, rotation=(0.4, 0, 0)
        )
        bpy.context.object.name = "Flange"
        bpy.context.view_layer.update()
        place = placed("Flange", (1.15, 0, 0.22))
        bpy.ops.mesh.primitive_cylinder_add(
            vertices=6, radius=0.18, depth=0.15, rotation=(0.4, 0, 0), location=place
        )
        bpy.context.object.name = "Bolt"
    return placed("Flange", (1.49 * math.sin(0.2), -1.49 * math.cos(0.2), 0.15))


def ring_of_bolts():
    clear_scene()
    rim = add_flange_and_bolt()
    panel().count, panel().spacing = 5, "TOTAL"
    yield from look((60, 0, 10), (0.8, 0, 0), 6.5)
    yield from show_tab()
    start = world("Bolt")
    yield from click(*(yield from find("click_axis", across=0.25)))
    yield from hover(rim)
    yield from screenshot("pointing_at_a_rim")
    yield from click_at(rim)
    yield from fill((yield from angle_field()), "360")
    yield from open_panel(0)
    button = yield from find("exact_rotate.copy(")
    yield from screenshot("copies_on_a_flange", area())
    yield from click(*button)
    for step in range(1, 6):
        expect(world(f"Bolt.00{step}"), turned(start, world("Flange")[:3, 2], 60 * step))
