"""Steel and concrete grades."""

import math
import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence

import numpy as np

from studwise.arrays import Array, Floats
from studwise.catalogue.lookup import each
from studwise.errors import InputError, quoted, refuse
from studwise.notation import measure, tidy
from studwise.units import KSI, STRESS

THICKEST = 150
"""The plate thickness in mm up to which every grade's yield strength is known."""
# Yield strength in MPa up to 40, 80, 100 and 150 mm. The first two columns are EN 1993-1-1,
# Table 3.1, which ends at 80 mm; the others are the least values of EN 10025-2 and -3.
_EUROPEAN = {
    "S235": (235, 215, 215, 195),
    "S275": (275, 255, 235, 225),
    "S355": (355, 335, 315, 295),
    "S420": (420, 390, 360, 340),
    "S450": (440, 410, 380, 380),
    "S460": (460, 430, 400, 380),
}
# Up to 50, 100 and 150 mm: the quenched and tempered plates of EN 10025-6.
_QUENCHED = {
    "S500": (500, 480, 440),
    "S550": (550, 530, 490),
    "S620": (620, 580, 560),
    "S690": (690, 650, 630),
}
# Up to 16, 40, 63, 80, 100 and 150 mm: GB/T 700, and GB/T 1591 in the lower of its editions.
_CHINESE = {
    "Q235": (235, 225, 215, 215, 215, 195),
    "Q345": (345, 335, 325, 315, 305, 285),
    "Q355": (355, 345, 335, 325, 315, 295),
    "Q390": (390, 370, 350, 330, 330, 310),
    "Q420": (420, 400, 380, 360, 360, 340),
    "Q460": (460, 440, 420, 400, 400, 380),
}
_KSI = {
    "A36": 36, "A992": 50, "A588": 50, "A1085": 50, "A53 Gr. B": 35,
    "A500 Gr. B": 46, "A500 Gr. C": 50,
    "A500 Gr. B42": 42, "A500 Gr. B46": 46, "A500 Gr. C46": 46, "A500 Gr. C50": 50,
    **{f"A572 Gr. {grade}": grade for grade in (42, 50, 55, 60, 65)},
    **{f"A913 Gr. {grade}": grade for grade in (50, 60, 65, 70)},
}  # fmt: skip
# The thicknesses after which the strength of some grade falls.
_STEPS = (16, 40, 50, 63, 80, 100, THICKEST)
_TABLES: dict[tuple[int, ...], Mapping[str, Sequence[float]]] = {
    (40, 80, 100, THICKEST): _EUROPEAN,
    (50, 100, THICKEST): _QUENCHED,
    (16, 40, 63, 80, 100, THICKEST): _CHINESE,
    (THICKEST,): {name: (ksi * KSI,) for name, ksi in _KSI.items()},
}
_STEELS = {
    name: tuple(float(row[bisect_left(limits, step)]) for step in _STEPS)
    for limits, grades in _TABLES.items()
    for name, row in grades.items()
}
# The classes of EN 1992-1-1, Tables 3.1 and 11.3.1, with C28/35 and C32/40 of BS 8500.
_CONCRETES = """
    C12/15 C16/20 C20/25 C25/30 C28/35 C30/37 C32/40 C35/45 C40/50 C45/55 C50/60 C55/67 C60/75
    C70/85 C80/95 C90/105 LC12/13 LC16/18 LC20/22 LC25/28 LC30/33 LC35/38 LC40/44 LC45/50 LC50/55
    LC55/60 LC60/66 LC70/77 LC80/88
""".split()  # noqa: SIM905
# What EN 206 writes after the class: exposure, consistence, chlorides, aggregate and density.
_OTHER_CLASSES = (
    r"X0|X[CDSFAM] ?[1-4][A-Z]?|[SFV][1-6]|S[FR][1-3]|W[OFA]|CL ?[01][.,]\d+"
    r"|D ?(?:MAX)? ?=? ?\d+(?:[.,]\d)?(?: ?MM)?|\([A-Z]{1,2}\)"
)
_STRESS_UNIT = r"(?:PA|PSI|KSI|[MN]\^?[2²])$"
# The words that drawings and programs put beside a grade. A word that changes the material, such as
# "lightweight" or "stainless", is not among them.
_STEEL_WORDS = (
    "(?:STRUCTURAL )?STEEL|(?:BAU)?STAHL|ACIER|ACERO|ACCIAIO|A[CÇ]O|STAAL|ST[AÅ]L|OCEL|TERÄS|ÇELIK"
    "|СТАЛЬ"
)
_CONCRETE_WORDS = (
    "CONCRET[EO]|CONC|(?:NORMAL)?B[EÉ]TON[GI]?|BET[AÃ]O|HORMIG[OÓ]N|CALCESTRUZZO|CLS|БЕТОН"
)
_GRADE_WORDS = "GRADE|(?:STRENGTH )?CLASSE?|KLASSE|CLASE|G[UÜ]TE|SORTE"


