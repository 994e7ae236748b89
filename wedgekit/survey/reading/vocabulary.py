"""Loads vocabulary.toml."""

import tomllib
from importlib.resources import files

_TABLES = tomllib.loads((files(__package__) / "vocabulary.toml").read_text(encoding="utf-8"))
WORDS: dict[str, list[str]] = {name: text.split() for name, text in _TABLES["words"].items()}
SYNONYMS, PLACES, COMPASS = _TABLES["roles"], _TABLES["places"], _TABLES["compass"]
PHRASES, HINTS, CORE_LINES = _TABLES["phrases"], _TABLES["hints"], _TABLES["core_lines"]
METRES, HOLE_ANGLES, CODE_PAGES = _TABLES["metres"], _TABLES["hole_angles"], _TABLES["code_pages"]
