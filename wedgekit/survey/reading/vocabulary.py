"""Loads vocabulary.toml."""

import tomllib
from importlib.resources import files

_TABLES = tomllib.loads((files(__package__) / "vocabulary.toml").read_text(encoding="utf-8"))
WORDS: dict[str, list[str]] = {name: text.split() for name, text in _TABLES["words"].items()}
SYNONYMS, PLACES, COMPASS = _TABLES["roles"], _TABLES["places"], _TABLES["compass"]
METRES = {"m": 1.0, "metres": 1.0, "meters": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "feet": 0.3048}