def grades() -> tuple[list[str], list[str]]:
    """The listed steels and concretes."""
    return list(_STEELS), list(_CONCRETES)


def _without_words(text: str, material_words: str) -> str:
    """``text`` in capitals, without the material's name before or after the grade."""
    written = tidy(text).upper()
    words = rf"(?:(?:{material_words})[ _-]?(?:{_GRADE_WORDS})?|{_GRADE_WORDS})"
    written = re.sub(rf"^{words}[ _:.,-]*(?=.)", "", written)
    return re.sub(rf"(?<=.)[ _,-]+\(?(?:{material_words})\)?$", "", written)


def steel_name(text: str) -> str:
    """The grade without its quality letters, or a yield strength.

    >>> [steel_name(text) for text in ("s 355 J2+N", "A992Fy50", "ASTM A500 Grade C", "Q355B")]
    ['S355', 'A992', 'A500 Gr. C', 'Q355']
    >>> [steel_name(text) for text in ("fy = 355 N/mm²", "50ksi")]
    ['355 MPa', '50 ksi']
    """
    written = _without_words(text, _STEEL_WORDS)
    if strength := re.fullmatch(rf"(?:F_?YK? ?[=:]? ?)?([0-9.].*{_STRESS_UNIT})", written):
        fy = _stress(strength[1])
        if not 100 <= fy <= 1500:
            raise _out_of_range(text, "yield", "100 to 1500 MPa (15 to 215 ksi)")
        return f"{fy / KSI:.10g} ksi" if written.endswith("SI") else f"{fy:.10g} MPa"
    name = re.sub("[ _,-]|^ASTM", "", written)
    name = re.sub(r"^(S[2-4]\d\d)(J[R02]|K2|[NM]L?|QL?1?)?[HW]?(\+(AR|N|M))?$", r"\1", name)
    name = re.sub(r"^(S[56]\d\d)QL?1?H?$", r"\1", name)
    name = re.sub(r"^(Q\d{3})[A-E]$", r"\1", name)
    name = re.sub(r"^A992(FY|GRADE|GR\.?)?50$", "A992", name)
    name = re.sub(r"^(A500|A53|A572|A913)(?:FY|GRADE|GR\.?)?(.+)$", r"\1 Gr. \2", name)
    # AISC 360 admits no other grade of A53.
    name = "A53 Gr. B" if name == "A53" else name
    if name not in _STEELS:
        raise _unknown_steel(text, name)
    return name


def _out_of_range(text: str, kind: str, limits: str) -> InputError:
    cause = f"{quoted(text)} is outside the range of {kind} strengths, {limits}"
    return refuse(cause, "check the number and its unit")


