"""What scripts and saved files rely on. A change here needs an upgrade step in the changelog."""

import inspect
import math
from pathlib import Path

import bpy
import extension
import numpy as np
import pytest
from like_r import FALLOFFS
from reference import turn_matrix
from scenery import AXIS, PIVOT, add_primitive, addon, at, close, select, world

pytestmark = pytest.mark.every_version

TURN = "axis, angle, *, pivot=(0, 0, 0), degrees=False"
SPACE = "orientation='GLOBAL'"
SIGNATURES = {
    "core": {
        "rotation_matrix": "(axis, angle, *, degrees=False)",
        "rotate_points": f"(points, {TURN})",
        "axis_angle_from_matrix": "(matrix, *, degrees=False)",
        "axis_angle_between": "(direction, target, *, degrees=False)",
        "fit_axis": "(points, triangles=None, *, at=None)",
        "AxisFit": "(axis, pivot, kind, radius, deviation, is_certain)",
        "RotationError": None,
    },
    "scene": {
        "rotate_objects": f"(objects, {TURN}, {SPACE}, keys=None)",
        "rotate_vertices": f"(obj, {TURN}, indices=None, shape_key=None, {SPACE})",
        "copy_objects": (
            "(objects, axis, angles, *, pivot=(0, 0, 0), degrees=False, linked=False, distances=0, "
            f"{SPACE}, children=True, only_locations=False)"
        ),
        "animate_objects": (
            f"(objects, {TURN}, frame_start=None, frame_end=None, method='HINGE', easing='LINEAR', "
            f"loop=False, {SPACE}, use_hinge=True)"
        ),
        "add_hinge": f"(objects, axis, *, pivot=(0, 0, 0), limits=None, degrees=False, {SPACE})",
        "align_objects": (
            "(objects, direction, target, *, pivot=None, about=None, target_point=None, "
            f"{SPACE}, up=None, target_up='Z', keys=None)"
        ),
        "aim_objects": (
            "(objects, point, *, direction='-Z', up='AUTO', target_up='Z', about=None, keys=None)"
        ),
        "lay_flat_objects": (
            f"(objects, direction=None, *, {SPACE}, square=True, floor=True, keys=None)"
        ),
        "turn_between": "(source, target, *, degrees=False)",
        "remove_hinge": "(hinge)",
        "flip_hinge": "(hinge)",
        "follow_hinge": "(hinges, leader, ratio=1)",
        "roll_hinge": "(hinges, *, radius=None, frame_start=None, frame_end=None)",
        "move_hinge": "(hinge, axis, *, pivot)",
        "Made": "(objects, notes)",
        "Note": "(name, reason)",
        "RotationError": None,
    },
}
# An enum is given by its values in the order of their numbers, which is how files store them.
COMMON = {
    "axis": (0, 0, 1),
    "angle": 0,
    "orientation": ["GLOBAL", "LOCAL", "CURSOR", "VIEW"],
    "pivot_mode": [
        "POINT",
        "MEDIAN_POINT",
        "BOUNDING_BOX_CENTER",
        "CURSOR",
        "ACTIVE_ELEMENT",
        "INDIVIDUAL_ORIGINS",
    ],
    "pivot": (0, 0, 0),
}
KEYS = {"use_shape_keys": True, "use_keys": False}
ROTATE = {**COMMON, **KEYS}
COPY = {**COMMON, "count": 1, "distance": 0, "spacing": ["STEP", "TOTAL"], "linked": False}
ANIMATE = {
    **COMMON,
    "frame_start": 1,
    "frame_end": 250,
    "method": ["HINGE", "BAKE"],
    "easing": ["LINEAR", "SMOOTH", "SPEED_UP", "SLOW_DOWN"],
    "loop": False,
}
SOURCE = {"source": ["ARGUMENTS", "DIALOG", "PANEL", "PANEL_BACK", "HINGE"]}
HINGE = {"use_hinge": True}
LEVEL = {"only_locations": False}
AFFECT = {**LEVEL, "only_origins": False, "only_parents": False}
CLICKED = {"clicked": "", "use_clicked": False}
ALIGN = {
    **AFFECT,
    **CLICKED,
    **{name: COMMON[name] for name in ("pivot_mode", "pivot")},
    "direction": (0, 0, 1),
    "target": (0, 0, 1),
    "flip": False,
    "about": (0, 0, 0),
    "about_axis": ["ANY", "X", "Y", "Z"],
    "use_move": False,
    "target_point": (0, 0, 0),
    "use_square": False,
    "use_floor": False,
    "use_keys": False,
}
LINE = {**CLICKED, "axis": (0, 0, 1), "pivot": (0, 0, 0)}
BY_AND_TO = {"angle": 0, "angle_to": 0, "angle_from": 0, "angle_name": "", "is_closing": False}
EACH = {"use_each": False, "use_middle": False}
CHAIN = {"use_chain": True}
CHILDREN = {"children": True}
EDITING = {
    "mirror": False,
    "use_proportional_edit": False,
    "proportional_edit_falloff": [*FALLOFFS, "RANDOM"],
    "proportional_size": 1,
    "use_proportional_connected": False,
    "use_proportional_projected": False,
}
OPERATORS = {
    "rotate": {**ROTATE, **SOURCE, **HINGE, **AFFECT, **EDITING, **CHAIN},
    "drag": {**ROTATE, **SOURCE, **HINGE, **AFFECT, **EDITING, **CHAIN, "release_confirm": False},
    "copy": {**COPY, **SOURCE, **LEVEL, **CHILDREN},
    "animate": {**ANIMATE, **SOURCE, **HINGE, **LEVEL, **CHAIN},
    "add_hinge": {**COMMON, **SOURCE, **HINGE},
    "turn": {**LINE, **EACH, **AFFECT, **EDITING, **BY_AND_TO, **KEYS},
    "hinge": {**LINE, **EACH, **BY_AND_TO, "use_move": False},
    "ring": {**LINE, **LEVEL, **CHILDREN, "count": 6, "linked": False},
    "spin": {**LINE, **EACH, "turns": 1, "use_roll": False},
    "flip_hinge": {},
    "animate_hinge": {
        name: ANIMATE[name] for name in ("angle", "frame_start", "frame_end", "easing", "loop")
    },
    "follow_hinge": {"ratio": 1},
    "roll_hinge": {"radius": 0, "frame_start": 1, "frame_end": 250},
    "join_clips": {},
    "key_hinges": {},
    "close_hinges": {},
    "free_hinge": {},
    "remove_hinge": {},
    "select_hinge": {"use_whole": False},
    "limit_hinge": {},
    "pick_axis": {"fit": ["AUTO", "LINE", "CIRCLE", "NORMAL", "CYLINDER", "REVOLVED"]},
    "click_axis": {},
    "align": {**ALIGN, **EDITING},
    "lay_flat": {**ALIGN, **EDITING, "target": (0, 0, -1), "use_square": True, "use_floor": True},
    "measure_angle": {},
    "set_axis": {"direction": ["X", "Y", "Z"]},
    "flip_axis": {},
    "reset_pivot": {},
    "copy_matrix": {},
}
SETTINGS = {
    **ROTATE,
    **COPY,
    **ANIMATE,
    "use_custom_range": False,
    "show_overlay": True,
    "show_dial": True,
}


