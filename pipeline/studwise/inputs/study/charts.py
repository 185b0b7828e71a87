"""The charts of a study. They are checked against its axes before anything is computed."""

from dataclasses import dataclass, field, replace
from typing import Any

from studwise.engine.words import OneOf
from studwise.errors import Problems, refuse
from studwise.inputs.files.column import read_title
from studwise.inputs.files.document import Node
from studwise.inputs.study.views import ViewReader, file_name, free_name, listed

MAX_PANELS, MAX_LINES = 24, 12
KEYS = {
    "contour": ["kind", "name", "title", "x", "y", "z", "panels", "select", "log", "levels"],
    "lines": ["kind", "name", "title", "x", "y", "by", "panels", "select", "log"],
}


@dataclass(frozen=True)
class Chart:
    kind: str
    x: str
    y: str
    z: str | None = None
    name: str = ""
    title: str = ""
    by: str | None = None
    """The axis that gives each line of a family."""
    panels: list[str] = field(default_factory=list)
    select: dict[str, list[Any]] = field(default_factory=dict)
    log: list[str] = field(default_factory=list)
    levels: list[float] = field(default_factory=list)
    beside: list[str] = field(default_factory=list)
    """Further outputs. Each is drawn as a line together with ``y``."""

    @property
    def output(self) -> str:
        return self.z or self.y


class ChartReader(ViewReader):
    def read_all(self, node: Node | None, problems: Problems) -> list[Chart]:
        charts: dict[str, Chart] = {}
        for item in listed(node):
            with problems.at("charts", item.place):
                chart = self._read(item)
                name = free_name(chart.name, chart.output, charts, "charts")
                charts[name.lower()] = replace(chart, name=name)
        return list(charts.values())

    def _read(self, node: Node) -> Chart:
        problems = Problems()
        written = node.mapping().get("kind")
        if written is None:
            raise refuse("the chart has no `kind`", "add `kind: contour` or `kind: lines`")
        kind = OneOf(*KEYS)("lines" if written.value == "line" else written.text())
        entries = node.entries(KEYS[kind], problems)
        title = read_title(entries.get("title"), problems)
        problems.raise_any()
        *along, drawn = needed = ["x", "y", "z"] if kind == "contour" else ["x", "y"]
        if absent := [key for key in needed if key not in entries]:
            fix = f"name an axis for {' and '.join(along)}, and an output for {drawn}"
            raise refuse(f"the chart has no `{absent[0]}`", fix)
        numeric = [name for name in self.outputs if not self.table[name].spelling]
        named = {key: self._one_of(entries[key], self.axes, "axes") for key in along}
        several = kind == "lines" and isinstance(entries[drawn].value, list)
        items = (entries[drawn].items() if several else []) or [entries[drawn]]
        named[drawn], *beside = dict.fromkeys(
            self._one_of(item, numeric, "numeric outputs") for item in items
        )
        if any(self.table[name].kind != self.table[named[drawn]].kind for name in beside):
            raise refuse("the outputs of `y` have different units", "use a chart for each unit")
        if beside and "by" in entries:
            raise refuse("`by` cannot be used with several outputs in `y`", "use `panels` instead")

        def items_of(key: str) -> list[Node]:
            return entries[key].items() if key in entries else []

        chart = Chart(
            kind,
            named["x"],
            named["y"],
            named.get("z"),
            name=file_name(entries.get("name")),
            title=title,
            by=self._one_of(entries["by"], self.axes, "axes") if "by" in entries else None,
            panels=[self._one_of(item, self.axes, "axes") for item in items_of("panels")],
            select=self._selection(entries.get("select", Node(""))),
            log=[OneOf("x", "y")(item.text()) for item in items_of("log")],
            levels=sorted({float(self._value(named[drawn], item)) for item in items_of("levels")}),
            beside=beside,
        )
        return self._place_other_axes(chart, [named[key] for key in along])

    def _place_other_axes(self, chart: Chart, along: list[str]) -> Chart:
        """Each further axis that the output depends on becomes the line family or panels."""
        placed = [*along, *filter(None, [chart.by]), *chart.panels]
        if len(set(placed)) < len(placed):
            raise refuse("the chart uses an axis twice", "give each axis one role")
        for name in along if chart.kind == "contour" else []:
            if self.table[name].spelling or self._length(name, chart.select) < 2:
                fix = "use `kind: lines`, or an axis of two or more numbers"
                raise refuse(f"contours cannot be drawn along `{name}`", fix)
        unplaced = self._unplaced([chart.output, *chart.beside], placed, chart.select)
        by = chart.by
        if not by and unplaced and chart.kind == "lines" and not chart.beside:
            by = unplaced.pop(0)
        panels = chart.panels + unplaced
        self._check_count([by] if by else [], chart.select, MAX_LINES, "lines")
        self._check_count(panels, chart.select, MAX_PANELS, "panels")
        return replace(chart, by=by, panels=panels)