def _unknown_steel(text: str, name: str) -> InputError:
    """Suggests only grades with the same number, because a similar name has another strength."""
    fix = "give its yield strength with a unit, like 355 MPa or 50 ksi"
    if grades := [known for known in _STEELS if known.startswith(f"{name} Gr. ")]:
        return refuse(f"{quoted(text)} has several grades", f"write one of {', '.join(grades)}")
    if (stem := re.match(r"S[2-4]\d\d(?!\d)", name)) and stem[0] in _STEELS:
        fix = f"did you mean {stem[0]}? If not, {fix}"
    return refuse(f"unknown steel {quoted(text)}", fix)


def _stress(written: str) -> float:
    return float(measure(written, STRESS, "." if written.endswith("PSI") else None))


def _by_thickness(steel: str) -> tuple[float, ...]:
    return _STEELS.get(steel) or (_stress(steel),) * len(_STEPS)


def yield_strength(steel: Array, t_max: Floats) -> Floats:
    """The grade's yield strength for the thickest plate."""
    by_thickness = each(_by_thickness, steel)
    return np.select(
        [t_max <= limit for limit in _STEPS[:-1]],
        list(np.moveaxis(by_thickness[..., :-1], -1, 0)),
        by_thickness[..., -1],
    )


def is_too_thick(steel: Array, t_max: Floats) -> Floats:
    """Whether the plate is thicker than the grade's table covers. False for a stated strength."""
    return np.isin(steel, list(_STEELS)) & (t_max > THICKEST)


def is_in_neither_code(steel: Array) -> Floats:
    return np.isin(steel, [*_QUENCHED, *_CHINESE])


def is_round_A500(steel: Array, shape: Array) -> Floats:
    """Whether the strength depends on the edition of ASTM A500."""
    return np.isin(steel, ["A500 Gr. B", "A500 Gr. C"]) & (shape == "round")


def concrete_name(text: str) -> str:
    """A class as EN 206 writes it, or a cylinder strength in MPa or psi.

    >>> [concrete_name(text) for text in ("c 35/45", "4000Psi", "f'c=5 ksi", "C30/37 XC4 XF1")]
    ['C35/45', '4000 psi', '5000 psi', 'C30/37']
    """
    written = _without_words(text, _CONCRETE_WORDS)
    fix = "give its cylinder strength with a unit, like 30 MPa or 4000 psi"
    symbol = r"(?:F'?_?CK?'? ?[=:]? ?)?"
    if strength := re.fullmatch(rf"{symbol}([0-9.+].*{_STRESS_UNIT})", written):
        fck = _stress(strength[1])
        if written.endswith("SI"):
            if not 1000 <= (psi := fck / KSI * 1000) <= 30_000:
                raise _out_of_range(text, "concrete", "1000 to 30000 psi")
            return f"{psi:.10g} psi"
        if not 7 <= fck <= 200:
            raise _out_of_range(text, "concrete", "7 to 200 MPa")
        return f"{fck:.10g} MPa"
    bare = re.sub(rf"(?<![A-Z])(?:{_OTHER_CLASSES})(?![0-9])", "", written).rstrip(" ,;/+()_-")
    name = re.sub("[-_]", "/", bare.replace(" ", ""))
    if name in _CONCRETES:
        return name
    if single := re.fullmatch(r"L?C/?(\d{2,3})(?:MPA)?", name):
        raise refuse(
            f"{quoted(text)} is ambiguous: {single[1]} MPa is a cube strength in China, and a "
            "cylinder strength elsewhere",
            "write the class with both strengths (cylinder/cube), or the cylinder strength in MPa",
        )
    raise refuse(f"unknown concrete {quoted(text)}", f"name a class of EN 206, or {fix}")


def strengths(concrete: str) -> tuple[float, float]:
    """The cylinder and the cube strength. The second is NaN unless the concrete is a class."""
    if concrete.endswith(("psi", "MPa")):
        return float(measure(concrete, STRESS)), math.nan
    cylinder, cube = concrete.lstrip("LC").split("/")
    return float(cylinder), float(cube)
