"""Vehicles, and how much their wheels slip."""

import math

import bpy
import numpy as np
from keyed import key, played
from scenery import add_primitive, addon, assign, select
from scipy.spatial.transform import Rotation

RADIUS = 0.3
PLACES = {
    "Front Left": (0.6, -1),
    "Front Right": (-0.6, -1),
    "Back Left": (0.6, 1),
    "Back Right": (-0.6, 1),
}


def add_wheel(name, location, parent=None, radius=RADIUS, sides=16, **properties):
    """Its axle runs along its own X."""
    options = {"vertices": sides, "radius": radius, "depth": 0.2, "rotation": (0, math.pi / 2, 0)}
    wheel = add_primitive("cylinder", options, name=name)
    bpy.ops.object.transform_apply()
    return assign(wheel, location=location, parent=parent, **properties)


def add_car(last_frame=40):
    """It faces −Y and stands on Z = 0. One right wheel is turned round, and one is mirrored."""
    bpy.context.scene.frame_end = last_frame
    body = add_primitive(options={"size": 0.5}, name="Body")
    wheels = [add_wheel(name, (*place, RADIUS), body) for name, place in PLACES.items()]
    wheels[1].rotation_euler.z = math.pi
    wheels[3].scale.y = -1
    select(*wheels)
    return body, wheels


def hinged(wheels):
    return addon("scene").add_hinge(wheels, "X", pivot="ORIGIN").objects


def drive_along(body, places, **more):
    """Key the body at even steps over the scene's frames, with values for other properties too."""
    frames = np.linspace(1, bpy.context.scene.frame_end, len(places))
    for name, values in {"location": places, **more}.items():
        key(body, name, frames, values)
    bpy.context.scene.frame_set(1)
    return body


def put_on_a_path(body, way):
    """A circle, along which it goes by a constraint, by that with keys, or as the curve's child."""
    bpy.ops.curve.primitive_bezier_circle_add(radius=3)
    path = bpy.context.object
    if way == "child":
        body.parent = path
    else:
        link = assign(body.constraints.new("FOLLOW_PATH"), target=path, use_curve_follow=True)
    assign(path.data, use_path=True, use_path_follow=True)
    owner, name, end = (link, "offset", -80) if way == "offset" else (path.data, "eval_time", 80)
    for frame, value in ((1, 0), (bpy.context.scene.frame_end, end)):
        assign(owner, **{name: value}).keyframe_insert(name, frame=frame)
    if way == "child":  # A child faces along the path with its X.
        body.rotation_euler.z = math.pi / 2
    bpy.context.scene.frame_set(1)


def slip_of(wheel, radius=RADIUS, frames=None):
    """How far its point on the ground slides in the wheel's own plane, as a share of the way.

    The ground is taken to run along the way that the wheel goes. `radius` is in its own units.
    """
    scene = bpy.context.scene
    first, last = frames or (scene.frame_start, scene.frame_end)
    worlds = played([wheel], np.arange(first, last + 0.01, 0.25))[:, 0]
    middles = worlds[:, :3, 3]
    sizes = np.linalg.norm(worlds[:, :3, :3], axis=1)
    turns = worlds[:, :3, :3] / sizes[:, None]
    steps = []
    for n in range(len(worlds) - 1):
        axle = turns[n : n + 2, :, 0].mean(axis=0)
        move = middles[n + 1] - middles[n]
        move -= axle * (move @ axle) / (axle @ axle)
        spin = Rotation.from_matrix(turns[n + 1] @ turns[n].T).as_rotvec() @ axle
        level = np.cross(axle, (0, 0, 1))
        way = math.copysign(np.linalg.norm(move), move @ level)
        steps.append((way, spin * radius * sizes[n : n + 2, 1].mean()))
    ways, rolled = np.reshape(steps, (-1, 4, 2)).sum(axis=1).T  # from frame to frame
    return np.abs(ways - rolled).sum() / np.abs(ways).sum()
