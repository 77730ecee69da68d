"""Things that the tests need from outside the repository."""

import os

import pytest


def from_environment(name, meaning):
    """The variable's value. Without it the test is skipped, or fails under STRICT."""
    if value := os.environ.get(name):
        return value
    (pytest.fail if os.environ.get("STRICT") else pytest.skip)(f"Set {name} to {meaning}")
