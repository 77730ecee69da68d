"""Runs each scenario in a real Blender window, with the built zip in a scratch profile."""

import pytest
from outside import from_environment
from windowed import ROOT, Blender


@pytest.fixture(scope="module")
def blender(tmp_path_factory):
    program = from_environment("BLENDER", "a Blender executable that can open a window")
    return Blender(program, tmp_path_factory.mktemp("profile"))


SCENARIOS = {
    "basics": ["typed_turn", "door", "drag", "menus", "life_cycle", "other_modes", "shared_scenes"],
    "events": [
        "industry_compatible",
        "default_view_keys",
        "without_moving",
        "taking_back",
        "counting",
        "commas",
    ],
    "elsewhere": [
        "two_viewports",
        "second_window",
        "losing_the_focus",
        "playback",
        "draws_in_playback",
    ],
    "hinges": ["cabinet", "handle_and_arm", "fan"],
    "jobs": [
        "door",
        "ring",
        "fan",
        "turn",
        "hook_while_looking",
        "one_after_another",
        "menu_and_shortcut",
    ],
    "keyed": ["walk", "finger"],
    "linkages": ["lamp", "corrected_door", "louvres", "gears"],
    "modeled": [
        "what_is_seen",
        "clipped_wall",
        "resting",
        "scanned_floors",
        "axes_back",
        "bolt_wheel_and_stair",
    ],
    "pointing": ["picked_door", "aligning", "real_part", "ring_of_bolts"],
    "protractor": ["flange", "ramp", "flaps", "lid", "hooked"],
    "sidebar": ["values_at_the_click", "typing_and_zooming", "views_and_copies", "in_german"],
}


@pytest.mark.parametrize("scenario", [f"{m}.{name}" for m in SCENARIOS for name in SCENARIOS[m]])
def test_scenario(blender, scenario):
    if scenario == "basics.shared_scenes":
        from_environment("EXACT_ROTATE_SCENES", "the folder of test scenes")
    if scenario == "pointing.real_part":
        from_environment("EXACT_ROTATE_PARTS", "the folder of parts")
    assert "Scenario finished" in blender.play(scenario)


def test_the_manuals_command_line(blender, tmp_path):
    source, target = tmp_path / "in.blend", tmp_path / "out.blend"
    blender.run(
        "--background",
        "--python-expr",
        f"import bpy; bpy.ops.wm.save_mainfile(filepath={str(source)!r})",
    )
    example = ROOT / "docs" / "examples" / "turn_file.py"
    blender.run(
        "--background",
        "--python-exit-code",
        "1",
        "--python",
        example,
        "--",
        source,
        target,
        "90",
        "Cube",
    )
    check = "import bpy; print('Angle', round(bpy.data.objects['Cube'].rotation_euler.z, 4))"
    assert "Angle 1.5708" in blender.run("--background", target, "--python-expr", check)
