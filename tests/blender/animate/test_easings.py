"""Turns that speed up and slow down."""

import numpy as np
import pytest
from keyed import key_count
from reference import turn_matrix
from scenery import AXIS, PIVOT, add, addon, at, close, state

api = addon("scene")
SHARES = {"SPEED_UP": lambda t: t**2, "SLOW_DOWN": lambda t: 1 - (1 - t) ** 2}


def animate(obj, degrees, start, end, **more):
    frames = {"frame_start": start, "frame_end": end}
    return api.animate_objects(obj, AXIS, degrees, pivot=PIVOT, degrees=True, **frames, **more)


def stands_at(obj, frame, degrees):
    close(at(frame, obj), turn_matrix(AXIS, degrees, PIVOT), 3e-4)


@pytest.mark.every_version
@pytest.mark.parametrize("method", ["HINGE", "BAKE"])
@pytest.mark.parametrize("easing", SHARES)
def test_the_speed_changes_evenly_and_a_second_call_replaces_the_first(easing, method):
    obj = add()
    for degrees in (100, -400):
        at(1, obj)
        assert not animate(obj, degrees, 5, 25, easing=easing, method=method).notes
    for frame in range(1, 30):
        stands_at(obj, frame, -400 * SHARES[easing](np.clip((frame - 5) / 20, 0, 1)))


@pytest.mark.every_version
@pytest.mark.parametrize("has_earlier_keys", [False, True])
def test_a_rotor_goes_on_at_the_speed_that_it_has_reached(has_earlier_keys):
    obj = add()
    start = 30 * has_earlier_keys
    if has_earlier_keys:
        animate(obj, start, -20, -10)
    for _ in range(2):
        (hinge,), notes = animate(obj, 400, 1, 20, easing="SPEED_UP", loop=True)
    assert not notes and key_count(hinge) == (5 if has_earlier_keys else 2)
    stands_at(obj, -50, 0)
    for frame, degrees in ((-5, 0), (11, 100), (21, 400), (22, 440), (100.5, 400 + 79.5 * 40)):
        stands_at(obj, frame, start + degrees)

    assert not animate(obj, 400, 41, 61, easing="SLOW_DOWN").notes
    for frame, degrees in ((11, 100), (31, 800), (41, 1200), (51, 1500), (61, 1600), (90, 1600)):
        stands_at(obj, frame, start + degrees)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"easing": "SLOW_DOWN"}, "Linear or Speed Up"),
        ({"easing": "SPEED_UP", "method": "BAKE"}, "A bake cannot go on.*or use a hinge"),
    ],
)
def test_loops_that_are_refused(given, cause):
    obj = add()
    before = state()
    with pytest.raises(api.RotationError, match=cause):
        animate(obj, 360, 1, 20, loop=True, **given)
    assert state() == before
