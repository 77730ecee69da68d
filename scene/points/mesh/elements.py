"""What the selected vertices of an edited mesh make up: edges, faces, islands and picks."""

from collections.abc import Sequence
from typing import cast

import bpy  # noqa: F401  (bmesh exists only once bpy is loaded)
import bmesh
import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert
from mathutils.geometry import tessellate_polygon

from ....core.checks import Array
from ....core.fit.sample import Pick, Sample
from ....core.meshes import facings_of, group_means, lowest_linked
from ....core.vectors import cross, dot, transformed
from ...data.geometry.arrays import rows_of

Element = BMVert | BMEdge | BMFace


def center_of(element: Element) -> Array:
    verts = [element] if isinstance(element, bmesh.types.BMVert) else element.verts
    return rows_of(vert.co for vert in verts).mean(axis=0, dtype=np.float64)


def selected_edges(verts: Sequence[BMVert]) -> Array:
    """The selected edges, as pairs of places in `verts`."""
    return _corners(verts, selected_elements(verts, "link_edges"))[0].reshape(-1, 2)


def island_centers(bm: BMesh, verts: Sequence[BMVert], points: Array) -> Array:
    """For each vertex the center of its connected island, weighted as Blender does it.

    That is the mean of the island's face centers in face select mode, else of its edge centers.
    """
    kind = "link_faces" if bm.select_mode == {"FACE"} else "link_edges"
    corners, owners = _corners(verts, selected_elements(verts, kind))
    first = corners[np.searchsorted(owners, owners)]
    islands = lowest_linked(np.array([first, corners]), len(verts))
    element_islands = np.zeros(owners.max(initial=-1) + 1, int)
    element_islands[owners] = islands[corners]
    centers = group_means(group_means(points[corners], owners), element_islands, len(verts))
    origins = points.astype(np.float64)
    origins[corners] = centers[islands[corners]]
    return origins


def sample(bm: BMesh, verts: Sequence[BMVert], points: Array, matrix: Array) -> Sample:
    """The selection's shape, given its world-space `points`."""
    faces = selected_elements(verts, "link_faces")
    triangles = _triangles(verts, points, faces)
    if np.linalg.det(matrix[:3, :3]) < 0:  # Mirroring reverses the winding, but not the outside.
        triangles = triangles[:, ::-1]

    def pick(element: Element) -> Pick:
        center = transformed(matrix, center_of(element))
        if isinstance(element, BMVert):
            return Pick(center)
        corners = transformed(matrix, rows_of(vert.co for vert in element.verts).astype(np.float64))
        if isinstance(element, BMEdge):
            return Pick(center, ends=corners)
        normal = cross(corners - center, np.roll(corners, -1, axis=0) - center).sum(axis=0)
        return Pick(center, normal * np.sign(np.linalg.det(matrix[:3, :3])))

    history = [
        element for element in list(cast(list[Element], bm.select_history)) if element.select
    ]
    ordered = len(history) == 2 and len(_verts_of(history)) == len(verts)
    picks = [pick(element) for element in (history if ordered else _few_elements(bm, verts, faces))]
    travel = pick(history[-1]).point - pick(history[0]).point if history else None
    return Sample(points, picks, ordered, triangles, travel)


def _few_elements(bm: BMesh, verts: Sequence[BMVert], faces: list[BMFace]) -> list[Element]:
    """The one or two elements that make up the selection, if so few do."""
    if len(verts) == 2 and "VERT" in bm.select_mode:
        return list(verts)
    for elements in (
        faces,
        selected_elements(verts, "link_edges") if len(verts) <= 4 else [],
        verts,
    ):
        if 0 < len(elements) <= 2 and len(_verts_of(elements)) == len(verts):
            return list(elements)
    return []


def _verts_of(elements: Sequence[Element]) -> set[BMVert]:
    return {vert for element in elements for vert in getattr(element, "verts", [element])}


def selected_elements(verts: Sequence[BMVert], links: str) -> list:
    """The selected edges or faces that lie wholly within `verts`, in a repeatable order."""
    members = set(verts)
    linked = dict.fromkeys(element for vert in verts for element in getattr(vert, links))
    return [element for element in linked if element.select and members.issuperset(element.verts)]


def _corners(verts: Sequence[BMVert], elements: Sequence[BMEdge | BMFace]) -> tuple[Array, Array]:
    """For every corner of `elements` in turn: its place in `verts`, and its element's number."""
    place = {vert: row for row, vert in enumerate(verts)}
    corners = np.array([place[vert] for element in elements for vert in element.verts], int)
    sizes = np.array([len(element.verts) for element in elements], int)
    return corners, np.repeat(np.arange(len(elements)), sizes)


def _triangles(verts: Sequence[BMVert], points: Array, faces: Sequence[BMFace]) -> Array:
    """The faces as triangles (n, 3) of places in `verts`, wound as they are."""
    corners, owners = _corners(verts, faces)
    starts = np.searchsorted(owners, owners)
    rows = np.flatnonzero(np.arange(len(owners)) - starts >= 2)
    fans = np.column_stack([corners[starts[rows]], corners[rows - 1], corners[rows]])
    # A fan of triangles is enough, unless the face is concave and the fan folds over.
    normals = facings_of(points, fans)
    is_folded = dot(normals, group_means(normals, owners[rows])[owners[rows]]) < 0
    folded = np.unique(owners[rows][is_folded])
    found = [fans[~np.isin(owners[rows], folded)]]
    for number in folded.tolist():
        pieces = tessellate_polygon([[vert.co for vert in faces[number].verts]])
        found.append(corners[np.searchsorted(owners, number) + np.sort(np.array(pieces, int))])
    return np.concatenate(found)
