"""The command line. Each command imports what it needs, so that ``--help`` is instant."""

import gc
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from studwise import __version__, interrupts
from studwise.errors import InputError, RangeWarning
from studwise.report.terminal.encoding import set_up_streams

if TYPE_CHECKING:
    from studwise.api.results import ColumnResult
    from studwise.units import System

app = typer.Typer(
    help="Load introduction in composite columns by the Stiffness Method.\n\n"
    "Exit status: 0 done; 1 a check fails; 2 bad input; 3 a system error, such as a full disk; "
    "130 Ctrl-C.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _local_path(name: str) -> Path:
    """It gets the text as it was typed: a ``Path`` would merge the slashes of an address."""
    from studwise.disk import user_path

    try:
        return user_path(name)
    except InputError as error:
        raise typer.BadParameter(str(error)) from None


_MOST_ERRORS = 20
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document, in N, mm and MPa.")]
Column = Annotated[Path, typer.Argument(help="A column file.")]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="DIR", parser=_local_path, help="Write the results here."
    ),
]
Results = Annotated[str, typer.Argument(help="A folder that `run` wrote, or its address.")]
StoredUnits = Annotated[
    Literal["si", "us"] | None, typer.Option(case_sensitive=False, help="Default: as in the run.")
]
Nonlinear = Annotated[
    bool, typer.Option("--nonlinear", help="Also check κ with nonlinear materials.")
]
Full = Annotated[
    bool, typer.Option("--full", help="Print every check and quantity; sheets show every step.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Change an input of the file: H='3.6 m'."),
]
Seed = Annotated[int, typer.Option(metavar="N", min=0, help="The seed of the search.")]
Workers = Annotated[int | None, typer.Option(metavar="N", min=1, help="Default: all cores.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use a running Dask cluster.")
]
Site = Annotated[
    Path | None, typer.Option(metavar="SITE", help="Start batch jobs as this file says.")
]
Units = Annotated[
    Literal["si", "us"],
    typer.Option(
        case_sensitive=False, help="The units of text and charts: kN and m, or kip and ft."
    ),
]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"studwise {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_print_version)
    ] = False,
) -> None:
    pass


@app.command("app")
def browser_app(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="Default: any free port.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the address, and open no browser.")
    ] = False,
) -> None:
    """Open studwise in the browser, on this computer and offline, until Ctrl-C."""
    from studwise.app.server import serve

    serve(port, open_browser=not no_browser)


@app.command()
def run(
    study: Annotated[str, typer.Argument(help="A study file, or the manifest.json of results.")],
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="DIR",
            help="A folder, or an address like s3://bucket/prefix. Default: results/<file stem>.",
        ),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    cluster: Site = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Estimate disk and time.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace results.")] = False,
    extend: Annotated[
        bool, typer.Option("--extend", help="Add axis values or outputs to results.")
    ] = False,
    units: Units = "si",
    settings: Settings = None,
) -> None:
    """Run or resume a study, store its results and draw its charts."""
    started = time.perf_counter()
    from studwise.api import studies
    from studwise.report.terminal import console
    from studwise.report.terminal.runs import print_estimate, print_run

    prepared = studies.prepare(
        study,
        output,
        workers,
        scheduler,
        cluster,
        overwrite,
        extend,
        units,
        _notify,
        settings or (),
    )
    console.print_warnings(prepared.study.warnings)
    if dry_run:
        for estimate in prepared.dry_run():
            print_estimate(estimate)
        return None
    try:
        with console.progress_bar("chunks") as progress:
            finished = prepared.execute(progress)
    except (KeyboardInterrupt, SystemExit, OSError):
        _notify("The same command resumes this run, without --overwrite.")
        raise
    return print_run(finished, time.perf_counter() - started)


@app.command()
def check(folder: Results) -> None:
    """Read all that a run stored, and name what is missing or damaged."""
    from studwise.api import studies
    from studwise.report.terminal.runs import print_findings

    print_findings(findings := studies.check(folder))
    raise typer.Exit(bool(findings.faults))


@app.command()
def export(
    folder: Results,
    formats: Annotated[list[str], typer.Argument(help="Any of parquet, netcdf, csv and xlsx.")],
    units: StoredUnits = None,
) -> None:
    """Write stored results in further formats, computing nothing."""
    from studwise.api import studies

    print(*studies.export(folder, formats, units), sep="\n")


@app.command()
def chart(folder: Results, units: StoredUnits = None) -> None:
    """Draw the charts, tables and explorer of stored results again, computing nothing."""
    from studwise.api import studies

    print(*studies.chart(folder, units), sep="\n")


