"""Only what was modeled round an axis is worth the search for repeats."""

import numpy as np
import parts
import pytest
from exact_rotate.core.fit.round.likes import Shapes
from exact_rotate.core.fit.surface import Model
from reference import moved, turn_matrix

TILT = turn_matrix((1, 2, 3), 50)


def hills(count, height=0.05):
    x, y = np.mgrid[-1 : 1 : count * 1j, -1 : 1 : count * 1j].reshape(2, -1)
    heights = height * (np.sin(3 * x + 1) * np.cos(2.3 * y + x * x) + np.sin(5 * x * y + y))
    return np.column_stack([x, y, heights]), parts.swept([(0, 0)] * count, 0, count - 1)[1]


def copies(matrices, height=0.3):
    points, triangles = hills(20, height)
    rows = [triangles + len(points) * number for number in range(len(matrices))]
    return np.vstack([moved(matrix, points) for matrix in matrices]), np.vstack(rows)


def shift(x):
    matrix = np.eye(4)
    matrix[0, 3] = x
    return matrix


def blades(count, height=0.3):
    turns = [turn_matrix((0, 0, 1), 360 * number / count) for number in range(count)]
    return copies([turn @ shift(3) for turn in turns], height)


def unwelded(points, triangles):
    return points[triangles.ravel()], np.arange(triangles.size).reshape(-1, 3)


MESHES = {
    "three blades": (lambda: blades(3), True),
    "four flat blades": (lambda: blades(4, 0), True),
    "unwelded blades": (lambda: unwelded(*blades(5)), True),
    "a vase": (lambda: parts.swept([(0.6, 0), (0.8, 0.3), (0.7, 1), (0.3, 2)], 360, 200), True),
    "a thin rod": (lambda: parts.swept([(0.01, 0), (0.01, 2)], 360, 64), True),
    "a gentle terrain": (lambda: hills(500), False),
    "a steep terrain": (lambda: hills(500, 0.3), False),
    "a flat grid": (lambda: hills(50, 0), False),
    "a mirror image": (lambda: copies([shift(2), np.diag([-1, 1, 1, 1]) @ shift(2)]), False),
    "copies in a row": (lambda: copies([shift(3 * n) for n in range(5)]), False),
}


@pytest.mark.parametrize("name", MESHES)
def test_what_recurs_round_an_axis(name):
    build, recurs = MESHES[name]
    points, triangles = build()
    shapes = Shapes(Model(moved(TILT, points).astype("f4").astype(float), triangles))
    spots = np.random.default_rng(0).integers(len(triangles), size=10)
    share = np.mean([shapes.recur_around(at) for at in spots])
    # To miss an axis gives a wrong reading, while a needless search only takes time.
    assert share == 1 if recurs else share <= 0.1
