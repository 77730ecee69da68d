"""What depends on what, among objects and pose bones."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar, cast

import bpy
from bpy.types import (
    ID,
    AnimData,
    Constraint,
    Curve,
    FCurve,
    Modifier,
    Object,
    PoseBone,
    bpy_struct,
)

Node = Object | PoseBone
_Kind = TypeVar("_Kind", bound=Node)

# The properties that place an object. A pose bone has those that are not deltas.
CHANNELS = (
    *("location", "rotation_euler", "rotation_quaternion", "rotation_axis_angle", "scale"),
    *("delta_location", "delta_rotation_euler", "delta_rotation_quaternion", "delta_scale"),
)
# Constraints that act like a parent: they multiply their owner's matrix from the left.
_PARENT_LIKE = {"CHILD_OF", "ARMATURE", "FOLLOW_PATH", "OBJECT_SOLVER"}
# In these properties a constraint can name an object.
_TARGET_NAMES = ("target", "pole_target", "space_object")
# These types can depend on an object. Collections and scenes only hold it.
DEPENDENT_TYPES = {
    item.identifier
    for item in ID.bl_rna.properties["id_type"].enum_items  # type: ignore[attr-defined]
} - {"COLLECTION", "SCENE", "SCREEN", "WORKSPACE", "WINDOWMANAGER"}


class _Upstream(NamedTuple):
    """What a node hands down to those that it moves. The rows are those of `Relations`."""

    depth: int = 0
    leader: int | None = None
    fixed_to: int | None = None
    is_family: bool = False  # whether it, or one of its ancestors, is an item


class Relations:
    """How `items` hang together, directly or by way of things that are not among them.

    An item's *depth* is the length of the longest chain of other items that can move it, so items
    of one depth cannot move each other. Its *leader* is the topmost item that it goes along with,
    by parenting or a constraint that acts like it; with none, it is its own leader.

    What is `kept` is put back in place after each move, so nothing is fixed by way of it.
    """

    def __init__(
        self, items: Sequence[Node], kept: Container[Node] = (), are_loose: bool = False
    ) -> None:
        """Items that are known to be loose, with nothing that can move them, are not looked at."""
        self._kept = kept
        self.depths = [0] * len(items)
        self.leaders = list(range(len(items)))
        self.fixed_to: dict[int, int] = {}  # items that plain parenting fixes to another item
        self.children: set[int] = set()  # items that have another among their ancestors
        self._handed: dict[Node, _Upstream] = {}
        looked_at = () if are_loose else items
        sources = {item: found for item in looked_at if (found := sources_of(item))}
        self._rows = {item: row for row, item in enumerate(items)} if sources else {}
        self.dependents = [self._rows[item] for item in sources]  # items that anything can move
        for node in _sources_first(sources):
            self._place(node, sources[node])

    def _place(self, node: Node, sources: list[Node]) -> None:
        depth = max((self._from(source).depth for source in sources), default=0)
        leaders = (self._from(carrier).leader for carrier in carriers(node))
        leader = next((row for row in leaders if row is not None), None)
        parent = self._from(parent_of(node))
        fixed_to = parent.fixed_to if is_plainly_parented(node) else None
        row = self._rows.get(node)
        if node in self._kept:
            self._handed[node] = _Upstream(depth, leader, None, parent.is_family)
            return
        if row is None:
            self._handed[node] = _Upstream(depth, leader, fixed_to, parent.is_family)
            return
        self.depths[row] = depth
        self.leaders[row] = row if leader is None else leader
        if fixed_to is not None:
            self.fixed_to[row] = fixed_to
        if parent.is_family:
            self.children.add(row)
        self._handed[node] = _Upstream(depth + 1, self.leaders[row], row, True)

    def _from(self, node: Node | None) -> _Upstream:
        return self._handed.get(node, _Upstream())  # In a cycle, one source is not placed yet.


def moved_by(movers: Sequence[Node], candidates: Sequence[_Kind]) -> list[_Kind]:
    """Those of the `candidates` that one of `movers` can move, directly or by way of others."""
    sources: dict[Node, list[Node]] = {obj: sources_of(obj) for obj in candidates}
    moving: set[Node] = set(movers)
    others = [obj for obj in candidates if obj not in moving]
    for node in _sources_first(sources):
        if not moving.isdisjoint(sources[node]):
            moving.add(node)
    return [obj for obj in others if obj in moving]


def owners_affecting(nodes: Iterable[Node]) -> set[Object]:
    """The objects of the nodes, and of all that can move them now or on another frame."""
    found = set(nodes)
    stack = list(found)
    while stack:
        node = stack.pop()
        later = (target for constraint in node.constraints for target in targets_of(constraint))
        new = {*sources_of(node), *later} - found
        found |= new
        stack += new
    return set(map(owner_of, found))


def inherited_magnitude(nodes: Sequence[Node]) -> float:
    """The largest coordinate in the places of the nodes and of all that moves them.

    Something near the origin under a far parent has its place from a difference of large numbers,
    and inherits their rounding.
    """
    objects = set(map(owner_of, _sources_first({node: sources_of(node) for node in nodes})))
    places = [obj.matrix_world.translation for obj in objects]
    places += [obj.matrix_basis.translation for obj in objects]
    places += [obj.matrix_parent_inverse.translation for obj in objects if obj.parent]
    return max((abs(coordinate) for place in places for coordinate in place[:]), default=0.0)


def _sources_first(sources: dict[Node, list[Node]]) -> Iterator[Node]:
    """The keys and all that moves them, each after its own sources. It adds to `sources`."""
    # It keeps its own stack, because chains outgrow Python's recursion limit.
    entered = set()
    done = set()
    stack = list(sources)
    while stack:
        node = stack[-1]
        if node not in entered:
            entered.add(node)
            if node not in sources:
                sources[node] = sources_of(node)
            stack.extend(source for source in sources[node] if source not in entered)
        elif stack.pop() not in done:
            done.add(node)
            yield node


def owner_of(node: Node) -> Object:
    """The object itself, or a bone's armature."""
    return cast(Object, node.id_data)