@app.command()
def design(
    column: Column,
    as_json: Json = False,
    output: Output = None,
    units: Units = "si",
    nonlinear: Nonlinear = False,
    full: Full = False,
    settings: Settings = None,
) -> None:
    """Design a column by strength and by stiffness, and check it."""
    from studwise.api import columns

    result = columns.design_column(column, output, units, full, _overrides(settings, nonlinear))
    _print_column(result, as_json, units, full)
    raise typer.Exit(0 if result.passes else 1)


@app.command()
def optimise(
    column: Column,
    as_json: Json = False,
    output: Output = None,
    seed: Seed = 0,
    units: Units = "si",
    tradeoff: Annotated[
        bool, typer.Option("--tradeoff", help="Add the fewest studs for each κ.")
    ] = False,
    nonlinear: Nonlinear = False,
    full: Full = False,
    settings: Settings = None,
) -> None:
    """Find the buildable layout with the fewest studs."""
    from studwise.api import columns
    from studwise.report.terminal import console

    def show_first(result: "ColumnResult") -> None:
        """After Ctrl-C, the time may not suffice for the papers."""
        _print_column(result, as_json, units, full, tradeoff)

    options = columns.Options(seed, units, tradeoff, full, console.search_progress())
    overrides = _overrides(settings, nonlinear)
    result = columns.solve_column(column, output, options, overrides, show_first)
    if columns.was_interrupted(result):
        console.print_files(result.files, stderr=as_json)
        raise typer.Exit(interrupts.STATUS)
    _print_column(result, as_json, units, full, tradeoff)
    raise typer.Exit(0 if result.passes else 1)


app.command("optimize", hidden=True)(optimise)


@app.command()
def schedule(
    table: Annotated[
        list[Path],
        typer.Argument(help="A CSV or XLSX table, or the files of an analysis program's export."),
    ],
    defaults: Annotated[
        Path | None,
        typer.Option(metavar="COLUMN", help="A column file with what the table leaves out."),
    ] = None,
    as_json: Json = False,
    output: Output = None,
    case: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="An export's load case, or a sum: '1.35*Dead+1.5*Live'."),
    ] = None,
    mapped: Annotated[
        list[str] | None,
        typer.Option(
            "--map",
            metavar="NAME=MEANING",
            help="The input for a table's header, or the section or grade for an export's name.",
        ),
    ] = None,
    loads: Annotated[
        Literal["floor", "cumulative"] | None,
        typer.Option(help="Whether a hand-made table has each floor's load or the column's total."),
    ] = None,
    permanent: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A load case or a column that is permanent load."),
    ] = None,
    table_units: Annotated[
        str | None,
        typer.Option(metavar="UNITS", help="The units of a table that states none: 'tonf, m'."),
    ] = None,
    top_unknown: Annotated[
        bool, typer.Option("--top-unknown", help="The building goes on above the export.")
    ] = False,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The encoding of a CSV file, such as cp1251.")
    ] = None,
    continuous: Annotated[
        bool, typer.Option("--continuous", help="Solve the storeys of each stack as one column.")
    ] = False,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    cluster: Site = None,
    units: Units = "si",
    full: Full = False,
    types: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Use at most N types of layout.")
    ] = None,
    tradeoff: Annotated[
        bool, typer.Option("--tradeoff", help="Add the fewest studs for each number of types.")
    ] = False,
) -> None:
    """Optimise every column of a table."""
    from studwise.api import schedules
    from studwise.api.where import where
    from studwise.inputs.load_options import LoadOptions
    from studwise.report.causes import warning_lines
    from studwise.report.terminal import console
    from studwise.report.terminal.columns import print_schedule
    from studwise.report.terminal.groupings import print_grouping
    from studwise.report.terminal.revisions import print_changes

    with console.progress_bar("distinct columns") as progress:
        options = schedules.Options(
            case or [],
            _meanings(mapped),
            seed,
            where(workers, scheduler, cluster, None, _notify),
            units,
            continuous,
            encoding,
            progress,
            full,
            types,
            tradeoff,
            LoadOptions(loads, permanent or [], table_units, top_unknown),
        )
        result = schedules.solve_schedule(table, defaults, output, options, {})
    errors = result.errors
    for error in errors[:_MOST_ERRORS]:
        _notify(error)
    if len(errors) > _MOST_ERRORS:
        _notify(f"and {len(errors) - _MOST_ERRORS} more columns cannot be read")

    def print_building() -> None:
        print_grouping(result.grouping, result.tradeoff, units)
        print_changes(result.solution.changes, units)

    def show() -> None:
        print_schedule(result.solution.entries, units)
        print_building()

    if as_json:
        # The JSON document is a list of columns, which has no place for these.
        with redirect_stdout(sys.stderr):
            print_building()
    notes = warning_lines(result.solution.entries, result.solution.warnings)
    _finish(result, as_json, show, notes, result.files)
    raise typer.Exit(2 if errors else 0 if result.passes else 1)


