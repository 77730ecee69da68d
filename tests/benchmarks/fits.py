"""How often an axis is found, and how long a click takes."""

import os

import modeled_parts
import numpy as np
import parts
import published_meshes
import scans
import standing_parts
from laid_parts import ends_on_a_large_face
from page import aim, header, row, sentence
from published_meshes import axis_clicks, face_clicks, resting_clicks, scan_clicks
from scenery import addon
from timing import reset

KINDS = (*parts.ROUND, "plane")


def prepare(part):
    model = addon("core.fit.surface").Model(part.points.astype(float), part.triangles)
    assert model.near(0)[0].links
    spots = addon("core.fit.click.ranking").Spots(model)
    return lambda at: spots.readings(at)[0]


def report(name, way, score):
    shares = [f"{score.share(k):.1%} of {score.tried[k]}" if score.tried[k] else "" for k in KINDS]
    row(name, way, *shares, f"{score.silent_share:.2%}", f"{np.median(score.seconds) * 1e3:.0f}")


def modeled():
    header("Modeled meshes", "Right", "Round, wrong and silent", "Median, ms")
    every_time = []
    for family, (name, least) in modeled_parts.FAMILIES.items():
        reset()
        right, silent, times = modeled_parts.score(family, range(7000, 7100))
        row(name, f"{right:.1%}" if least else "", f"{silent:.1%}", f"{np.median(times) * 1e3:.0f}")
        aim(right, least, least and 0.98, "{:.0%}")
        every_time += times
    sentence(f"Over all of these, a click takes a median of {np.median(every_time) * 1e3:.0f} ms.")


def published(folder):
    header(
        "Published round parts",
        "First reading",
        "Within one Tab",
        "Round, wrong and silent",
        "Median, ms",
    )
    meshes = published_meshes.load(folder, "axis").values()
    for way in (None, "doubled", "two-sided", "flipped", "zero-area"):
        clicks = [one for mesh in meshes for one in axis_clicks(mesh, range(50, 60), way=way)]
        *shares, _ = np.mean(clicks, axis=0)
        took = np.median(clicks, axis=0)[-1] * 1e3
        name = f"with {way} faces" if way else f"{len(meshes)} game assets"
        row(name, *(f"{share:.1%}" for share in shares), f"{took:.0f}")
        aim(shares[1], 0.95, 0.98, "{:.0%}")


def ranked_by_command(folder):
    header("Command", "Clicks on", "Clicks", "First reading is right")
    if folder:
        fan = published_meshes.load(folder, "axis")["windmill_fan"]
        clicks = [first for first, *_ in axis_clicks(fan, range(50, 80), wanted="AXIS")]
        row("Spin and Ring", "a windmill's fan, for its hub", len(clicks), f"{np.mean(clicks):.1%}")
        aim(np.mean(clicks), 0.9, 0.98, "{:.0%}")
    clicks = [first for seed in range(50, 80) for first, _ in modeled_parts.corner_clicks(seed)]
    row("Hinge", "a door's wide corner, for a line along it", len(clicks), f"{np.mean(clicks):.1%}")
    aim(np.mean(clicks), 0.9, 0.98, "{:.0%}")


def resting_row(name, errors, within, least):
    share = np.mean(np.array(errors) < within)
    row(name, len(errors), f"{within:g}°", f"{share:.1%}")
    aim(share, least, 0.98, "{:.0%}")


def resting(meshes, real_parts):
    header("Lay Flat", "Clicks", "Right within", "Right")
    seeds, rng = range(50, 80), np.random.default_rng(0)
    if meshes:
        errors = [error for mesh in meshes for error in resting_clicks(mesh, seeds, 2)]
        resting_row(f"{len(meshes)} game assets, from below", errors, 0.1, 0.95)
    for family, name in standing_parts.FAMILIES.items():
        errors = []
        for seed in seeds:
            reset()
            errors += resting_clicks(family(np.random.default_rng(seed)), [seed], 4)
        resting_row(f"generated {name}", errors, 0.1, 0.95)
    if real_parts:
        errors = [error for part in real_parts for error in face_clicks(part, 15, rng)]
        resting_row("the CAD parts, on any flat face", errors, 0.1, 0.97)
    are_silent = []
    for name, least in (("raw", 0.75), ("smoothed", 0.9)):
        errors = []
        for scan in (scans.depth_scan(seed, name == "smoothed") for seed in seeds):
            for error, is_certain in scan_clicks(scan, 4, rng):
                errors.append(error)
                are_silent.append(is_certain and error > 5)
        resting_row(f"simulated depth scans, {name}", errors, 2, least)
    errors = []
    for seed in seeds:
        points, triangles = scans.rippled_floor(seed)
        floor = {"vertices": points, "triangles": triangles, "down": np.array([0, 0, -1])}
        errors += [180 - error for error in resting_clicks(floor, [seed], 1)]  # It ends face up.
    resting_row("floors with 1 to 3 mm of ripples", errors, 0.1, 0.9)
    silent = np.mean(are_silent)
    sentence(f"Of these clicks on depth scans, {silent:.1%} are over 5° off with no warning.")
    if real_parts:
        laid = [ends_on_a_large_face(part, seed) for part in real_parts for seed in seeds[:5]]
        sentence(
            f"With no direction, `lay_flat_objects` puts the CAD parts on a large flat face in "
            f"{np.mean(laid):.0%} of {len(laid)}\nrandom poses."
        )
        aim(np.mean(laid), 0.9, form="{:.0%}")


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
    if folder := os.environ.get("EXACT_ROTATE_MESHES"):
        published(folder)
    ranked_by_command(folder)
    resting(folder and published_meshes.load(folder, "down").values(), sets.get("10 real"))