def described(rna):
    result = {}
    for prop in (prop for prop in rna.properties if prop.is_runtime and prop.identifier != "name"):
        assert prop.description, f"{prop.identifier} has no tooltip"
        if prop.type == "ENUM":
            assert [item.value for item in prop.enum_items] == list(range(len(prop.enum_items)))
            result[prop.identifier] = [item.identifier for item in prop.enum_items]
        else:
            result[prop.identifier] = (
                prop.default_array[:] if getattr(prop, "is_array", False) else prop.default
            )
    return result


@pytest.mark.parametrize("package", SIGNATURES)
def test_functions(package):
    assert set(addon(package).__all__) == set(SIGNATURES[package])
    assert issubclass(addon("core").RotationError, ValueError)
    for name, expected in SIGNATURES[package].items():
        if expected:
            found = inspect.signature(getattr(addon(package), name)).parameters.values()
            bare = [parameter.replace(annotation=parameter.empty) for parameter in found]
            assert str(inspect.Signature(bare)) == expected


def test_operators_and_settings():
    assert set(dir(bpy.ops.exact_rotate)) == set(OPERATORS)
    for name, expected in OPERATORS.items():
        rna = getattr(bpy.ops.exact_rotate, name).get_rna_type()
        assert described(rna) == expected
        assert all(
            p.default == p.enum_items[0].identifier for p in rna.properties if p.type == "ENUM"
        )
    assert described(bpy.context.scene.exact_rotate.bl_rna) == SETTINGS
    assert bpy.context.scene.exact_rotate.pivot_mode == "MEDIAN_POINT"


