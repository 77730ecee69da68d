"""Every selected thing ends where SciPy says or is named, nothing else changes, and undo undoes it.

The result also outlasts saving and opening.

EXACT_ROTATE_SEEDS sets how many scenes of each kind are built.
"""

import os
import re

import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix, unit
from scenery import (
    AXIS,
    DEGREES,
    MODES,
    PIVOT,
    TILTED,
    add,
    add_armature,
    add_mesh,
    addon,
    assign,
    channels,
    close,
    coordinates,
    edit,
    pose,
    reopen,
    select,
    select_bones,
    select_elements,
    shown_points,
    state,
    world,
    world_points,
)
from studio import add_borrowed

SEEDS = range(int(os.environ.get("EXACT_ROTATE_SEEDS", 40)))
PIVOTS = [
    "POINT",
    "MEDIAN_POINT",
    "BOUNDING_BOX_CENTER",
    "CURSOR",
    "ACTIVE_ELEMENT",
    "INDIVIDUAL_ORIGINS",
]


def choose(rng, options):
    return options[rng.integers(len(options))]


def scramble(item, rng, awkward):
    """`awkward` is the chance of each thing that may rightly keep a turn from being exact."""
    pose(item, choose(rng, MODES), rng).location = rng.uniform(-3, 3, 3)
    if rng.random() < 0.2:
        item.rotation_euler = rng.integers(-2, 3, 3) * np.pi / 2
    is_object = isinstance(item, bpy.types.Object)
    size = rng.uniform(0.5, 2, 3 if rng.random() < (0.4 if is_object else awkward) else 1)
    item.scale = size * rng.choice([1, -1], 3, p=[0.85, 0.15]) * (rng.random(3) >= awkward / 4)
    if is_object and rng.random() < 0.3:
        assign(item, delta_location=rng.normal(size=3), delta_scale=rng.uniform(0.5, 2, 3))
        assign(
            item,
            delta_rotation_euler=rng.normal(size=3),
            delta_rotation_quaternion=rng.normal(size=4),
        )
    if rng.random() < awkward:
        assign(
            item,
            lock_location=(rng.random(3) < 0.3).tolist(),
            lock_rotation=(rng.random(3) < 0.3).tolist(),
        )
    return item


def random_objects(rng, awkward):
    objects = []
    for number in range(rng.integers(1, 8)):
        obj = scramble(add_mesh(rng.normal(size=(6, 3)), name=f"<{number}>"), rng, awkward)
        if objects and rng.random() < 0.7:
            kind = choose(rng, ["OBJECT"] * 4 + ["VERTEX", "VERTEX_3"])
            assign(obj, parent=choose(rng, objects), parent_type=kind, parent_vertices=(0, 1, 2))
            if rng.random() < 0.5:
                obj.matrix_parent_inverse = turn_matrix(rng.normal(size=3), 50, (1, 0, 0)).T
        elif objects and rng.random() < 0.5:
            assign(
                obj.constraints.new("CHILD_OF"),
                target=choose(rng, objects),
                set_inverse_pending=False,
            )
        if objects and rng.random() < awkward:
            kind = choose(rng, ["COPY_LOCATION", "COPY_ROTATION", "DAMPED_TRACK", "LIMIT_DISTANCE"])
            assign(
                obj.constraints.new(kind),
                target=choose(rng, objects),
                influence=choose(rng, [0.5, 1]),
            )
        if rng.random() < awkward:
            obj.keyframe_insert("location")
        objects.append(obj)
    return objects


def random_turn(rng):
    assign(bpy.context.scene.cursor, location=rng.normal(size=3), rotation_euler=rng.normal(size=3))
    return {
        "axis": choose(rng, [rng.normal(size=3), np.eye(3)[rng.integers(3)], np.ones(3)]),
        "degrees": choose(rng, [rng.uniform(-720, 720), 90 * rng.integers(-4, 5), 0.01]),
        "pivot": rng.uniform(-5, 5, 3),
        "pivot_mode": choose(rng, PIVOTS),
        "orientation": choose(rng, ["GLOBAL", "LOCAL", "CURSOR"]),
    }


