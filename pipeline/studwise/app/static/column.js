// The view of one column: it sends the form's values as a column file, and shows the answer.

import * as changes from "./column-changes.js";
import { offerPapers } from "./column-papers.js";
import { rowsEditor, showFoundRows } from "./column-rows.js";
import { inputsForm } from "./form.js";
import { element, remember, remembered, saveText, showCommand, showProblems, takeFiles, units } from "./page.js";
import { call, newestCall } from "./server.js";
import { yamlText } from "./yaml.js";

const FILE = "column.yaml";
const byId = (id) => document.getElementById(id);

let form = null;
let request = null;
let answer = null;
let undo = null;

const ask = newestCall(showStatus);
const editor = rowsEditor(byId("given-rows"), (index, rows) => {
  form.update(changes.withInputs(form.values(), index, { rows }));
});

// Only a current result can be read, clicked or downloaded.
function setState(state, ...words) {
  const isCurrent = state === "current";
  byId("result").dataset.state = state;
  if (byId("status").textContent !== words[0]) byId("status").replaceChildren(...words);
  for (const part of document.querySelectorAll(".answer")) part.inert = !isCurrent;
  byId("take").disabled = !isCurrent;
  offerPapers(isCurrent ? request : null);
}

function markStale() {
  byId("change").hidden = true;
  setState("working", answer ? "Out of date. Calculating." : "Calculating.");
}

function refresh() {
  if (!form) return;
  const values = form.values();
  const body = { values: { units: units.value }, upload: form.upload(), texts: { [FILE]: yamlText(values) } };
  // After a failure it asks again, as the form has dropped the problem of the edited field.
  if (JSON.stringify(body) === JSON.stringify(request) && byId("result").dataset.state !== "failed") return;
  request = body;
  markStale();
  ask("column.show", body);
  showRows(values);
}

function showStatus(status) {
  if (!request) return;
  // The user has not seen the file that is sent, so its lines mean nothing.
  const problems = (status.problems ?? []).map((x) => (x.place?.file === FILE ? { ...x, place: null } : x));
  const isOfRows = (problem) => problem.key === "rows" && changes.givesRows(form.values());
  showProblems(byId("row-problems"), problems.filter(isOfRows));
  editor.markProblems(problems.filter(isOfRows).length);
  form.showProblems(status.problems?.filter((problem) => !isOfRows(problem)), FILE);
  // Its field may be out of sight, so each problem stands here too.
  showProblems(byId("problems"), problems.filter((problem) => !isOfRows(problem)));
  if (status.state !== "done") {
    setState("failed", answer ? "Out of date. These inputs give no result." : "These inputs give no result.");
    return;
  }
  answer = status.result;
  showAnswer();
  setState("current", "Up to date.", element("span", { class: "for-readers" }, ` ${answer.headline}.`));
}

function showAnswer() {
  const template = element("template");
  // The server's template has escaped the user's text.
  template.innerHTML = answer.html;
  const wasOpen = byId("details").querySelector("details")?.open;
  for (const part of [...template.content.children]) byId(part.dataset.part).replaceChildren(...part.childNodes);
  byId("details").querySelector("details")?.toggleAttribute("open", Boolean(wasOpen));
  showRemedies();
  showRows(form.values());
  showCommand(byId("command"), answer.command);
  byId("same-result").hidden = false;
}

function showRemedies() {
  const button = (remedy) => {
    const onclick = () => apply(changes.withRemedy(form.values(), remedy), `Applied ${remedy.label}.`);
    return element("button", { type: "button", title: remedy.meaning, onclick }, `Apply ${remedy.label}`);
  };
  const lines = [
    [answer.remedies.some((x) => x.storey !== null) ? "Would help that storey on its own:" : "Would help:", false],
    ["Ask for less:", true],
  ].map(([text, asksForLess]) => {
    const remedies = answer.remedies.filter((remedy) => remedy.asks_for_less === asksForLess);
    return remedies.length ? element("p", {}, element("b", {}, text), remedies.map(button)) : "";
  });
  byId("remedies").replaceChildren(...lines);
}

function showRows(values) {
  const hasRows = changes.givesRows(values);
  const isGiven = hasRows || values.studs != null;
  const layout = isGiven || answer?.is_checked ? null : answer?.layout;
  let origin = layout ? "Found by the optimiser." : "";
  if (isGiven) origin = hasRows ? "Given by you." : "You have given a number of studs, without rows.";
  else if (answer && !answer.is_checked && !layout) origin = "The optimiser has no rows for this column.";
  byId("rows-origin").textContent = origin;
  byId("layout").hidden = !answer && !isGiven;
  byId("take").hidden = !layout;
  byId("optimise").hidden = !isGiven;
  showFoundRows(byId("found-rows"), layout?.storeys ?? []);
  editor.show(hasRows ? values : {});
}

// A change that a button makes can be taken back, until the next change.
function apply(changed, text) {
  undo = changes.reversal(form.values(), changed);
  form.update(changed);
  byId("change-text").textContent = text;
  byId("change").hidden = false;
  byId("undo").focus();
}

byId("undo").addEventListener("click", () => {
  form.update(undo);
  byId("result").focus();
});

byId("take").addEventListener("click", () => {
  const { inputs } = answer.layout;
  const before = changes.reversal(form.values(), inputs);
  form.update(changes.withLayout(form.values(), answer.layout));
  remember("column-taken", { before, after: changes.reversal(form.values(), inputs) });
  byId("given-rows").querySelector("input").focus();
});

byId("optimise").addEventListener("click", () => {
  // The inputs that came with the optimiser's rows go with them, unless the user has changed them.
  const values = form.values();
  const { before, after } = remembered("column-taken", { before: {}, after: {} });
  const restored = Object.entries(before).filter(([name]) => (values[name] ?? null) === after[name]);
  apply({ ...Object.fromEntries(restored), ...changes.withoutStuds(values) }, "Your studs were removed.");
});

byId("open").addEventListener("click", () => byId("files").click());
byId("save").addEventListener("click", () => form && saveText(FILE, yamlText(form.values())));
takeFiles(byId("files"), async (files) => {
  const status = await form?.open(files);
  showProblems(byId("file-problems"), status?.problems);
  if (status?.state === "done") remember("column-taken", null);
});

const made = await inputsForm(byId("form"), { name: "column", onChange: refresh });
if (!Object.keys(made.values()).length) made.set((await call("column.example")).result ?? {});
form = made;
// The server reads a list before the form reports it. The result is stale from the keystroke on.
const awaitList = (event) => {
  if (!event.target.matches("textarea")) return;
  request = null;
  markStale();
};
byId("form").addEventListener("input", awaitList, { capture: true });
units.addEventListener("change", refresh);
refresh();
