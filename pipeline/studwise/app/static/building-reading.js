// How the table is read, with the controls that correct it.

import { element, sentence, showNotices, showProblems } from "./page.js";
import { call } from "./server.js";

const USUAL = "N_Ed H section encasement concrete steel N_above My_Ed Mz_Ed permanent_share".split(" ");
const ROLES = {
  id: "the column's name", case: "the load case", stack: "the stack of storeys",
  elevation: "the floor's elevation", level: "the storey's name",
};
const MOST_MESSAGES = 30;
const byId = (id) => document.getElementById(id);
const cell = (...children) => element("td", {}, ...children);
const rowHeader = (text) => element("th", { scope: "row" }, text);
export const linesOf = (id) => byId(id).value.split("\n").map((line) => line.trim()).filter(Boolean);
export const countOf = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// The readers' messages name the options of the command line. These are their controls here.
const CONTROLS = {
  "--case": "Combinations", "--permanent": "Permanent loads", "--map": "Change to", "--loads": "The table's loads are",
  "--table-units": "Units, if the file states none", "--encoding": "Encoding of a CSV file",
  "--top-unknown": "The building goes on above the export", "--types": "Most types of layout",
};

function withControls(text) {
  const named = Object.keys(CONTROLS).filter((option) => text.includes(option));
  const hints = named.map((option) => `${option} is “${CONTROLS[option]}”`);
  return hints.length ? `${sentence(text)} On this page, ${hints.join(", and ")}` : text;
}

function firstOf(messages, rest) {
  const more = messages.length - MOST_MESSAGES;
  return more > 0 ? [...messages.slice(0, MOST_MESSAGES), rest(`and ${more} more`)] : messages;
}

function showMessages({ problems, warnings = [], column_problems = [], column_warnings = [], columns }) {
  const where = ({ count, ids }) => (count === columns.length && count > 1 ? "all columns" : ids);
  const worded = (problem) => ({ ...problem, key: CONTROLS[problem.key] ?? problem.key, fix: withControls(problem.fix ?? "") });
  const ofColumns = column_problems.map((problem) => ({ ...problem, cause: `${problem.cause} (${where(problem)})` }));
  showProblems(byId("problems"), firstOf(problems.map(worded), (cause) => ({ cause })));
  showProblems(byId("column-problems"), firstOf(ofColumns.map(worded), (cause) => ({ cause })));
  const texts = [...warnings, ...column_warnings.map((warning) => `${warning.text} (${where(warning)})`)];
  showNotices(byId("warnings"), firstOf(texts.map(withControls), (text) => text));
}

function summary({ program, problems, columns }) {
  const kind = program ? `an export of ${program}` : "a table of columns";
  if (problems.length) return program ? `This is ${kind}. It cannot be solved yet.` : "This cannot be solved yet.";
  const bad = columns.filter((column) => !column.is_readable).length;
  const stacks = new Set(columns.map((column) => column.stack).filter(Boolean)).size;
  const counts = countOf(columns.length, "column") + (stacks ? ` in ${countOf(stacks, "stack")}` : "");
  return `Read as ${kind}: ${counts}.${bad ? ` ${bad} cannot be solved yet.` : ""}`;
}

// Rows are made anew only if their names change. So a control keeps the focus and what is typed.
function keepRows(body, names, makeRow) {
  if (body.dataset.names !== JSON.stringify(names)) {
    body.dataset.names = JSON.stringify(names);
    body.replaceChildren(...names.map((_, index) => makeRow(index)));
  }
  return [...body.rows];
}

function showMeaning(row, text, isKnown) {
  const box = row.querySelector(".read-as");
  box.textContent = text;
  box.classList.toggle("unknown", !isKnown);
}

function sumText(terms) {
  const parts = terms.map(([name, factor]) => `${factor < 0 ? "-" : "+"} ${Math.abs(factor)}*${name}`);
  return parts.join(" ").replace(/^\+ /, "");
}

