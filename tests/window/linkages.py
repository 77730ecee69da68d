"""The second step with hinges: listing, correcting, animating and linking them."""

import math

import bpy
import door_scene
import numpy as np
from counting import hinge_count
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
    write,
)
from hinges import HINGE_ROWS, click_on, click_row, drag_the_dial, hinge_button, hinge_row
from jobs import answer, file_now, move_away
from modeled import select
from pointing import click_at, placed
from steps import (
    MODULE,
    clear_scene,
    command,
    expect,
    in_actions,
    look,
    open_adjustments,
    panel,
    remember,
    turned,
    under_more,
    world,
)

UP = np.array([0, 0, 1])


def api():
    return __import__(f"{MODULE}.scene", fromlist=["add_hinge"])


def toggle_adjustment(rows_up):
    """Click a checkbox of Adjust Last Operation, counted upward from the closed From the Click."""
    hud = yield from open_adjustments()
    yield from click(hud.x + hud.width * 0.55, hud.y + 25 + 25 * rows_up)


def lamp():
    """Its head shows all three joints, and nothing above them moves."""
    clear_scene()
    links = []
    for n, name in enumerate(("Upper Arm", "Forearm", "Head")):
        box = (1.5 * n, 1.5 * n + 1.4), (0, 0.3), (0, 0.3)
        links.append(door_scene.add_boxes(name, (0.3, 0.2 * n, 0.1), box))
    for n in range(3):
        api().add_hinge(links[n:], "-Y", pivot=(1.5 * n, 0, 0))
    for link, degrees in zip(links, (61, -75, -32), strict=True):
        link.parent.rotation_euler.z = math.radians(degrees)
    select()
    yield from look((75, 0, 10), (2.4, 0, 0.7), 6)
    yield from show_tab()
    places = (yield from command("hinge")), (yield from find("exact_rotate.rotate("))
    yield from click_on("Head")
    assert places == ((yield from command("hinge")), (yield from find("exact_rotate.rotate(")))
    yield from fill((yield from hinge_row(1, 3)), "-60")
    yield from fill((yield from hinge_row(0, 3)), "70")
    expected = np.eye(4)
    for n, degrees in ((2, -32), (1, -60), (0, 70)):
        expected = turned(expected, (0, -1, 0), degrees, (1.5 * n, 0, 0))
    expect(world("Head"), expected)
    yield from move_away()
    yield from manual_picture("lamp")


def corrected_door():
    clear_scene()
    door_scene.add_boxes("Door", (0.35, 0.16, 0.07), ((-1, 1), (0, 0.1), (0, 3)))
    (hinge,) = api().add_hinge(bpy.data.objects["Door"], "-Z", pivot=(-1, 0, 0)).objects
    hinge.rotation_euler.z = math.radians(35)
    select("Door")
    remember()
    yield from look((70, 0, -10), (1, 0, 1.5), 8)
    yield from show_tab()
    opened, before, button = world("Door"), file_now(), (yield from command("hinge"))
    edge = placed("Door", (0.99, 0, 1.5))
    for key in ("ESC", "RET"):
        yield from click(*button)
        yield from click_at(edge)
        yield from press("TAB")
        yield from write("50")
        expect(world("Door"), turned(np.eye(4), UP, 50, (1, 0, 0)))
        yield from screenshot("moving_a_hinge", area())
        yield from press(key)
        yield from settle()
        assert (file_now() == before) == (key == "ESC")
    expect(world("Door"), turned(np.eye(4), UP, 50, (1, 0, 0)))
    assert hinge_count() == 1

    yield from toggle_adjustment(1)
    yield from screenshot("stacked_hinge", area())
    assert hinge_count() == 2
    expect(abs(np.trace(world("Door") @ np.linalg.inv(opened))), 2 + 2 * math.cos(math.radians(15)))
    yield from toggle_adjustment(1)
    assert hinge_count() == 1

    yield from click(*(yield from hinge_button("animate")))
    yield from answer("")
    yield from screenshot("animated_hinge")
    for frame, degrees in ((1, 0), (13, 25), (25, 50)):
        bpy.context.scene.frame_set(frame)
        expect(world("Door"), turned(np.eye(4), UP, degrees, (1, 0, 0)))


def louvres():
    clear_scene()
    names = [f"Louvre {n + 1}" for n in range(12)]
    for n, name in enumerate(names):
        slat = door_scene.add_boxes(name, (0.4, 0.4, 0.35), ((-1, 1), (0, 0.03), (-0.22, 0)))
        slat.location.z = 0.25 * n
    bpy.context.scene.tool_settings.transform_pivot_point = "INDIVIDUAL_ORIGINS"
    select(*names)
    starts = [world(name) for name in names]
    remember()
    yield from look((80, 0, 25), (0.8, 0.3, 1.3), 6.5)
    yield from show_tab()

    def all_stand_at(degrees):
        for name, start in zip(names, starts, strict=True):
            expect(world(name), turned(start, (-1, 0, 0), degrees, start[:3, 3]))

    button = yield from command("hinge")
    with in_actions(3):
        yield from click(*button)
        yield from click_at(placed(names[8], (0.2, 0, -0.01)))
        yield from answer("40")
    all_stand_at(40)
    assert hinge_count() == 12
    yield from toggle_adjustment(1)
    assert hinge_count() == 1
    yield from toggle_adjustment(1)
    yield from screenshot("louvres", area())
    yield from click(*(yield from find("follow_hinge", guess=HINGE_ROWS)))
    yield from screenshot("louvres_following", area())
    bpy.data.objects[names[-1]].parent.rotation_euler.z = math.radians(70)
    yield from settle()
    all_stand_at(70)