def oracle(turn, anchors, active, own_origin, own_frame):
    cursor = bpy.context.scene.cursor
    pivot = {
        "POINT": turn["pivot"],
        "MEDIAN_POINT": np.mean(anchors, axis=0),
        "BOUNDING_BOX_CENTER": (np.min(anchors, axis=0) + np.max(anchors, axis=0)) / 2,
        "CURSOR": cursor.location,
        "ACTIVE_ELEMENT": active,
        "INDIVIDUAL_ORIGINS": own_origin,
    }[turn["pivot_mode"]]
    frame = {"GLOBAL": np.eye(3), "LOCAL": own_frame, "CURSOR": cursor.matrix}[turn["orientation"]]
    return turn_matrix(unit(np.array(frame)[:3, :3].T).T @ turn["axis"], turn["degrees"], pivot)


def ancestors(item, through_constraints=False):
    found = []
    while item is not None:
        links = [c.target for c in item.constraints if c.type == "CHILD_OF" and through_constraints]
        found.append(item := item.parent or next(iter(links), None))
    return found[:-1]


def check_transforms(run, rng, items, chosen, awkward, path, bystanders=()):
    """`chosen` are the selected `items`, the last one active."""
    turn, before = random_turn(rng), {item: world(item) for item in items}
    if any(not matrix[:3, :3].any(axis=0).all() for matrix in before.values()):
        turn["orientation"] = "GLOBAL"  # a collapsed matrix does not tell the oracle its axes
    own = {item: channels(item) for item in (*items, *bystanders)}
    bpy.ops.ed.undo_push()
    start = state()
    report = run("rotate", True, use_chain=False, **turn)
    report = re.sub(r"(Warning: |; )[^:;]*: has shear[^;]*;[^;]*", "", report)
    assert awkward or not report

    anchors = [before[item][:3, 3] for item in chosen if not set(ancestors(item)) & set(chosen)]
    size = max(np.abs(matrix).max() for matrix in before.values()) + 5
    for item in items:
        assert (item.rotation_mode, channels(item)[2][-24:]) == (own[item][0], own[item][2][-24:])
        if item not in chosen:
            assert channels(item) == own[item]
        elif item.name not in report:
            leader = [link for link in (item, *ancestors(item, True)) if link in chosen][-1]
            framed = leader if turn["pivot_mode"] == "INDIVIDUAL_ORIGINS" else chosen[-1]
            is_pinned = hasattr(leader, "bone") and leader.bone.use_connect
            its_turn = {**turn, "pivot_mode": "INDIVIDUAL_ORIGINS"} if is_pinned else turn
            origins = before[chosen[-1]][:3, 3], before[leader][:3, 3]
            expected = oracle(its_turn, anchors, *origins, before[framed]) @ before[item]
            if hasattr(item, "bone") and item.bone.use_connect:
                expected[:, 3] = world(item)[:, 3]  # its head is wherever its parent's tail is
            close(world(item), expected, 2e-5 * size)
    assert all(channels(obj) == own[obj] for obj in bystanders)
    after = {key_of(item): world(item) for item in (*items, *bystanders)}
    bpy.ops.wm.save_as_mainfile(filepath=str(path), copy=True)
    bpy.ops.ed.undo()
    assert state() == start
    if bpy.data.actions:
        return  # keys override a turn, as they do any assignment
    bpy.ops.wm.open_mainfile(filepath=str(path))
    for (name, bone), matrix in after.items():
        obj = bpy.context.scene.objects[name]
        close(world(obj.pose.bones[bone] if bone else obj), matrix, 2e-5 * size)


