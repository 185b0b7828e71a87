// The study view: it keeps the controls, the study file and the estimate in step.
import { inputsForm } from "./form.js";
import { element, remember, remembered, showCommand, showNotices, showProblems, units } from "./page.js";
import { call, newestCall } from "./server.js";
import { axesEditor } from "./study-axes.js";
import { emptyStudy, isInText, newAxis, readStudy, writeStudy } from "./study-file.js";
import { studyFiles } from "./study-open.js";
import { outputsEditor } from "./study-outputs.js";
import { counted } from "./study-results.js";
import { studyRunner } from "./study-run.js";

const TYPING_MS = 250;
const EXAMPLE = {
  title: "Studs by storey height and load",
  axes: [newAxis("H", { from: "2.5 m", to: "6 m", step: "0.25 m" }), newAxis("N_Ed", { from: "500 kN", to: "3000 kN", step: "100 kN" }), newAxis("concrete", { kind: "list", list: "C25/30, C35/45, C50/60" })],
  outputs: ["kappa_strength", "studs_strength", "studs_detailed"],
};
const EXAMPLE_FIXED = { code: "EN1994", section: "HEB300", encasement: "500x500 mm", steel: "S355", stud: "19x80 mm", kappa_target: "0.95" };
const COLUMN_FILE_KEYS = ["title", "project", "job_number", "mark", "author", "checker", "revision", "datum", "rows", "choices", "prices", "storeys"];

const byId = (id) => document.getElementById(id);
const earlier = remembered("study", null);
let study = earlier ?? { ...emptyStudy(), ...EXAMPLE };
let [model, quantities, timer, isReady] = ["column", new Map(), null, false];

const form = await inputsForm(byId("fixed"), { name: "study", onChange: changed, without: COLUMN_FILE_KEYS });
const axes = axesEditor({ axes: () => study.axes, quantities: () => quantities, onChange: changed });
const outputs = outputsEditor({ outputs: () => study.outputs, quantities: () => quantities, onChange: changed });
const runner = studyRunner(request);
const files = studyFiles({ study: () => study, request, take });

async function quantitiesOf(name) {
  const status = await call("form.fields", { values: { model: name } });
  const describe = (field) => ({ ...field, unit: field.units[units.value], examples: field.words ?? field.suggestions ?? [] });
  return new Map(status.result?.quantities.map((field) => [field.name, describe(field)]));
}

async function useModel(name) {
  model = name;
  const listed = await quantitiesOf(name);
  if (model !== name) return;
  quantities = listed;
  axes.show();
  outputs.show();
}

// An axis takes the place of a fixed value, which comes back when the axis is removed.
function fixedInputs() {
  const isAxis = (key) => !isInText(study, "axes") && study.axes.some(({ name }) => name.trim() === key);
  return Object.fromEntries(Object.entries(form.values()).filter(([key]) => !isAxis(key)));
}

function request() {
  const text = study.isManifest ? {} : { [study.name]: writeStudy(study, fixedInputs()).text };
  return { values: { name: study.name, units: units.value }, upload: study.upload, texts: { ...study.texts, ...text } };
}

// Such a problem has the key of the output that needs the input.
function atMissingInput(problem) {
  const input = problem.missing && problem.cause.match(/^needs the input `(\w+)`/)?.[1];
  return input ? { ...problem, key: input, cause: `\`${problem.key}\` ${problem.cause}` } : problem;
}

// Each problem goes to the control that its key or its line belongs to. The bar counts them.
function showAllProblems(problems = []) {
  const { partAt } = writeStudy(study, fixedInputs());
  const parts = Map.groupBy(problems, ({ key, place, missing }) => {
    const axis = study.axes.findIndex(({ name }) => name.trim() === key);
    if (study.isManifest) return null;
    if (missing) return byId("fixed-box").hidden ? "other" : "fixed";
    if (place && place.file.replaceAll("\\", "/") !== study.name) return null;
    if (["axes", "outputs"].includes(key) && !isInText(study, key)) return key;
    const { part = null } = place?.line ? partAt(place.line) : {};
    if (axis >= 0 && part !== "other" && !isInText(study, "axes")) return axis;
    return part === "title" ? null : part;
  });
  const at = (part) => (parts.get(part) ?? []).map((x) => ({ ...x, place: null }));
  const inText = ({ place, ...problem }) => ({ ...problem, place: place?.line && partAt(place.line).part === "other" ? { file: `Line ${partAt(place.line).line}` } : null });
  axes.showProblems(at);
  showProblems(byId("axes-problems"), at("axes"));
  showProblems(byId("outputs-problems"), at("outputs"));
  showProblems(byId("fixed-problems"), form.showProblems(at("fixed").map(atMissingInput)));
  showProblems(byId("other-problems"), parts.get("other")?.map(inText));
  byId("other-keys").setAttribute("aria-invalid", parts.has("other"));

  const unplaced = parts.get(null) ?? [];
  const placed = problems.length - unplaced.length;
  showProblems(byId("problems"), unplaced);
  if (!placed) return;
  function onclick() {
    runner.showPane("inputs");
    const first = byId("editor").querySelector("[aria-invalid=true], .problems:not(:empty)");
    first?.scrollIntoView({ block: "center" });
    first?.focus();
  }
  const text = placed === 1 ? "The inputs have a problem. " : `The inputs have ${placed} problems. `;
  byId("problems").append(element("li", {}, text, element("button", { type: "button", onclick }, "Show")));
}