def test_the_operators_that_users_shortcuts_call():
    names = ["turn", "hinge", "ring", "spin", "align", "lay_flat"]
    assert {f"exact_rotate_{name}" for name in names} <= set(dir(bpy.ops.view3d))


def test_a_file_saved_by_version_1_0_opens_whole():
    """The file was saved by Blender 4.2, so that every supported version reads it."""
    bpy.ops.wm.open_mainfile(
        filepath=str(Path(__file__).parents[1] / "fixtures" / "saved_by_1.0.blend")
    )
    settings = bpy.context.scene.exact_rotate
    assert (settings.axis[:], settings.pivot[:]) == ((1, 2, 3), (0.5, -1, 2))
    assert settings.angle == pytest.approx(math.radians(35))
    saved = {
        "orientation": "CURSOR",
        "pivot_mode": "ACTIVE_ELEMENT",
        "use_shape_keys": False,
        "count": 5,
        "spacing": "TOTAL",
        "linked": True,
        "frame_start": 3,
        "frame_end": 30,
        "method": "BAKE",
        "easing": "SMOOTH",
        "use_custom_range": True,
        "show_overlay": False,
        "show_dial": False,
    }
    assert {name: getattr(settings, name) for name in saved} == saved
    bpy.context.scene.frame_set(6)
    for name in ("Hinged", "Baked"):  # each turns 450° over frames 1 to 11
        close(world(bpy.data.objects[name]), turn_matrix((1, 2, 3), 225, (0.5, -1, 2)))


def test_a_file_saved_by_version_1_1_opens_whole(run):
    """It has a hinge with limits and both helpers, and a loop."""
    path = Path(__file__).parents[1] / "fixtures" / "saved_by_1.1.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path))
    assert bpy.context.scene.exact_rotate.loop
    close(at(31, bpy.data.objects["Fan"]), turn_matrix(AXIS, 450, PIVOT))
    select(door := bpy.data.objects["Door"])
    closed = np.diag([3, 1, 0.5, 1]) @ turn_matrix((0, 0, 1), math.degrees(0.5))
    closed[0, 3] = 3
    close(world(door), turn_matrix(AXIS, 75, PIVOT) @ closed)
    bpy.data.objects["Door Hinge"].rotation_euler.z = 0
    assert not run("remove_hinge")
    close(world(door), closed)
    assert bpy.data.objects.keys() == ["Door", "Fan", "Fan Hinge", "Wall"]


def test_a_file_saved_by_version_1_2_opens_whole(run):
    """It has a distance, a setting that is gone, and a flipped hinge with limits and a mount."""
    path = Path(__file__).parents[1] / "fixtures" / "saved_by_1.2.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path))
    select(door := bpy.data.objects["Door"])
    assert bpy.context.scene.exact_rotate.distance == 0.25
    closed = np.diag([3.0, 1, 0.5, 1])
    closed[0, 3] = 3
    close(world(door), turn_matrix(AXIS, -75, PIVOT) @ closed)
    bpy.data.objects["Door Hinge"].rotation_euler.z = 0
    assert not run("remove_hinge")
    close(world(door), closed)
    assert bpy.data.objects.keys() == ["Door", "Wall"]


def test_a_file_saved_by_version_1_3_opens_whole(run):
    """It has two marked hinges: one in another rotation mode, and one whose mount was deleted."""
    path = Path(__file__).parents[1] / "fixtures" / "saved_by_1.3.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path))
    select(bpy.data.objects["Thrown"])
    with pytest.raises(RuntimeError, match="its sphere was deleted"):
        run("flip_hinge")
    select(door := bpy.data.objects["Door"])
    assert not run("rotate", axis=AXIS, pivot=PIVOT, degrees=15)
    close(world(door), turn_matrix(AXIS, 90, PIVOT) @ world(bpy.data.objects["Wall"]))
    assert not run("remove_hinge")


def test_a_file_saved_by_version_1_5_opens_whole(run):
    """It has a train of three hinges. The second link was made while its leader stood open."""
    path = Path(__file__).parents[1] / "fixtures" / "saved_by_1.5.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path))
    first, second, third = (bpy.data.objects[name] for name in ("First", "Second", "Third"))
    select(first)
    assert not run("turn", axis=AXIS, degrees=450)
    assert not addon("scene").flip_hinge(second.parent)
    close(world(second), turn_matrix(AXIS, -200, (3, 0, 0)), 3e-5)
    close(world(third), turn_matrix(AXIS, -360, (6, 0, 0)), 3e-5)
    select(third)
    with pytest.raises(RuntimeError, match='follows "Second Hinge"'):
        run("turn", axis=AXIS, pivot=(6, 0, 0), degrees=1)
    assert not run("free_hinge") and third.parent.animation_data is None


