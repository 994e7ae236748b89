"""Case and site files as TOML."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wedgekit.files import MEGABYTE, PathLike, decode, read_bytes, write_whole
from wedgekit.geometry.errors import InputError, naming
from wedgekit.stability.inputs.common import Inputs
from wedgekit.stability.inputs.table import unknown

from .schema import KINDS, Case

if TYPE_CHECKING:
    from .site import Site

STARTERS = (*KINDS, "site")


def _read_toml(path: PathLike) -> dict[str, Any]:
    text, _ = decode(read_bytes(path, MEGABYTE), path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{path}: is not valid TOML: {error}. Put text in straight quotes, as in face = "65/185", '
            "and write decimals with a point."
        ) from None


def case_from(data: Mapping[str, Any]) -> Case:
    """Build a case of the kind that its tables name."""
    kind = data.get("kind")
    if kind == "site" or (kind is None and "faces" in data):
        raise InputError("is a site file, not a case. Give it to `wedgekit analyze`.")
    if kind is None:
        raise InputError(
            f'kind: is missing. Start the file with kind = "wedge", or one of {", ".join(list(KINDS)[1:])}.'
        )
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"kind: {unknown(str(kind), KINDS, 'kind')}")
    return KINDS[kind](**data)


def load_case(path: PathLike) -> Case:
    """Read a wedge, plane, thrust or polygon case file."""
    data = _read_toml(path)
    with naming(path):
        return case_from(data)


def load_site(path: PathLike) -> Site:
    """Read a site file. Its survey files are found relative to it."""
    from .site import Site

    data = _read_toml(path)
    with naming(path):
        if data.get("kind") in tuple(KINDS):
            raise InputError(f"is a {data['kind']} case, not a site. Give it to `wedgekit solve`.")
        site = Site(**data)
    if site.survey is None:
        return site

    def beside(name: str) -> str:
        return name if name.startswith("example:") else str(Path(path).parent / name)

    found: dict[str, Any] = {"file": tuple(map(beside, site.survey.file))}
    if site.survey.hole_survey is not None:
        found["hole_survey"] = beside(site.survey.hole_survey)
    return site.model_copy(update={"survey": site.survey.model_copy(update=found)})


def case_text(case: Inputs) -> str:
    """Return a case as TOML, with every digit kept."""
    import tomli_w

    return tomli_w.dumps({"format": case.format, "kind": case.kind} | case.to_dict())


def save_case(case: Inputs, path: PathLike) -> None:
    """Write a case file that `load_case` reads back unchanged."""
    write_whole(path, case_text(case))


def starter(kind: str) -> str:
    """Return a commented wedge, plane, thrust, polygon or site file that runs as it is."""
    if kind not in STARTERS:
        raise InputError(unknown(kind, STARTERS, "kind"))
    return (files("wedgekit.cases") / "starters" / f"{kind}.toml").read_text(encoding="utf-8")
