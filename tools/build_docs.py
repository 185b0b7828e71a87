"""Rewrite the files that are made from the product: python tools/build_docs.py"""

import json
import sys
from itertools import groupby
from pathlib import Path

from studwise.engine.table import Quantity
from studwise.engine.values import shown
from studwise.inputs import schemas
from studwise.inputs.study.definitions import NO_VALUE
from studwise.registry import MODELS, TOPICS
from studwise.report.terminal.comparisons import tally, verification
from studwise.report.terminal.quantities import describe
from studwise.validation.published import recompute

ROOT = Path(__file__).parents[1]
COLUMN_ROWS = [row for rows in TOPICS["column"].values() for row in rows]
MARK = "<!-- Below this line, tools/build_docs.py writes. -->\n"


def markdown(lines):
    header, *rows = (f"| {' | '.join(str(c).replace('|', '/') for c in line)} |" for line in lines)
    return "\n".join([header, "|---" * len(lines[0]) + "|", *rows]) + "\n"


def validation():
    values = recompute()
    yield f"Of {len(values)} values: {tally(values)}.\n"
    for source, group in groupby(values, lambda value: value["source"]):
        of_source = list(group)
        yield f"## {source}\n"
        yield from dict.fromkeys(
            f"{v['status'].capitalize()}: {v['note']}\n" for v in of_source if v["note"]
        )
        yield markdown(verification(of_source))


def usual_range(quantity):
    return " to ".join(shown(quantity, limit) for limit in quantity.usual or ())


def quantity_line(quantity):
    default, meaning = describe(quantity)
    name, unit = f"`{quantity.name}`", quantity.kind.si
    return [name, unit, default, usual_range(quantity), meaning, quantity.sources]


def quantities():
    header = ["name", "unit", "default", "usual range", "meaning", "source"]
    listed = list(COLUMN_ROWS)
    for model, topics in TOPICS.items():
        for topic, rows in topics.items():
            # The other models take some rows from earlier ones, which are listed there.
            new_rows = [row for row in rows if model == "column" or row not in listed]
            listed += new_rows
            lines = [quantity_line(row) for row in new_rows if isinstance(row, Quantity)]
            if lines:
                yield f"## `{model}`: {topic}\n"
                yield markdown([header, *lines])
    yield "## Flags\n"
    flags = {flag.name: flag for table in MODELS.values() for flag in table.flags}
    flags = [*flags.values(), NO_VALUE]
    lines = (
        [flag.bit, f"`{flag.name}`", flag.meaning, "missing" if flag.fix else ""] for flag in flags
    )
    yield markdown([["bit", "name", "meaning", "results"], *lines])


def page(name, parts):
    written = (ROOT / "docs" / name).read_text("utf-8").partition(MARK)[0]
    return ROOT / "docs" / name, "\n".join([written + MARK, *parts])


def files():
    yield page("validation.md", validation())
    yield page("quantities.md", quantities())
    for name in ("column", "study", "specimen"):
        schema = getattr(schemas, name)()
        yield ROOT / f"schemas/{name}.json", json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    for path, text in files():
        if "--check" not in sys.argv:
            path.write_text(text, "utf-8", newline="\n")
        elif path.read_text("utf-8") != text:
            sys.exit(f"{path} is out of date: run python tools/build_docs.py")
