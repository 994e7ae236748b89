"""Reading input within limits, and writing output whole or not at all."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from wedgekit.geometry.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MEGABYTE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHINESE_HEADERS = ("倾角", "傾角")


def read_bytes(path: PathLike, limit: int) -> bytes:
    """Return a file's content, refusing one of more than `limit` bytes."""
    try:
        with Path(path).open("rb") as file:
            content = None if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check the name and the folder.") from None
    if content is None or len(content) > limit:
        raise InputError(
            f"{path}: is over the limit of {limit // MEGABYTE} MB. Check that it is the right file, or split it."
        )
    return content


def decode(content: bytes, place: PathLike, encoding: str | None = None) -> tuple[str, str]:
    """Return the text, with \\n for every line end, and the encoding that was used."""
    encoding = encoding or _encoding_of(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"encoding {encoding!r} is not known. Try utf-8, cp1252, cp1251 or gb18030.") from None
    except UnicodeError:
        raise InputError(f"{place}: is not {encoding} text. Save it as UTF-8.") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{place}: holds binary data, not text. Check that it is the right file.")
    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    if start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    for encoding in ("utf-8", "gb18030", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        if encoding != "gb18030" or any(word in text for word in _CHINESE_HEADERS):
            return encoding
    return "latin-1"


def check_output(path: PathLike, endings: Iterable[str], inputs: Iterable[PathLike] = ()) -> str:
    """Refuse an output that has the wrong ending, has no folder or is an input. Return its ending."""
    target, allowed = Path(path), list(endings)
    if any(target.exists() and Path(source).exists() and target.samefile(source) for source in inputs):
        raise InputError(f"{path}: is an input, and would be overwritten. Choose another name.")
    if target.suffix.lower() not in allowed:
        raise InputError(f"{path}: the ending must be one of {', '.join(allowed)}.")
    if target.is_dir() or not target.parent.is_dir():
        raise InputError(f"{path}: cannot be written there. Name a file in a folder that exists.")
    return target.suffix.lower()


def write_whole(path: PathLike, content: str | bytes) -> None:
    """Write a file under another name and then rename it, so that no partial file is ever left."""
    target = Path(path)
    partial = target.with_name(f".wedgekit-{os.urandom(6).hex()}.part")
    try:
        try:
            partial.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written: {error.strerror}. Close it in other programs, or choose another place."
        ) from None