def _notify(message: object) -> None:
    print(message, file=sys.stderr)


def _print_column(
    result: "ColumnResult", as_json: bool, units: "System", full: bool, tradeoff: bool = False
) -> None:
    from studwise.report.terminal.columns import print_result

    show = partial(print_result, result.solution, units, full, tradeoff)
    _finish(result, as_json, show, result.warnings, result.files)


def _meanings(mapped: list[str] | None) -> dict[str, str]:
    return {name.strip(): to.strip() for name, _, to in (x.rpartition("=") for x in mapped or [])}


def _overrides(settings: list[str] | None, nonlinear: bool) -> dict[str, Any]:
    from studwise.inputs.files.document import read_settings

    return {**read_settings(settings or ()), **({"nonlinear": "yes"} if nonlinear else {})}


def _finish(
    result: object,
    as_json: bool,
    show: Callable[[], None],
    warnings: Sequence[str],
    files: Sequence[Path] = (),
) -> None:
    from studwise.report import document
    from studwise.report.terminal import console

    if as_json:
        print(document.as_json(result))
    else:
        show()
    console.print_warnings(warnings)
    console.print_files(files, stderr=as_json)


@app.command()
def quantities(
    model: Annotated[
        str, typer.Option(help="column, stack, stud, specimen, girder or transverse_shear.")
    ] = "column",
    units: Units = "si",
) -> None:
    """List every input and output with unit, default and source."""
    from studwise.report.terminal.quantities import print_quantities

    print_quantities(model, units)


@app.command()
def verify(as_json: Json = False) -> None:
    """Recompute every published value, and print it beside the source's."""
    from studwise.api import comparisons
    from studwise.report.terminal.comparisons import print_verification

    values, agree = comparisons.verify()
    _finish(values, as_json, partial(print_verification, values), [])
    raise typer.Exit(0 if agree else 1)


@app.command()
def pushout(
    table: Annotated[
        Path | None, typer.Argument(help="Your tests. Default: those in Bonilla et al.")
    ] = None,
    as_json: Json = False,
    output: Output = None,
    units: Units = "si",
    mapped: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="NAME=MEANING", help="A header: 'ks=k_test [kN/mm]'."),
    ] = None,
) -> None:
    """Compare both codes, and the models of stiffness, with push-out tests."""
    from studwise.api import comparisons
    from studwise.report.terminal.comparisons import print_push_out

    result, files = comparisons.pushout(table, output, _meanings(mapped), units)
    _finish(result, as_json, partial(print_push_out, result, units), result["warnings"], files)


@app.command()
def simulate(
    specimens: Annotated[list[Path], typer.Argument(help="Specimen files.")],
    as_json: Json = False,
    output: Output = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    cluster: Site = None,
    units: Units = "si",
) -> None:
    """Simulate push-out tests in 3-D finite elements. Needs the extra `simulate`."""
    from studwise.api import simulations
    from studwise.api.where import where
    from studwise.report.simulation import summary
    from studwise.report.terminal import console

    place = where(workers, scheduler, cluster, None, _notify)
    with console.progress_bar("steps") as progress:
        simulated = simulations.simulate(specimens, output, place, units, progress)
    document = simulated.results if simulated.several else simulated.results[0]
    show = partial(console.print_cells, summary(simulated.results, units))
    _finish(document, as_json, show, simulated.warnings, simulated.files)
    raise typer.Exit(interrupts.STATUS if simulated.interrupted else 0 if simulated.passes else 1)


@app.command()
def examples(
    folder: Annotated[
        Path, typer.Argument(parser=_local_path, metavar="FOLDER", help="Where to put them.")
    ],
) -> None:
    """Copy the example column and study files."""
    from studwise.api.examples import copy_examples

    print(*copy_examples(folder), sep="\n")


def main() -> None:
    set_up_streams()
    # Collect garbage less often: libraries make many objects, and each collection visits them all.
    gc.set_threshold(100_000)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _notify(f"warning: {message}")
            # The commands print a result's slips of unit with its other warnings.
            warnings.filterwarnings("ignore", ".*usual range", RangeWarning)
            app(prog_name="studwise")
    except InputError as error:
        _notify(error)
        sys.exit(2)
    except OSError as error:
        if interrupts.pressed():
            raise
        _notify(f"stopped: {error}")
        sys.exit(3)
    finally:
        # Skip the last garbage collection, which would visit everything that was imported.
        gc.freeze()
