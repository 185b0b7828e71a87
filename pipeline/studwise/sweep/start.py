"""Decides what a run does with the results that are in its folder already."""

from dataclasses import replace
from typing import Literal, NamedTuple

from studwise.errors import Place, refuse
from studwise.inputs.study.resolved import FORMATS, Study
from studwise.storage.folder import Folder
from studwise.sweep import extension
from studwise.sweep.store import exports, manifest
from studwise.sweep.store import folder as files
from studwise.sweep.store.manifest import Manifest

DIFFER = "the folder holds results that differ in"
REPLACE = "choose another folder with -o, or replace them with --overwrite"


class Start(NamedTuple):
    action: Literal["new", "on", "extend", "upgrade"]
    """``on`` resumes this study's results. ``upgrade`` recomputes an earlier model version's."""
    study: Study
    """With the formats that the folder has already."""
    old: Manifest | None


def both_versions(old: Manifest, new: Manifest) -> str:
    return f"the model's version ({old['model_version']} there, {new['model_version']} here)"


def start(study: Study, new: Manifest, folder: Folder, overwrite: bool, extend: bool) -> Start:
    """Refuses a folder that the run may not use."""
    old, place = manifest.find(folder), Place(str(folder))
    if overwrite and extend:
        raise refuse("--extend and --overwrite exclude each other", "give one of them")
    exports.check(study)
    files.check_free(folder, new["study"], old and old["study"])
    if not old or overwrite:
        return Start("new", study, old)
    stored = Study.from_json(old["study"])
    study = replace(study, formats=[x for x in FORMATS if x in study.formats + stored.formats])
    exports.check(study)
    differing, was, now = manifest.differences(old, new), old["model_version"], new["model_version"]
    fix = REPLACE
    if was != now:
        upgradable = was in range(1, now) and old["complete"] and not manifest.faults(folder, old)
        if upgradable and not differing:
            return Start("upgrade", study, old)
        differing.insert(0, both_versions(old, new))
        if upgradable and extend:
            fix = f"run their own study once, which brings them up to date; or {REPLACE}"
    elif not differing:
        # The parts of a table must agree in the order of their columns.
        reductions = {name: study.reductions[name] for name in stored.reductions}
        return Start("on", replace(study, outputs=stored.outputs, reductions=reductions), old)
    elif not (obstacles := extension.obstacles(stored, study)) and old["complete"]:
        if extend:
            return Start("extend", study, old)
        fix = f"add what is new with --extend; or {REPLACE}"
    elif extend:
        cause = f"these results cannot be extended: {'; '.join(obstacles) or 'they are unfinished'}"
        fix = f"keep all that the stored study has, and finish its run; or {REPLACE}"
        raise refuse(cause, fix, place=place)
    raise refuse(f"{DIFFER} {', '.join(differing)}", fix, place=place)
