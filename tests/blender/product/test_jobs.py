"""Each job gives one result through all its fronts, and the fronts write only through jobs."""

import math
import sys
from contextlib import contextmanager

import bpy
import numpy as np
import pytest
from faults import fingerprint
from keyed import played, wander
from scenery import (
    AWKWARD,
    AXIS,
    EVEN_MIRROR,
    PIVOT,
    add,
    add_primitive,
    addon,
    assign,
    call,
    close,
    select,
    world,
)
from test_every_write import CASES

api = addon("scene")
LINE = {"axis": AXIS, "pivot": PIVOT}
FRAMES = (1, 12, 24)


def part(name="Part", **more):
    return add_primitive(name=name, **{"location": (2, 1, 0), "rotation_euler": (1, 2, 3), **more})


def loose():
    return [part(), part("Other", location=(-3, 0, 1))]


def under_uneven_scale():
    return [part(parent=add("Wall", **AWKWARD))]


def mirrored_with_a_child():
    part("Child", parent=(parent := part(**EVEN_MIRROR)))
    return [parent]


def on_another_hinge():
    (hinge,) = api.add_hinge(door := part(), "X", pivot=(0, 1, 1), limits=(0, 2)).objects
    hinge.rotation_euler.z = 0.5
    return [door]


def on_the_line():
    """A second gear follows."""
    door, gear = loose()
    hinges = api.add_hinge([door, gear], [AXIS, "Z"], pivot=[PIVOT, (-3, 0, 1)]).objects
    api.follow_hinge(hinges[1], hinges[0], -2)
    return [door]


def half_on_the_line():
    api.add_hinge((both := loose())[0], **LINE)
    return both


def keyed():
    return [wander(part(), "QUATERNION", frames=(1, 9, 24))]


SCENES = [
    loose,
    under_uneven_scale,
    mirrored_with_a_child,
    on_another_hinge,
    on_the_line,
    half_on_the_line,
    keyed,
]


def button(name, **values):
    """Fill in the sidebar, and call the operator with what its `invoke` would take from there."""
    panel = assign(bpy.context.scene.exact_rotate, **LINE, pivot_mode="POINT", **values)
    call(name, source="PANEL", **{key: getattr(panel, key) for key in (*LINE, *values)})


QUARTER = {"angle": math.pi / 2}
DOWN = {"direction": AXIS, "target": (0, 0, -1)}
# For each job: its function, which takes the objects, and then its operators.
FRONTS = {
    "rotate": [
        lambda objects: api.rotate_objects(objects, **LINE, **QUARTER, keys=True),
        lambda _: call("rotate", **LINE, **QUARTER, use_keys=True),
        lambda _: button("rotate", **QUARTER, use_keys=True),
        lambda _: call("drag", **LINE, **QUARTER, use_keys=True),
        lambda _: call("turn", **LINE, **QUARTER, use_keys=True),
    ],
    "align": [
        lambda objects: api.align_objects(
            objects, **DOWN, pivot=PIVOT, target_point=(1, 1, 1), keys=True
        ),
        lambda _: call(
            "align", **DOWN, pivot=PIVOT, use_move=True, target_point=(1, 1, 1), use_keys=True
        ),
    ],
    "align about": [
        lambda objects: api.align_objects(objects, "X", "Y", pivot=PIVOT, about=AXIS, keys=False),
        lambda _: call("align", direction=(1, 0, 0), target=(0, 1, 0), pivot=PIVOT, about=AXIS),
    ],
    "copy": [
        lambda objects: api.copy_objects(objects, **LINE, angles=[90, 180, 270], degrees=True),
        lambda _: call("copy", **LINE, **QUARTER, count=3),
        lambda _: button("copy", **QUARTER, count=3),
        lambda _: call("ring", **LINE, count=4),
    ],
    "level copies": [
        lambda objects: api.copy_objects(objects, **LINE, angles=math.pi, only_locations=True),
        lambda _: call("copy", **LINE, degrees=180, only_locations=True),
        lambda _: call("ring", **LINE, count=2, only_locations=True),
    ],
    "animate": [
        lambda objects: api.animate_objects(objects, **LINE, angle=math.tau, loop=True),
        lambda _: call("animate", **LINE, degrees=360, loop=True),
        lambda _: button("animate", angle=math.tau, loop=True),
        lambda _: call("spin", **LINE),
    ],
    "hinge": [
        lambda objects: api.add_hinge(objects, **LINE),
        lambda _: call("add_hinge", **LINE),
        lambda _: button("add_hinge"),
        lambda _: call("hinge", **LINE),
    ],
}