def animation_of(data: ID | None) -> AnimData | None:
    return getattr(data, "animation_data", None)


def active_constraints(node: Node) -> list[Constraint]:
    return [c for c in node.constraints if c.enabled and c.influence > 0]


def parent_like_constraints(node: Node) -> list[Constraint]:
    return list(filter(acts_like_parent, active_constraints(node)))


def acts_like_parent(constraint: Constraint) -> bool:
    is_full = getattr(constraint, "mix_mode", "") == "BEFORE_FULL"
    return constraint.type in _PARENT_LIKE or (constraint.type == "COPY_TRANSFORMS" and is_full)


def transform_drivers(node: Node) -> list[FCurve]:
    animation = owner_of(node).animation_data
    if animation is None or not animation.drivers:
        return []
    return [curve for curve in animation.drivers if is_transform_path(node, curve.data_path)]


def is_transform_path(node: Node, path: str) -> bool:
    prefix = "" if isinstance(node, Object) else f"{node.path_from_id()}."
    name = path.removeprefix(prefix).removeprefix("delta_")
    is_channel = name in ("location", "scale") or name.startswith("rotation_")
    return is_channel and path.startswith(prefix)


def is_plainly_parented(node: Node) -> bool:
    """Whether the world matrix is just the parent's, times the parent inverse, times the basis."""
    is_object = isinstance(node, Object) and node.parent_type in ("OBJECT", "ARMATURE", "LATTICE")
    return is_object and follows_channels(cast(Object, node))


def follows_channels(obj: Object) -> bool:
    """Whether nothing but its parent and its keys has a say in where it is."""
    is_driven = obj.animation_data and transform_drivers(obj)
    return not (is_driven or obj.constraints or obj.rigid_body)


