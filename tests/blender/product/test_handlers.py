"""The functions work when a script calls them from Blender's handlers."""

from functools import partial

import bpy
import pytest
from reference import turn_matrix
from scenery import add, add_primitive, addon, close, world

pytestmark = pytest.mark.every_version
api = addon("scene")
QUARTER = turn_matrix((0, 0, 1), 90)
CALLS = {
    "align": lambda obj: api.align_objects([obj], (1, 0, 0), (0, 1, 0)) or obj,
    "rotate": lambda obj: api.rotate_objects([obj], (0, 0, 1), 90, degrees=True) or obj,
    "copy": lambda obj: api.copy_objects([obj], (0, 0, 1), 90, degrees=True).objects[0],
}


class Handler:
    """Calls the add-on whenever it is entered, as a script that keeps something aligned would."""

    def __init__(self, work):
        self.work, self.results = work, []

    def __call__(self, *args):
        self.results.append(None)
        assert len(self.results) < 5, "entered again and again"
        self.results[-1] = self.work()


@pytest.mark.parametrize("event", ["depsgraph_update_pre", "depsgraph_update_post"])
@pytest.mark.parametrize(
    "wrap", [lambda h: h, lambda h: h.__call__, lambda h: partial(h, 1), lambda h: lambda *_: h()]
)
@pytest.mark.parametrize("name", CALLS)
def test_a_call_from_an_update_does_not_enter_the_handler_again(name, wrap, event):
    (parent := add("Parent")).keyframe_insert("location")
    before = world(obj := add_primitive(parent=parent, location=(1, 2, 3)))
    handler, handlers = Handler(lambda: CALLS[name](obj)), getattr(bpy.app.handlers, event)
    handlers.append(wrap(handler))
    registered = handlers[:]
    try:
        parent.update_tag()
        bpy.context.view_layer.update()
        assert handlers == registered
    finally:
        handlers.pop()
    (result,) = handler.results
    close(world(result), QUARTER @ before)


def test_other_handlers_still_hear_of_the_turn():
    (parent := add("Parent")).keyframe_insert("location")
    obj, follower = add(parent=parent, location=(1, 0, 0)), add("Arrow", parent=parent)

    def point_at_it(*args):
        api.align_objects([follower], follower.matrix_world.col[0].xyz, obj.location)

    bpy.app.handlers.depsgraph_update_post.append(point_at_it)
    try:
        CALLS["rotate"](obj)
    finally:
        bpy.app.handlers.depsgraph_update_post.pop()
    close(world(follower), QUARTER)
