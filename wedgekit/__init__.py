"""Rock slope stability, from a joint survey to stereonets, wedges, anchors and a report.

The names below are the public API. Each loads on first use, so that a command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import __version__

if TYPE_CHECKING:
    from . import plots
    from .cases.keys import with_values
    from .cases.schema import PlaneCase, PolygonCase, ThrustCase, WedgeCase
    from .cases.site import Site
    from .cases.storage import load_case, load_site, save_case, starter
    from .geometry.errors import InputError
    from .geometry.orientation import Line, Plane
    from .kinematics.counts import check_kinematics
    from .kinematics.scan import scan_faces
    from .report.output import save
    from .stability.solutions import solve
    from .studies.analysis import analyze, analyze_site
    from .studies.anchors import support
    from .studies.back_analysis import back_analyze, strength_curve
    from .studies.displacement import quake
    from .studies.motion import Motion, read_motion
    from .studies.probability import reliability
    from .studies.sweeps import sweep, tornado
    from .studies.verification import verify
    from .survey.density import pole_density
    from .survey.model import Survey
    from .survey.read import read_survey
    from .survey.sets import find_sets

_HOMES = {
    "cases.keys": "with_values",
    "cases.schema": "PlaneCase PolygonCase ThrustCase WedgeCase",
    "cases.site": "Site",
    "cases.storage": "load_case load_site save_case starter",
    "geometry.errors": "InputError",
    "geometry.orientation": "Line Plane",
    "kinematics.counts": "check_kinematics",
    "kinematics.scan": "scan_faces",
    "report.output": "save",
    "stability.solutions": "solve",
    "studies.analysis": "analyze analyze_site",
    "studies.back_analysis": "back_analyze strength_curve",
    "studies.displacement": "quake",
    "studies.motion": "Motion read_motion",
    "studies.probability": "reliability",
    "studies.anchors": "support",
    "studies.sweeps": "sweep tornado",
    "studies.verification": "verify",
    "survey.density": "pole_density",
    "survey.model": "Survey",
    "survey.read": "read_survey",
    "survey.sets": "find_sets",
}
__all__ = [
    "InputError",
    "Line",
    "Motion",
    "Plane",
    "PlaneCase",
    "PolygonCase",
    "Site",
    "Survey",
    "ThrustCase",
    "WedgeCase",
    "__version__",
    "analyze",
    "analyze_site",
    "back_analyze",
    "check_kinematics",
    "find_sets",
    "load_case",
    "load_site",
    "plots",
    "pole_density",
    "quake",
    "read_motion",
    "read_survey",
    "reliability",
    "save",
    "save_case",
    "scan_faces",
    "solve",
    "starter",
    "strength_curve",
    "support",
    "sweep",
    "tornado",
    "verify",
    "with_values",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{module}"), name)
    if name == "plots":
        return import_module(f"{__name__}.plots")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
