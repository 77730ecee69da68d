"""Coming back to a door and to a fan."""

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
    write,
)
from mathutils import Vector
from steps import (
    angle_field,
    clear_scene,
    expect,
    look,
    open_panel,
    panel,
    remember,
    search,
    turned,
    undo,
    world,
)

HINGE_ROWS = 540  # About so many pixels below the top of the sidebar, the hinges begin.


def hinge_button(name):
    """Where one of the buttons under the active object's hinge is."""
    across = {"select": 0.085, "flip": 0.16, "limit": 0.3, "animate": 0.5, "remove": 0.81}[name]
    return (yield from find(f"exact_rotate.{name}_hinge(", across=across, guess=HINGE_ROWS))


def hinge_row(number, count, part="angle"):
    """Where the name or the angle is in a row of a list of `count` hinges."""
    call = "key_hinges" if count > 1 else "limit_hinge"
    _, y = yield from find(f"exact_rotate.{call}(", across=0.3, guess=HINGE_ROWS + 20 * count)
    sidebar = region("UI")
    return sidebar.x + sidebar.width * (0.3 if part == "name" else 0.65), y + 20 + 20 * (
        count - number
    )


def click_row(number, count):
    """A list takes only a press and a release that come apart, with no key held."""
    x, y = yield from hinge_row(number, count, "name")
    yield from send("C", "RELEASE")  # Finding a button has pressed it.
    for aside in (1, 0):
        yield from move(x + aside, y)
    for value in ("PRESS", "RELEASE"):
        yield from send("LEFTMOUSE", value)
    yield from settle()


def hinge_field():
    """The angle of the only hinge that is listed."""
    return hinge_row(0, 1)


def click_on(name, **modifiers):
    obj = bpy.data.objects[name]
    yield from click(
        *pixel_of(obj.matrix_world @ Vector(np.mean(obj.bound_box, axis=0))), **modifiers
    )
    assert bpy.context.view_layer.objects.active.name == name


def drag_the_dial(name, text):
    x, y = pixel_of(bpy.data.objects[name].matrix_world.translation)
    yield from move(x + 79, y)
    yield from move(x + 80, y)
    yield from send("LEFTMOUSE", "PRESS")
    yield from write(text)
    yield from send("LEFTMOUSE", "RELEASE")
    yield from settle()


def cabinet():
    clear_scene()
    body = door_scene.add_boxes("Cabinet", (0.5, 0.45, 0.4), ((-1, 1), (0, 0.8), (0, 1.6)))
    sides = {"Left": (-1, -0.01), "Right": (0.01, 1)}
    for name, span in sides.items():
        door_scene.add_boxes(name, (0.35, 0.16, 0.07), (span, (-0.05, 0), (0, 1.6))).parent = body
    yield from look((65, 0, 12), (0.5, 0, 0.8), 6)
    yield from show_tab()
    yield from open_panel(2)
    lines = {"Left": ((0, 0, -1), (-1, -0.05, 0)), "Right": ((0, 0, 1), (1, -0.05, 0))}
    for row, (name, (axis, pivot)) in enumerate(lines.items()):
        yield from click_on(name)
        panel().axis, panel().pivot, panel().pivot_mode = axis, pivot, "POINT"
        panel().angle = 1  # left over from another job
        yield from show_tab()  # The redraw moves the buttons down.
        yield from click(*(yield from find("add_hinge", across=0.7, guess=HINGE_ROWS)))
        expect(world(name), np.eye(4))
        yield from fill((yield from hinge_row(row, row + 1)), "35")

    def check(name, degrees):
        axis, pivot = lines[name]
        expect(world(name), world("Cabinet") @ turned(np.eye(4), axis, degrees, pivot))

    check("Left", 35), check("Right", 35)
    body = bpy.data.objects["Cabinet"]
    body.location.x, body.rotation_euler = 0.3, (-0.1, 0.05, 0.1)
    remember()
    yield from settle()
    yield from click_on("Left")
    yield from fill((yield from hinge_row(0, 2)), "50")
    check("Left", 50), check("Right", 35)

    # The typed line is that of the other door. Rotate takes it, whatever the viewport shows.
    before = world("Left")
    yield from fill((yield from angle_field()), "10")
    yield from screenshot("hinge_aside", area())
    yield from click_on("Cabinet")
    yield from click_on("Left")
    yield from click(*(yield from find("exact_rotate.rotate")))
    expect(world("Left"), turned(before, lines["Right"][0], 10, lines["Right"][1]))
    yield from undo()

    yield from drag_the_dial("Left Hinge", "10")
    check("Left", 60)
    yield from click_on("Right")
    yield from press("R", shift=True)
    yield from settle()
    check("Left", 60), check("Right", 45)

    flip = yield from hinge_button("flip")
    yield from click(*flip)
    check("Right", -45)
    yield from click(*flip)
    yield from click(*(yield from hinge_button("limit")))
    panel().axis = (1, 0, 0)  # What was typed last has no say in the line of a menu's Drag.
    yield from settle()
    yield from search("Exact Rotate by Dragging")
    yield from write("100")
    yield from screenshot("hinge_drag")
    yield from press("RET")
    check("Right", 90)

    yield from click_on("Left")
    yield from click_on("Right")
    yield from fill((yield from hinge_row(1, 2)), "60")
    yield from drag_the_dial("Right Hinge", "-15")
    check("Right", 45)
    yield from open_panel(2)
    yield from move(region().x + 150, region().y + 750)
    yield from manual_picture("hinge")

    yield from click_on("Cabinet")
    bpy.data.objects["Cabinet"].scale = (1, 1, 1.2)
    with in_viewport():
        bpy.ops.object.transform_apply(location=False, rotation=False)
    yield from click_on("Right")
    expect(np.degrees(bpy.data.objects["Right Hinge"].rotation_euler.z), 45)
    pose, (_, button_row) = world("Right"), (yield from hinge_button("limit"))
    yield from click(*(yield from hinge_button("remove")))
    expect(world("Right"), pose)
    assert bpy.data.objects["Right"].parent.name == "Cabinet"

    with in_viewport():
        bpy.ops.object.select_all(action="SELECT")
        bpy.ops.object.transform_apply()
    yield from click_on("Left")
    _, row = yield from hinge_button("limit")
    assert button_row - row > 10, "No warning stands between the angle and the buttons"
    yield from screenshot("upset_hinge", area())


