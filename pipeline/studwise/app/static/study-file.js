// Turns a study file into what the controls hold, and back. What is not edited keeps its text.
import { yamlText } from "./yaml.js";

const RANGE_KEYS = ["from", "to", "step", "count", "spacing"];
const isText = (value) => typeof value === "string";
const isMapping = (value) => typeof value === "object" && !Array.isArray(value);
const inList = (text) => (/^[\w.+-][\w .+/%-]*$/.test(text) ? text : JSON.stringify(text));
const ended = (text) => (text === "" || text.endsWith("\n") ? text : `${text}\n`);

export function emptyStudy() {
  const files = { name: "study.yaml", upload: null, texts: {}, studies: [], hasFiles: false, isManifest: false };
  return { ...files, head: "", title: "", axes: [], outputs: [], other: "", opened: {} };
}

// `kind` is step, count or log for a range, list for a list, and yaml for anything else.
export function newAxis(name = "", fields = {}) {
  return { name, kind: "step", from: "", to: "", step: "", count: "", list: "", yaml: "", ...fields };
}

// A key in the YAML text takes the place of its control.
export function isInText(study, key) {
  return new RegExp(`^${key} *:`, "m").test(study.other);
}

function readAxis([name, value]) {
  if (Array.isArray(value) && value.every(isText)) return newAxis(name, { kind: "list", list: value.map(inList).join(", ") });
  if (isMapping(value) && Object.entries(value).every(([key, x]) => RANGE_KEYS.includes(key) && isText(x))) {
    const { spacing = "linear", ...ends } = value;
    const size = ["step", "count"].filter((key) => key in value).join();
    if (size === "count" && spacing === "log") return newAxis(name, { ...ends, kind: "log" });
    if (["step", "count"].includes(size) && spacing === "linear") return newAxis(name, { ...ends, kind: size });
  }
  const text = isMapping(value) ? yamlText(value).trimEnd() : JSON.stringify(value, null, 1).replace(/\n\s*/g, " ");
  return newAxis(name, { kind: "yaml", yaml: value === "" ? "" : text });
}

function axisText(axis) {
  const start = `  ${inList(axis.name.trim())}:`;
  if (axis.kind === "yaml") return `${start}\n${ended(axis.yaml.replace(/^(?=.)/gm, "    "))}`;
  if (axis.kind === "list") return `${start} [${axis.list}]\n`;
  const keys = ["from", "to", axis.kind === "step" ? "step" : "count"].filter((key) => axis[key].trim());
  const entries = keys.map((key) => `${key}: ${inList(axis[key].trim())}`);
  if (axis.kind === "log") entries.push("spacing: log");
  return `${start} {${entries.join(", ")}}\n`;
}

// Gives the study and its fixed inputs. `fitsForm` says whether the form can hold those.
export function readStudy(blocks, fitsForm) {
  const study = emptyStudy();
  const readers = {
    title: (value) => isText(value) && !value.includes("\n") && value,
    axes: (value) => isMapping(value) && Object.entries(value).map(readAxis),
    outputs: (value) => [value].flat().every(isText) && [value].flat().filter(Boolean),
    fixed: (value) => isMapping(value) && fitsForm(value) && value,
  };
  const controls = {};
  for (const { key, text, value } of blocks) {
    const read = Object.hasOwn(readers, key) && readers[key](value);
    if (key === null && blocks.length > 1) study.head = text;
    else if (read === false) study.other += text;
    else {
      controls[key] = read;
      study.opened[key] = { text, held: JSON.stringify(read), after: study.other };
    }
  }
  const { fixed = {}, ...others } = controls;
  return [{ ...study, ...others }, fixed];
}

// Gives the file's text, and `partAt`, which names the control that a line comes from.
export function writeStudy(study, fixed) {
  const block = (key, value, isEmpty) => (isEmpty ? [] : [[yamlText({ [key]: value }), key]]);
  const axes = study.axes.map((axis, index) => [axisText(axis), index]).filter(([, index]) => study.axes[index].name.trim());
  const outputs = `outputs: [${study.outputs.map(inList).join(", ")}]\n`;
  const controls = {
    title: [study.title, block("title", study.title, !study.title.trim())],
    fixed: [fixed, block("fixed", fixed, !Object.keys(fixed).length)],
    axes: [study.axes, axes.length ? [["axes:\n", "axes"], ...axes] : []],
    outputs: [study.outputs, study.outputs.length ? [[outputs, "outputs"]] : []],
  };

  const parts = [[study.head, null]];
  let written = 0;
  for (const key of new Set([...Object.keys(study.opened), ...Object.keys(controls)])) {
    if (isInText(study, key)) continue;
    const [[value, lines], { text = "", held, after = "" } = {}] = [controls[key], study.opened[key]];
    // Other keys stay above this one, as long as their text is as it was opened.
    if (after.length > written && study.other.startsWith(after) && !/^[\s-]/.test(study.other.slice(after.length))) {
      parts.push([after.slice(written), "other"]);
      written = after.length;
    }
    if (held === JSON.stringify(value)) parts.push([text, key]);
    else parts.push([(text.match(/^ *#.*\n/gm) ?? []).join(""), key], ...lines);
  }
  parts.push([study.other.slice(written), "other"]);

  const owners = parts.flatMap(([text, part]) => ended(text).split("\n").slice(1).fill(part));
  function partAt(line) {
    const upToLine = owners.slice(0, line);
    return { part: upToLine.at(-1), line: upToLine.filter((part) => part === upToLine.at(-1)).length };
  }
  return { text: parts.map(([text]) => ended(text)).join(""), partAt };
}
