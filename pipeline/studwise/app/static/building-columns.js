// The table of the columns that were found, and the way from one of them into the column view.

import { countOf } from "./building-reading.js";
import { element, remember, sentence, showProblems } from "./page.js";
import { call } from "./server.js";

const PAGE = 100;
const INPUTS = { section: "Section", encasement: "Encasement", concrete: "Concrete", H: "Height" };
const LOADS = { N_Ed: ["N", "Ed"], N_above: ["N", "above"], My_Ed: ["M", "y,Ed"], Mz_Ed: ["M", "z,Ed"] };
const byId = (id) => document.getElementById(id);
let shown = null;
let mostRows = PAGE;

// `solved` has the result of each id, and is null unless a result fits `request`.
export function showColumns(columns, request, solved, showSheet) {
  const isSame = shown?.columns === columns && shown.solved === solved;
  shown = { columns, request, solved, showSheet };
  if (!isSame) draw();
}

function draw() {
  const { columns, solved } = shown;
  const wanted = byId("find").value.trim().toLowerCase();
  const matches = columns.filter((x) => `${x.id} ${x.stack} ${x.inputs.section}`.toLowerCase().includes(wanted));
  const inputs = Object.keys(INPUTS).filter((name) => columns.some((x) => name in x.inputs));
  const loads = Object.keys(LOADS).filter((name) => columns.some((x) => x.cases.some(([, values]) => name in values)));
  const head = element(
    "tr", {}, ["Column", ...inputs.map((name) => INPUTS[name]), "Load case"].map((text) => element("th", {}, text)),
    loads.map((name) => element("th", { class: "number" }, LOADS[name][0], element("sub", {}, LOADS[name][1]))),
    solved && element("th", { class: "number" }, "Studs"), element("th", {}, "Open"),
  );
  const rows = matches.slice(0, mostRows).map((column) => row(column, inputs, loads));
  byId("columns").replaceChildren(element("thead", {}, head), element("tbody", {}, rows));
  byId("columns-card").hidden = !columns.length;
  byId("more").hidden = matches.length <= mostRows;
  byId("more").textContent = `Show more of the ${matches.length} columns`;
}

function row(column, inputs, loads) {
  const result = shown.solved?.get(column.id);
  const value = (name, text = "–") => (column.from_defaults.includes(name) ? element("i", {}, text) : text);
  const byCase = (text) => column.cases.map((loadCase) => element("div", {}, text(...loadCase)));
  const link = (text, onclick) => element("button", { type: "button", "aria-label": `${text} of ${column.id}`, onclick }, text);
  const more = column.case_count - column.cases.length;
  return element(
    "tr", {},
    element("th", { scope: "row" }, column.id, column.stack && element("small", {}, `stack ${column.stack}`)),
    inputs.map((name) => element("td", {}, value(name, column.inputs[name]))),
    element("td", {}, byCase((name) => name || "–"), more > 0 && element("small", {}, `and ${countOf(more, "case")} with no greater load`)),
    loads.map((name) => element("td", { class: "number" }, byCase((_, values) => value(name, values[name])))),
    shown.solved && element("td", { class: "number" }, result?.studs ?? "–"),
    element(
      "td", {}, result && link("Sheet", () => shown.showSheet(column.id)), " ",
      column.is_readable
        ? link("Form", () => openInForm(column.id, shown.request, result?.case))
        : element("span", { class: "fails" }, "has an error"),
    ),
  );
}

// `request` has the `body` for the server, the `defaults` as the form gave them, and their `file`.
export async function openInForm(id, { body, defaults, file }, governingCase) {
  const status = await call("building.column", { ...body, values: { ...body.values, id } });
  showProblems(byId("job-problems"), status.problems);
  if (!status.result) return byId("job-problems").scrollIntoView();
  const { cases, fixed_choices, differences } = status.result;

  function go(caseNumber) {
    const entries = (mapping, keep) => Object.fromEntries(Object.entries(mapping).filter(keep));
    const choices = entries(defaults.choices ?? {}, ([name]) => !fixed_choices.includes(name));
    const values = { ...defaults, choices: Object.keys(choices).length ? choices : null, ...cases[caseNumber][1] };
    remember("form column", { values: entries(values, ([, value]) => value !== null), file });
    remember("units", body.values.units);
    location.assign("column");
  }

  if (!differences.length) return go(0);
  byId("differences-title").textContent = `The form may give another result for ${id}`;
  byId("reasons").replaceChildren(...differences.map((text) => element("li", {}, sentence(text))));
  byId("form-case").replaceChildren(...cases.map(([name]) => element("option", {}, name)));
  // A continuous column counts the cases of all its storeys.
  byId("form-case").selectedIndex = body.values.continuous ? 0 : (governingCase ?? 0);
  byId("case-choice").hidden = cases.length < 2;
  byId("go").onclick = () => {
    byId("differences").close();
    go(byId("form-case").selectedIndex);
  };
  byId("differences").showModal();
}

byId("stay").addEventListener("click", () => byId("differences").close());
byId("find").addEventListener("input", () => shown && draw());
byId("more").addEventListener("click", () => {
  mostRows *= 3;
  draw();
});
