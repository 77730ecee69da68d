"""Each reason to doubt a fit, on a mesh that needs it and beside a like one that is certain."""

import numpy as np
import parts
import pytest
import scans
from exact_rotate.core import fit_axis
from exact_rotate.core.fit.axis import fit_whole
from exact_rotate.core.fit.round.symmetry import fit_symmetric
from reference import moved, turn_matrix

PLACE = turn_matrix((1, 2, 3), 50, (0.4, -0.2, 0.1))
VASE = [(0, 0), (0.6, 0), (0.8, 0.3), (0.75, 1.1), (0.2, 1.5), (0.3, 2), (0, 2)]


def placed(points, place=PLACE):
    return moved(place, points).astype("f4").astype(float)


def jittered(points, noise):
    """Points that coincide stay together."""
    distinct, rows = np.unique(points.round(9) + 0.0, axis=0, return_inverse=True)
    return (distinct + np.random.default_rng(0).normal(0, noise, distinct.shape))[rows.ravel()]


def joined(*meshes):
    starts = np.cumsum([0, *(len(points) for points, _ in meshes)])
    triangles = [triangles + start for (_, triangles), start in zip(meshes, starts, strict=False)]
    return np.vstack([points for points, _ in meshes]), np.vstack(triangles)


def is_certainly_round(fit):
    return fit.kind not in ("PLANE", "LINE") and fit.is_certain


def band(steps, degrees, width=None):
    """Facets of a cylinder of radius 1 about Z, with the middle one square to X."""
    half = width or np.sin(np.radians(degrees / 2))
    points, triangles = parts.swept([(1, -half), (1, half)], steps * degrees, steps)
    return moved(turn_matrix((0, 0, 1), -steps * degrees / 2), points), triangles


def test_a_click_where_two_vaults_cross():
    points, triangles = band(9, 25)
    assert is_certainly_round(fit_axis(placed(points), triangles, at=8))
    crossing = moved(turn_matrix((1, 0, 0), 90), points), np.delete(triangles, [8, 9], axis=0)
    points, triangles = joined((points, triangles), crossing)
    assert not is_certainly_round(fit_axis(placed(points.round(12)), triangles, at=8))


@pytest.mark.parametrize(("steps", "is_enough"), [(2, False), (3, True)])
def test_a_click_on_too_few_facets(steps, is_enough):
    points, triangles = band(steps, 20, 0.5)
    assert is_certainly_round(fit_axis(placed(points), triangles, at=0)) == is_enough


@pytest.mark.parametrize(("middle", "is_round"), [(20, True), (26, False)])
def test_a_flat_between_two_chamfers(middle, is_round):
    angles = np.radians([0, 20, 20 + middle, 40 + middle])
    points = np.array([(np.cos(a), np.sin(a), z) for z in (0, 1) for a in angles])
    fit = fit_axis(placed(points), scans.grid_triangles(2, 4), at=1)
    assert fit.is_certain == is_round and (fit.kind == "CYLINDER") == is_round


@pytest.mark.parametrize(("push", "is_certain"), [(0, True), (3e-6, False)])
def test_a_click_on_the_one_facet_that_is_off_a_wall(push, is_certain):
    points, triangles = band(9, 13, 1)
    points[0, :2] *= 1 + push
    assert fit_axis(placed(points), triangles, at=0).is_certain == is_certain


@pytest.mark.parametrize(("count", "is_certain"), [(7, False), (12, True)])
def test_too_few_points_for_a_cylinder(count, is_certain):
    rng = np.random.default_rng(1)
    angles = rng.uniform(0, 6, count)
    points = np.column_stack([np.cos(angles), np.sin(angles), rng.uniform(-1, 1, count)])
    assert fit_whole(placed(points), np.empty((0, 3), int), "CYLINDER").is_certain == is_certain


@pytest.mark.parametrize(("distance", "is_certain"), [(0, True), (30, False)])
def test_a_narrow_wall_so_far_out_that_rounding_shifts_its_axis(distance, is_certain):
    points, triangles = band(2, 5, 0.1)
    assert fit_axis(placed(points + distance), triangles).is_certain == is_certain


@pytest.mark.parametrize(("noise", "is_certain"), [(2e-4, True), (4e-3, False)])
def test_the_symmetry_of_a_dented_vase(noise, is_certain):
    points, triangles = parts.swept(VASE, 360, 12)
    assert fit_symmetric(placed(jittered(points, noise)), triangles).is_certain == is_certain


