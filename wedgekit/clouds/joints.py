"""The discs that blocks are sought between: mapped joints, or else the facets."""

import numpy as np

from wedgekit.geometry.arrays import Vector, floats
from wedgekit.geometry.errors import InputError
from wedgekit.survey.located import lengths_of, sizes_of
from wedgekit.survey.model import Survey

from .crossings import Discs
from .facets import Facets
from .frame import Frame
from .options import ScanOptions
from .rock import Rock

#: Facets are taken to run on into the rock to this many times their exposed size.
USUAL_MULTIPLE = 3.0


def facet_discs(facets: Facets, sets: list[str | None], options: ScanOptions) -> Discs:
    names, upward = [f"F{index + 1}" for index in range(len(facets))], np.where(facets.normals.z < 0, -1.0, 1.0)
    return Discs(
        names,
        sets,
        facets.normals * upward,
        facets.groups.centre,
        facets.radii,
        options.size_multiple or USUAL_MULTIPLE,
        1.5,
    )


def mapped_discs(survey: Survey, frame: Frame, options: ScanOptions) -> Discs:
    """Return mapped joints, whose centres and sizes are in the scan's own coordinates."""
    if not {"x", "y", "z"} <= survey.places.keys():
        raise InputError(
            "joints: they need columns named x, y, z and radius, in the scan's coordinates. Add or rename them."
        )
    metres = frame.scale * options.system.metres
    sizes = sizes_of(survey, metres) * frame.scale
    if "scan x" in survey.columns:  # a scan's own table of facets, whose sizes are in the results' unit
        places = floats([survey.column(f"scan {axis}").astype(float) for axis in "xyz"]).T
    else:
        places = floats([lengths_of(survey, axis, metres) for axis in "xyz"]).T
    if (bad := ~np.isfinite(places.sum(axis=1) + sizes)).any():
        raise InputError(
            f"joints: row {survey.rows[bad][0]} lacks its x, y, z or size. Give them all, or take the row out."
        )
    files = survey.columns["file"] if len(survey.read_as) > 1 else [""] * len(survey)
    names = [f"{file} row {row}".strip() for file, row in zip(files, survey.rows, strict=True)]
    sets = [label or None for label in survey.labels]
    return Discs(
        names, sets, survey.normals, Vector.from_rows(frame.local(places)), sizes / 2, options.size_multiple or 1.0, 0.6
    )


def placing_warnings(discs: Discs, rock: Rock, unit: str) -> list[str]:
    """Refuse joints that all miss the scan, and count those that do."""
    gaps = rock.probe(discs.centres.rows()).gap
    misses = gaps > discs.radii * discs.multiple
    if misses.all():
        raise InputError(
            f"joints: none reaches the scanned surface, and the nearest centre is {gaps.min():,.3g} {unit} from it. "
            "Check that they are in the scan's coordinates, with x and y the right way round."
        )
    return [f"{misses.sum():,} of the joints do not reach the scanned surface."] if misses.any() else []
