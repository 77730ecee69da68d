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

    def run(self, *arguments, check=True):
        """What it has printed. With `check`, that must tell of no error."""
        result = subprocess.run(
            [self._program, *arguments],
            env=self._environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
        output = result.stdout + (
            f"Traceback: exit {result.returncode}" if result.returncode else ""
        )
        assert not (check and "Traceback" in output), output
        return output

    def play(self, *scenarios, check=True):
        script, pictures = ROOT / "tests" / "window" / "run.py", ROOT / "build" / "screenshots"
        arguments = "--python", script, "--", ",".join(scenarios), pictures
        return self.run("--enable-event-simulate", *arguments, check=check)
