"""What `design`, `optimise` and `schedule` return: dicts and lists that show and save themselves.

The classes keep the constructors of ``dict`` and ``list``, which other libraries call to copy
them. Such a copy has the data alone. ``column_result`` and ``schedule_result`` make whole results.
"""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from studwise.api import solving
from studwise.designer.results import Checked, Design, LoadedRow
from studwise.designer.storeys import Stack
from studwise.disk import user_path
from studwise.errors import Place, quoted, refuse
from studwise.optimiser.results import Continuous, Entry, Grouping, Invalid, Optimum, Tradeoff
from studwise.report import output as outputs
from studwise.report import revisions, tables
from studwise.report.document import document
from studwise.report.paper import Paper
from studwise.report.tables import Solution

if TYPE_CHECKING:
    import pandas as pd

Folder = str | os.PathLike[str]
FindTradeoff = Callable[[], tuple[Tradeoff, ...] | None]


class ColumnResult(dict[str, Any]):
    """A solved column: a dict with the keys of ``--json``, in N, mm and MPa.

    It may be a single column, a continuous column, one of its storeys, or an entry of a schedule.
    A notebook shows its verdict, its drawing and its main checks. The attributes, the sheet and
    the files describe the column as it was solved: a change to the dict does not reach them.
    """

    # For the command line, and not part of the public API: what reports read, and what was saved.
    solution: Solution
    files: Sequence[Path] = ()

    _paper: Paper
    _stack: Stack | None
    _find_tradeoff: FindTradeoff | None
    _is_storey: bool
    _storeys: tuple["ColumnResult", ...] = ()

    @property
    def _outcome(self) -> Design | Optimum | Continuous | Invalid:
        return self.solution.result if isinstance(self.solution, Entry) else self.solution

    @property
    def passes(self) -> bool:
        """Whether the load introduction passes every check."""
        return not isinstance(self._outcome, Invalid) and self._outcome.passes

    @property
    def meets_code(self) -> bool:
        """Whether the layout, or its ``fallback``, passes all checks but those of stiffness."""
        return not isinstance(self._outcome, Invalid) and self._outcome.verdict.code

    @property
    def meets_stiffness(self) -> bool | None:
        """Whether the stiffness target is met. None if there is none, or κ has no meaning."""
        return None if isinstance(self._outcome, Invalid) else self._outcome.verdict.stiffness

    @property
    def fallback(self) -> "ColumnResult | None":
        """Where no layout meets the stiffness target: the fewest studs for the code alone.

        It has its own ``studs``, ``kappa``, ``rows`` and ``checks``. The sheet and the drawing of
        this result show it. None if there is a layout, or if the code cannot be met either.
        """
        outcome, solution = self._outcome, self.solution
        if isinstance(outcome, Design | Invalid) or not outcome.fallback:
            return None
        if isinstance(outcome, Continuous):
            return column_result(outcome.delivered, self._paper)
        checked = outcome.delivered
        solution = replace(solution, result=checked) if isinstance(solution, Entry) else checked
        return column_result(solution, self._paper, is_storey=self._is_storey)

    @property
    def studs(self) -> int | None:
        """The number of studs that was checked, over all storeys. None if there is no layout."""
        return None if isinstance(self._outcome, Invalid) else self._outcome.studs

    @property
    def kappa(self) -> float | None:
        """κ, the share of the force that crosses within Lt. None if it is not known.

        It is None too for a column in net tension, where κ has no meaning.
        For a continuous column it is the least κ of any floor.
        """
        if isinstance(self._outcome, Design | Optimum):
            return tables.kappa(self._outcome)
        return min((x.kappa for x in self.storeys if x.kappa is not None), default=None)

    @property
    def rows(self) -> tuple[LoadedRow, ...]:
        """The rows of studs from the top down. Empty for smeared studs.

        Each has ``depth`` [mm], ``studs``, ``force`` [N], ``slip`` [mm], ``utilisation`` and
        ``positions``. Depths run from the level of the load. For a whole continuous column they
        run from its top floor.
        """
        if isinstance(self._outcome, Continuous):
            return tuple(
                replace(row, depth=level + row.depth)
                for storey, level in zip(self.storeys, tables.levels(self._outcome), strict=False)
                for row in storey.rows
            )
        return () if isinstance(self._outcome, Invalid) else self._outcome.column.rows or ()

    @property
    def checks(self) -> tuple[Checked, ...]:
        """Every check, with ``name``, ``meaning``, ``clause``, ``utilisation`` and ``ok``.

        For a continuous column, each check is that of its worst storey.
        """
        if isinstance(self._outcome, Continuous):
            return tables.worst_checks(self._outcome)
        return () if isinstance(self._outcome, Invalid) else self._outcome.column.checks

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the user should know, such as a formula that is used outside its range."""
        return self.solution.warnings

    @property
    def storeys(self) -> tuple["ColumnResult", ...]:
        """The storeys of a continuous column, from the top down. Empty for any other column."""
        return self._storeys

    def sheet_html(self) -> str:
        """The calculation sheet, as the text of an HTML page that needs no other file.

        The sheet of a continuous column is an overview. Each of its ``storeys`` has its own.

        Raises
        ------
        InputError
            For an entry of a schedule that could not be read.
        """
        from studwise.report import files

        return files.column_sheet(self._for_sheet(), self._paper)

    def save(self, folder: Folder) -> list[Path]:
        """Write the files that ``-o`` writes, and return their paths.

        They are ``result.json`` and ``sheet.html``; with rows of studs, ``drawing.dxf`` and
        ``positions.csv``; after ``optimise``, the trade-off of studs against κ; and for a
        continuous column, a sheet and a drawing for each storey.

        Parameters
        ----------
        folder : path
            It is made if it is missing. Earlier results in it are replaced; other files stay.
        """
        self._for_sheet()
        with outputs.opened(folder) as output:
            assert output
            self.write(output)
        return list(self.files)

    def write(self, output: outputs.Output) -> None:
        # Not public: `save` for a caller that has locked the folder already.
        from studwise.report import files

        solution = self._for_sheet()
        if isinstance(solution, Optimum) and solution.tradeoff is None and self._find_tradeoff:
            self.solution = solution = replace(solution, tradeoff=self._find_tradeoff())
        with output.staged() as stage:
            files.write_column(stage, solution, self._paper)
        self.files = output.written

    def on_screen(self) -> dict[str, Any]:
        # Not public: what the app shows.
        from studwise.report.screen import column_screen

        solution, shown = self._for_sheet(), self.fallback or self
        assert not isinstance(solution, Entry)
        return column_screen(solution, shown.kappa, shown.checks, self._paper)

    def _for_sheet(self) -> Solution:
        """What only a sheet needs is computed on first use."""
        if isinstance(self._outcome, Invalid):
            cause = f"the column {quoted(self['id'])} has no sheet: {self._outcome.error}"
            raise refuse(cause, "")
        self.solution = solving.with_calculation(self.solution, self._is_storey)
        if isinstance(self.solution, Continuous):
            self.solution = solving.with_profile(self.solution, self._stack)
        return self.solution

    def __repr__(self) -> str:
        from studwise.report import notebook

        if not hasattr(self, "solution"):
            return super().__repr__()
        return notebook.column_text(self.solution, (self.fallback or self).kappa)

    def _repr_html_(self) -> str | None:
        from studwise.report import notebook

        if not hasattr(self, "solution"):
            return None
        shown = self.fallback or self
        return notebook.column_html(self.solution, shown.kappa, shown.checks, self._paper)


def column_result(
    solution: Solution,
    paper: Paper,
    stack: Stack | None = None,
    find_tradeoff: FindTradeoff | None = None,
    is_storey: bool = False,
) -> ColumnResult:
    if isinstance(solution, Continuous):
        solution = replace(solution, storeys=tuple(revisions.revise(solution.storeys).entries))
    result = ColumnResult(document(solution))
    result.solution, result._paper, result._stack = solution, paper, stack
    result._find_tradeoff, result._is_storey = find_tradeoff, is_storey
    if isinstance(solution, Continuous):
        result["storeys"] = [column_result(x, paper, is_storey=True) for x in solution.storeys]
        result._storeys = tuple(result["storeys"])
    return result


@dataclass(frozen=True)
class SolvedSchedule:
    tables: Sequence[Path]
    entries: Sequence[Entry]
    continuous: Sequence[tuple[Continuous, Stack | None]]
    warnings: Sequence[str]
    """About the table as a whole."""
    paper: Paper
    workers: int | None
    grouping: Grouping | None = None
    tradeoff: Sequence[Grouping] | None = None
    changes: Sequence[revisions.Change] | None = None
    """Since the last run into the folder. None without a folder, and for its first run."""
    revision: revisions.Revision = field(default_factory=revisions.Revision)

    def marked(self, earlier: revisions.Revision | None) -> "SolvedSchedule":
        """With the marks of types and the names of files that follow those of ``earlier``."""
        entries, changes, revision = revisions.revise(self.entries, earlier)
        by_id = {entry.id: entry for entry in entries}
        continuous = [
            (replace(column, storeys=tuple(by_id[x.id] for x in column.storeys)), stack)
            for column, stack in self.continuous
        ]
        return replace(
            self, entries=entries, continuous=continuous, changes=changes, revision=revision
        )

    @property
    def revised(self) -> revisions.Revised:
        return revisions.Revised(self.entries, self.changes, self.revision)


class ScheduleResult(list[ColumnResult]):
    """A solved schedule: a list with a ``ColumnResult`` for each column, in the table's order.

    A notebook shows its verdict and a table of its columns. The attributes, the sheet and the
    files describe the schedule as it was solved: a change to the list does not reach them.
    """

    # For the command line, and not part of the public API: what reports read, and what was saved.
    solution: SolvedSchedule
    files: Sequence[Path] = ()

    _columns: tuple[ColumnResult, ...]

    @property
    def passes(self) -> bool:
        """Whether every column could be read, and passes every check."""
        return all(entry.optimum and entry.optimum.passes for entry in self.solution.entries)

    @property
    def meets_code(self) -> bool:
        """Whether every column could be read, and its layout or its fallback meets the code."""
        return all(entry.optimum and entry.optimum.verdict.code for entry in self.solution.entries)

    @property
    def studs(self) -> int | None:
        """The sum of the columns' ``studs``. None if one of them has no layout."""
        counts = [entry.optimum.studs if entry.optimum else None for entry in self.solution.entries]
        return None if None in counts else sum(filter(None, counts))

    @property
    def grouping(self) -> Grouping | None:
        """With ``types``: the point of the ``tradeoff`` that the columns have. Otherwise None."""
        return self.solution.grouping

    @property
    def tradeoff(self) -> tuple[Grouping, ...]:
        """With ``tradeoff=True``: the fewest studs for each number of types that saves any.

        Each point has ``types``, ``studs``, ``cost``, and a ``status``: ``"optimal"`` if it is
        proven, else ``"feasible"``. ``choices``, ``pitch`` [mm] and ``row_kinds`` are what the
        building shares there.
        """
        return tuple(self.solution.tradeoff or ())

    @property
    def errors(self) -> tuple[str, ...]:
        """A message for each column that could not be read."""
        outcomes = (entry.result for entry in self.solution.entries)
        return tuple(outcome.error for outcome in outcomes if isinstance(outcome, Invalid))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those about the table, and then those about its columns, each with its count."""
        entries, of_table = self.solution.entries, self.solution.warnings
        counts = Counter(text for x in entries for text in x.warnings if text not in of_table)
        counted = (f"{text} ({count} of {len(entries)} columns)" for text, count in counts.items())
        return (*of_table, *counted)

    def to_pandas(self) -> "pd.DataFrame":
        """A table with one row for each column.

        Its headers are those of ``layouts.csv`` without their units, and ``passes`` replaces
        ``load introduction``. ``N_Ed`` and ``N_total`` are in N. ``rows`` has pairs of a depth
        [mm] and a number of studs. No number is rounded.
        """
        import pandas as pd

        entries, paper = self.solution.entries, self.solution.paper
        table = pd.DataFrame(tables.record(x, paper) for x in entries)
        return table.astype(tables.RECORD_TYPES) if len(table) else table

    def sheet_html(self) -> str:
        """The overview ``index.html`` as text. Each entry has its own calculation sheet."""
        from studwise.report import files

        return files.schedule_sheet(self.solution.revised, self.solution.paper)

    def save(self, folder: Folder) -> list[Path]:
        """Write the files that ``-o`` writes, and return their paths.

        They are ``index.html``, ``layouts.xlsx``, ``layouts.csv``, ``positions.csv``,
        ``takeoff.csv``, ``building.dxf``, and a sheet and a drawing for each column.

        If the folder holds an earlier run, its types keep their marks and its files their names.
        The entries' ``type`` then follows the folder, and ``changes.csv`` lists what has changed.

        Parameters
        ----------
        folder : path
            It is made if it is missing. Earlier results in it are replaced; other files stay.
        """
        check_tables_are_kept(self.solution.tables, folder)
        with outputs.opened(folder) as output:
            assert output
            self.write(output)
        return list(self.files)

    def write(self, output: outputs.Output) -> None:
        # Not public: `save` for a caller that has locked the folder already.
        from studwise.report import earlier_run, files

        earlier = earlier_run.read(output.folder)
        solved, entries = self.solution.marked(earlier), []
        # Equal columns share one optimum, so its steps are computed once.
        calculated: dict[int, Any] = {}
        for entry in solved.entries:
            if (optimum := entry.optimum) and id(optimum) not in calculated:
                calculated[id(optimum)] = solving.with_calculation(optimum, bool(entry.stack))
            entries.append(replace(entry, result=calculated.get(id(optimum), entry.result)))
        stacks = [solving.with_profile(column, stack) for column, stack in solved.continuous]
        with output.staged() as stage:
            revised = solved.revised._replace(entries=entries)
            files.write_schedule(stage, revised, stacks, solved.paper, solved.workers)
            if solved.tradeoff:
                files.write_types_tradeoff(stage, solved.tradeoff, solved.grouping, solved.paper)
            # The new marks are reserved first, in case the run is killed while the files move.
            last_layouts = earlier.layouts if earlier else None
            revisions.store(output.folder, replace(solved.revision, layouts=last_layouts))
        revisions.store(output.folder, solved.revision)
        self.files, self.solution = output.written, solved
        for column, entry in zip(self._columns, solved.entries, strict=True):
            column.solution, column["type"] = entry, entry.type

    def __repr__(self) -> str:
        from studwise.report import notebook

        if not hasattr(self, "solution"):
            return super().__repr__()
        return notebook.schedule_text(self.solution.entries, self.studs, self.warnings)

    def _repr_html_(self) -> str | None:
        from studwise.report import notebook

        if not hasattr(self, "solution"):
            return None
        return notebook.schedule_html(self.solution.entries, self.warnings, self.solution.paper)


def schedule_result(solved: SolvedSchedule) -> ScheduleResult:
    solved = solved.marked(None)
    result = ScheduleResult(
        column_result(entry, solved.paper, is_storey=bool(entry.stack)) for entry in solved.entries
    )
    result.solution = replace(solved, tables=[table.resolve() for table in solved.tables])
    result._columns = tuple(result)
    return result


def check_tables_are_kept(paths: Sequence[Path], folder: Folder) -> None:
    from studwise.report import files

    names = [*files.SCHEDULE, files.CHANGES, files.TRADEOFF]
    written = [(user_path(folder) / name).resolve() for name in names]
    for table in (table for table in paths if table.resolve() in written):
        cause = "the results would replace this table"
        raise refuse(cause, "choose another folder", place=Place(str(table)))
