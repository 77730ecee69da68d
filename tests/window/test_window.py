"""Runs each scenario in a real Blender window, with the built zip in a scratch profile."""

import os
import subprocess
from pathlib import Path

import pytest
from outside import from_environment

HERE = Path(__file__).parent
ROOT = HERE.parents[1]


@pytest.fixture(scope="module")
def blender(tmp_path_factory):
    program = from_environment("BLENDER", "a Blender executable that can open a window")
    profile = {**os.environ, "BLENDER_USER_RESOURCES": str(tmp_path_factory.mktemp("profile"))}

    def start(*arguments):
        result = subprocess.run(
            [program, *arguments], env=profile, capture_output=True, text=True, timeout=900
        )
        output = result.stdout + result.stderr
        assert result.returncode == 0, output
        assert "Traceback" not in output, output
        return output

    archive = ROOT / "dist" / "exact_rotate.zip"
    start("--command", "extension", "install-file", "-r", "user_default", "-e", archive)
    return start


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
    "elsewhere": ["two_viewports", "second_window", "losing_the_focus", "playback"],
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
    "modeled": [
        "what_is_seen",
        "clipped_wall",
        "resting",
        "scanned_floors",
        "axes_back",
        "bolt_wheel_and_stair",
    ],
    "pointing": ["picked_door", "aligning", "real_part", "ring_of_bolts"],
    "sidebar": ["values_at_the_click", "typing_and_zooming", "views_and_copies"],
}


@pytest.mark.parametrize("scenario", [f"{m}.{name}" for m in SCENARIOS for name in SCENARIOS[m]])
def test_scenario(blender, scenario):
    if scenario == "basics.shared_scenes":
        from_environment("EXACT_ROTATE_SCENES", "the folder of test scenes")
    if scenario == "pointing.real_part":
        from_environment("EXACT_ROTATE_PARTS", "the folder of parts")
    script, pictures = HERE / "run.py", ROOT / "build" / "screenshots"
    output = blender("--enable-event-simulate", "--python", script, "--", scenario, pictures)
    assert "Scenario finished" in output, output


def test_the_manuals_command_line(blender, tmp_path):
    source, target = tmp_path / "in.blend", tmp_path / "out.blend"
    blender(
        "--background",
        "--python-expr",
        f"import bpy; bpy.ops.wm.save_mainfile(filepath={str(source)!r})",
    )
    example = ROOT / "docs" / "examples" / "turn_file.py"
    blender(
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
    assert "Angle 1.5708" in blender("--background", target, "--python-expr", check)
