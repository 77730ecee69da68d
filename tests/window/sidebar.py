"""What the sidebar shows is what a click does."""

import math

import bpy
from driver import (
    area,
    click,
    fill,
    find,
    in_viewport,
    move,
    pixel_of,
    press,
    region,
    screenshot,
    send,
    settle,
    show_tab,
    window,
    write,
)
from steps import (
    MODULE,
    adjust_angle,
    angle_field,
    circle,
    command,
    degrees_of_cube,
    expect,
    look,
    open_panel,
    overlay_pixels,
    panel,
    remember,
    reports,
    turned,
    under_more,
    undo,
    world,
)


def last_line():
    """The last call in the Info editor."""
    lines = (yield from reports()).splitlines()
    return [line for line in lines if line.startswith("bpy.ops.exact_rotate")][-1]


def values_at_the_click():
    yield from show_tab()
    field, button = (yield from angle_field()), (yield from find("exact_rotate.rotate"))
    yield from fill(field, "20")
    yield from fill(field, "90")
    yield from click(*button)
    for _ in range(2):
        yield from press("Z", ctrl=True)
        yield from settle()
    expect(math.degrees(panel().angle), 20)
    yield from press("LEFTMOUSE")
    yield from settle()
    expect(degrees_of_cube(), 20)

    line = yield from last_line()
    panel().angle = math.radians(50)
    exec(line)
    expect([degrees_of_cube(), math.degrees(panel().angle)], (40, 50))

    remember()
    back = (region("UI").x + region("UI").width * 0.7, button[1])
    yield from click(*button)
    yield from adjust_angle("50", "20")
    yield from click(*back)
    expect(degrees_of_cube(), 40)
    yield from adjust_angle("-20", "-5")
    expect([degrees_of_cube(), math.degrees(panel().angle)], (55, 5))

    bpy.data.objects["Light"].parent = bpy.data.objects["Cube"]
    bpy.context.scene.tool_settings.use_transform_skip_children = True
    remember()
    yield from settle()
    light = world("Light")
    yield from click(*button)
    expect(world("Light"), light)
    yield from screenshot("affect_only")
    bpy.context.scene.tool_settings.use_transform_skip_children = False

    yield from open_panel(1)
    button = yield from find("exact_rotate.animate")
    yield from move(*button)
    bpy.context.scene.frame_end = 100  # as typed in the timeline, with no redraw of the sidebar
    yield from press("LEFTMOUSE")
    yield from settle()
    assert bpy.data.actions[0].frame_range[:] == (1, 100)


def typing_and_zooming():
    yield from look((0, 0, 0), perspective="ORTHO")
    yield from show_tab()
    button = yield from under_more("drag")
    sums = {
        "360/7": 360 / 7,
        "90 * 2": 180,
        "90-10": 80,
        "-(5+2)": -7,
        "0.5rad": 28.64789,
        "045": 45,
    }
    for text, degrees in sums.items():
        yield from click(*button)
        yield from write(text)
        yield from press("RET")
        expect([degrees_of_cube(), math.degrees(panel().angle)], degrees, 1e-4)
        yield from undo()

    yield from click(*button)
    yield from write("30/x")
    yield from press("RET")
    yield from screenshot("invalid")
    assert window().modal_operators, "Half a sum was confirmed"
    distance = region().data.view_distance
    yield from send("WHEELUPMOUSE", "PRESS")
    assert region().data.view_distance < distance
    yield from press("ESC")
    expect(degrees_of_cube(), 0)

    for radius, turns in ((88, False), (72, False), (82, True)):
        yield from circle(25, 30, radius)
        yield from send("LEFTMOUSE", "PRESS")
        yield from circle(30, 120, radius)
        yield from send("LEFTMOUSE", "RELEASE")
        yield from settle()
        assert (degrees_of_cube() > 45) == turns, radius
        bpy.data.objects["Cube"].select_set(True)
        yield from settle()

    before = world("Cube")
    top = yield from screenshot("before_disabling", region("HEADER"))
    yield from click(*button)
    yield from write("40")
    bpy.ops.preferences.addon_disable(module=MODULE)
    yield from settle()
    expect(world("Cube"), before, 0)
    expect((yield from screenshot("after_disabling", region("HEADER"))), top, 0.02)
    bpy.ops.preferences.addon_enable(module=MODULE)
    yield from show_tab()
    assert (yield from overlay_pixels("enabled_again")) > 80


