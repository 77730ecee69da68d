"""One object, axes by letter, `pivot="ORIGIN"` and `orientation="LOCAL"`, in every function."""

import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix, unit
from scenery import (
    AWKWARD,
    EVEN_MIRROR,
    MODES,
    PIVOT,
    add,
    add_mesh,
    addon,
    assign,
    at,
    close,
    coordinates,
    edit,
    evaluations,
    pose,
    select,
    state,
    values,
    world,
    world_points,
)

api, RotationError = addon("scene"), addon("core").RotationError
OWN = {"pivot": "ORIGIN", "orientation": "LOCAL", "degrees": True}
EVEN = {**AWKWARD, "scale": (2, 2, 2)}
POINTS = np.random.default_rng(0).normal(size=(30, 3)).astype("f4")


def about_own_y(matrix, degrees):
    return turn_matrix(matrix[:3, 1], degrees, matrix[:3, 3]) @ matrix


def just_placed(parent, mode="XYZ"):
    """A child whose `matrix_world` is stale, and the matrix that it really has."""
    child = add("Child", parent=add("Parent"))
    world(child)
    assign(child.parent, **parent)
    pose(assign(child, location=(2, 1, -1), scale=(1, 2, 0.5)), mode, np.random.default_rng(3))
    return child, np.array(child.parent.matrix_basis @ child.matrix_basis, float)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("parent", [EVEN, EVEN_MIRROR, AWKWARD])
def test_a_child_turns_about_its_own_axis(parent, mode):
    child, start = just_placed(parent, mode)
    with evaluations() as seen:
        notes = api.rotate_objects(child, "Y", 40, **OWN)
    assert not seen
    assert ["shear" in note.reason for note in notes] == [True] * (parent is AWKWARD)
    close(world(child), about_own_y(start, 40), 3e-5)
    assert child.location[:] == (2, 1, -1)


@pytest.mark.parametrize("parent", [EVEN, EVEN_MIRROR, AWKWARD])
@pytest.mark.parametrize("job", ["turn", "copy", "hinge", "HINGE", "BAKE"])
def test_every_function_sees_a_child_that_was_just_placed(job, parent):
    child, start = just_placed(parent)
    if job == "turn":
        notes = api.rotate_objects(child, "Y", 40, **OWN)
    elif job == "copy":
        (child,), notes = api.copy_objects(child, "Y", [40], **OWN)
    elif job == "hinge":
        (hinge,), notes = api.add_hinge(child, "Y", **OWN)
        hinge.rotation_euler.z = np.radians(40)
    else:
        _, notes = api.animate_objects(child, "Y", 40, frame_end=9, method=job, **OWN)
    if parent is not AWKWARD:
        assert notes == []
    if job == "BAKE" and parent is AWKWARD:
        assert "nearest rotation" in notes[0].reason
    else:
        close(at(9, child), about_own_y(start, 40), 3e-5)


def test_a_quarter_turn_in_place_leaves_no_residue():
    cube = add(location=(0.1, 2.3, -4.7), parent=add("Parent", **EVEN))
    before = cube.location[:]
    assert api.rotate_objects(cube, "Z", 90, **OWN) == []
    assert (cube.location[:], cube.rotation_euler[:]) == (before, (0, 0, np.float32(np.pi / 2)))


def test_a_parent_and_its_child_each_turn_in_place():
    child, start = just_placed(EVEN)
    above = np.array(child.parent.matrix_basis)
    assert api.rotate_objects([child, child.parent, child], "Y", [40, 10, 40], **OWN) == []
    close([world(child), world(child.parent)], [about_own_y(start, 40), about_own_y(above, 10)])


@pytest.mark.parametrize("job", ["copy", "add_hinge", "HINGE", "BAKE"])
@pytest.mark.parametrize("orientation", ["GLOBAL", "LOCAL"])
def test_origin_is_individual_origins(run, job, orientation):
    def outcome(is_script):
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        child, _ = just_placed(EVEN)
        objects = [child, child.parent, add("Loner", location=(5, 0, 0), rotation_euler=(1, 0, 0))]
        own = {**OWN, "orientation": orientation}
        if not is_script:
            select(*objects)
            name, more = (job, {}) if job.islower() else ("animate", {"method": job})
            individual = {"pivot_mode": "INDIVIDUAL_ORIGINS", "orientation": orientation}
            run(name, axis=(0, 1, 0), degrees=40, **individual, **more)
        elif job == "copy":
            api.copy_objects(objects, "Y", 40, **own)
        elif job == "add_hinge":
            for hinge in api.add_hinge(objects, "Y", **own).objects:
                hinge.rotation_euler.z = np.radians(40)
        else:
            api.animate_objects(objects, "Y", 40, method=job, **own)
        return [at(100, obj) for obj in bpy.data.objects]

    close(outcome(is_script=True), outcome(is_script=False))


