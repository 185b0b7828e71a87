"""The encoding of stdout and stderr."""

import codecs
import io
import os
import sys
import unicodedata

_STAND_INS = dict(
    zip("αβγδεζηθκλμνξπρστφχψωΔΣ≤≥−–—×·…→≈", "abgdezhtklunxprstfcywDS<>---x*.>~", strict=True)
)


def set_up_streams() -> None:
    """A file or a pipe gets UTF-8, unless ``PYTHONIOENCODING`` names another encoding."""
    codecs.register_error("studwise-stand-in", _stand_ins)
    is_chosen = bool(os.environ.get("PYTHONIOENCODING", "").partition(":")[0])
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if is_chosen or stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="studwise-stand-in")


def _stand_ins(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


def _stand_in(character: str) -> str:
    """ASCII text of the same width, so that a table keeps its alignment.

    >>> [_stand_in(character) for character in "κ²ř柱"]
    ['k', '2', 'r', '??']
    """
    from rich.cells import cell_len

    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    text, width = _STAND_INS.get(character, plain), cell_len(character)
    return text if len(text) == width else "?" * width