def key_of(item):
    return item.id_data.name, item.name if isinstance(item, bpy.types.PoseBone) else None


def some(rng, items):
    return [items[row] for row in rng.permutation(len(items))[: rng.integers(1, len(items) + 1)]]


@pytest.mark.parametrize("seed", SEEDS)
def test_objects(run, tmp_path, seed):
    rng, awkward = np.random.default_rng(seed), 0.15 * (seed % 2)
    add_borrowed(tmp_path)
    bystanders = bpy.context.scene.objects[:]
    objects = random_objects(rng, awkward)
    select(*(chosen := some(rng, objects)))
    check_transforms(run, rng, objects, chosen, awkward, tmp_path / "turned.blend", bystanders)


# From 100 objects they are read in bulk, and past 1,000 objects or 8 generations of followers a
# script's call ends with a scene update.
@pytest.mark.parametrize("generations", [7, 9])
@pytest.mark.parametrize("count", [99, 100, 1_000, 1_001])
@pytest.mark.parametrize("way", ["operator", "function", "copies"])
def test_both_sides_of_each_size_that_takes_another_path(run, tmp_path, way, count, generations):
    rng = np.random.default_rng(count + generations)
    add_borrowed(tmp_path)
    bystanders = {obj.name: world(obj) for obj in bpy.context.scene.objects}
    chosen = [scramble(add(f"<{number}>"), rng, 0) for number in range(count)]
    followers = [chosen[0]]
    for _ in range(generations):
        followers.append(add("Follower", parent=followers[-1], location=rng.normal(size=3)))
    select(*chosen)
    turning = [*chosen, *followers[1:]]
    expected = [turn_matrix(AXIS, DEGREES, PIVOT) @ obj.matrix_world for obj in turning]
    if way == "operator":
        assert not run("rotate", **TILTED)
    elif way == "function":
        followers[-1].hide_viewport = chosen[-1].hide_viewport = True
        assert not addon("scene").rotate_objects(chosen, AXIS, DEGREES, pivot=PIVOT, degrees=True)
    else:
        made = addon("scene").copy_objects(chosen, AXIS, DEGREES, pivot=PIVOT, degrees=True)
        turning = made.objects
    close([obj.matrix_world for obj in turning], expected, 1e-4)
    reopen(tmp_path)
    for name, matrix in bystanders.items():
        close(world(bpy.context.scene.objects[name]), matrix, 0)


def add_modifiers(rng, objects):
    """Each points at an object that was made earlier, which has moved since."""
    for number, obj in enumerate(objects[1:], 1):
        kind, name = choose(
            rng, [("HOOK", "object"), ("MIRROR", "mirror_object"), ("ARRAY", "offset_object")]
        )
        modifier = assign(obj.modifiers.new(kind, kind), **{name: choose(rng, objects[:number])})
        if kind == "HOOK":
            modifier.vertex_indices_set([3, 4])
            modifier.matrix_inverse = turn_matrix(rng.normal(size=3), 30, (1, 0, 0)).T
        elif kind == "ARRAY":
            assign(modifier, use_object_offset=True, use_relative_offset=False)


@pytest.mark.parametrize("seed", SEEDS)
def test_whole_scenes_and_their_copies_look_turned_after_a_reload(run, tmp_path, seed):
    rng = np.random.default_rng(seed)
    objects = random_objects(rng, 0)
    add_modifiers(rng, objects)
    select(*objects)
    before = {obj.name: shown_points(obj) for obj in objects}
    assert "kept it" not in run("copy", **TILTED, count=2) + run(
        "rotate", axis=AXIS, degrees=-DEGREES, pivot=PIVOT
    )
    reopen(tmp_path)
    for name, points in before.items():
        for suffix, steps in (("", -1), (".001", 1), (".002", 2)):
            expected = moved(turn_matrix(AXIS, DEGREES * steps, PIVOT), points)
            close(
                shown_points(bpy.data.objects[name + suffix]),
                expected,
                1e-4 * (np.abs(points).max() + 5),
            )


