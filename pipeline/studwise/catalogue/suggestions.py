"""Names that a form can offer. The readers take many more."""

from studwise.catalogue.connectors import channels
from studwise.catalogue.materials import grades
from studwise.catalogue.open_sections import rolled
from studwise.catalogue.us_tubes import pipes

_EXAMPLES = {
    "encasement": ["partial", "420x420 mm", "500x500 mm", "600x600 mm", "24x24 in"],
    "bars": ["4x20 mm", "8x20 mm", "8x25 mm", "4x32 + 8x20 mm", "4 #8", "8 #8"],
    "stud": [
        *("13x50 mm", "16x75 mm", "19x60 mm", "19x80 mm", "19x100 mm", "22x90 mm", "22x125 mm"),
        *("25x100 mm", "1/2 x 2 1/2 in", "5/8 x 3 1/2 in", "3/4 x 4 in", "7/8 x 4 1/2 in"),
    ],
}
# A tube or a welded section is named by its sizes, so these just show the form.
_BY_SIZES = [
    *("CHS 406.4x10", "SHS 200x6.3", "RHS 400x250x15", "BOX 400x300x12", "I 400x300x12x20"),
    *("H 400x400x13x21", "HSS10X6X3/8", "HSS10.000X0.375"),
]


def suggestions(quantity: str) -> list[str]:
    steels, concretes = grades()
    match quantity:
        case "section":
            return [*dict.fromkeys(x.name for x in rolled().values()), *_BY_SIZES, *pipes()]
        case "steel":
            return steels
        case "concrete":
            return [*concretes, "4 ksi", "5 ksi", "6 ksi", "8 ksi"]
        case "channel":
            return list(channels())
    return _EXAMPLES.get(quantity, [])
