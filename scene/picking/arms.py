"""The protractor that clicks on the model mean, given what is to turn."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from bpy.types import Context, Mesh, Object

from ...core.checks import Array, RotationError
from ...core.fit.angles.arms import Arm, angle_between, arm_of_edge, arm_of_face
from ...core.fit.angles.edge_faces import Faces, Fate, faces_at_edge, protractor_at
from ...core.fit.primitives import fit_plane
from ...core.fit.result import Precision
from ...core.protractor import CLICKED, CORNER, HINGE, Protractor, as_built, normal_of_arm
from ...core.turn import Turn, is_same_line
from ...core.vectors import across, largest, length, plane_across, spoke_toward, times, unit
from ..data.evaluation.relations import active_constraints, acts_like_parent, moved_by
from ..data.geometry.arrays import get, matrix_of
from ..data.geometry.shown import cage_of, meshes_near, points_of, polygons_of, triangles_of
from ..editing.points import has_options_on
from ..hinge.parts import hinge_of, shown_degrees
from ..points.base import Points, edited_objects
from ..selection import Selection
from ..transforms.ghost import followers
from ..transforms.objects import Objects
from .arm_check import ArmCheck, Flat, have_kept_to_turn
from .picker import Reading

_NEAR_PIVOT = 4  # A piece of the edge has to be a few times as long as rounding can blur it.


class Measured(NamedTuple):
    protractor: Protractor | None = None
    lack: str = ""  # why there is none, if one could have been expected


class Arms:
    """Finds them for a turn about one line, while the selection stands as it was."""

    def __init__(
        self, context: Context, selection: Selection, turn: Turn, hinges: Mapping[Object, float]
    ) -> None:
        """The `hinges` are those that make the turn, each with 1 or −1 for the way it points."""
        self._axis = unit(np.array(turn.axis))
        self.hinge: Object | None = None  # the one whose angle counts, once the line is read
        self._line = np.array([turn.pivot, self._axis])
        self._turn = turn
        self._hinges = hinges
        self._objects = _TurningObjects(selection, hinges)
        self._edited = edited_objects(context) if context.mode == "EDIT_MESH" else []
        self._clicked: dict[Fate, tuple[Object, Flat]] = {}
        self._clicked_corners: dict[Fate, Array] = {}
        # Otherwise the arms of an edited mesh are its own vertices, which do as they are told.
        self.may_bend = isinstance(selection, Points) and has_options_on(selection)

    def of_line(self, reading: Reading, middle: Array) -> Measured:
        """The angle that the line itself has, given the selection's `middle`."""
        at_edge = self._of_edge(reading.lines[0]) if reading.fit.kind == "LINE" else Measured()
        if not self._hinges:
            return at_edge
        if at_edge.protractor:
            return self.of_hinge(reading.owner, at_edge.protractor.arm)
        return self.of_hinge(reading.owner, middle - self._line[0])

    def of_hinge(self, clicked: Object, way: Array) -> Measured:
        """The angle of the clicked object's hinge, or else of the first, with an arm that way."""
        own = hinge_of(clicked)
        self.hinge = own if own in self._hinges else next(iter(self._hinges))
        arm = spoke_toward(way, self._axis)
        return Measured(Protractor(HINGE, shown_degrees(self.hinge), self._hinges[self.hinge], arm))

    def clicked(self, reading: Reading, fate: Fate) -> Arm:
        """The arm of a flat face or an edge, which must have that `fate`."""
        if reading.fit.kind == "LINE":
            corners = reading.lines[0]
            arm = arm_of_edge(corners, self._line)
            flat = Flat(corners[0], plane_across(unit(corners[1] - corners[0])))
        else:
            corners = reading.corners
            normal = _normal_of(reading)
            arm = arm_of_face(normal, corners, self._line)
            flat = Flat(corners.mean(axis=0), normal[None])
        if not self._has_fate(reading.owner, corners, fate):
            does = "does not turn" if fate is Fate.TURNS else "moves"
            raise RotationError(f"That {does} with the selection")
        self._clicked[fate] = reading.owner, flat
        self._clicked_corners[fate] = corners
        return arm

    def between(self, moving: Arm, fixed: Arm) -> Protractor:
        return self._tidied(angle_between(moving, fixed, self._axis))

    def check_for(self, protractor: Protractor) -> Callable[[float], bool]:
        """A function that tells whether a turn by so many degrees has changed that angle alike."""
        if self.may_bend:
            return self._check_for_cages(protractor)
        if self._edited or protractor.name == HINGE:  # A hinge's arms are no faces, so they hold.
            return lambda degrees: True
        turning = self._objects.about_line(self._turn)
        arms = {
            fate: ({owner} & turning if fate is Fate.TURNS else {owner}, flat)
            for fate, (owner, flat) in self._clicked.items()
        }
        if (normal := normal_of_arm(protractor, self._axis)) is not None:
            arms = {Fate.TURNS: (turning, Flat(self._line[0], normal[None]))}
        checks = {fate: ArmCheck(*arm, self._line) for fate, arm in arms.items()}
        return lambda degrees: all(
            check.has_turned_by(degrees if fate is Fate.TURNS else 0.0)
            for fate, check in checks.items()
        )

    def _check_for_cages(self, protractor: Protractor) -> Callable[[float], bool]:
        watched = [self._vertices_of(protractor, cage) for cage in self._cages]

        def holds(degrees: float) -> bool:
            turn = replace(self._turn, degrees=degrees)
            cages = zip(self._cages, self._read_cages(), watched, strict=True)
            return all(have_kept_to_turn(*one, turn) for one in cages)

        return holds

    def _vertices_of(self, protractor: Protractor, cage: Faces) -> Array:
        """Those of the arms that were clicked, or else of the faces on the line at the pivot."""
        if protractor.name == CLICKED:
            clicked = self._clicked_corners.values()
            found = [rows for corners in clicked for rows in _vertices_at(cage, corners)]
        else:
            ends = (
                self._line[0] + np.outer((-1, 1), self._axis) * _NEAR_PIVOT * cage.precision.loose
            )
            fates = (Fate.TURNS, Fate.STAYS) if protractor.name == CORNER else (Fate.TURNS,)
            found = [face.vertices for face in faces_at_edge(cage, ends) if face.fate in fates]
        return np.concatenate([np.empty(0, int), *found])

    def _tidied(self, protractor: Protractor) -> Protractor:
        """An object's channels hold the round angle that its matrix only comes near.

        Turning from that leaves no residue in them. Vertices have no such angle behind them.
        """
        if self._edited:
            return protractor
        return replace(protractor, degrees=as_built(protractor.degrees))

    def _of_edge(self, ends: Array) -> Measured:
        at_edge = [face for faces in self._meshes() for face in faces_at_edge(faces, ends)]
        try:
            return Measured(self._tidied(protractor_at(at_edge, self._axis)))
        except RotationError as error:
            return Measured(lack=str(error))

    def _has_fate(self, owner: Object, corners: Array, fate: Fate) -> bool:
        is_to_turn = fate is Fate.TURNS
        if not any(owner.data == obj.data for obj in self._edited):
            return owner in self._objects.turning if is_to_turn else self._objects.stays(owner)
        for cage in self._cages:
            is_off = length(across(corners - self._line[0], self._axis)) > cage.precision.loose
            # Where loose parts touch, a corner has several vertices, and any may be its own.
            vertices = _vertices_at(cage, corners[is_off])
            if all(map(len, vertices)):
                return all(is_to_turn in cage.are_turning[rows] for rows in vertices)
        raise RotationError("A modifier may move that, so it makes no sure arm")

    def _meshes(self) -> Iterator[Faces]:
        yield from self._cages
        for mesh, matrix in meshes_near(self._objects.turning, self._line):
            yield _faces_of(mesh, matrix, np.ones(len(mesh.vertices), bool))

    @cached_property
    def _cages(self) -> list[Faces]:
        return self._read_cages()

    def _read_cages(self) -> list[Faces]:
        """The edited meshes before their modifiers, since only those have a selection."""
        cages = []
        for obj in self._edited:
            with cage_of(obj) as mesh:
                is_selected = get(mesh.vertices, "select", dtype=bool)
                is_hidden = get(mesh.vertices, "hide", dtype=bool)
                if len(mesh.vertices):
                    matrix = matrix_of(obj.matrix_world)
                    cages.append(_faces_of(mesh, matrix, is_selected & ~is_hidden))
        return cages