@pytest.mark.parametrize(("sides", "is_certain"), [(4, True), (16, False)])
def test_a_facet_of_a_curve_that_fits_nothing(sides, is_certain):
    points, triangles = parts.swept([(1, 0), (1, 1)], 300, sides)
    points[:, :2] = np.tile(jittered(points, 0.02)[: sides + 1, :2], (2, 1)) * (1, 1.5)
    fit = fit_axis(placed(points), triangles, at=4)
    assert fit.kind == "PLANE" and fit.is_certain == is_certain


def test_a_cube_repeats_about_several_lines_and_has_no_axis():
    for height, has_axis in ((2**0.5, False), (3, True)):
        points, triangles = parts.swept([(0, 0), (1, 0), (1, height), (0, height)], 360, 4)
        assert bool(fit_symmetric(placed(points.round(12)), triangles)) == has_axis


@pytest.mark.parametrize(("lump", "has_axis"), [(0.5, True), (2.5, False)])
def test_a_vase_with_a_lump_has_an_axis_while_it_is_most_of_the_part(lump, has_axis):
    corners = np.random.default_rng(0).normal(size=(4, 3)) * lump + (1, 0, 1)
    wedge = corners, np.array([(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)])
    points, triangles = joined(parts.swept(VASE, 360, 12), wedge)
    fit = fit_symmetric(placed(points), triangles)
    assert bool(fit) == has_axis
    assert not fit or parts.is_right(fit, ("round", PLACE[:3, 3], PLACE[:3, 2]), 2)


def trough(length, place):
    """Less than half a cylinder, so that it has no symmetry to go by."""
    points, triangles = band(9, 13, length / 2)
    return moved(place, points), triangles


@pytest.mark.parametrize(("other_length", "is_certain"), [(0.5, True), (1.8, False)])
def test_the_vote_between_two_axes(other_length, is_certain):
    other = trough(other_length, turn_matrix((0, 1, 1), 70, (3, 1, 0)))
    points, triangles = joined(trough(2, np.eye(4)), other)
    assert fit_whole(placed(points), triangles, "REVOLVED").is_certain == is_certain


@pytest.mark.parametrize(("size", "is_certain"), [(2, True), (7, False)])
def test_the_vote_on_a_part_that_is_mostly_flat(size, is_certain):
    plate = np.array([(3, 0, 0), (3 + size, 0, 0), (3, size, 1)]), np.array([(0, 1, 2)])
    points, triangles = joined(trough(2, np.eye(4)), plate)
    assert fit_whole(placed(points), triangles, "REVOLVED").is_certain == is_certain


@pytest.mark.parametrize(("height", "is_one_face"), [(1e-7, True), (8e-6, False)])
def test_only_rounding_may_bend_one_flat_face(height, is_one_face):
    points = [(x, y, height * (x == 2)) for y in (0, 1) for x in (0, 1, 2)]
    fit = fit_axis(points, scans.grid_triangles(2, 3), at=0)
    assert fit.pivot[0] == pytest.approx(1 if is_one_face else 0.5)


@pytest.mark.parametrize(("noise", "is_certain"), [(5e-6, True), (1e-4, False)])
def test_a_wall_whose_vertices_are_off_it(noise, is_certain):
    points, triangles = band(9, 13, 1)
    assert fit_axis(placed(jittered(points, noise)), triangles).is_certain == is_certain


@pytest.mark.parametrize(("distance", "is_certain"), [(100, True), (10_000, False)])
def test_a_small_face_so_far_out_that_rounding_tilts_it(distance, is_certain):
    points = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0.3)]) / 2 + distance
    assert fit_axis(points, [(0, 1, 2)]).is_certain == is_certain


@pytest.mark.parametrize(("distance", "is_certain"), [(1, True), (100, False)])
def test_a_short_arc_so_far_out_that_rounding_shifts_its_center(distance, is_certain):
    angles = np.radians([0, 3, 6, 9, 12])
    fit = fit_axis(np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]) + distance)
    assert fit.kind == "CIRCLE" and fit.is_certain == is_certain


