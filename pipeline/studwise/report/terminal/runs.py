"""What `run` and `check` print."""

from typing import TYPE_CHECKING

from studwise.errors import count_of
from studwise.report.labels import number
from studwise.report.studies import duration
from studwise.report.terminal.console import console

if TYPE_CHECKING:
    from studwise.sweep.estimate import Estimate
    from studwise.sweep.run import Run
    from studwise.sweep.store.check import Findings

_MAX_LISTED = 10


def print_estimate(estimate: "Estimate") -> None:
    from studwise.sweep.estimate import in_bytes

    lines = [
        f"points: {estimate.points:,}",
        f"chunks: {estimate.chunks:,}",
        f"disk: about {in_bytes(estimate.disk)}",
        f"time: about {duration(estimate.seconds)} on {estimate.workers} cores like this machine's",
    ]
    console().print("\n".join(lines))


def print_run(run: "Run", seconds: float) -> None:
    from studwise.sweep.store import folder

    out, manifest, where = console(), run.results.manifest, run.results.folder
    axes = " x ".join(f"{name} {len(v)}" for name, v in manifest["study"]["axes"].items())
    out.print(f"{manifest['points']:,} points ({axes})", soft_wrap=True)
    if repaired := [name for name in run.mended if name != folder.EXPLORER]:
        more = f" and {len(repaired) - _MAX_LISTED} more" if len(repaired) > _MAX_LISTED else ""
        out.print(f"Repaired: {', '.join(repaired[:_MAX_LISTED])}{more}", soft_wrap=True)
    if run.grown_from is not None:
        out.print(f"Extended: the stored results of {run.grown_from:,} points are kept.")
    if run.computed_on:
        resumed = f" Resumed: {run.reused} chunks were there already." if run.reused else ""
        out.print(f"Done in {number(seconds, 2)} s on {run.computed_on}.{resumed}", soft_wrap=True)
    elif not repaired:
        out.print("These results were complete already; --overwrite computes them again.")
    for name in [*folder.data_names(manifest["study"]), folder.EXPLORER, folder.MANIFEST]:
        out.print(f"  {where / name}", soft_wrap=True)
    for chart in manifest["study"]["charts"]:
        out.print(f"  {where / folder.CHARTS / chart['name']}.svg, .pdf, .png", soft_wrap=True)
    for table in manifest["study"].get("tables", []):
        out.print(f"  {where / folder.TABLES / table['name']}.xlsx, .md, .tex", soft_wrap=True)
    raised = {name: flag for name, flag in manifest["flags"].items() if flag["points"]}
    out.print("Flagged points:" if raised else "No point is flagged.")
    for name, flag in raised.items():
        out.print(f"  {flag['points']:,} {name}: {flag['meaning']}", soft_wrap=True)


def print_findings(findings: "Findings") -> None:
    if findings.faults:
        count = count_of(len(findings.faults), "fault")
        lines = [f"{name} {how}" for name, how in findings.faults.items()]
        lines.append(f"{count}. Run the study again to repair the results.")
    elif findings.files:
        lines = [f"Intact: {findings.files:,} files match their checksums."]
    else:
        lines = ["No fault was found."]
    console().print("\n".join(lines + findings.remarks), soft_wrap=True)
