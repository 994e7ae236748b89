"""One wedge as a watertight triangle mesh."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .arrays import FloatArray
from .wedge import Wedge

if TYPE_CHECKING:
    import trimesh


def outward_faces(wedge: Wedge) -> dict[str, FloatArray]:
    """Return each face of one wedge as corners of shape (n, 3), anticlockwise seen from outside."""
    outward = {"a": -wedge.inward_a, "b": -wedge.inward_b, "face": wedge.face, "upper": wedge.upper}
    if wedge.crack is not None:
        outward["crack"] = -wedge.crack.inward
    faces = {}
    for name, corners in wedge.faces().items():
        points = np.array([corner.rows() for corner in corners])
        twice_area = np.cross(points, np.roll(points, -1, axis=0)).sum(axis=0)
        faces[name] = points if twice_area @ outward[name].rows() > 0 else points[::-1]
    return faces


def wedge_mesh(wedge: Wedge) -> trimesh.Trimesh:
    """Return one wedge as a mesh. The toe is the origin, which keeps single-precision exports accurate."""
    import trimesh

    fans = [face[[0, i, i + 1]] for face in outward_faces(wedge).values() for i in range(1, len(face) - 1)]
    corners = np.concatenate(fans)
    # A crack at the crest makes corners coincide: join them, and drop the triangles that collapse.
    gaps = np.linalg.norm(corners[:, None] - corners, axis=-1)
    kept, index = np.unique(np.argmax(gaps <= 1e-12 * gaps.max(), axis=1), return_inverse=True)
    triangles = [triangle for triangle in index.reshape(-1, 3) if len(set(triangle)) == 3]
    return trimesh.Trimesh(corners[kept], triangles, process=False)