def outcome(scene, front):
    """What the file holds afterward: its parents, and all the places now and on some frames."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.context.scene.frame_end = FRAMES[-1]
    objects = scene()
    select(*reversed(objects))  # A hinge is named after the active object, or the first listed.
    front(objects)
    everything = sorted(bpy.data.objects, key=lambda obj: obj.name)
    parents = {obj.name: obj.parent and obj.parent.name for obj in everything}
    return parents, np.array([list(map(world, everything)), *played(everything, FRAMES)])


@pytest.mark.parametrize("scene", SCENES)
@pytest.mark.parametrize("job", FRONTS)
def test_all_fronts_agree(job, scene):
    """The one difference here: a function that only turns leaves a hinge on the line alone."""
    (parents, function), *operators = (outcome(scene, front) for front in FRONTS[job])
    for found, places in operators:
        assert found == parents
        close(places, operators[0][1], 2e-5)
    is_same = np.abs(function - operators[0][1]).max(axis=(0, 2, 3)) < 2e-5
    differing = {name for name, same in zip(parents, is_same, strict=True) if not same}
    if job in ("rotate", "align about") and scene in (on_the_line, half_on_the_line):
        followers = {"Other", "Other Hinge"} if scene is on_the_line else set()
        assert differing == {"Part Hinge", *followers}
    else:
        assert not differing


@pytest.mark.parametrize("scene", [under_uneven_scale, mirrored_with_a_child, on_another_hinge])
def test_both_fronts_of_lay_flat_agree(scene):
    """The function turns about the part's middle, so only the heights can be the same."""
    _, function = outcome(scene, lambda objects: api.lay_flat_objects(objects, AXIS))
    _, operator = outcome(scene, lambda _: call("lay_flat", direction=AXIS))
    close(function[..., :3], operator[..., :3], 2e-5)
    close(function[..., 2, 3], operator[..., 2, 3], 2e-5)


@pytest.mark.parametrize("scene", SCENES)
@pytest.mark.parametrize("front", [*FRONTS["animate"], *FRONTS["hinge"]])
def test_a_second_run_adds_no_hinge_and_no_turn(scene, front):
    once = outcome(scene, front)
    twice = outcome(scene, lambda objects: (front(objects), select(*objects), front(objects)))
    assert twice[0] == once[0]
    close(twice[1], once[1], 2e-5)


# The jobs that `scene/jobs` takes from below as they are.
HANDED_ON = {
    "flip",
    "follow",
    "set_free",
    "move_hinges",
    "toggle_limits",
    "unhang",
    "animate_opening",
    "key_angles",
    "roll",
}


@contextmanager
def between_jobs():
    """Gives a list that gains the file's contents whenever a job starts or ends."""
    spare = addon("scene.hinge.spare_slots")
    modules = [
        addon(f"scene.jobs.{name}")
        for name in ("rotate", "align", "lay_flat", "copy", "animate", "hinge")
    ]
    jobs = {
        function.__code__
        for module in modules
        for name, function in vars(module).items()
        if name in HANDED_ON
        or (hasattr(function, "__code__") and function.__module__ == module.__name__)
    }
    jobs |= {step.__code__ for step in (spare.clear_away, spare.delete_unused)}  # put off by jobs
    seen, running = [], []

    def watch(frame, event, argument):
        if event == "call" and not running and frame.f_code in jobs:
            running.append(frame)
            seen.append(fingerprint(with_interface=False))
        elif event == "return" and frame in running:
            running.pop()
            seen.append(fingerprint(with_interface=False))

    seen.append(fingerprint(with_interface=False))
    sys.setprofile(watch)
    try:
        yield seen
    finally:
        sys.setprofile(None)
    seen.append(fingerprint(with_interface=False))


@pytest.mark.parametrize(
    ("scene", "name", "command"), CASES, ids=[f"{name} {one.__name__}" for one, name, _ in CASES]
)
def test_only_jobs_change_the_scene(scene, name, command):
    """The fronts themselves may select things, and fill in the sidebar."""
    scene()
    bpy.context.view_layer.update()
    with between_jobs() as seen:
        command()
    assert seen[::2] == seen[1::2]
    assert (len(seen) > 2) == (name not in ("select_hinge", "pick_axis"))
