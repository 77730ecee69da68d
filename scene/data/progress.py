"""Blender's progress indicator, for work that turns out to be long."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import bpy

_PATIENCE = 0.3  # Work that takes fewer seconds would only make the pointer flicker.


@dataclass
class _Work:
    began: float | None = None
    is_shown: bool = False


_work = _Work()


@contextmanager
def showing_progress() -> Iterator[None]:
    _work.began = time.perf_counter()
    try:
        yield
    finally:
        if _work.is_shown:
            bpy.context.window_manager.progress_end()
        _work.began = None
        _work.is_shown = False


def progress(share: float, *, is_long: bool = False) -> None:
    """Say how much is done. `is_long` announces a step that will not report for a while."""
    if _work.began is None or not (is_long or time.perf_counter() - _work.began > _PATIENCE):
        return
    if not _work.is_shown:
        bpy.context.window_manager.progress_begin(0, 1)
        _work.is_shown = True
    bpy.context.window_manager.progress_update(share)
