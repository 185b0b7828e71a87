"""The charts of a study. They are checked against its axes before anything is computed."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from studwise.engine.words import YES_OR_NO, OneOf
from studwise.errors import Problems, refuse
from studwise.inputs.files.column import read_title
from studwise.inputs.files.document import Node
from studwise.inputs.study.reductions import read_edges
from studwise.inputs.study.views import ViewReader, file_name, free_name, listed

MAX_PANELS, MAX_LINES, MAX_BARS, MAX_BARS_SIDE_BY_SIDE = 24, 12, 60, 6
FACTOR = "factor"
_COMMON = ["kind", "name", "title", "x"]
KEYS = {
    "contour": [*_COMMON, "y", "z", "panels", "select", "log", "levels"],
    "lines": [*_COMMON, "y", "by", "panels", "select", "log"],
    "bars": [*_COMMON, "y", "by", "panels", "select"],
    "histogram": [*_COMMON, "by", "panels", "select", "log", "bins"],
    "cdf": [*_COMMON, "by", "panels", "select", "log"],
    "scatter": [*_COMMON, "y", "by", "panels", "select", "log", "diagonal"],
}
# For each kind: the keys that name axes, and those that name outputs.
_ROLES = {
    "contour": (["x", "y"], ["z"]),
    "lines": (["x"], ["y"]),
    "bars": (["x"], ["y"]),
    "histogram": ([], ["x"]),
    "cdf": ([], ["x"]),
    "scatter": ([], ["x", "y"]),
}
_LEFT_OUT_IF_EMPTY = ("beside", "bins", "diagonal")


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
    bins: list[float] = field(default_factory=list)
    """The edges of a histogram's bins."""
    diagonal: bool = False

    @property
    def along(self) -> list[str]:
        """The study's axes that are the sides of a panel."""
        return [getattr(self, key) for key in _ROLES[self.kind][0]]

    @property
    def outputs(self) -> list[str]:
        return [*(getattr(self, key) for key in _ROLES[self.kind][1]), *self.beside]

    @property
    def output(self) -> str:
        return self.z or self.y or self.x

    @property
    def grouping(self) -> list[str]:
        """The axes of the panels, and then that of the family."""
        return [*self.panels, self.by] if self.by else self.panels

    def as_json(self) -> dict[str, Any]:
        return {key: x for key, x in asdict(self).items() if x or key not in _LEFT_OUT_IF_EMPTY}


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
            raise refuse("the chart has no `kind`", f"add one of {', '.join(KEYS)}")
        kind = OneOf(*KEYS)("lines" if written.value == "line" else written.text())
        entries = node.entries(KEYS[kind], problems)
        title = read_title(entries.get("title"), problems)
        problems.raise_any()
        along, drawn = _ROLES[kind]
        if kind == "bars" and FACTOR in self.axes:
            entries.setdefault("x", Node(FACTOR))
        if absent := [key for key in along + drawn if key not in entries]:
            wanted = "an axis" if absent[0] in along else "an output"
            raise refuse(f"the chart has no `{absent[0]}`", f"name {wanted} for it")
        numeric = [name for name in self.outputs if not self.table[name].spelling]
        named = {key: self._one_of(entries[key], self.axes, "axes") for key in along}
        for key in drawn:
            several = kind in ("lines", "bars") and isinstance(entries[key].value, list)
            items = (entries[key].items() if several else []) or [entries[key]]
            named[key], *beside = dict.fromkeys(
                self._one_of(item, numeric, "numeric outputs") for item in items
            )
        output = named[drawn[-1]]
        if any(self.table[name].kind != self.table[output].kind for name in beside):
            raise refuse("the outputs of `y` have different units", "use a chart for each unit")
        if beside and "by" in entries:
            raise refuse("`by` cannot be used with several outputs in `y`", "use `panels` instead")
        diagonal = "diagonal" in entries and YES_OR_NO(entries["diagonal"].text()) == "yes"
        if diagonal and self.table[named["x"]].kind.si != self.table[output].kind.si:
            raise refuse("`x` and `y` have different units", "remove `diagonal`")

        def items_of(key: str) -> list[Node]:
            return entries[key].items() if key in entries else []

        chart = Chart(
            kind,
            named["x"],
            named.get("y", ""),
            named.get("z"),
            name=file_name(entries.get("name")),
            title=title,
            by=self._one_of(entries["by"], self.axes, "axes") if "by" in entries else None,
            panels=[self._one_of(item, self.axes, "axes") for item in items_of("panels")],
            select=self._selection(entries.get("select", Node(""))),
            log=[OneOf("x", "y")(item.text()) for item in items_of("log")],
            levels=sorted({float(self._value(output, item)) for item in items_of("levels")}),
            beside=beside,
            bins=read_edges(entries["bins"], self.table[output], self.mark)
            if "bins" in entries
            else [],
            diagonal=diagonal,
        )
        return self._place_other_axes(chart)

    def _place_other_axes(self, chart: Chart) -> Chart:
        """Each further axis that the output depends on becomes the line family or panels.

        A histogram of a plain output, or a scatter chart, takes the points of those axes together.
        """
        placed = [*chart.along, *chart.grouping]
        if len(set(placed)) < len(placed):
            raise refuse("the chart uses an axis twice", "give each axis one role")
        for name in chart.along if chart.kind == "contour" else []:
            if self.table[name].spelling or self._length(name, chart.select) < 2:
                fix = "use `kind: lines`, or an axis of two or more numbers"
                raise refuse(f"contours cannot be drawn along `{name}`", fix)
        unplaced = self._unplaced(chart.outputs, placed, chart.select) if chart.along else []
        bins = f"{chart.x}_bin"
        if chart.kind in ("histogram", "cdf") and bins in self.outputs[chart.x]:
            if chart.bins or bins in placed or bins in chart.select:
                raise refuse(
                    f"`{chart.x}` has the bins that `reduce` gives it", "change them there"
                )
            unplaced = self._unplaced(chart.outputs, [*placed, bins], chart.select)
        if "x" in chart.log and chart.bins and chart.bins[0] <= 0:
            raise refuse("a logarithmic scale cannot show these bins", "start `bins` above 0")
        by = chart.by
        if not by and unplaced and chart.kind != "contour" and not chart.beside:
            by = unplaced.pop(0)
        panels, family = chart.panels + unplaced, [by] if by else []
        if chart.kind == "bars":
            self._check_count([chart.x], chart.select, MAX_BARS, "bars")
            self._check_count(family, chart.select, MAX_BARS_SIDE_BY_SIDE, "bars side by side")
            if len(chart.outputs) > MAX_BARS_SIDE_BY_SIDE:
                cause = f"`y` has more than {MAX_BARS_SIDE_BY_SIDE} outputs"
                raise refuse(cause, "use several charts")
        self._check_count(family, chart.select, MAX_LINES, "lines")
        self._check_count(panels, chart.select, MAX_PANELS, "panels")
        return replace(chart, by=by, panels=panels)
