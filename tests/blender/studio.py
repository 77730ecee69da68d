"""A file such as a studio has, and a snapshot of all that is in a file."""

import bpy
from scenery import add, add_arm, add_primitive, assign, borrow, reopen, select

# Blender's interface keeps its own state in these, and a library is only a path.
UNWATCHED = {"window_managers", "screens", "workspaces", "brushes", "libraries", "all_ids"}
# These are worked out from the rest, are the same data under another name, or count users.
DERIVED = {
    *("rna_type", "original", "preview", "users", "session_uid", "tag", "dimensions", "bound_box"),
    *("matrix_world", "matrix_local", "matrix_basis", "all_objects", "depsgraph", "id_data"),
    *("loop_triangles", "loop_triangle_polygons", "keying_sets_all", "is_editable", "info"),
    *("execution_time", "select_head", "select_tail", "library_weak_reference"),
    *("storage_type", "use_nodes"),
    "uv_sculpt",  # Reading its brush crashes Blender 4.2.
}


def add_borrowed(folder):
    """Linked and overridden objects, with names that sort before, among and after any others."""
    for number, override in enumerate((None, "SYSTEM", "EDITABLE")):
        (library := folder / f"library {number}").mkdir(exist_ok=True)
        objects = [
            add(f"{letter} Borrowed {number}", location=(number, place, 7), scale=(1, 2, 3))
            for place, letter in enumerate("!Mz")
        ]
        objects.append(assign(add_arm(), name=f"! Character {number}"))
        borrow(library, *objects, override=override)
    for place, letter in enumerate("!Mz"):
        add(f"{letter} Table", location=(place, 4, -3), rotation_euler=(place, 0.2, 0.3))


def add_studio(folder):
    """Those, a second scene, two simulations, a shared action and a disabled object."""
    add_borrowed(folder)
    add_primitive(name="Ball", location=(30, 0, 9))
    bpy.ops.rigidbody.object_add()
    add_primitive("plane", name="Flag", location=(40, 0, 0)).modifiers.new("Cloth", "CLOTH")
    leader, follower = add("Dancer"), add("Dancer's Twin")
    for frame in (1, 30):
        assign(leader, location=(frame, 0, 0)).keyframe_insert("location", frame=frame)
    share_action(leader, follower)
    add("Disabled", parent=leader, hide_viewport=True)
    other = bpy.data.scenes.new("Second Shot")
    for obj in (leader, bpy.data.objects.new("Elsewhere", None)):
        other.collection.objects.link(obj)
    select()


def share_action(source, target):
    animation = target.animation_data_create()
    animation.action = source.animation_data.action
    if hasattr(animation, "action_slot"):
        animation.action_slot = source.animation_data.action_slot


def fill_caches():
    for frame in (*range(1, 6), 1):
        bpy.context.scene.frame_set(frame)


def caches():
    """For each simulation, whether its cache is out of date, and how many frames it holds."""
    bpy.context.view_layer.update()
    cloth = bpy.data.objects["Flag"].modifiers[0]
    found = bpy.context.scene.rigidbody_world.point_cache, cloth.point_cache
    return [(cache.is_outdated, cache.info.split()[0]) for cache in found]


def snapshot(folder):
    """Save and reopen. Then, for each data-block such as "objects/Ball", every value in it."""
    reopen(folder)
    result = {}
    for kind in bpy.data.bl_rna.properties:
        if kind.type == "COLLECTION" and kind.identifier not in UNWATCHED:
            for block in getattr(bpy.data, kind.identifier):
                result[f"{kind.identifier}/{block.name_full}"] = dict(_values(block, "", set()))
    for obj in bpy.context.view_layer.objects:
        shown = obj.select_get(), obj.hide_get()
        result[f"objects/{obj.name_full}"]["selected, hidden"] = shown
    return result


def changes(before, after):
    """The paths that differ, for each data-block of the earlier snapshot that has any."""
    found = {}
    for name, old in before.items():
        new = after.get(name, {})
        if paths := sorted(path for path in old.keys() | new if old.get(path) != new.get(path)):
            found[name] = paths
    return found


def _values(struct, path, seen):
    """`seen` holds what lies on the way here, so that a pointer back to it is not followed."""
    if (identity := (struct.as_pointer(), type(struct))) in seen:
        return
    seen = seen | {identity}
    if isinstance(struct, bpy.types.ID):
        custom = set(struct.keys()) - set(struct.bl_rna.properties.keys())
        yield from ((f"{path}[{key}]", repr(struct[key])) for key in custom)
    for prop in struct.bl_rna.properties:
        if (name := prop.identifier) in DERIVED:
            continue
        value = getattr(struct, name)
        if prop.type == "COLLECTION":
            for index, item in enumerate(value):
                key = item.name_full if isinstance(item, bpy.types.ID) else index
                yield from _pointed(item, f"{path}.{name}[{key}]", seen)
        elif prop.type == "POINTER":
            yield from _pointed(value, f"{path}.{name}", seen)
        else:
            yield f"{path}.{name}", _plain(value)


def _pointed(value, path, seen):
    if isinstance(value, bpy.types.ID) and not value.is_embedded_data:
        yield path, value.name_full
    elif value is not None:
        yield from _values(value, path, seen)


def _plain(value):
    if isinstance(value, set):
        return sorted(value)
    if isinstance(value, str | bytes) or not hasattr(value, "__len__"):
        return repr(value)
    return [_plain(item) for item in value]
