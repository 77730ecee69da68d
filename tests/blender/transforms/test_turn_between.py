"""The turn from one object, bone or matrix to another."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix
from reference import turn_matrix, unit
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    MODES,
    TURN,
    add,
    add_arm,
    addon,
    assign,
    close,
    pose,
    world,
)
from scipy.spatial.transform import Rotation

api, RotationError = addon("scene"), addon("core").RotationError


def rotation_of(item):
    return Rotation.from_matrix(unit(world(item)[:3, :3].T).T)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("scale", [(1, 1, 1), (1e-4, 3, 200), (-1, -2, 3)])
def test_between_objects_of_any_scale(mode, scale):
    rng = np.random.default_rng(MODES.index(mode))
    parent = pose(add("Parent", scale=(2, 2, 2)), "XYZ", rng)
    source, target = (
        pose(add(**AWKWARD), mode, rng),
        pose(add(parent=parent, scale=scale), mode, rng),
    )
    axis, angle = api.turn_between(source, target)  # There has been no update.
    close(axis * angle, (rotation_of(target) * rotation_of(source).inv()).as_rotvec())
    assert api.rotate_objects(source, axis, angle, pivot="ORIGIN") == []
    close(rotation_of(source).as_matrix(), rotation_of(target).as_matrix())


@pytest.mark.parametrize(
    "form", [np.array, Matrix, np.ndarray.tolist, lambda m: Matrix(m).to_3x3()]
)
def test_from_a_bone_to_a_matrix(form):
    bone = pose(add_arm().pose.bones["Lower"], "XYZ", np.random.default_rng(0))
    axis, angle = api.turn_between(
        bone, form(TURN @ world(bone) @ np.diag([1, 5, 2, 1])), degrees=True
    )
    close([*axis, angle], [*unit(AXIS), DEGREES], 1e-4)


def test_a_sheared_object_that_has_turned_rigidly():
    obj = add(parent=add("Parent", **AWKWARD), rotation_euler=(1, 2, 3))
    before = world(obj)
    api.rotate_objects(obj, AXIS, DEGREES, degrees=True)
    axis, angle = api.turn_between(before, obj, degrees=True)
    close([*axis, angle], [*unit(AXIS), DEGREES], 1e-4)


@pytest.mark.parametrize("degrees", [0, 90, 180])
def test_right_angles_are_exact(degrees):
    source = add(rotation_euler=(np.pi / 2, 0, 0))
    target = add(rotation_euler=(np.pi / 2, 0, np.radians(degrees)), hide_viewport=True)
    axis, angle = api.turn_between(source, target, degrees=True)
    assert (axis.tolist(), angle) == ([0, 0, 1], degrees)


def test_an_object_of_zero_scale_goes_by_its_rotation():
    axis, angle = api.turn_between(np.eye(3), add(rotation_euler=(0.5, 0, 0), scale=(0, 0, 1)))
    close(axis * angle, (0.5, 0, 0))


def test_two_mirrored_objects_are_a_turn_apart():
    source, target = (add(rotation_euler=(0, y, 0), scale=(-1, 1, 1)) for y in (0.2, 0.7))
    axis, angle = api.turn_between(source, target)
    close(axis * angle, (0, 0.5, 0))


def test_refusals():
    obj, mirrored = add(), assign(add(), scale=(1, -1, 1))
    for cause, other in (
        ("mirror", mirrored),
        ("mirror", np.diag([1, 1, -1, 1])),
        ("zero scale", np.diag([1, 0, 1])),
        ("last row", turn_matrix(AXIS, DEGREES, (1, 0, 0)).T),
        ("3×3 or 4×4", (1, 0, 0, 0)),
        ("finite", np.full((3, 3), np.nan)),
        ("got Scene", bpy.context.scene),
        ("real numbers", "Cube"),
    ):
        for pair in ((obj, other), (other, obj)):
            with pytest.raises(RotationError, match=cause):
                api.turn_between(*pair)
