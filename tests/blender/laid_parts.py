"""Judging the side that a part ends on, with SciPy."""

import numpy as np
from scenery import add_mesh, addon, shown_points
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

LARGE = 0.5  # of the largest flat face that the part can stand on


def standing_area(points, triangles, down):
    """The area of the flat faces that touch the table, or 0 if they do not hold its weight."""
    corners = points[triangles]
    volumes = np.linalg.det(corners - points.mean(axis=0))
    middles = (corners.sum(axis=1) + points.mean(axis=0)) / 4
    center = volumes @ middles / volumes.sum()
    depths = points @ down
    touching = corners[
        (depths[triangles] > depths.max() - 1e-4 * np.ptp(points, axis=0).max()).all(axis=1)
    ]
    if not len(touching):
        return 0.0
    plane = np.linalg.svd(down[None])[2][1:]
    if (ConvexHull(touching.reshape(-1, 3) @ plane.T).equations @ (*plane @ center, 1)).max() > 0:
        return 0.0
    return (
        np.linalg.norm(np.cross(*(touching[:, 1:] - touching[:, :1]).swapaxes(0, 1)), axis=1).sum()
        / 2
    )


def ends_on_a_large_face(part, seed):
    """For a CAD part in a random pose, as from a crooked STL. Its true flat faces are known."""
    flats = [axis for kind, _, axis in part.truths if kind == "plane"]
    sides = np.unique(np.round(flats, 6), axis=0)
    points = part.points.astype(float)
    areas = {(*down,): standing_area(points, part.triangles, down) for down in (*sides, *-sides)}
    pose = Rotation.random(None, np.random.default_rng(seed))
    obj = add_mesh(pose.apply(points) + 50, part.triangles.tolist())
    notes = addon("scene").lay_flat_objects(obj)
    laid = shown_points(obj)
    down = pose.inv().apply(-np.array(obj.matrix_world)[2, :3])
    area = max((area for side, area in areas.items() if down @ side > np.cos(1e-3)), default=0)
    is_on_floor = abs(laid[:, 2].min()) < 1e-4 * part.size
    return not notes and is_on_floor and area > LARGE * max(areas.values())