def random_bones(rng, awkward):
    """All the bones of a new armature, and those of them that are selected."""
    bones = {}
    for number in range(rng.integers(1, 8)):
        extra = {
            "parent": choose(rng, ["", *bones, *bones]),
            "roll": rng.normal(),
            "use_inherit_rotation": bool(rng.random() < 0.8),
            "use_local_location": bool(rng.random() < 0.7),
            "inherit_scale": choose(
                rng, ["FULL", "FULL", "NONE", "AVERAGE", "ALIGNED", "FIX_SHEAR"]
            ),
        }
        extra["use_connect"] = bool(extra["parent"] and rng.random() < 0.4)
        bones[f"<{number}>"] = (*rng.uniform(-2, 2, (2, 3)), extra)
    rig = add_armature(
        bones, location=(1, 2, 3), rotation_euler=rng.normal(size=3), scale=(2, -2, 2)
    )
    items = [scramble(bone, rng, awkward) for bone in rig.pose.bones]
    chosen = some(rng, items)
    select_bones(rig, *(bone.name for bone in chosen))
    return items, chosen


@pytest.mark.parametrize("seed", SEEDS)
def test_pose_bones(run, tmp_path, seed):
    rng, awkward = np.random.default_rng(seed), 0.2 * (seed % 2)
    items, chosen = random_bones(rng, awkward)
    check_transforms(run, rng, items, chosen, awkward, tmp_path / "turned.blend")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ["objects", "only_parents", "only_locations", "bones"])
def test_a_drag_ends_the_same_whatever_way_it_took(kind, seed):
    rng, awkward = np.random.default_rng(seed), 0.3 * (seed % 2)
    if kind == "bones":
        items, _ = random_bones(rng, awkward)
    else:
        items = random_objects(rng, awkward)
        select(*some(rng, items))
    options = addon("scene.selection").Options(**{kind: True} if "only" in kind else {})
    last = choose(rng, [0, 90, DEGREES])

    def shown():
        return [(channels(item), world(item).tolist()) for item in items]

    def drag(*angles):
        selection = addon("scene.modes").read_selection(bpy.context, options)
        for degrees in angles:
            notes = selection.apply(addon("core.turn").Turn(AXIS, PIVOT, degrees))
        result = notes, shown()
        selection.restore()
        return result

    start = shown()
    assert drag(170, -33, last) == drag(last)
    assert shown() == start


@pytest.mark.parametrize("seed", SEEDS)
def test_vertices(run, seed):
    rng = np.random.default_rng(seed)
    objects = [obj for obj in random_objects(rng, 0) if obj.parent_type == "OBJECT"]
    # A vertex parent would move when its parent's mesh is edited.
    chosen = some(
        rng, [obj for obj in objects if all(link in objects for link in ancestors(obj, True))]
    )
    add("Bystander")
    edit(*chosen)
    rows = {obj: some(rng, range(6)) for obj in chosen}
    for obj in chosen:
        select_elements(obj, rows[obj], history=True)
    turn, before = random_turn(rng), {obj: world_points(obj) for obj in chosen}
    local = {obj: coordinates(obj) for obj in objects}
    bpy.ops.ed.undo_push()
    start = state()
    assert not run("rotate", True, **turn)

    anchors = np.concatenate([before[obj][rows[obj]] for obj in chosen])
    for obj in objects:
        for row in range(6):
            if row in rows.get(obj, ()):
                point = before[obj][row]
                expected = moved(
                    oracle(turn, anchors, anchors[-1], point, world(chosen[-1])), point
                )
                close(world_points(obj)[row], expected, 1e-5 * (np.abs(anchors).max() + 5))
            else:
                assert (coordinates(obj)[row] == local[obj][row]).all()
    bpy.ops.ed.undo()
    assert state() == start
