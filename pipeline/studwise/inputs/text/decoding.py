"""Reads a user's file as text, however it was saved."""

import codecs
import os
import re
from pathlib import Path
from typing import NamedTuple

from studwise.confinement import permitted
from studwise.errors import Place, quoted, refuse

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


# Signs in units and sizes, such as ² and Ø. They do not show which code page a file has.
_UNIT_SIGNS = re.compile(
    rb"(?<=[m/\]0-9 ])[\xb2\xb3](?![A-Za-z\x80-\xff])|"
    rb"(?<![\x80-\xff])[\xb0\xd7\xa0](?![\x80-\xff])|\xd8(?= ?[0-9])"
)
_THREE_NON_ASCII = re.compile(rb"[\x80-\xff]{3}")
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949)]
_CODE_PAGES += ["gb18030", "big5", "koi8-r", "mac-roman"]


class Text(NamedTuple):
    text: str
    encoding_guess: str
    """A warning if the encoding was guessed, or else empty."""


def encoding_warnings(guess: str, fix: str = "save it as UTF-8", prefix: str = "") -> list[str]:
    """The warning about a guessed encoding, with its fix. Empty if nothing was guessed."""
    return [f"{prefix}{guess}; if that is wrong, {fix}"] if guess else []


def read_bytes(path: Path, limit: int) -> bytes:
    place = Place(str(permitted(path)))
    try:
        with path.open("rb") as file:
            length = os.fstat(file.fileno()).st_size
            data = b"" if length > limit else file.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise refuse(f"cannot read the file: {reason}", "check its path", place=place) from None
    if max(len(data), length) > limit:
        size = f"{limit >> 20} MiB" if limit >> 20 else f"{limit >> 10} KiB"
        cause = f"the file is larger than the limit of {size}"
        raise refuse(cause, "check that this is the right file, or split it", place=place)
    return data


def read_text(path: Path, limit: int, encoding: str | None = None) -> Text:
    return decoded(read_bytes(path, limit), Place(str(path)), encoding)


def decoded(data: bytes, place: Place, encoding: str | None = None) -> Text:
    """The text, with ``\\n`` line ends. A byte-order mark overrides ``encoding``."""
    known_encoding = next(
        (name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), encoding
    )
    if not known_encoding and b"\0" in data[:64]:
        known_encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    text, encoding_guess = _decode(data, known_encoding or "utf-8"), ""
    if text is None and encoding:
        cause = f"the file cannot be read with the encoding {quoted(encoding)}"
        raise refuse(cause, "give another encoding", place=place)
    if text is None and not known_encoding:
        text, encoding_guess = _guess_encoding(data)
    if text is None or "\0" in text:
        raise refuse("this is not a text file", "save it as UTF-8 text", place=place)
    return Text(
        text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a"),
        encoding_guess,
    )


def _decode(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None
    except LookupError:
        fix = "name it like cp1251, gbk, shift_jis or utf-8"
        raise refuse(f"unknown encoding {quoted(encoding)}", fix, "--encoding") from None


def _guess_encoding(data: bytes) -> tuple[str, str]:
    """The text and a warning. A few words cannot prove a code page, so each guess warns."""
    import chardet

    western = _decode(data, "cp1252") or data.decode("latin-1")
    lines = [
        line for line in data[: 2**22].splitlines() if not _UNIT_SIGNS.sub(b"", line).isascii()
    ]
    if not lines and len(data) < 2**22:
        return western, ""
    sample = b"\n".join(lines[:2000])
    detected = chardet.detect(sample, include_encodings=_CODE_PAGES, no_match_encoding="cp1252")
    name = detected["encoding"] or "cp1252"
    if detected["confidence"] < 0.01 and not _THREE_NON_ASCII.search(sample):
        name = "cp1252"
    if (text := _decode(data, name)) is None:
        name, text = "cp1252", western
    word = re.search(r"[^\s,;|\"]*[^\x00-\x7f°²³×Ø\xa0][^\n,;|\"]*", text)
    example = f", which gives the text {quoted(word[0])}" if word else ""
    return text, f"the file is not UTF-8, and is read as {name}{example}"