def ghost_pixels(name, point):
    """How many pixels near a point have the ghost's color."""
    pixels, (x, y) = (yield from screenshot(name)), map(round, pixel_of(point))
    red, _, blue = pixels[y - 12 : y + 12, x - 12 : x + 12].reshape(-1, 3).T
    return int((red - blue > 0.15).sum())


def only_the_turn_that_is_made():
    corner, cube = (-1, 4, 0), pixel_of((3.5, 0.5, 0))
    assert (yield from ghost_pixels("typed", corner))
    yield from click(*pixel_of((-5, -3, 0)))
    yield from click(*cube)
    assert not (yield from ghost_pixels("selected_again", corner))
    yield from click(*(yield from find("direction='Z'", across=0.7)))
    assert (yield from ghost_pixels("typed", corner))
    yield from click(*(yield from find("exact_rotate.rotate(")))
    assert not (yield from ghost_pixels("after_rotate", (-4, -1, 0)))
    assert (yield from overlay_pixels("after_rotate"))
    panel().angle = math.radians(-90)
    assert (yield from ghost_pixels("edited_after_rotate", (4, 1, 0)))
    yield from click(*(yield from find("exact_rotate.rotate(")))
    panel().angle = math.radians(90)
    with in_viewport():
        bpy.ops.exact_rotate.turn(angle=math.pi, pivot=(3, 0, 0))
    assert not (yield from overlay_pixels("after_a_click"))
    assert not (yield from ghost_pixels("after_a_click", corner))


def views_and_copies():
    bpy.data.objects["Cube"].location = (3, 0, 0)
    panel().pivot_mode, panel().count, panel().angle = "POINT", 3, math.radians(90)
    yield from look((0, 0, 0), perspective="ORTHO", distance=18)
    yield from show_tab()
    assert not (yield from ghost_pixels("one_ghost", (-4, -1, 0)))
    yield from open_panel(0)
    assert (yield from ghost_pixels("copies", (-4, -1, 0)))
    yield from open_panel(0)
    assert not (yield from ghost_pixels("one_ghost", (-4, -1, 0)))
    yield from only_the_turn_that_is_made()

    yield from look((60, 0, 30))
    panel().orientation = "VIEW"
    with in_viewport():
        bpy.ops.screen.region_quadview()
    yield from screenshot("quad_view")
    preview, turns = __import__(f"{MODULE}.ui.preview", fromlist=["current_turn"]), set()
    for view in (view for view in area().regions if view.type == "WINDOW"):
        with bpy.context.temp_override(window=window(), area=area(), region=view):
            turns.add(preview.current_turn(bpy.context))
    (shown,), before = turns, world("Cube")
    yield from click(*(yield from find("exact_rotate.rotate")))
    expect(world("Cube"), turned(before, shown.axis, 90))


def in_german():
    """Our words stay English, beside Blender's own in the user's language."""
    view = bpy.context.preferences.view
    view.language, view.use_translate_interface = "de_DE", True
    translated = bpy.app.translations.pgettext_iface
    try:
        yield from show_tab()
        assert translated("Spin", "Operator") != "Spin"
        labels = {}
        for name in dir(bpy.ops.exact_rotate):
            rna = getattr(bpy.ops.exact_rotate, name).get_rna_type()
            for one in (rna, *(field for field in rna.properties if field.is_runtime)):
                labels[one.name] = translated(one.name, one.translation_context)
        assert labels["Angle"] == "Winkel"
        assert all(labels[word] == word for word in ("Spin", "Align", "Keys", "To", "Flip", "Move"))
        yield from open_panel(1)
        yield from open_panel(0)
        yield from click(*(yield from command("align")))
        yield from click(*pixel_of((1, 0, 0)))
        yield from screenshot("in_german")
        yield from press("ESC")
    finally:
        view.language = "en_US"
