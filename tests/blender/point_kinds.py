"""Small objects of every kind that has points, with some of those selected."""

import bpy
import numpy as np
from scenery import AWKWARD, add, add_mesh, assign, select, values

POINTS = np.random.default_rng(1).uniform(-2, 2, (8, 3)).astype("f4")
CHOSEN = np.isin(np.arange(8), [1, 2, 6])
HAS_GREASE_PENCIL = bpy.app.version >= (4, 3)
BEZIER = ("handle_left", "co", "handle_right")
FLAGS = ("select_left_handle", "select_control_point", "select_right_handle")


def set_attribute(owner, name, kind, data, domain="POINT"):
    attribute = owner.attributes.get(name) or owner.attributes.new(name, kind, domain)
    attribute.data.foreach_set("vector" if "VECTOR" in kind else "value", np.ravel(data))


def positions(owner, name="position"):
    return values(owner.attributes[name].data, "vector")


def fill(owner, chosen=CHOSEN):
    set_attribute(owner, "position", "FLOAT_VECTOR", POINTS)
    set_attribute(owner, ".selection", "BOOLEAN", chosen)


def add_spline(kind, object_type="CURVE"):
    obj = add(
        "Curve", assign(bpy.data.curves.new("Curve", object_type), dimensions="3D"), **AWKWARD
    )
    points = obj.data.splines.new(kind).points
    points.add(7)
    points.foreach_set("co", np.column_stack([POINTS, np.arange(1, 9)]).ravel())
    points.foreach_set("select", CHOSEN)
    return obj, lambda obj: values(obj.data.splines[0].points, "co", 4)[:, :3]


def add_lattice():
    obj = add("Lattice", bpy.data.lattices.new("Lattice"), **AWKWARD)
    obj.data.points.foreach_set("co_deform", POINTS.ravel())
    obj.data.points.foreach_set("select", CHOSEN)
    return obj, lambda obj: values(obj.data.points, "co_deform")


def add_hair():
    obj = add("Hair", bpy.data.hair_curves.new("Hair"), **AWKWARD)
    obj.data.add_curves([4, 4])
    fill(obj.data)
    return obj, lambda obj: positions(obj.data)


def add_point_cloud():
    if bpy.app.version < (4, 5):  # an experiment there, which comes with 400 points
        preferences = bpy.context.preferences
        preferences.view.show_developer_ui = preferences.experimental.use_new_point_cloud_type = (
            True
        )
        bpy.ops.object.pointcloud_add()
    else:
        select(add_mesh(POINTS))
        bpy.ops.object.convert(target="POINTCLOUD")
    obj = assign(bpy.context.object, **AWKWARD)
    count = len(obj.data.points)
    set_attribute(obj.data, "position", "FLOAT_VECTOR", np.resize(POINTS, (count, 3)))
    set_attribute(obj.data, ".selection", "BOOLEAN", np.pad(CHOSEN, (0, count - 8)))
    return obj, lambda obj: positions(obj.data)[:8]


def add_layer(obj, frames=(1,), **properties):
    layer = assign(obj.data.layers.new("Layer"), **properties)
    for number in frames:
        drawing = layer.frames.new(number).drawing
        drawing.add_strokes([4, 4])
        fill(drawing)
    return layer


def add_grease_pencil():
    bpy.ops.object.grease_pencil_add(type="EMPTY")
    obj = assign(bpy.context.object, **AWKWARD)
    obj.data.layers.remove(obj.data.layers[0])
    add_layer(obj)
    return obj, lambda obj: positions(obj.data.layers[0].frames[0].drawing)


KINDS = {
    "poly": lambda: add_spline("POLY"),
    "nurbs": lambda: add_spline("NURBS"),
    "surface": lambda: add_spline("NURBS", "SURFACE"),
    "lattice": add_lattice,
    "hair": add_hair,
    "point cloud": add_point_cloud,
    **({"grease pencil": add_grease_pencil} if HAS_GREASE_PENCIL else {}),
}


def add_bezier(handle_type, selected, cyclic=False):
    obj = add("Curve", assign(bpy.data.curves.new("Curve", "CURVE"), dimensions="3D"), **AWKWARD)
    spline = assign(obj.data.splines.new("BEZIER"), use_cyclic_u=cyclic)
    spline.bezier_points.add(3)
    for point, knot, arm in zip(spline.bezier_points, POINTS, POINTS[4:], strict=False):
        assign(point, co=knot, handle_left=knot - arm / 3, handle_right=knot + arm / 2)
        assign(point, handle_left_type=handle_type, handle_right_type=handle_type)
    for index, part in selected:
        setattr(spline.bezier_points[index], FLAGS[part], True)
    return obj


def bezier_points(obj):
    return np.stack([values(obj.data.splines[0].bezier_points, name) for name in BEZIER], axis=1)