def follows_parent_matrix(obj: Object) -> bool:
    follows_path = obj.parent.type == "CURVE" and cast(Curve, obj.parent.data).use_path
    return obj.parent_type in ("OBJECT", "ARMATURE", "LATTICE") and not follows_path


def ancestors(obj: Object) -> Iterator[Object]:
    while obj := obj.parent:
        yield obj


def children_by_parent() -> dict[Object, list[Object]]:
    """One pass for all. `Object.children` goes over the whole file each time that it is read."""
    children = defaultdict(list)
    for obj in bpy.data.objects:
        children[obj.parent].append(obj)
    return children


def descendants(objects: Sequence[Object]) -> list[Object]:
    """All that is parented to the objects and is not among them, each after its own parent.

    A child that was unlinked from the scene, and is only waiting to be dropped, does not count.
    """
    children = children_by_parent()
    listed = dict.fromkeys(objects)
    found = list(listed)
    for obj in found:  # The list grows during the loop.
        alive = (child for child in children[obj] if child.users or not obj.users)
        found += [child for child in alive if child not in listed]
    return found[len(listed) :]


def carriers(node: Node) -> Iterator[Node]:
    """What `node` goes along with: its parent, and the targets of constraints that act like one."""
    for constraint in active_constraints(node):
        # An Armature constraint follows the bones' pose, but not their object.
        if constraint.type == "ARMATURE" and isinstance(node, Object):
            continue
        if constraint.type in _PARENT_LIKE or constraint.type == "COPY_TRANSFORMS":
            yield from targets_of(constraint)
    if (parent := parent_of(node)) is not None:
        yield parent


def parent_of(node: Node) -> Node | None:
    if isinstance(node, PoseBone):
        return node.parent or owner_of(node)
    return _node(node.parent, node.parent_bone if node.parent_type == "BONE" else "")


def sources_of(node: Node) -> list[Node]:
    """Everything that can move `node`."""
    if type(node) is Object and not (node.parent or node.constraints or node.animation_data):
        return []
    found = [parent_of(node)]
    for constraint in active_constraints(node):
        found += targets_of(constraint)
    for curve in transform_drivers(node):
        targets = [target for variable in curve.driver.variables for target in variable.targets]
        found += [_node(target.id, target.bone_target) for target in targets]
    if isinstance(node, Object) and node.parent and node.parent_type.startswith("VERTEX"):
        found += [obj for modifier in node.parent.modifiers for obj in _objects_in(modifier)]
    return [source for source in found if source is not None]


def _objects_in(modifier: Modifier) -> list[Object]:
    """What a modifier points at, be it a hook, a mirror object or an array's offset."""
    fields = (field for field in modifier.bl_rna.properties if field.type == "POINTER")
    values = (getattr(modifier, field.identifier) for field in fields)
    return [value for value in values if isinstance(value, Object)]


def targets_of(constraint: Constraint) -> list[Node]:
    found = [
        _node(getattr(link, target, None), getattr(link, bone, ""))
        for link in getattr(constraint, "targets", [constraint])
        for target, bone in (("target", "subtarget"), ("pole_target", "pole_subtarget"))
    ]
    return [node for node in found if node is not None]


def target_fields(data: ID) -> Iterator[tuple[bpy_struct, str]]:
    """Each place where its drivers or constraints name an object: a struct and its property."""
    animation = animation_of(data)
    for curve in animation.drivers if animation else ():
        for variable in curve.driver.variables:
            yield from ((target, "id") for target in variable.targets)
    if not isinstance(data, Object):
        return
    nodes: list[Node] = [data, *(data.pose.bones if data.pose else ())]
    for constraint in (constraint for node in nodes for constraint in node.constraints):
        for link in (constraint, *getattr(constraint, "targets", ())):
            yield from ((link, name) for name in _TARGET_NAMES if hasattr(link, name))


def _node(obj: ID | None, bone_name: str) -> Node | None:
    if not isinstance(obj, Object):
        return None
    return (obj.pose.bones.get(bone_name) if bone_name and obj.pose else None) or obj
