"""Finding where a data-block points at objects, so that its copies can point at theirs."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import Any

from bpy.types import ID

# The nested structures that can hold a reference. Following everything would never end.
_NESTED = {
    *("constraints", "modifiers", "grease_pencil_modifiers", "shader_effects", "particle_systems"),
    *("targets", "projectors", "pose", "bones", "layers", "dof", "field", "rigid_body_constraint"),
    *("animation_data", "drivers", "driver", "variables", "shape_keys", "properties", "inputs"),
}


@dataclass(frozen=True)
class Reference:
    """A way from a data-block to one pointer, which holds in its copies too."""

    steps: tuple[str | int, ...]  # property names and collection indices
    name: str
    is_custom: bool  # whether `name` is the key of a custom property
    target: Any

    def redirect(self, owner: Any, target: Any) -> None:
        for step in self.steps:
            owner = owner[step] if isinstance(step, int) else getattr(owner, step)
        if self.is_custom:
            owner[self.name] = target
        elif self.name == "parent" and hasattr(owner, "matrix_parent_inverse"):
            set_parent(owner, target)
        else:
            setattr(owner, self.name, target)


def set_parent(child: Any, parent: Any) -> None:
    """Assign a parent of the same make, keeping what Blender resets on assignment."""
    names = [name for name in ("parent_type", "parent_bone") if hasattr(child, name)]
    kept = [(name, getattr(child, name)) for name in names]
    inverse = child.matrix_parent_inverse.copy()
    child.parent = parent
    for name, value in kept:
        if getattr(child, name) != value:
            setattr(child, name, value)
    if child.matrix_parent_inverse != inverse:
        child.matrix_parent_inverse = inverse


def references(
    owner: Any, targets: Container[Any], steps: tuple[str | int, ...] = ()
) -> Iterator[Reference]:
    for prop in owner.bl_rna.properties:
        name = prop.identifier
        if prop.type not in ("POINTER", "COLLECTION") or name == "rna_type":
            continue
        # Each input of a Geometry Nodes modifier is a structure of its own, from Blender 5.2.
        if name in _NESTED or steps[-1:] == ("inputs",):
            value = getattr(owner, name)
            if prop.type == "COLLECTION":
                for index, item in enumerate(value):
                    yield from references(item, targets, (*steps, name, index))
            elif value is not None:
                yield from references(value, targets, (*steps, name))
        elif prop.type == "POINTER" and not prop.is_readonly and name != "data":
            value = getattr(owner, name)
            if isinstance(value, ID) and value in targets:
                yield Reference(steps, name, False, value)
    for name, value in _custom_properties(owner):
        if isinstance(value, ID) and value in targets:
            yield Reference(steps, name, True, value)


def _custom_properties(owner: Any) -> list[tuple[str, Any]]:
    try:
        return list(owner.items())
    except TypeError:  # this kind of structure cannot have any
        return []
