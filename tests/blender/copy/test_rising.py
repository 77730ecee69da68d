"""Copies that rise along the axis."""

import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix, unit
from scenery import (
    AWKWARD,
    AXIS,
    EVEN_MIRROR,
    PIVOT,
    add,
    add_primitive,
    addon,
    call,
    close,
    edit,
    gap_between,
    select,
    state,
    values,
    world,
    world_points,
)

api = addon("scene")


def screw(degrees, distance, axis=AXIS, pivot=PIVOT):
    matrix = turn_matrix(axis, degrees, pivot)
    matrix[:3, 3] += distance * unit(np.array(axis, float))
    return matrix


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize(
    ("spacing", "degrees", "steps"),
    [
        ("STEP", 180, [(180, -1.5), (360, -3), (540, -4.5)]),
        ("TOTAL", 360, [(120, -0.5), (240, -1), (360, -1.5)]),
        ("TOTAL", 0, [(0, -0.5), (0, -1), (0, -1.5)]),
    ],
)
def test_the_distance_follows_the_spacing(run, mode, spacing, degrees, steps):
    obj = add_primitive(parent=add("Parent", **EVEN_MIRROR), **AWKWARD)
    edit(obj, mode=mode)
    before, line = world_points(obj), {"axis": AXIS, "pivot": PIVOT}
    assert not run("copy", degrees=degrees, distance=-1.5, count=3, spacing=spacing, **line)
    found = np.vstack([world_points(o) for o in bpy.data.objects if o.type == "MESH"])
    expected = [before, *(moved(screw(*step), before) for step in steps)]
    assert len(found) == 32 and gap_between(found, np.vstack(expected)) < 2e-5


def test_shape_keys_rise_too(run):
    obj = add_primitive(**AWKWARD)
    obj.shape_key_add()
    obj.shape_key_add(name="Up").data[0].co.z = 3
    before = moved(world(obj), values(obj.data.shape_keys.key_blocks["Up"].data, "co"))
    edit(obj)
    run("copy", axis=AXIS, pivot=PIVOT, degrees=30, distance=2)
    bpy.ops.object.mode_set(mode="OBJECT")
    after = moved(world(obj), values(obj.data.shape_keys.key_blocks["Up"].data, "co"))
    assert gap_between(after[8:], moved(screw(30, 2), before)) < 1e-5


def test_typed_steps_leave_no_residue(run):
    select(add("Step", location=(1, 0, 0)))
    run("copy", degrees=90, distance=0.1, count=20)
    heights = sorted(obj.location.z for obj in bpy.data.objects)
    assert heights == [np.float32(number / 10) for number in range(21)]


def test_each_rises_along_its_own_axis_and_can_stay_level(run):
    select(obj := add("Thing", **AWKWARD))
    own, options = world(obj), {"orientation": "LOCAL", "pivot_mode": "INDIVIDUAL_ORIGINS"}
    run("copy", degrees=30, distance=2, **options)
    close(world(bpy.data.objects["Thing.001"]), screw(30, 2, own[:3, 2], own[:3, 3]) @ own)
    assert not run("copy", degrees=30, distance=2, only_locations=True, **options)
    close(world(bpy.data.objects["Thing.002"]), screw(0, 2, own[:3, 2]) @ own)


@pytest.mark.parametrize("distances", [2.5, [0, -1, 4]])
def test_the_function_takes_one_distance_or_one_for_each_angle(distances):
    child = add("Child", parent=(parent := add("Parent", **AWKWARD)), location=(1, 0, 0))
    angles, pair = [20, 0, 360], [child, parent]
    made = api.copy_objects(pair, AXIS, angles, pivot=PIVOT, degrees=True, distances=distances)
    steps = zip(angles, np.broadcast_to(distances, 3), strict=True)
    expected = [screw(*step) @ world(obj) for step in steps for obj in pair]
    close([world(obj) for obj in made.objects], expected)
    overlaps = [note.reason.split(" with")[0] for note in made.notes]
    assert overlaps == (["1 copy coincides"] if distances == 2.5 else [])


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize("distance", [np.nan, -np.inf, 3e38])
def test_a_distance_that_cannot_be_stored_is_refused(mode, distance):
    edit(add_primitive(), mode=mode)
    before = state()
    with pytest.raises(RuntimeError, match="float32"):
        call("copy", distance=distance, count=3)
    assert state() == before


@pytest.mark.parametrize("distances", [np.inf, [1, np.nan], [1, 2, 3], [[1, 2]], "far"])
def test_bad_distances_are_refused(distances):
    obj, before = add(), state()
    with pytest.raises(addon("core").RotationError, match="distance"):
        api.copy_objects([obj], AXIS, [1, 2], distances=distances)
    assert state() == before