def test_a_file_saved_by_version_1_6_opens_whole():
    """It has Keys ticked, and an object whose keys were turned, which took more of them."""
    path = Path(__file__).parents[1] / "fixtures" / "saved_by_1.6.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path))
    assert bpy.context.scene.exact_rotate.use_keys
    for frame in range(1, 22):
        spin = turn_matrix((0, 0, 1), 9 * (frame - 1))
        close(at(frame, bpy.data.objects["Top"]), turn_matrix(AXIS, 40, PIVOT) @ spin, 1e-3)


def test_a_file_saved_by_version_2_0_opens_whole(run):
    """It has a bake, and a link that was made at 30°. Its leader is set past its limit of 90°."""
    path = Path(__file__).parents[1] / "fixtures" / "saved_by_2.0.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path), use_scripts=False)
    leader, follower, baked = (bpy.data.objects[name] for name in ("Leader", "Follower", "Baked"))
    place = turn_matrix(AXIS, 0)
    place[0, 3] = 3
    close(world(follower), turn_matrix(AXIS, -120, (3, 0, 0)) @ place)
    select(leader)
    assert not run("turn", axis=AXIS, degrees=-40)
    close(world(follower), turn_matrix(AXIS, -40, (3, 0, 0)) @ place)
    assert not bpy.app.autoexec_fail
    select(baked)
    assert not run("animate", axis=AXIS, pivot=PIVOT, degrees=70, frame_end=5, method="BAKE")
    close(at(5, baked), turn_matrix(AXIS, 70, PIVOT))
    select(follower)
    assert not run("free_hinge") and follower.parent.animation_data is None


@pytest.mark.skipif(
    bpy.app.version < (4, 4), reason="It has slots, and so was saved by Blender 4.5"
)
def test_a_file_with_shared_actions_opens_whole():
    """It has two hinges in an action of ours, a rotor that speeds up, and a wheel that rolls."""
    path = Path(__file__).parents[1] / "fixtures" / "saved_by_2.0_with_slots.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path))
    assert bpy.context.scene.exact_rotate.easing == "SLOW_DOWN"
    names = "Leader", "Follower", "Rotor", "Wheel"
    leader, follower, rotor, wheel = hinges = [bpy.data.objects[f"{n} Hinge"] for n in names]
    at(31, rotor)
    close([one.rotation_euler.z for one in hinges], [*np.radians([50, -100, 800]), 2], 1e-4)
    assert not addon("scene").roll_hinge(wheel, radius=1)
    addon("scene").follow_hinge(rotor, follower)
    assert rotor.animation_data.action == leader.animation_data.action
    assert len(bpy.data.actions) == 2


def test_disabling_leaves_nothing_behind():
    def traces():
        handlers = [h for event in bpy.app.handlers if isinstance(event, list) for h in event]
        menus = [
            getattr(bpy.types, name) for name in dir(bpy.types) if name.startswith("VIEW3D_MT")
        ]
        entries = [f for menu in menus for f in getattr(menu.draw, "_draw_funcs", ())]
        return (
            [f for f in handlers + entries if "exact_rotate" in f.__module__],
            [name for name in dir(bpy.types) if "EXACT_ROTATE" in name.upper()],
            hasattr(bpy.types.Scene, "exact_rotate"),
            bpy.app.timers.is_registered(preview._serve_requests),
        )

    (preview := addon("ui.preview")).snapshot_of(bpy.context)
    assert all(traces())
    bpy.ops.preferences.addon_disable(module=extension.MODULE)
    try:
        assert not any(traces())
    finally:
        bpy.ops.preferences.addon_enable(module=extension.MODULE)


def test_the_context_is_left_without_a_pointer_to_the_scene():
    """Blender 4.2 would write through that pointer after the next file is loaded."""
    add_primitive()
    addon("ui.preview").take_snapshot(bpy.context)
    assert bpy.context.window.id_data != bpy.context.scene


def test_our_own_words_have_a_translation_context():
    contexts = {cls.bl_rna.translation_context for cls in addon("operators").classes}
    contexts |= {cls.bl_translation_context for cls in addon("ui.panels").panels}
    contexts |= {cls.bl_rna.translation_context for cls in addon("ui.menus").launchers}
    assert contexts == {"Exact Rotate"}
