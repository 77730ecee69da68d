"""Noticing what changes the file while a command waits: playback, another window or a script."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import bpy
import numpy as np
from bpy.types import Context

from ...core.checks import Array
from ...scene.data.evaluation.updates import update
from ...scene.data.geometry.arrays import get
from .views import views_in_window


@contextmanager
def calling(handler: Callable[..., None], occasions: Sequence[list]) -> Iterator[None]:
    """Within the block, the handler is in these lists of `bpy.app.handlers`."""
    for handlers in occasions:
        handlers.append(handler)
    try:
        yield
    finally:
        for handlers in occasions:
            if handler in handlers:  # Loading a file clears the lists, and so do some scripts.
                handlers.remove(handler)


class ChangeFlag:
    """Is raised by each update of the scene within a `watching` block."""

    def __init__(self) -> None:
        self.is_raised = False

    @contextmanager
    def watching(self, with_frames: bool) -> Iterator[None]:
        handlers = bpy.app.handlers
        frames = [handlers.frame_change_post] if with_frames else []
        with calling(self._raise, [handlers.depsgraph_update_post, *frames]):
            yield

    def lower(self) -> None:
        update()  # What we have tagged ourselves is no change.
        self.is_raised = False

    def _raise(self, *arguments: object) -> None:
        self.is_raised = True


class StartState:
    """What a command relies on to be there still: its mode, view layer, views and objects."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._mode = self._mode_now()
        self._place = self._place_now()
        self._views = self._views_now()
        self._objects = self._objects_now()

    def is_lost(self) -> bool:
        if self._mode_now() != self._mode or self._place_now() != self._place:
            return True
        if not self._views <= self._views_now():
            return True
        return not np.isin(self._objects, self._objects_now()).all()

    def is_data_freed(self) -> bool:
        """Whether an Edit or Pose Mode has ended. Blender lets Python write to what that frees."""
        return self._mode[0] != "OBJECT" and self._mode_now() != self._mode

    def _mode_now(self) -> tuple[str, set[int]]:
        mode = self._context.mode
        edited = () if mode == "OBJECT" else self._context.objects_in_mode
        return mode, {obj.session_uid for obj in edited}

    def _place_now(self) -> tuple[int, str]:
        return self._context.scene.session_uid, self._context.view_layer.name

    def _views_now(self) -> set[int]:
        return {view.region.as_pointer() for view in views_in_window(self._context)}

    def _objects_now(self) -> Array:
        return get(self._context.scene.objects, "session_uid", dtype=np.int32)