function factorsTyped() {
  const inputs = [...byId("load-cases").querySelectorAll("input[inputmode]")];
  const terms = inputs.map((input) => {
    const factor = Number(input.value.replace(",", "."));
    input.setAttribute("aria-invalid", !Number.isFinite(factor));
    const name = input.dataset.name;
    return [/[-+]|^[\d.,]/.test(name) ? `"${name}"` : name, factor];
  });
  return terms.every(([, factor]) => Number.isFinite(factor)) ? terms.filter(([, factor]) => factor) : [];
}

// `state.map` is changed here. `changed` is called after each correction.
export async function readingPanel(state, changed) {
  const meanings = (await call("building.meanings")).result ?? { roles: [], inputs: {} };
  const mapped = (name) => state.map.find((pair) => pair[0] === name)?.[1] ?? "";

  function setMeaning(name, meaning) {
    state.map = state.map.filter((pair) => pair[0] !== name);
    if (meaning) state.map.push([name, meaning]);
    changed();
  }

  function setLines(id, lines) {
    byId(id).value = lines.join("\n");
    changed();
  }

  function meaningChoice(label) {
    const option = (value, text) => element("option", { value }, text);
    const inputs = (names) => names.map((name) => option(name, `${name}: ${meanings.inputs[name]}`.slice(0, 70)));
    const others = Object.keys(meanings.inputs).filter((name) => !USUAL.includes(name));
    return element(
      "select", { "aria-label": label }, option("", "no change"), option("ignore", "do not use"),
      element("optgroup", { label: "Names and places" }, meanings.roles.map((x) => option(x, `${x}: ${ROLES[x] ?? x}`))),
      element("optgroup", { label: "Usual inputs" }, inputs(USUAL)),
      element("optgroup", { label: "Other inputs" }, inputs(others.sort((a, b) => a.localeCompare(b)))),
    );
  }

  function headerRow({ name, unit, samples }) {
    const [, meaning, givenUnit = ""] = /^(.*?)(?: \[(.*)\])?$/.exec(mapped(name));
    const choice = meaningChoice(`Meaning of ${name}`);
    const unitField = element("input", { "aria-label": `Unit of ${name}`, placeholder: "unit", value: givenUnit });
    const header = unit ? `${name} [${unit}]` : name;
    const needsUnit = !unit && samples.some((text) => /^[-+−]?[\d.,][\d.,x ]*$/.test(text));
    const row = element(
      "tr", {}, rowHeader(header), element("td", { class: "quiet" }, samples.join("; ")),
      element("td", { class: "read-as" }), cell(choice, needsUnit && unitField),
    );
    choice.value = meaning;
    row.addEventListener("input", ({ target }) => {
      // A unit alone keeps the meaning that was detected.
      if (target === unitField && !choice.value) choice.value = row.dataset.meaning;
      const typed = unitField.value.trim();
      setMeaning(name, choice.value && typed ? `${choice.value} [${typed}]` : choice.value);
    });
    return row;
  }

  function showHeaders(headers) {
    const names = headers.map(({ name, unit, samples }) => [name, unit, samples]);
    keepRows(byId("headers"), names, (index) => headerRow(headers[index])).forEach((row, index) => {
      const { meaning, unit_read } = headers[index];
      row.dataset.meaning = meaning ?? "";
      row.title = meanings.inputs[meaning] ?? "";
      const text = meaning === null ? "not read yet" : meaning || "not used";
      showMeaning(row, meaning && unit_read ? `${text}, in ${unit_read}` : text, Boolean(meaning));
    });
    byId("headers-card").hidden = !headers.length;
  }

  function nameRow({ name, kind, elements }) {
    const field = element("input", {
      "aria-label": `Meaning of ${name}`, value: mapped(name), spellcheck: "false",
      placeholder: kind === "section" ? "such as HEB300" : "such as S355 or C30/37",
      oninput: () => setMeaning(name, field.value.trim()),
    });
    return element("tr", {}, rowHeader(name), cell(elements), element("td", { class: "read-as" }), cell(field));
  }

  function showNames(names) {
    const keys = names.map(({ name, kind, elements }) => [name, kind, elements]);
    keepRows(byId("names"), keys, (index) => nameRow(names[index])).forEach((row, index) => {
      const { meaning, kind } = names[index];
      showMeaning(row, meaning ?? `unknown ${kind}`, Boolean(meaning));
    });
    byId("names-card").hidden = !names.length;
  }

  function caseRow([name, kind]) {
    const tick = (id, label) => {
      const onchange = ({ target }) => {
        const others = linesOf(id).filter((line) => line !== name);
        setLines(id, target.checked ? [...others, name] : others);
      };
      return cell(element("input", { type: "checkbox", "aria-label": label, "data-list": id, "data-name": name, onchange }));
    };
    const factor = element("input", { inputmode: "decimal", "aria-label": `Factor of ${name}`, "data-name": name });
    return element(
      "tr", {}, rowHeader(name), element("td", { class: "quiet" }, kind),
      tick("cases", `Design for ${name}`), tick("permanent", `${name} is permanent`), cell(factor),
    );
  }

  function showCases({ load_cases = [], design_cases = [], design_case_count = 0 }) {
    keepRows(byId("load-cases"), load_cases, (index) => caseRow(load_cases[index]));
    for (const tick of byId("load-cases").querySelectorAll("[type=checkbox]")) {
      tick.checked = linesOf(tick.dataset.list).includes(tick.dataset.name);
    }
    byId("load-cases-box").hidden = byId("add-sum").hidden = !load_cases.length;
    byId("add-sum").disabled = !factorsTyped().length;
    const isInUse = state.options.cases || state.options.permanent || byId("cases-card").contains(document.activeElement);
    byId("cases-card").hidden = !(load_cases.length || isInUse);
    byId("design-cases-box").hidden = !design_case_count;
    byId("design-case-count").textContent = `This gives ${countOf(design_case_count, "design case")}`;
    const items = design_cases.map(([name, terms]) => (name === sumText(terms) ? name : `${name} = ${sumText(terms)}`));
    if (design_case_count > items.length) items.push(`and ${design_case_count - items.length} more`);
    byId("design-cases").replaceChildren(...items.map((text) => element("li", {}, text)));
  }

  // A correction may name what the file no longer has. It must stay in reach.
  function showUnused(listed) {
    const unused = state.map.filter(([name]) => !listed.some((row) => row.name === name));
    const item = ([name, meaning]) => {
      const remove = element("button", { type: "button", onclick: () => setMeaning(name, "") }, "Remove");
      return element("li", {}, `${name} is read as ${meaning} `, remove);
    };
    byId("unused").replaceChildren(...unused.map(item));
    byId("unused-card").hidden = !unused.length;
  }

  byId("load-cases").addEventListener("input", () => (byId("add-sum").disabled = !factorsTyped().length));
  byId("add-sum").addEventListener("click", () => {
    setLines("cases", [...new Set([...linesOf("cases"), sumText(factorsTyped())])]);
    byId("cases").focus();
  });

  function show(reading) {
    const headers = (reading.headers ?? []).filter((header) => header.name);
    const names = reading.model_names ?? [];
    byId("summary").textContent = summary(reading);
    byId("notes").textContent = (reading.notes ?? []).map(sentence).join(" ");
    showMessages(reading);
    showHeaders(headers);
    showCases(reading);
    showNames(names);
    showUnused([...headers, ...names]);
  }

  function clear() {
    show({ problems: [], columns: [] });
    byId("summary").textContent = "Reading…";
    byId("unused-card").hidden = byId("columns-card").hidden = true;
  }

  return { show, clear };
}
