"""Finds a font for the letters that Matplotlib's own lack, such as Chinese ones."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from studwise.errors import quoted

FAMILIES = ["STIXGeneral", "DejaVu Sans"]
MISSING_LETTER = "Glyph .* missing|Matplotlib currently does not"
"""The start of Matplotlib's warnings about one."""
_FORMULA = re.compile(r"(?<!\\)\$")


@cache
def _letters(file: str) -> frozenset[str]:
    try:
        return frozenset(map(chr, font_manager.get_font(file).get_charmap()))
    except (OSError, RuntimeError):
        return frozenset()


def lacking(text: str) -> set[str]:
    """The letters that Matplotlib's own fonts do not have."""
    absent = {letter for letter in text if not letter.isascii()}
    for family in FAMILIES if absent else ():
        absent -= _letters(font_manager.findfont(font_manager.FontProperties(family=[family])))
    return absent


@contextmanager
def with_fallbacks(figure: Figure, name: str) -> Iterator[None]:
    """Give each text the installed fonts that it needs, and say which letters remain boxes."""
    boxes: set[str] = set()
    for text in figure.findobj(Text):
        absent, families = lacking(text.get_text()), list(FAMILIES)
        for font in (
            sorted(font_manager.fontManager.ttflist, key=lambda x: x.name) if absent else ()
        ):
            usable = font.style == "normal" and "Last Resort" not in font.name
            if absent and usable and (covered := absent & _letters(font.fname)):
                absent -= covered
                text.set_fontfamily(families := [*families, font.name])
        # A line with a formula is set in the formula's fonts alone.
        lines = filter(_FORMULA.search, text.get_text().splitlines())
        boxes |= absent.union(*map(lacking, lines))
    if boxes:
        warnings.warn(
            f"{name}: {quoted(''.join(sorted(boxes)))} is drawn as boxes; install a font that has "
            "it, such as Noto Sans CJK, and keep it out of lines that have a symbol",
            stacklevel=2,
        )
    log = logging.getLogger("matplotlib")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", MISSING_LETTER)
            yield
    finally:
        log.setLevel(level)