@pytest.mark.parametrize("job", ["turn", "copy", "hinge", "HINGE", "BAKE"])
def test_own_axes_through_one_point(job):
    objects = [add("A", **AWKWARD), add("B", location=(3, 0, 0), rotation_euler=(0, 1, 0))]
    expected = [turn_matrix(-world(obj)[:3, 0], 40, PIVOT) @ world(obj) for obj in objects]
    line = {**OWN, "pivot": PIVOT}
    if job == "turn":
        api.rotate_objects(objects, "-X", 40, **line)
    elif job == "copy":
        objects = api.copy_objects(objects, "-X", 40, **line).objects
    elif job == "hinge":
        for hinge in api.add_hinge(objects, "-X", **line).objects:
            hinge.rotation_euler.z = np.radians(40)
    else:
        api.animate_objects(objects, "-X", 40, frame_end=9, method=job, **line)
    close([at(9, obj) for obj in objects], expected)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize(
    "placement", [{}, EVEN, EVEN_MIRROR, AWKWARD, {"location": (1e6, 3, 0)}, {"scale": (1, 0, 1)}]
)
def test_a_mesh_becomes_y_up_to_the_bit(placement, mode):
    obj = add_mesh(POINTS, parent=add("Parent", **AWKWARD), **placement)
    obj.shape_key_add()
    obj.shape_key_add().data.foreach_set("co", 2 * POINTS.ravel())
    edit(obj, mode=mode)
    assert api.rotate_vertices(obj, "X", -90, **OWN) == []
    bpy.ops.object.mode_set(mode="OBJECT")
    y_up = POINTS[:, [0, 2, 1]] * np.float32([1, 1, -1])
    assert coordinates(obj).tobytes() == y_up.tobytes()
    assert values(obj.data.shape_keys.key_blocks[1].data, "co").tobytes() == (2 * y_up).tobytes()


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize("own", ["pivot", "orientation"])
def test_vertices_turn_rigidly_when_the_world_has_a_part_in_it(own, mode):
    edit(obj := add_mesh(POINTS, [(0, 1, 2), (3, 4, 5)]), mode=mode)
    start = np.array(assign(obj, **AWKWARD).matrix_basis, float)
    api.rotate_vertices(obj, "Y", 40, degrees=True, **{"pivot": PIVOT, own: OWN[own]})
    axis, pivot = ((0, 1, 0), start[:3, 3]) if own == "pivot" else (unit(start[:3, 1]), PIVOT)
    close(world_points(obj), moved(turn_matrix(axis, 40, pivot) @ start, POINTS))


CALLS = {
    "rotate_objects": {"axis": "Z", "angle": 1},
    "rotate_vertices": {"axis": "Z", "angle": 1},
    "copy_objects": {"axis": "Z", "angles": [1]},
    "animate_objects": {"axis": "Z", "angle": 1},
    "add_hinge": {"axis": "Z"},
    "align_objects": {"direction": "Z", "target": "X"},
}


@pytest.mark.parametrize("function", CALLS)
@pytest.mark.parametrize(
    ("name", "word", "choices"),
    [
        ("axis", "z", '"X", "Y", "Z", "-X", "-Y", "-Z"'),
        ("pivot", "origin", '"ORIGIN" or a point'),
        ("orientation", "CURSOR", "GLOBAL or LOCAL"),
        ("orientation", np.eye(3), "GLOBAL or LOCAL"),
    ],
)
def test_a_wrong_word_is_told_the_right_ones(function, name, word, choices):
    obj, before = add_mesh(POINTS), state()
    name = "direction" if (function, name) == ("align_objects", "axis") else name
    with pytest.raises(RotationError, match=choices):
        getattr(api, function)(obj, **{**CALLS[function], name: word})
    assert state() == before


def test_own_axes_without_scale():
    flat = add(rotation_euler=(0, 0, np.pi / 2), scale=(0, 1, 1))
    assert api.rotate_objects(flat, "X", 40, **OWN) == []
    close(flat.rotation_euler, np.radians([40, 0, 90]))
    child, before = add("Child", parent=add("Parent", scale=(0, 0, 0))), state()
    for function in (api.rotate_objects, api.copy_objects, api.animate_objects):
        with pytest.raises(RotationError, match='"Child" inherits zero scale'):
            function(child, "X", 40, **OWN)
    assert state() == before
