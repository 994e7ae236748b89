"""The drawings of a design as DXF, to scale 1:1 in the site's unit, one face under another."""

import io
import re

import numpy as np
from ezdxf import bbox
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import new
from ezdxf.units import FT, M

from wedgekit.plots.face_drawing import Drawing, Text, face_drawing
from wedgekit.screening.design.findings import Design

#: Each layer, with its number in AutoCAD's colours.
LAYERS = {
    "FACE": 7,
    "BOLTS": 5,
    "BOLT-NUMBERS": 5,
    "SHOTCRETE": 3,
    "BLOCK": 1,
    "DIMENSIONS": 8,
    "TITLES": 7,
    "NOTES": 7,
}


def _plain(text: str) -> str:
    """Keep a user's text from being read as a CAD program's codes: %%d, %<field>%, ^J and backslashes."""
    return re.sub(r"%(?=[%<])", "% ", re.sub(r"[\x00-\x1f\x7f-\x9f\\^]", " ", text))[:250]


def _add(document: Document, drawing: Drawing, rise: float) -> None:
    space, letter, shift = document.modelspace(), drawing.letter, np.array([0, rise])
    for layer, points in drawing.lines:
        space.add_lwpolyline((points + shift).tolist(), dxfattribs={"layer": layer})
    heads = drawing.bolts.reshape(-1, 2) + shift
    small = min(letter, float(np.linalg.norm(heads[1] - heads[0])) / 5) if len(heads) > 1 else letter
    for number, head in enumerate(heads, 1):
        space.add_circle(head.tolist(), small / 3, dxfattribs={"layer": "BOLTS"})
        at = (head + small / 2).tolist()
        space.add_text(str(number), height=small, dxfattribs={"layer": "BOLT-NUMBERS", "insert": at})
    style = {"dimtxt": letter, "dimasz": letter / 2, "dimtsz": letter / 3, "dimgap": letter / 3, "dimtad": 1}
    style |= {"dimexe": letter / 3, "dimexo": letter / 3, "dimdec": 2, "dimlfac": 1, "dimdsep": ord("."), "dimzin": 8}
    for start, end, aside in drawing.dimensions:
        ends = (shift + start).tolist(), (shift + end).tolist()
        space.add_aligned_dim(*ends, aside, "<>", "Standard", style, {"layer": "DIMENSIONS"}).render()
    for layer, at, text in drawing.texts:
        space.add_text(_plain(text), height=letter * 0.8, dxfattribs={"layer": layer, "insert": (shift + at).tolist()})


def dxf_of(found: Design) -> bytes:
    """Return the file."""
    units, stream, floor = found.site.system, io.StringIO(), None
    document = new("R2010", units=M if units.length == "m" else FT)
    for name, colour in LAYERS.items():
        document.layers.add(name, color=colour)
    for face in found.faces:
        drawing = face_drawing(face, units)
        levels, step = [text.at[1] for text in drawing.texts], 2.2 * drawing.letter
        drawing.texts.append(Text("TITLES", (0, max(levels) + 1.3 * step), face.face))
        # The drawing can leave the report behind, so it carries the verdict.
        drawing.texts.append(Text("NOTES", (0, min(levels) - step), found.verdict[0]))
        rise = 0 if floor is None else floor - max(levels) - 6 * step
        _add(document, drawing, rise)
        floor = rise + min(levels)
    # Without its extents and a view, a drawing opens on an empty corner.
    space, box = document.modelspace(), bbox.extents(document.modelspace(), fast=True)
    space.dxf.extmin, space.dxf.extmax = box.extmin, box.extmax
    document.set_modelspace_vport(1.1 * max(box.size.y, box.size.x / 1.3), box.center.vec2)
    document.write(stream)
    return document.encode(stream.getvalue())
