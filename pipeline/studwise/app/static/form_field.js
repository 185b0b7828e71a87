// One row of the form: a label, a control, its unit, its help and its error.

import { suggestionList } from "./form_list.js";
import { beside, rounded, withoutUnit, withUnit } from "./form_numbers.js";
import { element, sentence, units } from "./page.js";
import { yamlText } from "./yaml.js";

function symbol(text) {
  const parts = /^([^_/]+)_([^_/]+)$/.exec(text);
  return parts ? [parts[1], element("sub", {}, parts[2])] : [text];
}

function help(field) {
  const range = field.range ? `It takes a value ${field.range.replaceAll("`", "")}.` : null;
  const calculated = field.calculated ? "A value here replaces the one that studwise would calculate." : null;
  return [
    [sentence(field.meaning), range, calculated].filter(Boolean).join(" "),
    field.clause ? `Source: ${field.clause}.` : null,
    ["Key in a file: ", element("code", {}, field.name)],
  ].filter(Boolean).map((text) => element("p", {}, text));
}

function makeControl(field, attributes) {
  if (field.type === "word") return element("select", attributes);
  const typed = { ...attributes, autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  if (field.type === "list") return element("textarea", typed);
  return element("input", { ...typed, type: "text" });
}

// `onEdit` gets the typed text, with its unit.
export function fieldRow(field, id, onEdit) {
  const control = makeControl(field, { id, name: field.name, "aria-describedby": `${id}-unit ${id}-error` });
  const unit = element("span", { id: `${id}-unit`, class: "unit" });
  const error = element("div", { id: `${id}-error`, class: "field-error", "aria-live": "polite" });
  const explanation = element("div", { id: `${id}-help`, class: "field-help", hidden: true }, help(field));
  const toggle = element("button", { type: "button", class: "help", "aria-label": `Help on ${field.name}`, "aria-expanded": "false", "aria-controls": explanation.id }, "?");
  const hasSymbol = field.type === "number" || !field.isUsual;
  const sign = field.isUsual ? symbol(field.symbol) : [field.name];
  const label = element("label", { for: id }, field.label, hasSymbol && field.type !== "text" ? [" ", element("span", { class: "sign" }, sign)] : null);
  const list = field.suggestions?.length ? suggestionList(control, field.suggestions, `Suggestions for ${field.name}`) : null;
  const entry = element("div", { class: "entry" }, control, list);
  const box = element("div", { class: `field is-${field.type}` }, label, entry, unit, field.type === "text" ? null : toggle, error, explanation);

  toggle.addEventListener("click", () => {
    explanation.hidden = !explanation.hidden;
    toggle.setAttribute("aria-expanded", !explanation.hidden);
  });
  control.addEventListener("input", () => {
    const isVerbatim = ["text", "list"].includes(field.type);
    const value = isVerbatim ? control.value : withUnit(field, control.value, units.value);
    showBeside(value);
    onEdit(value);
  });

  function showBeside(value) {
    if (field.type === "list") control.rows = Math.min(12, Math.max(2, control.value.split("\n").length + 1));
    else if (field.units) unit.textContent = beside(field, control.value, value, units.value);
  }

  return {
    field,
    box,
    control,

    show(value = "") {
      const text = typeof value === "string" ? value : yamlText(value).trimEnd();
      if (field.type === "word") {
        // A file may spell a word in another way, or wrongly.
        const words = new Set(["", ...field.words, text]);
        control.replaceChildren(...[...words].map((word) => element("option", { value: word }, word)));
      }
      control.value = field.units ? withoutUnit(field, text, units.value) : text;
      showBeside(text);
    },

    // `standard` is a word, a number in N and mm, or null.
    showDefault(standard) {
      let text = field.example ? `For example:\n${field.example}` : "";
      if (field.calculated && !field.isUsual) text = "calculated";
      else if (typeof standard === "number") text = rounded(standard / field.factors[units.value]);
      else if (field.has_default && field.type !== "list") text = standard ?? "calculated";
      if (field.type !== "word") control.placeholder = text;
      else control.options[0].textContent = text && text === standard ? `${text} (default)` : text;
    },

    showProblems(problems) {
      const texts = problems.map(({ cause, fix }) => [sentence(cause), fix ? sentence(fix) : ""]);
      // A screen reader would say the same error again after each change.
      if (error.textContent !== texts.flat().join("")) {
        error.replaceChildren(...texts.map(([cause, fix]) => element("p", {}, cause, element("span", { class: "fix" }, fix))));
      }
      if (problems.length) control.setAttribute("aria-invalid", true);
      else control.removeAttribute("aria-invalid");
    },
  };
}