def add_gear(name, teeth, x, color):
    """The first has a tooth along +X, and any other has a gap along −X."""
    angles = (np.arange(4 * teeth) + 0.5) * math.tau / (4 * teeth)
    radii = teeth / 20 + np.tile([0.09, -0.09, -0.09, 0.09], teeth) * (-1 if x else 1)
    ring = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    count = len(ring)
    sides = [(n, (n + 1) % count, (n + 1) % count + count, n + count) for n in range(count)]
    gear = door_scene.add_boxes(name, color, ((0, 1), (0, 1), (0, 1)))
    gear.data.clear_geometry()
    points = [(*point, z) for z in (0, 0.2) for point in ring]
    gear.data.from_pydata(points, [], [*sides, range(count)[::-1], range(count, 2 * count)])
    gear.location.x = x
    api().add_hinge(gear, "Z", pivot="ORIGIN")


def gears():
    clear_scene()
    add_gear("Small", 12, 0, (0.5, 0.35, 0.1))
    add_gear("Large", 30, 2.1, (0.25, 0.3, 0.35))
    select("Large")
    remember()
    yield from look((35, 0, 0), (2.1, 0, 0), 7, "ORTHO")
    yield from show_tab()
    start = world("Large")
    with in_actions(1):
        yield from click_on("Small", shift=True)
    button = yield from find("follow_hinge", guess=HINGE_ROWS)
    with in_actions(1):
        yield from click(*button)
    with in_actions(1):
        yield from click_row(0, 2)
    _, y = yield from find("free_hinge", across=0.82, guess=HINGE_ROWS)
    with in_actions(2):
        yield from fill((region("UI").x + region("UI").width * 0.65, y), "-12/30")
    yield from fill((yield from hinge_row(1, 2)), "400")
    yield from click_row(1, 2)
    expect(world("Large"), turned(start, UP, -160, start[:3, 3]))

    x, y = map(round, pixel_of((0, 0, 0)))
    yield from move(x + 82, y)
    yield from move(x + 83, y)
    yield from send("LEFTMOUSE", "PRESS")
    yield from write("-350")
    yield from send("LEFTMOUSE", "RELEASE")
    expect(world("Large"), turned(start, UP, -20, start[:3, 3]))
    yield from click_row(0, 2)
    yield from move_away()
    yield from manual_picture("gears")

    yield from click(*(yield from find("free_hinge", across=0.82, guess=HINGE_ROWS)))
    bpy.data.objects["Small Hinge"].rotation_euler.z = 0
    yield from settle()
    expect(world("Large"), turned(start, UP, -20, start[:3, 3]))


def ring_of_doors():
    """The copies are what the ghost showed, and each opens by itself."""
    clear_scene()
    with in_viewport():
        bpy.ops.mesh.primitive_cylinder_add(vertices=48, radius=1.2, depth=0.2)
    door = door_scene.add_boxes("Door", (0.35, 0.16, 0.07), ((1.5, 1.55), (-0.4, 0.4), (0, 1.4)))
    knob = door_scene.add_boxes("Knob", (0.8, 0.7, 0.2), ((1.55, 1.7), (0.2, 0.3), (0.6, 0.7)))
    knob.parent = door
    line = UP, (1.5, -0.4, 0)
    api().add_hinge(door, line[0], pivot=line[1]).objects[0].rotation_euler.z = math.radians(-30)
    select("Door")
    remember()
    yield from look((55, 0, 20), (0.6, 0, 0.5), 8)
    yield from show_tab()
    yield from click(*(yield from command("ring")))
    yield from click_at((0.3, -0.3, 0.1))
    yield from write("4")
    yield from screenshot("ring_of_doors_asks", area())
    yield from answer("")
    expect(world("Knob.002"), turned(world("Knob"), UP, 180))
    assert hinge_count() == 4
    yield from toggle_adjustment(1)
    assert hinge_count() == 4 and "Knob.001" not in bpy.data.objects
    yield from toggle_adjustment(1)

    others = world("Door"), world("Door.001")
    select("Door.002")
    yield from look((0, 0, 0), perspective="ORTHO")
    yield from drag_the_dial("Door Hinge.002", "-40")
    expect(world("Door.002"), turned(turned(np.eye(4), line[0], -70, line[1]), UP, 180))
    expect([world("Door"), world("Door.001")], others, 0)
    yield from screenshot("ring_of_doors", area())

    # The button under the typed axis takes that, though the viewport shows the hinge.
    before = world("Door.002")
    panel().axis, panel().pivot_mode = (1, 0, 0), "POINT"
    select("Door")
    yield from settle()
    select("Door.002")
    yield from click(*(yield from under_more("drag")))
    yield from answer("10")
    expect(world("Door.002"), turned(before, (1, 0, 0), 10))
