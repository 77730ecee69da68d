"""Keeping other scripts' handlers out of our own scene updates, where they would do harm."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from types import CodeType

import bpy


def without_frame_handlers() -> AbstractContextManager[None]:
    """Mute them, or they would pose the real scene for a frame that is played out of sight."""
    events = [bpy.app.handlers.frame_change_pre, bpy.app.handlers.frame_change_post]
    return _muted(events, lambda handler: True)


@contextmanager
def without_reentry() -> Iterator[None]:
    """Mute the update handlers that have called us, or each update would call them again."""
    events: list[list] = [
        bpy.app.handlers.depsgraph_update_pre,
        bpy.app.handlers.depsgraph_update_post,
    ]
    with _muted(events, _is_running):
        yield


def _is_running(handler: object) -> bool:
    code = _code_of(handler)
    frame = inspect.currentframe()
    while frame and frame.f_code is not code:
        frame = frame.f_back
    return frame is not None


@contextmanager
def _muted(events: list[list], is_unwanted: Callable[[object], bool]) -> Iterator[None]:
    """A stand-in keeps each one's place, because Blender may be half way through the list."""
    swaps = [
        (handlers, handler, lambda *args: None)
        for handlers in events
        for handler in handlers
        if is_unwanted(handler)
    ]
    try:
        for handlers, handler, stand_in in swaps:
            handlers[handlers.index(handler)] = stand_in
        yield
    finally:
        for handlers, handler, stand_in in swaps:
            if stand_in in handlers:
                handlers[handlers.index(stand_in)] = handler


def _code_of(handler: object) -> CodeType | None:
    """What runs when a function, a method, a partial or another callable object is called."""
    while isinstance(handler, partial):
        handler = handler.func
    return getattr(handler, "__code__", None) or getattr(type(handler).__call__, "__code__", None)
