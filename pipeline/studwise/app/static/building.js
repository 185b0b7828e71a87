// The building view: its files, options and defaults, and the request that they make.

import { showColumns } from "./building-columns.js";
import { linesOf, readingPanel } from "./building-reading.js";
import { resultPanel } from "./building-result.js";
import { inputsForm } from "./form.js";
import { element, remember, remembered, saveText, showCommand, showProblems, takeFiles, units } from "./page.js";
import { call, newestCall, upload } from "./server.js";
import { yamlText } from "./yaml.js";

const DEFAULTS = "defaults.yaml";
const TYPING_MS = 250;
// Each is the id of a control, and the name of a value in the request.
const NO_OPTIONS = {
  cases: "", permanent: "", loads: "", table_units: "", encoding: "", top_unknown: false, continuous: false, types: "",
};
const byId = (id) => document.getElementById(id);
const isDefaults = (name) => /\.ya?ml$/i.test(name);
const isTable = (name) => !/\.(ya?ml|json)$/i.test(name);

// `files` are the uploaded tables, `tables` those that are read, and `map` has pairs for --map.
const state = remembered("building", { upload: null, files: [], tables: [], map: [], options: { ...NO_OPTIONS } });
let reading = null;
let timer = null;

const form = await inputsForm(byId("defaults"), { name: "defaults", onChange: () => changed(), without: ["rows", "studs"] });
const panel = await readingPanel(state, changed);
const result = resultPanel(showState);

function request() {
  const defaults = form.values();
  const has_defaults = Object.keys(defaults).length > 0;
  const values = {
    ...state.options,
    cases: linesOf("cases"),
    permanent: linesOf("permanent"),
    map: state.map.map((pair) => pair.join("=")),
    tables: state.tables,
    units: units.value,
    has_defaults,
  };
  const texts = has_defaults ? { [DEFAULTS]: yamlText(defaults) } : {};
  // The defaults may name a file, such as a load-slip curve, that came with another upload.
  const file = form.upload() && remembered("form defaults", {}).file;
  return { body: { values, texts, upload: [form.upload(), state.upload].filter(Boolean) }, defaults, file };
}

const read = newestCall((status) => {
  if (timer) return;
  reading = status.result ?? { problems: status.problems ?? [], columns: [] };
  const isOfDefaults = (problem) => problem.place?.file === DEFAULTS;
  const ofDefaults = [...reading.problems, ...(reading.column_problems ?? [])].filter(isOfDefaults);
  // The user has not seen the file that is sent, so its lines mean nothing.
  for (const problem of ofDefaults) problem.place = { file: "Defaults" };
  const missing = (reading.column_problems ?? []).filter((problem) => problem.missing);
  form.showProblems([...ofDefaults, ...missing].map((problem) => ({ ...problem, place: null })));
  panel.show(reading);
  byId("reading").setAttribute("aria-busy", false);
  showState();
});

function changed() {
  for (const [name, value] of Object.entries(NO_OPTIONS)) {
    state.options[name] = byId(name)[value === false ? "checked" : "value"];
  }
  remember("building", state);
  clearTimeout(timer);
  if (state.upload) {
    byId("reading").setAttribute("aria-busy", true);
    timer = setTimeout(() => {
      timer = null;
      read("building.read", request().body);
    }, TYPING_MS);
  }
  showState();
}

function showState() {
  const current = request();
  const isRead = reading && byId("reading").getAttribute("aria-busy") === "false";
  byId("start").hidden = Boolean(state.upload);
  byId("output").hidden = byId("files-card").hidden = !state.upload;
  byId("save").disabled = !current.body.values.has_defaults;
  byId("solve").disabled = result.isRunning() || !reading?.columns.some((column) => column.is_readable);
  // An option that is set stays in sight, so that it can be taken back.
  byId("loads-option").hidden = Boolean(reading?.program) && !state.options.loads;
  byId("top_unknown-option").hidden = !reading?.program && !state.options.top_unknown;
  const solved = result.compare(current);
  const command = result.shownCommand() ?? (isRead ? reading.command : null);
  if (command) showCommand(byId("command"), command);
  else byId("command").replaceChildren();
  if (isRead) showColumns(reading.columns, current, solved, result.showSheet);
}

function showFiles() {
  const rows = state.files.map((name) => {
    const onchange = ({ target }) => {
      state.tables = state.files.filter((file) => (file === name ? target.checked : state.tables.includes(file)));
      changed();
    };
    if (state.files.length === 1) return element("p", {}, element("b", {}, name));
    return element("label", {}, element("input", { type: "checkbox", checked: state.tables.includes(name), onchange }), name);
  });
  byId("file-list").replaceChildren(...rows);
  for (const [name, value] of Object.entries(state.options)) {
    byId(name)[NO_OPTIONS[name] === false ? "checked" : "value"] = value;
  }
}

async function open(files) {
  const uploaded = await upload(files);
  showProblems(byId("file-problems"), uploaded.problems);
  if (uploaded.state !== "done") return;
  let tables = uploaded.result.names.filter(isTable);
  if (uploaded.result.names.some(isDefaults)) {
    const opened = await form.open(files);
    showProblems(byId("file-problems"), opened.problems);
    tables = tables.filter((name) => !opened.result?.needs.includes(name));
  } else if (tables.length && yamlText(form.values()) === state.exampleDefaults) {
    // The example's section and load must not fill the gaps of a real table.
    form.set({});
  } else if (!tables.length) {
    showProblems(byId("file-problems"), [{ cause: "there is no table and no column file among these files" }]);
  }
  if (tables.length) {
    // A new revision of the same files keeps its corrections.
    if (String(tables) !== String(state.files)) Object.assign(state, { tables, map: [], options: { ...NO_OPTIONS } });
    Object.assign(state, { upload: uploaded.result.upload, files: tables });
    reading = null;
    panel.clear();
    result.showTab("reading");
    showFiles();
  }
  changed();
}

takeFiles(byId("files"), open);
byId("open").addEventListener("click", () => byId("files").click());
byId("example").addEventListener("click", async () => {
  const status = await call("building.example");
  showProblems(byId("file-problems"), status.problems);
  if (!status.result) return;
  await open(Object.entries(status.result).map(([name, text]) => new File([text], name)));
  state.exampleDefaults = yamlText(form.values());
  remember("building", state);
});
byId("save").addEventListener("click", () => saveText(DEFAULTS, yamlText(form.values())));
byId("solve").addEventListener("click", () => result.solve(request()));
for (const name of Object.keys(NO_OPTIONS)) byId(name).addEventListener("input", changed);
units.addEventListener("change", changed);

showFiles();
panel.clear();
changed();
result.resume();
document.body.dataset.ready = "";
