"""Escapes a user's text for Markdown and LaTeX, so that it stays text."""

import re
import unicodedata

_LATEX = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After the end of a row, a bare [ or * would be read as an option of it.
    **{letter: f"{{{letter}}}" for letter in "[]*"},
}
_MATH_SIGNS = {"≥": r"\geq", "≤": r"\leq", "−": "-", "→": r"\rightarrow", "∞": r"\infty"}
_MATH_SIGNS |= {"≈": r"\approx", "≠": r"\neq", "√": r"\surd", "⁴": "{}^4", "ς": r"\varsigma"}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_<>\[\]|&#~$])", r"\\\1", text)


def latex_text(text: str) -> str:
    """Greek letters and signs become commands, because pdfLaTeX cannot read them."""
    return "".join(map(_latex_letter, text))


def _latex_letter(letter: str) -> str:
    if letter in _GREEK:
        name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        return rf"\ensuremath{{\{name.title() if letter.isupper() else name}}}"
    if letter in _MATH_SIGNS:
        return rf"\ensuremath{{{_MATH_SIGNS[letter]}}}"
    return _LATEX.get(letter, letter)
