// The form of a column's inputs, made from the table of quantities. Its values are those of a column file.

import { fieldRow } from "./form_field.js";
import { fileMenu } from "./form_files.js";
import { ambiguity, forFile } from "./form_numbers.js";
import { element, remember, remembered, sentence, units } from "./page.js";
import { call, newestCall } from "./server.js";
import { yamlText } from "./yaml.js";

const USUAL = "Usual inputs";
const LISTS = "Rows, choices and storeys";
const UNKNOWN = "Other keys of the file";
const NO_FIELDS = { quantities: [], usual: {}, texts: [], lists: {}, examples: {} };

const label = (meaning) => sentence(meaning.split(";")[0]).slice(0, -1);
const withLine = (problem) => ({ ...problem, cause: problem.place?.line ? `line ${problem.place.line}: ${problem.cause}` : problem.cause });

function allFields({ quantities, usual, texts, lists }) {
  const first = Object.entries(usual).map(([name, text]) => ({ ...quantities.find((x) => x.name === name), label: text, topic: USUAL, isUsual: true }));
  return [
    ...first,
    ...texts.map((name) => ({ name, type: "text", meaning: name, label: name[0].toUpperCase() + name.slice(1).replace("_", " "), topic: "Title block of the sheet" })),
    ...Object.entries(lists).map(([name, x]) => ({ ...x, name, type: "list", label: label(x.meaning), topic: LISTS })),
    ...quantities.filter((x) => !Object.hasOwn(usual, x.name)).map((x) => ({ ...x, label: label(x.meaning) })),
  ];
}

