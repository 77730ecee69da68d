"""Things that the tests need from outside the repository."""

import os

import pytest


def from_environment(name, meaning):
    """The variable's value. Without it the test is skipped, or fails under STRICT."""
    if value := os.environ.get(name):
        return value
    (pytest.fail if os.environ.get("STRICT") else pytest.skip)(f"Set {name} to {meaning}")


def once_in_full(cases):
    """All the cases, or just the first on a version of Blender that BRIEF is set for.

    This is for slow tests that hardly depend on the version, such as scores of the numpy code.
    """
    return list(cases)[: 1 if os.environ.get("BRIEF") else None]