@pytest.mark.parametrize(("stretch", "is_certain"), [(1.01, True), (1.04, False)])
def test_an_oval(stretch, is_certain):
    angles = np.radians(np.arange(0, 360, 10))
    points = np.column_stack([stretch * np.cos(angles), np.sin(angles), 0 * angles])
    assert fit_axis(points).is_certain == is_certain


def scanned(shape, noise=0.002, count=60):
    """A click in the middle of a floor whose height is a `shape` of X."""
    points, triangles = scans.rippled_floor(0, count)
    points[:, 2] = shape(points[:, 0])
    return fit_axis(placed(jittered(points, noise)), triangles, at=(count - 1) * (count + 1) // 2)


def scanned_vault(bend):
    return scanned(lambda x: bend * x * x)


def test_a_scan_that_is_bent():
    flat, warped, curved = map(scanned_vault, (0.002, 0.03, 0.3))
    assert flat.kind == "PLANE" and flat.is_certain
    assert warped.kind == "PLANE" and not warped.is_certain
    assert not curved.is_certain
    assert scanned_vault(0.07).deviation < 0.03  # It takes a patch, and not the whole vault.


@pytest.mark.parametrize(("noise", "is_certain"), [(0.002, True), (0.015, False)])
def test_a_scan_with_too_few_points_for_its_noise(noise, is_certain):
    fit = scanned(np.zeros_like, noise, count=20)
    assert fit.is_certain == is_certain and abs(fit.axis @ PLACE[:3, 2]) > 0.9999


@pytest.mark.parametrize(("seed", "stride"), [(1, 3), (6, 3), (24, 3), (27, 3), (6, 6), (35, 6)])
def test_a_terrace_or_the_foot_of_a_wall_on_a_raw_scan(seed, stride):
    scan = scans.depth_scan(seed, stride=stride)
    for at in scans.broad_triangles(scan, 5, np.random.default_rng(seed)):
        fit = fit_axis(scan.points, scan.triangles, at=at)
        sine = np.linalg.norm(np.cross(fit.axis, scan.normals[scan.faces[at]]))
        assert sine < np.sin(np.radians(5)) or not fit.is_certain


def land_with_a_pad(heights):
    """Ground of 60 by 60 points, with a level pad in the middle, and a triangle of that pad."""
    points, triangles = scans.rippled_floor(0, 60)
    points[:, 2] = heights(points[:, 0], points[:, 1])
    is_on_pad = np.abs(points[:, :2]).max(axis=1) < 0.3
    points[is_on_pad, 2] = 0.4
    return points, triangles, int(is_on_pad[triangles].all(axis=1).argmax())


def hills(x, y):
    return 0.3 * np.sin(3 * x + 1) * np.cos(2 * y)


def steps(x, y):
    return np.rint(8 * hills(x, y)) / 8


def rubble(x, y):
    return hills(x, y) + np.random.default_rng(0).normal(0, 0.02, len(x))


@pytest.mark.parametrize("heights", [hills, steps, rubble])
def test_a_modeled_pad_is_no_terrace(heights):
    points, triangles, at = land_with_a_pad(heights)
    if heights is rubble:  # A surface of that could be a scan, but a closed rock with a cut is not.
        points, triangles = joined((points, triangles), (points - (0, 0, 1), triangles[:, ::-1]))
    fit = fit_axis(placed(points), triangles, at=at)
    assert fit.is_certain and np.linalg.norm(np.cross(fit.axis, PLACE[:3, 2])) < 1e-5


def test_a_corrugated_roof_is_no_noisy_plane():
    assert scanned(lambda x: 0.1 * np.cos(12 * x)).deviation < 0.05


@pytest.mark.parametrize(("height", "is_certain"), [(0.001, True), (0.006, False)])
def test_selected_faces_that_lean_from_their_plane(height, is_certain):
    points, triangles = scans.rippled_floor(0, count=20)
    points[:, 2] = height * np.cos(6 * points[:, 0])
    fit = fit_axis(placed(points), triangles)
    assert fit.kind == "PLANE" and fit.is_certain == is_certain


@pytest.mark.parametrize(("steps", "is_certain"), [(2, False), (5, True)])
def test_a_selection_that_other_cylinders_fit_nearly_as_well(steps, is_certain):
    points, triangles = parts.swept([(1, 0), (1, 1)], 180, steps)
    assert fit_whole(placed(points), triangles, "CYLINDER").is_certain == is_certain
