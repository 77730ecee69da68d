"""The interface that every mode offers to the operators and the overlay."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from bpy.types import Context

from ..core.checks import Array
from ..core.editing.proportion import Proportion
from ..core.fit.sample import Sample
from ..core.outline import Outline
from ..core.solid import Solid
from ..core.turn import Turn
from .data.notes import Note


@dataclass(frozen=True)
class Editing:
    """Blender's editing options, as far as a call gives them. The rest come from the scene."""

    mirror: bool = False  # whether meshes may mirror. As with the R key, bones always may.
    proportion: Proportion | None = None
    is_aligning: bool = False  # Align and Lay Flat move objects and whole meshes in one piece.


@dataclass(frozen=True)
class Options:
    """How a selection is to turn. The defaults are those of an assignment from Python."""

    is_tool: bool = False  # whether locks and auto keying count, as they do for the R key
    use_hinge: bool = False  # whether a hinge on the line turns in place of what hangs from it
    use_chain: bool = False  # whether the turns of pose bones about their own heads add up
    use_keys: bool | None = False  # None refuses a turn that keys would override.
    spares_keys: bool = False  # whether keyed objects take the whole turn in their parent inverse
    use_shape_keys: bool = True
    # Blender's Affect Only options.
    only_origins: bool = False
    only_locations: bool = False
    only_parents: bool = False
    editing: Editing | None = None  # None ignores every one of those options.
    read_only: bool = False  # for the preview, which may not write even for a moment


PLAIN = Options()
AS_TOOL = Options(is_tool=True, use_hinge=True, use_chain=True)


class Keeper(Protocol):
    """Holds something in place while objects turn."""

    def hold(self) -> list[Note]:
        """Make up for all that the objects have moved since the start."""

    def restore(self) -> None: ...


class Turnable(ABC):
    """Something that remembers its starting state."""

    @abstractmethod
    def apply(self, turn: Turn, *, final: bool = False) -> list[Note]:
        """Set the selection to its starting state turned by `turn`, or restore it and raise.

        `final` promises that no `apply` or `restore` follows, so nothing need be kept for them.
        """

    @abstractmethod
    def restore(self) -> None:
        """Put back the starting state, bit for bit."""

    def settle(self) -> list[Note]:
        """Bring along what the applied turn has left behind, once that turn is to stay."""
        return []

    def auto_key(self, context: Context) -> list[Note]:
        """Key the applied turn as the scene's auto keying asks."""
        return []


class Selection(Turnable):
    """What was selected, as it stood when it was read. All points and axes are in world space."""

    options = PLAIN

    @property
    def proportion(self) -> Proportion | None:
        return self.options.editing.proportion if self.options.editing else None

    def resize(self, size: float) -> None:
        """Give proportional editing another size, from the next turn on."""
        editing = replace(self.options.editing, proportion=replace(self.proportion, size=size))
        self.options = replace(self.options, editing=editing)

    @abstractmethod
    def anchors(self) -> Array:
        """The points (n, 3) whose median or bounding box center is the pivot."""

    @abstractmethod
    def active_point(self) -> Array | None:
        """The center of the active element, if there is one."""

    @abstractmethod
    def local_frame(self) -> Array:
        """The axes of the active object or bone, as columns."""

    @abstractmethod
    def sample(self) -> Sample:
        """The shape that Pick Axis and Measure Angle work from."""

    @abstractmethod
    def outline(self, budget: int, individual: bool) -> Outline:
        """The ghost of the selection, in about `budget` segments at most."""

    def solid(self) -> Solid:
        """The points and triangles of all that would turn."""
        sample = self.sample()
        return Solid.of(sample.points, sample.triangles)

    def center(self, pivot_mode: str) -> Array:
        if pivot_mode == "ACTIVE_ELEMENT" and (point := self.active_point()) is not None:
            return point
        if pivot_mode == "BOUNDING_BOX_CENTER":
            return np.array([(column.min() + column.max()) / 2 for column in self.anchors().T])
        return self.median()

    def median(self) -> Array:
        return self.anchors().mean(axis=0)

    def middle(self) -> Array:
        """Of what is seen of it, which may lie far from its origins."""
        return self.outline(0, False).segments.mean(axis=(0, 1))
