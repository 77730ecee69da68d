"""How often an axis is found, and how long a click takes."""

import os
import time

import bpy
import modeled_parts
import numpy as np
import parts
from page import header, row, sentence
from scenery import add_primitive, addon
from timing import reset

KINDS = (*parts.ROUND, "plane")


def prepare(part):
    model = addon("core.fit.surface").Model(part.points.astype(float), part.triangles)
    assert model.near(0)[0].links
    spots = addon("core.fit.click_ranking").Spots(model)
    return lambda at: spots.readings(at)[0]


def report(name, way, score):
    shares = [f"{score.share(k):.1%} of {score.tried[k]}" if score.tried[k] else "" for k in KINDS]
    row(name, way, *shares, f"{score.silent_share:.2%}", f"{np.median(score.seconds) * 1e3:.0f}")


def hover():
    """The times of the pointer's first meeting with a heavy mesh, and of its steps across it."""
    reset()
    add_primitive("torus", {"major_segments": 1000, "minor_segments": 500})
    pointing, times = addon("scene.picking.pointing").Pointing(bpy.context), []
    for angle in np.linspace(0, 1, 40):
        spot, began = np.array([1.1 * np.cos(angle), 1.1 * np.sin(angle), 5]), time.perf_counter()
        assert pointing.features(
            spot, np.array([0, 0, -1.0]), lambda p, s=spot: 300 * (p - s)[..., :2]
        )
        times.append((time.perf_counter() - began) * 1e3)
    return times[0], np.median(times[1:]), max(times[1:])


def modeled():
    header("Modeled meshes", "Right", "At least", "Round, wrong and silent", "Median, ms")
    every_time = []
    for family, (name, least) in modeled_parts.FAMILIES.items():
        reset()
        right, silent, times = modeled_parts.score(family, range(7000, 7100))
        shares = (f"{right:.1%}", f"{least:.0%}") if least else ("", "")
        row(name, *shares, f"{silent:.1%}", f"{np.median(times) * 1e3:.0f}")
        every_time += times
    sentence(f"Over all of these, a click takes a median of {np.median(every_time) * 1e3:.0f} ms.")


def main():
    header(
        "Meshes",
        "Given",
        "Cylinders",
        "Cones",
        "Tori",
        "Flat faces",
        "Silently wrong",
        "Median, ms",
    )
    sets = {"100 generated": [parts.made_part(seed) for seed in range(5000, 5100)]}
    if folder := os.environ.get("EXACT_ROTATE_PARTS"):
        sets["10 real"] = list(parts.real_parts(folder))
    for name, meshes in sets.items():
        report(name, "the face", parts.score_selections(addon("core").fit_axis, meshes))
        report(name, "one click", parts.score_clicks(prepare, meshes))
    modeled()
    first, later, worst = hover()
    sentence(
        f"On a torus of a million triangles, the pointer's first touch takes {first:.0f} ms "
        f"and each move to a\nnew facet a median of {later:.0f} ms, or at most {worst:.0f} ms."
    )
