"""The README of a result folder, made from its manifest.

Users may edit it, so the manifest has no checksum of it. Its own last line has one, which shows an
edit. An edited README is left alone, and studwise writes its own under another name.
"""

from collections.abc import Iterator
from textwrap import indent
from typing import Any

from studwise import disk
from studwise.inputs.study.resolved import Study
from studwise.markup import markdown_text
from studwise.storage.folder import Folder
from studwise.sweep.conditions import conditions
from studwise.sweep.store.arrays import statistic_attributes
from studwise.sweep.store.folder import CHARTS, EXPLORER, FILES, MANIFEST, TABLES, data_names
from studwise.sweep.store.manifest import Manifest

NAMES = ("README.md", "README.studwise.md")
_MOST_LISTED = 8
_METHOD = (
    "B. Grzeszykowski, M. J. Lewandowski-Szewczyk and M. Niedośpiał, “Load introduction to "
    "composite columns revisited—Significance of force allocation and shear connection stiffness”, "
    "*Engineering Structures*"
)


def _checksum_line(body: bytes) -> bytes:
    return f"<!-- Rewritten by studwise unless it is edited: {disk.checksum(body)} -->\n".encode()


def _is_ours(folder: Folder, name: str) -> bool:
    body, mark, rest = (folder.read(name) or b"").rpartition(b"<!--")
    return mark + rest == _checksum_line(body)


def remarks(folder: Folder) -> list[str]:
    """Damage and an edit look the same, so neither is reported as a fault."""
    if any(_is_ours(folder, name) for name in NAMES):
        return []
    present = folder.existing(NAMES)
    state = "is edited or damaged" if NAMES[0] in present else "is absent"
    fix = "`studwise chart` writes one from the manifest"
    if len(present) == len(NAMES):
        fix += f" once {NAMES[-1]} is moved away"
    return [f"{NAMES[0]} {state}. {fix}."]


def remove(folder: Folder) -> None:
    folder.remove([name for name in NAMES if _is_ours(folder, name)])


def write(folder: Folder, manifest: Manifest) -> None:
    body = "\n".join(_lines(manifest)).encode() + b"\n\n"
    for name in NAMES:
        if _is_ours(folder, name) or not folder.exists(name):
            folder.put(name, body + _checksum_line(body))
            return


def _text(value: Any) -> str:
    """Escaped, so that a user's text is not read as Markdown."""
    if isinstance(value, str):
        return markdown_text(value[:200])
    return f"{value:.10g}"


def _lines(manifest: Manifest) -> Iterator[str]:
    study = Study.from_json(manifest["study"])
    table, version = study.table, manifest["versions"]["studwise"]

    def row(name: str, last: str) -> str:
        about = table[name].attributes
        meaning, unit = _text(about["long_name"]), about.get("units", "")
        return f"| {_text(name)} | {meaning} | {unit} | {last} |"

    def setting(name: str, value: Any) -> str:
        unit = table[name].attributes.get("units", "1")
        return f"`{name}` = {_text(value)}" + ("" if unit == "1" else f" {unit}")

    def settings(values: dict[str, Any]) -> str:
        return ", ".join(map(setting, values, values.values())) or "none"

    yield f"# {_text(study.title) or 'Results of a study'}\n"
    yield (
        f"{manifest['points']:,} points of the model `{study.model}`, by studwise {version} "
        f"(model version {manifest['model_version']}, format {manifest['format_version']}). "
        f"The study's hash is `{manifest['hash']}`.\n"
    )
    yield "| axis | meaning | unit | values |\n|---|---|---|---|"
    for name, values in (study.axes | study.stored_axes).items():
        texts = list(map(_text, values[: _MOST_LISTED + 1].tolist()))
        span = f"{values.size:,} from {texts[0]} to {_text(values[-1].item())}"
        sets = f"; sets {', '.join(study.linked[name])}" if name in study.linked else ""
        listed = (span if values.size > _MOST_LISTED else ", ".join(texts)) + sets
        yield row(name, f"{listed}; reduced, not stored" if name in study.over else listed)
    yield "\n| output | meaning | unit | varies along |\n|---|---|---|---|"
    for name in study.stored:
        yield row(name, _text(", ".join(manifest.get("spans", {}).get(name, ()))))
    if study.where:
        yield f"\nThe reduced outputs and their flags count the points where {_text(study.where)}."
    for name in study.stored:
        if error := statistic_attributes(study, name).get("relative_error"):
            yield f"\nThe relative error of `{name}` is at most {error:.3g}."
    for name, dimension in study.dimensions.items():
        yield f"\nIn a table, `{name}` has one column for each entry of `{dimension.name}`."
    holding = conditions(study, manifest, study.stored)
    assumed = manifest["defaults"] | holding.assumed
    yield f"\nFixed: {settings(study.fixed)}.\n\nAssumed: {settings(assumed)}.\n"
    if holding.varying_defaults:
        names = ", ".join(f"`{name}`" for name in holding.varying_defaults)
        yield f"Assumed too, with values that depend on an axis: {names}.\n"
    for name, definition in study.define.items():
        # Indented, it is a block of code, so none of it is read as Markdown.
        yield f"`{name}` is defined, in N, mm and MPa, as\n"
        yield indent(definition.formula, 4 * " ") + "\n"
    yield "## Flags\n"
    raised = {name: flag for name, flag in manifest["flags"].items() if flag["points"]}
    yield (
        "`flags` is a bit field that marks points outside a formula's range or a code's scope. "
        f"Flags checked: {len(manifest['flags'])}; raised: {len(raised)}. "
        "A missing value is NaN, or null in Parquet."
    )
    if raised:
        yield "\n| flag | mask | points | meaning |\n|---|---|---|---|"
    for name, flag in raised.items():
        yield f"| `{name}` | {flag['mask']} | {flag['points']:,} | {_text(flag['meaning'])} |"
    files = ", ".join(f"`{name}`" for name in data_names(manifest["study"]))
    yield f"\n## Opening it\n\nThe data is in {files}."
    yield "The units above hold for all but CSV and XLSX,"
    yield f"whose headers name theirs. `{EXPLORER}` shows it in a browser"
    ending = f"and `{CHARTS}/` in print" if study.charts else "offline"
    tables = f" `{TABLES}/` has rounded tables for a document." if study.tables else ""
    yield f"{ending}.{tables} In this folder:\n"
    yield f'```python\nimport xarray\n\ngrid = xarray.open_zarr("{FILES["zarr"]}")\n```\n'
    yield f"## Checking it, and running it again\n\n`{MANIFEST}` holds the whole study.\n"
    yield f"```sh\nstudwise check .\nstudwise run {MANIFEST} -o ../again\n```\n"
    yield f"## Citing it\n\nName studwise {version}, the model version and the hash."
    yield f"The Stiffness Method is that of {_METHOD}."