// `onChange` is called after each change of the values: by the user, or by `set`, `update` or `open`.
export async function inputsForm(box, { name = "form", onChange = () => {}, without = [], examples = !without.length } = {}) {
  const status = await call("form.fields");
  const described = status.result ?? NO_FIELDS;
  const fields = new Map(allFields(described).map((field) => [field.name, field]));
  const memory = remembered(`form ${name}`, {});
  let values = new Map(Object.entries(memory.values ?? {}));
  let reported = [];
  const unreadable = new Map();
  const rows = new Map();
  const groups = new Map();
  let rowCount = 0;

  const search = element("input", { type: "search", class: "search", placeholder: "Search all inputs", "aria-label": "Search all inputs", oninput: arrange });
  const calculated = element("input", { type: "checkbox", onchange: () => arrange() });
  const nothing = element("p", { class: "quiet", role: "status" });
  const topics = element("div");
  const files = fileMenu(name, memory.file ?? null, examples ? described.examples : {}, (opened) => form.set(opened));
  box.classList.add("inputs-form");
  box.replaceChildren(
    element("div", { class: "form-tools" }, search, files.button),
    files.box,
    nothing,
    topics,
    element("label", { class: "show-calculated" }, calculated, " Show calculated quantities too"),
  );
  files.showProblems(status.problems);

  function groupOf(topic) {
    if (!groups.has(topic)) {
      const count = element("span", { class: "given" });
      const group = topic === USUAL ? element("div", { class: "usual" }) : element("details", {}, element("summary", {}, topic, " ", count));
      groups.set(topic, { group, count });
      topics.append(group);
    }
    return groups.get(topic).group;
  }

  // The row for `key`. A list, or a key that the table lacks, is edited as text.
  function placeRow(key) {
    let field = fields.get(key) ?? { name: key, type: "list", label: "Unknown key", meaning: "a column file has no such key; empty the field to remove it", topic: UNKNOWN };
    if (typeof values.get(key) === "object" && field.type !== "list") field = { ...field, type: "list", suggestions: [], units: null };
    const old = rows.get(key);
    if (old?.field.type === field.type) return old;
    const id = fields.has(key) ? `${name}-${key}` : `${name}-other-${rowCount++}`;
    const row = fieldRow(field, id, field.type === "list" ? listEditor(key) : (text) => edit(key, text));
    if (old) old.box.replaceWith(row.box);
    else groupOf(field.topic).append(row.box);
    rows.set(key, row);
    return row;
  }

  function listEditor(key) {
    let newest = "";
    const read = newestCall((answer) => {
      // The field may have been emptied or replaced meanwhile.
      if (!newest.trim() || rows.get(key).control.value !== newest) return;
      if (answer.state === "done") unreadable.delete(key);
      else unreadable.set(key, (answer.problems ?? []).map(withLine));
      edit(key, answer.result ?? newest);
    });
    return (text) => {
      newest = text;
      if (text.trim()) return read("form.read_text", { values: { name: key, text } });
      unreadable.delete(key);
      edit(key, "");
    };
  }

  function edit(key, value) {
    if (value === "") values.delete(key);
    else values.set(key, value);
    reported = reported.filter((problem) => problem.key !== key);
    changed();
  }

  function changed() {
    remember(`form ${name}`, { values: Object.fromEntries(values), file: files.file() });
    refresh();
    onChange(form.values());
  }

  function defaultOf(rule) {
    if (rule?.given) return defaultOf(rule.given.some((key) => values.has(key)) ? rule.then : rule.otherwise);
    if (rule?.cases) return defaultOf(rule.cases[values.get(rule.key) ?? defaultOf(fields.get(rule.key)?.default)]);
    return rule ?? null;
  }

  function problemsAt(key) {
    const value = values.get(key);
    const unclear = typeof value === "string" && ambiguity(rows.get(key).field, value);
    return unclear ? [unclear] : (unreadable.get(key) ?? reported.filter((problem) => problem.key === key));
  }

  function refresh() {
    for (const [key, row] of rows) {
      const problems = problemsAt(key);
      row.showDefault(defaultOf(row.field.default));
      row.showProblems(problems);
      if (problems.length) groupOf(row.field.topic).open = true;
    }
    files.follow([...values.values()]);
    arrange();
  }

  // A calculated quantity may be given too. It shows when it is searched for, or has a value.
  function isShown({ field, box: row }, words) {
    if (problemsAt(field.name).length || row.contains(document.activeElement)) return true;
    if (!values.has(field.name) && (without.includes(field.name) || field.topic === UNKNOWN)) return false;
    if (!words.length) return calculated.checked || values.has(field.name) || field.isUsual || !field.calculated || field.has_default;
    const text = [field.name, field.symbol, field.label, field.meaning, field.topic, field.clause].join(" ").toLowerCase();
    // One or two letters are part of almost any text, so they must be a whole word.
    return words.every((word) => (word.length > 2 ? text.includes(word) : text.split(/[\s_,;]/).includes(word)));
  }

  function arrange(event) {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    for (const row of rows.values()) row.box.hidden = !isShown(row, words);
    for (const [topic, { group, count }] of groups) {
      const members = [...rows.values()].filter((row) => row.field.topic === topic);
      const given = members.filter((row) => values.has(row.field.name)).length;
      count.textContent = given ? `${given} given` : "";
      group.hidden = members.every((row) => row.box.hidden);
      if (event) group.open = words.length > 0 || members.some((row) => problemsAt(row.field.name).length);
    }
    nothing.textContent = words.length && [...groups.values()].every(({ group }) => group.hidden) ? "No input has these words." : "";
  }

  function fill(keys) {
    for (const key of keys) {
      if (fields.has(key) || values.has(key) || rows.has(key)) placeRow(key).show(values.get(key));
    }
  }

  // The key under which a problem was written in `file`, which holds `yamlText(form.values())`.
  function keyAtLine({ place }, file) {
    if (!place?.line || place.file !== file) return null;
    let line = 0;
    return Object.entries(form.values()).find(([key, value]) => (line += yamlText({ [key]: value }).split("\n").length - 1) >= place.line)?.[0];
  }

  // A mistake within `storeys` belongs to that text, and not to the field of the same name.
  function placed(problem, file) {
    const outer = keyAtLine(problem, file);
    const isWithin = rows.get(outer)?.field.type === "list" && outer !== problem.key && !problem.missing;
    if (isWithin) return { ...problem, key: outer, cause: problem.key ? `\`${problem.key}\`: ${problem.cause}` : problem.cause };
    const unknown = [...values.keys()].find((key) => !fields.has(key) && problem.cause === `unknown key '${key}'`);
    return { ...problem, key: problem.key ?? unknown };
  }

  const form = {
    values() {
      const written = (key, value) => (typeof value === "string" && ["number", "size", "name"].includes(fields.get(key)?.type) ? forFile(fields.get(key), value) : structuredClone(value));
      return Object.fromEntries([...values].map(([key, value]) => [key, written(key, value)]));
    },

    set(given) {
      const removed = [...values.keys()].map((key) => [key, null]);
      values = new Map();
      form.update({ ...given, ...Object.fromEntries(removed.filter(([key]) => !Object.hasOwn(given, key))) });
    },

    update(given) {
      for (const [key, value] of Object.entries(given)) {
        if (value == null) values.delete(key);
        else values.set(key, typeof value === "object" ? structuredClone(value) : String(value));
        unreadable.delete(key);
      }
      reported = [];
      fill(Object.keys(given));
      changed();
    },

    // `file` is the name under which the view sent the values.
    showProblems(problems = [], file = null) {
      const hasField = ({ key }) => rows.has(key) && (values.has(key) || !without.includes(key));
      reported = problems.map((problem) => placed(problem, file)).filter(hasField);
      refresh();
      return problems.filter((problem) => !hasField(placed(problem, file)));
    },

    open: files.open,
    openExample: files.openExample,
    upload: files.upload,
  };

  units.addEventListener("change", () => {
    fill([...rows.keys()].filter((key) => rows.get(key).field.units));
    refresh();
  });
  fill(new Set([...fields.keys(), ...values.keys()]));
  refresh();
  return form;
}
