"""Floors and rooms as a depth camera gives them: in steps, with ripples and a slight warp."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.spatial.transform import Rotation

FOCAL = 525  # pixels, of a picture that is 640 by 480
STEPS = 350  # The camera rounds this number over the depth, so its steps are 11 mm at 2 m.


class Scan(NamedTuple):
    """In the camera's space, which looks along −Z."""

    points: np.ndarray
    triangles: np.ndarray
    faces: np.ndarray  # for each triangle a row in `normals`, or −1 at an edge. The floor is 0.
    normals: np.ndarray  # toward the camera


def grid_triangles(rows, columns):
    a = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1].ravel()
    return np.vstack(
        [np.stack([a, a + 1, a + columns + 1], 1), np.stack([a, a + columns + 1, a + columns], 1)]
    )


def rippled_floor(seed, count=120):
    """A floor 3 m wide about the origin, with waves of 1 to 3 mm."""
    rng = np.random.default_rng(seed)
    y, x = np.mgrid[-1.5 : 1.5 : count * 1j, -1.5 : 1.5 : count * 1j].reshape(2, -1)
    waves = np.zeros(len(x))
    for heading, length, phase in rng.uniform((0, 0.15, 0), (math.tau, 1.2, math.tau), (3, 3)):
        waves += np.sin((x * math.cos(heading) + y * math.sin(heading)) * math.tau / length + phase)
    heights = waves * rng.uniform(0.001, 0.003) / 2
    return np.column_stack([x, y, heights]), grid_triangles(count, count)


def _room(rng, eye, rays):
    """For each ray the depth and the face that it meets: a floor, a wall and some crates."""
    boxes = [
        ((-9, -9, -1), (9, 9, 0), 0),
        ((-9, wall := rng.uniform(2, 3.5), -1), (9, wall + 1, 9), rng.uniform(-0.5, 0.5)),
    ]
    for _ in range(rng.integers(2, 6)):
        middle, half = rng.uniform((-1, 1.2, 0), (1, 2.4, 0)), rng.uniform(0.08, (0.45, 0.35, 0.7))
        boxes.append((middle - half, middle + half, rng.uniform(-0.4, 0.4)))
    depths, faces, normals = np.full(len(rays), np.inf), np.zeros(len(rays), int), []
    for low, high, angle in boxes:
        axes = Rotation.from_euler("z", angle).as_matrix()[:, ::-1]
        ends = (np.array([low, high])[:, None, ::-1] - eye @ axes) / (rays @ axes)
        near, far = ends.min(axis=0), ends.max(axis=0)
        depth = near.max(axis=1)
        is_hit = (depth > 0) & (depth < far.min(axis=1)) & (depth < depths)
        depths[is_hit], faces[is_hit] = depth[is_hit], len(normals) + near.argmax(axis=1)[is_hit]
        normals += [axis * np.sign(axis @ eye - low[2 - n]) for n, axis in enumerate(axes.T)]
    return depths, faces, np.array(normals)


def depth_scan(seed, is_smoothed=False, stride=3):
    rng = np.random.default_rng(seed)
    y, x = np.mgrid[-240:240:stride, -320:320:stride] + 0.5
    rays = np.stack([x / FOCAL, y / FOCAL, -np.ones_like(x)], axis=-1)
    pose = Rotation.from_euler("zx", rng.uniform((-10, 35), (10, 70)), degrees=True)
    eye = np.array([0, 0, rng.uniform(1.1, 1.7)])
    depths, faces, normals = _room(rng, eye, pose.apply(rays.reshape(-1, 3)))
    blotches = gaussian_filter(rng.normal(size=x.shape), 5 / stride)
    warp = (x * x + y * y) / 400**2
    depths = depths.reshape(x.shape).clip(max=9)
    depths = STEPS / np.round(STEPS / depths + 0.3 * blotches / blotches.std() + 0.8 * warp)
    triangles = grid_triangles(*x.shape)
    corners = depths.ravel()[triangles]
    triangles = triangles[(np.ptp(corners, axis=1) < 0.06 * corners[:, 0]) & (corners[:, 0] < 4.5)]
    if is_smoothed:
        smooth = gaussian_filter(depths, 1.5)
        depths = np.where(np.abs(smooth - depths) < 0.01 * depths, smooth, depths)
    faces = np.where(np.ptp(faces[triangles], axis=1) == 0, faces[triangles[:, 0]], -1)
    used, triangles = np.unique(triangles, return_inverse=True)
    points = (rays * depths[..., None]).reshape(-1, 3)[used].astype("f4")
    return Scan(points, triangles.reshape(-1, 3), faces, pose.inv().apply(normals))


def broad_triangles(scan, count, rng):
    """Some triangles on the faces that fill a twentieth of the picture or more."""
    shares = np.bincount(scan.faces + 1)[scan.faces + 1] / len(scan.faces)
    return rng.choice(np.flatnonzero((scan.faces >= 0) & (shares > 0.05)), count).tolist()
