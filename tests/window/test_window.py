"""Runs the scenarios in a real Blender window, with the built zip in a scratch profile."""

import os
import re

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
        "default_view_keys",
        "without_moving",
        "taking_back",
        "counting",
        "commas",
    ],
    "editing": ["typed_and_adjusted", "wheel", "objects"],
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
    "keyed": ["walk", "laid_flat", "character", "finger"],
    "linkages": ["lamp", "corrected_door", "louvres", "gears", "ring_of_doors"],
    "machines": ["vehicle", "lid", "next_part", "large_interface"],
    "modeled": [
        "what_is_seen",
        "clipped_wall",
        "resting",
        "scanned_floors",
        "axes_back",
        "bolt_wheel_and_stair",
    ],
    "pointing": ["picked_door", "aligning", "real_part", "ring_of_bolts"],
    "protractor": ["flange", "roof", "ramp", "flaps", "lid", "hooked"],
    "sidebar": ["values_at_the_click", "typing_and_zooming", "views_and_copies", "in_german"],
}


# The last one leaves Blender with another keymap.
NAMES = [*(f"{m}.{name}" for m in SCENARIOS for name in SCENARIOS[m]), "events.industry_compatible"]
NEEDS = {"basics.shared_scenes": "EXACT_ROTATE_SCENES", "pointing.real_part": "EXACT_ROTATE_PARTS"}
IN_ONE_START = 18  # Blender takes a few seconds to start, and these take a few minutes.


@pytest.fixture(scope="module")
def output_of(request, blender):
    """A function that gives what a scenario printed. The next ones play in the same Blender."""
    chosen = {item.name for item in request.session.items}
    playable = [name for name in NAMES if name not in NEEDS or os.environ.get(NEEDS[name])]
    waiting = [name for name in playable if f"test_scenario[{name}]" in chosen]
    outputs = {}

    def play(name):
        if name not in outputs:
            batch = waiting[waiting.index(name) :][:IN_ONE_START]
            output = blender.play(*batch, check=False)
            # What follows the last line of this kind is a failure, or else Blender's exit.
            pieces = re.split(r"(?m)(?<=^Finished\n)", output, maxsplit=len(batch) - 1)
            outputs.update(zip(batch, pieces, strict=False))
        return outputs[name]

    return play


@pytest.mark.parametrize("scenario", NAMES)
def test_scenario(output_of, scenario):
    if scenario in NEEDS:
        from_environment(NEEDS[scenario], "the folder that docs/contributing.md names")
    output = output_of(scenario)
    assert "Finished\n" in output and "Traceback" not in output, output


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