function showSize(points, time, disk) {
  for (const [id, text] of Object.entries({ points, time, disk })) if (text) byId(id).textContent = text;
}

// Gives a function that asks about the present inputs. An answer about earlier ones is dropped.
function asker(action, show) {
  let asked = null;
  const ask = newestCall((status) => asked === JSON.stringify(request()) && show(status));
  return () => {
    asked = JSON.stringify(request());
    ask(action, request());
  };
}

const askEstimate = asker("study.estimate", ({ result, problems }) => {
  if (result) return showSize(null, `about ${result.time}`, `about ${result.disk}`);
  showSize(null, "–", "–");
  showAllProblems(problems);
  runner.allow(false);
});

function showOutline({ result, problems }, otherwise = "") {
  const named = result?.model ?? study.other.match(/^model *: *(\w+)/m)?.[1] ?? (isInText(study, "base") ? model : "column");
  if (named !== model) useModel(named).then(() => showAllProblems(problems));
  showControls();
  showAllProblems(problems);
  showNotices(byId("warnings"), result?.warnings);
  byId("command-box").hidden = !result;
  byId("grid").textContent = result?.axes.map(([name, size]) => `${name} (${counted(size)})`).join(" × ") ?? otherwise;
  runner.allow(Boolean(result));
  if (!result) return showSize("–", "–", "–");
  showSize(counted(result.points));
  showCommand(byId("command"), result.command);
  askEstimate();
}

const askOutline = asker("study.outline", showOutline);

function showControls() {
  const base = study.other.match(/^base *: *(.*)/m)?.[1];
  const overridden = Object.keys(form.values()).filter((key) => !(key in fixedInputs()));
  const notes = [base && `The base ${base} gives the inputs that are empty here. Its values come before the defaults.`, overridden.length && `An axis replaces the value of ${overridden.join(", ")}.`];
  byId("fixed-note").textContent = notes.filter(Boolean).join(" ");
  for (const key of ["title", "axes", "outputs"]) byId(`${key}-box`).hidden = isInText(study, key);
  byId("fixed-box").hidden = isInText(study, "fixed") || (model !== "column" && !Object.keys(form.values()).length);
  byId("other-keys").rows = Math.min(Math.max(study.other.split("\n").length + 1, 4), 24);
}

function changed() {
  if (!isReady) return;
  remember("study", study);
  showControls();
  showSize("…", "…", "…");
  showProblems(byId("run-problems"));
  showNotices(byId("taken"));
  byId("run-note").textContent = "";
  runner.allow(false);
  clearTimeout(timer);
  const isBegun = study.isManifest || study.other.trim() || (study.outputs.length && study.axes.some(({ name }) => name.trim()));
  if (isBegun) timer = setTimeout(askOutline, TYPING_MS);
  else showOutline({}, "Choose at least one axis and one output.");
}

function showStudy() {
  byId("file-name").textContent = study.name;
  byId("title").value = study.title;
  byId("other-keys").value = study.other;
  byId("studies").replaceChildren(...study.studies.map((name) => element("option", { selected: name === study.name, value: name }, name)));
  byId("studies").hidden = !study.upload || study.studies.length < 2;
  byId("save-all").hidden = !study.hasFiles && !study.name.includes("/");
  const saving = byId("save-all").hidden ? "Save the study" : "Save the study with its files, unpack them";
  byId("command-note").textContent = `${study.isManifest ? "Keep the manifest" : saving}, and run this in that folder.`;
  byId("manifest-note").hidden = !study.isManifest;
  byId("editor").hidden = byId("save").disabled = study.isManifest;
  axes.show();
  outputs.show();
  changed();
}

function take(blocks, opened) {
  const block = (key) => blocks.find((x) => x.key === key)?.value;
  // An empty value removes an input of the base, and the form cannot say that.
  const fits = ([key, value]) => columnQuantities.has(key) && value !== "" && !Object.hasOwn(block("axes") ?? {}, key);
  const [read, fixed] = readStudy(blocks, (values) => (block("model") ?? "column") === "column" && Object.entries(values).every(fits));
  study = { ...read, ...opened };
  form.set(fixed);
  if (study.opened.fixed) study.opened.fixed.held = JSON.stringify(form.values());
  showStudy();
  runner.showPane("inputs");
}

byId("take-column").addEventListener("click", () => {
  const { values } = remembered("form column", {});
  if (!values) return showNotices(byId("taken"), ["the column view has no inputs yet in this tab; open it first"]);
  const left = Object.keys(values).filter((key) => !columnQuantities.has(key));
  form.set(Object.fromEntries(Object.entries(values).filter(([key]) => !left.includes(key))));
  showNotices(byId("taken"), left.length ? [`these keys were left out, since a study does not take them: ${left.join(", ")}`] : []);
});
byId("new").addEventListener("click", () => take([], { axes: [newAxis()] }));
for (const [id, key] of [["title", "title"], ["other-keys", "other"]]) {
  byId(id).addEventListener("input", ({ target }) => {
    study[key] = target.value;
    changed();
  });
}
units.addEventListener("change", () => useModel(model).then(changed));

await useModel("column");
const columnQuantities = quantities;
if (!earlier) form.set(EXAMPLE_FIXED);
isReady = true;
showStudy();
runner.resume();
files.listExamples();