class _TurningObjects:
    """What a turn does to whole objects. One that follows only in part neither turns nor stays."""

    def __init__(self, selection: Selection, hinges: Iterable[Object]) -> None:
        self.turning: set[Object] = set()
        self._leaders: list[Object] = []
        if not isinstance(selection, Objects):
            return
        self._items = selection.items
        options = selection.options
        if options.only_origins or options.only_locations:  # Every face keeps its direction.
            return
        self.turning = {*selection.items, *hinges}
        if not options.only_parents:
            self._leaders = list(self.turning)
            carried = followers(dict.fromkeys(self._leaders, 0))
            self.turning.update(filter(_follows_wholly, carried))

    def about_line(self, turn: Turn) -> set[Object]:
        """Those that make this very turn, and not one about a line of their own."""
        if turn.each is None:
            return self.turning
        rows = {obj: row for row, obj in enumerate(self._items)}
        lines = zip(turn.each.axes, turn.each.pivots, strict=True)
        is_same = [is_same_line(turn, *line) and line[0] @ turn.axis > 0 for line in lines]
        return self.turning & {obj for obj, row in (rows | followers(rows)).items() if is_same[row]}

    def stays(self, obj: Object) -> bool:
        return obj not in self.turning and not moved_by(self._leaders, [obj])


def _normal_of(face: Reading) -> Array:
    if face.is_warped:
        raise RotationError("That face is too warped to have one angle")
    flat = np.concatenate([face.corners, face.faces.reshape(-1, 3)])
    return (face.fit if face.fit.is_scanned else fit_plane(flat, Precision.of(flat))).axis


def _follows_wholly(obj: Object) -> bool:
    """Whether it turns with what carries it. A single vertex hands on only its place."""
    constraints = active_constraints(obj)
    is_carried = all(acts_like_parent(one) and one.influence == 1 for one in constraints)
    return is_carried and obj.parent_type != "VERTEX"


def _faces_of(mesh: Mesh, matrix: Array, are_turning: Array) -> Faces:
    offsets = times(matrix[:3, :3], points_of(mesh).astype(np.float64))
    points = offsets + matrix[:3, 3]
    return Faces(points, triangles_of(mesh), polygons_of(mesh), are_turning, Precision.of(offsets))


def _vertices_at(cage: Faces, places: Array) -> list[Array]:
    slack = cage.precision.tight
    low = places.min(axis=0, initial=np.inf) - slack
    high = places.max(axis=0, initial=-np.inf) + slack
    rows = np.flatnonzero(((low <= cage.points) & (cage.points <= high)).all(axis=1))
    points = cage.points[rows]
    return [rows[largest(points - place) <= slack] for place in places]
