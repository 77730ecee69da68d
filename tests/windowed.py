"""Starting a Blender that has a window, with the built zip in a scratch profile."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[1]


class Blender:
    def __init__(self, program, profile):
        self._program = program
        self._environment = {
            **os.environ,
            "BLENDER_USER_RESOURCES": str(profile),
            # Another version of Mesa that draws meanwhile would cut a shared cache short, and
            # Blender would crash on reading it.
            "MESA_SHADER_CACHE_DIR": str(Path(profile) / "shaders"),
        }
        archive = ROOT / "dist" / "exact_rotate.zip"
        self.run("--command", "extension", "install-file", "-r", "user_default", "-e", archive)

    def run(self, *arguments):
        """What it has printed, which must tell of no error."""
        command = [self._program, *arguments]
        result = subprocess.run(
            command, env=self._environment, capture_output=True, text=True, timeout=900
        )
        output = result.stdout + result.stderr
        assert result.returncode == 0, output
        assert "Traceback" not in output, output
        return output

    def play(self, scenario):
        script, pictures = ROOT / "tests" / "window" / "run.py", ROOT / "build" / "screenshots"
        return self.run("--enable-event-simulate", "--python", script, "--", scenario, pictures)
