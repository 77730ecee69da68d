"""Meshes whose true axes are known, and how often a fit finds them."""

import math
import time
from collections import Counter
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from reference import moved, turn_matrix

ROUND = ("cylinder", "cone", "torus")


class Part(NamedTuple):
    name: str
    points: np.ndarray
    triangles: np.ndarray
    faces: np.ndarray  # for each triangle, a row in `truths`
    truths: list  # each face's kind, and a point and the direction of its line

    @property
    def size(self):
        return np.linalg.norm(np.ptp(self.points, axis=0))


def real_parts(folder):
    for path in sorted(Path(folder).glob("*.npz")):
        data = np.load(path)
        truths = list(zip(data["kinds"][data["kind"]], data["point"], data["axis"], strict=True))
        for grade in ("", "coarse_"):
            arrays = (data[grade + name] for name in ("vertices", "triangles", "face"))
            yield Part(grade + path.stem, *arrays, truths)


def swept(profile, degrees, steps, rng=None):
    """The points and triangles of a (radius, height) profile swept about Z, split at random."""
    angles = np.radians(np.linspace(0, degrees, steps + 1)) % math.tau
    points = np.array([(r * np.cos(a), r * np.sin(a), h) for r, h in profile for a in angles])
    triangles = []
    for a in (row * (steps + 1) + step for row in range(len(profile) - 1) for step in range(steps)):
        b, c, d = a + 1, a + steps + 2, a + steps + 1
        triangles += (
            [(a, b, c), (a, c, d)] if rng is None or rng.random() < 0.5 else [(a, b, d), (b, c, d)]
        )
    return points, np.array(triangles)


def outline(rng):
    """A random path of straight pieces, chamfers and fillets: its points, and each step's piece."""
    points, pieces, kinds, heading = [np.array([rng.uniform(12, 30), 0])], [], [], math.pi / 2
    for _ in range(rng.integers(3, 6)):
        points.append(
            points[-1] + rng.uniform(0.5, 5) * np.array([math.cos(heading), math.sin(heading)])
        )
        pieces.append(len(kinds))
        kinds.append((round(math.degrees(heading)) % 180, None))
        bend = math.radians(rng.choice([90, 90, 45, 30, 60])) * (
            -1 if heading > math.pi / 2 - 0.1 and (heading > 2 or rng.random() < 0.5) else 1
        )
        if rng.random() < 0.6:
            radius, steps = rng.uniform(0.2, 2) * np.sign(bend), rng.integers(3, 9)
            center = points[-1] + radius * np.array([-math.sin(heading), math.cos(heading)])
            for angle in heading + bend * np.arange(1, steps + 1) / steps:
                points.append(center - radius * np.array([-math.sin(angle), math.cos(angle)]))
                pieces.append(len(kinds))
            kinds.append((None, center))
        heading += bend
    return np.array(points), np.array(pieces), kinds


def made_part(seed):
    """An outline that is turned (even seeds) or extruded (odd ones), put anywhere as float32."""
    rng = np.random.default_rng(seed)
    path, pieces, kinds = outline(rng)
    origin, up = np.zeros(3), np.array([0.0, 0, 1])
    if seed % 2:
        steps = rng.choice([1, 1, 3])
        _, triangles = swept(path, 0, steps, rng)
        points = np.array(
            [(x, y, z) for x, y in path for z in np.linspace(0, 3, steps + 1) * (1 + seed % 7)]
        )
        truths = [
            ("cylinder", np.append(center, 0), up)
            if slope is None
            else (
                "plane",
                origin,
                np.array([-math.sin(math.radians(slope)), math.cos(math.radians(slope)), 0]),
            )
            for slope, center in kinds
        ]
    else:
        degrees = rng.choice([360, 360, 180, 90, 40])
        steps = max(3, round(degrees / rng.uniform(4, 30)))
        points, triangles = swept(path, degrees, steps, rng)
        truths = [
            ({None: "torus", 0: "plane", 90: "cylinder"}.get(slope, "cone"), origin, up)
            for slope, _ in kinds
        ]
    place = turn_matrix(rng.normal(size=3), rng.uniform(0, 180), rng.normal(size=3) * 20)
    truths = [(kind, moved(place, point), place[:3, :3] @ axis) for kind, point, axis in truths]
    return Part(
        f"made {seed}",
        moved(place, points).astype("f4"),
        triangles,
        np.repeat(pieces, 2 * steps),
        truths,
    )


def is_right(fit, truth, size):
    kind, point, axis = truth
    is_parallel = np.linalg.norm(np.cross(fit.axis, axis)) < math.radians(0.05)
    if kind == "plane":
        return is_parallel and fit.kind == "PLANE"
    return is_parallel and np.linalg.norm(np.cross(fit.pivot - point, axis)) < 1e-3 * size


class Score:
    """By kind: how many were tried, were right, and were wrong while certain."""

    def __init__(self):
        self.tried, self.right, self.silent, self.seconds, self.misses = (
            Counter(),
            Counter(),
            Counter(),
            [],
            [],
        )

    def add(self, find, part, face, at=None):
        kind, began = part.truths[face][0], time.perf_counter()
        try:
            fit = find()
        except ValueError:
            fit = None
        self.seconds.append(time.perf_counter() - began)
        self.tried[kind] += 1
        if fit and is_right(fit, part.truths[face], part.size):
            self.right[kind] += 1
        else:
            self.silent[kind] += bool(fit and fit.is_certain)
            self.misses.append(
                (part.name, int(face), at, str(kind), fit and fit.kind, fit and fit.is_certain)
            )

    def share(self, kind):
        return self.right[kind] / self.tried[kind]

    @property
    def silent_share(self):
        return self.silent.total() / self.tried.total()


def faces_of(part, kinds, stride):
    return [face for face in np.unique(part.faces) if part.truths[face][0] in kinds][::stride]


def score_selections(fit_axis, parts, stride=1):
    """Each round face is given whole."""
    score = Score()
    for part in parts:
        for face in faces_of(part, ROUND, stride):
            used, triangles = np.unique(part.triangles[part.faces == face], return_inverse=True)
            score.add(partial(fit_axis, part.points[used], triangles.reshape(-1, 3)), part, face)
    return score


def score_clicks(prepare, parts, stride=1):
    """Each round or flat face gets a click on a random spot, by what `prepare` gives."""
    score, rng = Score(), np.random.default_rng(0)
    for part in parts:
        click, (a, b, c) = prepare(part), part.points[part.triangles.T]
        areas = np.linalg.norm(np.cross(b - a, c - a), axis=1).astype(float)
        for face in faces_of(part, (*ROUND, "plane"), stride):
            rows = np.flatnonzero(part.faces == face)
            at = int(rng.choice(rows, p=areas[rows] / areas[rows].sum()))
            score.add(partial(click, at), part, face, at)
    return score
