"""Proportional editing of objects."""

import numpy as np
import pytest
from like_r import FALLOFFS, both, placement, proportional, tools
from mathutils import Matrix
from reference import turn_matrix
from scenery import (
    MODES,
    add,
    add_door,
    add_primitive,
    assign,
    at,
    borrow,
    call,
    channels,
    close,
    pose,
    select,
    state,
    world,
    world_points,
)


def crowd(has_parents=False):
    def build(rng):
        objects = []
        for number in range(14):
            obj = add(f"Thing {number}", **placement(rng, is_even=True))
            pose(obj, rng.choice(MODES), rng)
            if has_parents and number > 3:
                obj.parent = objects[rng.integers(number)]
                # Blender measures a child's distance as if its parents' turn and scale came twice.
                obj.matrix_parent_inverse = Matrix(world(obj.parent)).inverted()
            objects.append(obj)
        select(objects[0], objects[1])
        objects[2].hide_select = True
        objects[3].hide_set(True)
        objects[4].lock_location[0] = not has_parents
        return lambda: [world(obj) for obj in objects]

    return build


@pytest.mark.parametrize("falloff", FALLOFFS)
@pytest.mark.parametrize("way", [{}, {"connected": True}, {"projected": True}])
def test_every_falloff(falloff, way):
    close(*both(crowd(), 1, **proportional(1.5, falloff, **way)))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("pivot_mode", ["POINT", "MEDIAN_POINT", "INDIVIDUAL_ORIGINS"])
def test_parents_and_children(seed, pivot_mode):
    close(*both(crowd(has_parents=True), seed, pivot_mode=pivot_mode, **proportional(2.5)), 3e-5)


@pytest.mark.parametrize("pivot_mode", ["POINT", "INDIVIDUAL_ORIGINS"])
def test_no_parent_takes_the_selection_past_its_angle(run, pivot_mode):
    line = [add("Top")]
    for _ in range(3):
        line.append(add("Child", parent=line[-1], location=(0, 0, 0.2)))
    select(line[1], line[3])
    before = list(map(world, line))
    assert not run("rotate", degrees=80, pivot_mode=pivot_mode, **proportional(2))
    close(list(map(world, line)), [before[0], *(turn_matrix((0, 0, 1), 80) @ before[1:])])


def test_a_childs_distance_is_the_true_one_under_a_scaled_parent(run):
    child = add(
        "Child", parent=add("Far", location=(9, 0, 0), scale=(4, 4, 4)), location=(-2, 0, 0)
    )
    select(add())
    before = world(child)
    assert not run("rotate", degrees=80, **proportional(2, "LINEAR"))
    close(world(child), turn_matrix((0, 0, 1), 40) @ before)


def row_of_three():
    objects = [add_primitive(name=f"Box {x}", location=(x, 0, 0)) for x in (1, 2, 9)]
    select(objects[0])
    return objects


HALF = proportional(2, "LINEAR")  # The second of the row takes half of the angle.


@pytest.mark.every_version
def test_the_shares_are_exact_and_only_what_turns_is_keyed(run):
    first, second, far = row_of_three()
    tools(use_keyframe_insert_auto=True)
    before = channels(far)
    assert not run("rotate", degrees=180, **HALF)
    assert (first.location[:], second.location[:]) == ((-1, 0, 0), (0, 2, 0))
    assert second.animation_data and not far.animation_data and channels(far) == before


def test_a_neighbors_keys_turn_by_its_share(run):
    _, second, _ = row_of_three()
    for frame, height in ((1, 0), (9, 3)):
        assign(second, location=(2, 0, height)).keyframe_insert("location", frame=frame)
    before = [at(frame, second) for frame in (9, 5, 1)]
    assert not run("rotate", degrees=80, use_keys=True, **HALF)
    close([at(frame, second) for frame in (9, 5, 1)], turn_matrix((0, 0, 1), 40) @ before)


@pytest.mark.parametrize("option", ["only_origins", "only_locations", "only_parents"])
def test_affect_only_holds_for_the_neighbors(run, option):
    _, second, _ = row_of_three()
    child = add("Child", parent=second, location=(0, 0, 50))
    points, below = world_points(second), world(child)
    assert not run("rotate", degrees=180, **HALF, **{option: True})
    assert second.location[:] == (0, 2, 0)
    assert np.allclose(world_points(second), points, atol=1e-5) == (option == "only_origins")
    assert (not any(second.rotation_euler)) == (option == "only_locations")
    assert np.allclose(world(child), below, atol=1e-5) == (option == "only_parents")


def test_a_hinged_neighbor_goes_in_one_piece_and_still_opens(run):
    door = add_door((0, 0, 1), pivot=(1, 0, 0), degrees=30)
    hinge = door.parent
    select(add("Post", location=(1, 0, 1)))
    before, own = world(door), [channels(door), channels(hinge)]
    assert not run("rotate", axis=(1, 0, 0), degrees=80, **HALF)
    close(world(door), turn_matrix((1, 0, 0), 40) @ before)
    assert [channels(door), channels(hinge)] == own


def test_the_selections_own_hinge_turns_and_its_neighbor_takes_a_share(run):
    door = add_door((0, 0, 1), pivot=(0, 0, 0))
    mount = channels(door.parent.parent)
    near = add("Near", location=(1, 1, 1))
    select(door)
    before = world(near)
    assert not run("rotate", degrees=80, **HALF)
    close(np.degrees(door.parent.rotation_euler.z), 80)
    close(world(near), turn_matrix((0, 0, 1), 40) @ before)
    assert channels(door.parent.parent) == mount


def test_what_is_linked_stays_without_a_word(run, tmp_path):
    first, second, _ = row_of_three()
    (linked,) = borrow(tmp_path, second)
    select(first)
    assert not run("rotate", degrees=90, **HALF)
    assert linked.location[:] == (2, 0, 0)


def test_a_refusal_takes_back_the_neighbors_too():
    first, _, _ = row_of_three()
    first.location.y = 0.1
    before = state()
    with pytest.raises(RuntimeError, match="float32"):
        call("rotate", degrees=180, pivot=(2e38, 0, 0), **HALF)
    assert state() == before


def test_align_moves_objects_in_one_piece():
    _, second, _ = row_of_three()
    call("align", direction=(1, 0, 0), **HALF)
    assert second.location[:] == (2, 0, 0)