def handle_and_arm():
    clear_scene()
    for number, name in enumerate(("Upper", "Forearm", "Handle")):
        box = (1.5 * number, 1.5 * number + 1.4), (-0.2, 0.2), (0, 0.3)
        door_scene.add_boxes(name, (0.3, 0.2 * number, 0.1), box)
    yield from look((40, 0, 0), (3, 0, 0), 9)
    panel().pivot_mode, panel().show_dial = "POINT", False
    yield from show_tab()
    yield from open_panel(2)

    def hinge(pivot, *names):
        panel().pivot = pivot
        yield from click_on(names[0])
        for name in names[1:]:
            yield from click_on(name, shift=True)
        yield from screenshot(f"hinging_{len(names)}", area())
        call = "add_hinge(axis" if len(names) == 2 else "add_hinge(source"
        yield from click(*(yield from find(call, across=0.7, guess=HINGE_ROWS)))

    yield from hinge((1.45, 0, 0), "Forearm")
    yield from hinge((9, 9, 9), "Forearm", "Handle")  # Add to Forearm Hinge needs no axis.
    yield from fill((yield from hinge_field()), "40")
    bent = turned(np.eye(4), (0, 0, 1), 40, (1.45, 0, 0))
    expect([world("Forearm"), world("Handle")], [bent, bent])
    yield from hinge((0, 0, 0), "Forearm", "Handle", "Upper")
    yield from fill((yield from hinge_row(0, 2)), "-20")
    expect(world("Handle"), turned(bent, (0, 0, 1), -20))
    assert sum("Hinge" in obj.name for obj in bpy.data.objects) == 2
    yield from screenshot("arm", area())


def add_fan():
    arms = ((-1, 1), (-0.12, 0.12), (0, 0.02)), ((-0.12, 0.12), (-1, 1), (0, 0.03))
    hub = (-0.2, 0.2), (-0.2, 0.2), (-0.3, 0.1)
    blades = door_scene.add_boxes("Fan", (0.2, 0.4, 0.6), *arms, hub)
    blades.rotation_euler = (1.1, 0, 0.3)
    return blades


def fan():
    clear_scene()
    add_fan()
    bpy.context.scene.frame_end = 24
    panel().orientation, panel().loop = "LOCAL", True
    yield from look((70, 0, -15), (0.6, 0, 0), 5)
    yield from show_tab()
    yield from click_on("Fan")
    start = world("Fan")
    yield from open_panel(1)
    for degrees in (360, 120):
        yield from fill((yield from angle_field()), str(degrees))
        yield from click(*(yield from find("exact_rotate.animate")))
        assert {obj.name for obj in bpy.context.view_layer.objects.selected} == {"Fan", "Fan Hinge"}
        assert bpy.data.objects.keys() == ["Fan", "Fan Hinge", "Fan Mount"]
        for frame in (1, 31, 8):
            bpy.context.scene.frame_set(frame)
            expect(world("Fan"), turned(start, start[:3, 2], degrees * (frame - 1) / 24))
        yield from settle()
    yield from screenshot("fan")
