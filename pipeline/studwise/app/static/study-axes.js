// The rows in which the user gives a study's axes.
import { forFile, withUnit } from "./form_numbers.js";
import { element, sentence, showProblems, units } from "./page.js";
import { newAxis } from "./study-file.js";

const KINDS = {
  step: ["Range, by step", ["from", "to", "step"]],
  count: ["Range, by count", ["from", "to", "count"]],
  log: ["Log range", ["from", "to", "count"]],
  list: ["List", ["list"]],
  yaml: ["YAML", ["yaml"]],
};
const LABELS = { from: "From", to: "To", step: "Step", count: "Count", list: "Values, with commas between", yaml: "Linked cases, a table or a sample" };

// `axes()` gives the list that the rows edit. `quantities()` gives a Map of the model's quantities.
export function axesEditor({ axes, quantities, onChange }) {
  const [box, addButton] = ["axes", "add-axis"].map((id) => document.getElementById(id));

  function valueField(axis, key, describedBy) {
    const field = key === "yaml" ? element("textarea", { rows: 3, wrap: "off" }) : element("input", { type: "text" });
    Object.assign(field, { value: axis[key], name: key, spellcheck: false, autocomplete: "off" });
    field.setAttribute("aria-describedby", describedBy);
    field.addEventListener("input", () => {
      axis[key] = field.value;
      onChange();
    });
    // The file needs a unit for each number. The user sees it being added.
    field.addEventListener("change", () => {
      const quantity = quantities().get(axis.name.trim());
      if (!["number", "size"].includes(quantity?.type) || key === "count" || key === "yaml") return;
      const values = key === "list" ? field.value.split(/,\s+/) : [field.value];
      const completed = values.map((x) => (key === "list" && x.includes(",") ? x : forFile(quantity, withUnit(quantity, x, units.value)))).join(", ");
      if (completed === axis[key]) return;
      axis[key] = field.value = completed;
      onChange();
    });
    return element("label", {}, LABELS[key], field);
  }

  function row(axis, index) {
    const describedBy = `axis-${index}-help axis-${index}-problems`;
    const help = element("p", { id: `axis-${index}-help`, class: "quiet" });
    const values = element("div", { class: "axis-values" });
    const name = element("input", { type: "text", name: "name", list: "input-names", value: axis.name, autocomplete: "off", spellcheck: "false", "aria-describedby": describedBy });
    const kind = element("select", { name: "kind" }, Object.entries(KINDS).map(([value, [label]]) => element("option", { value }, label)));

    function showValues() {
      kind.value = axis.kind;
      values.replaceChildren(...KINDS[axis.kind][1].map((key) => valueField(axis, key, describedBy)));
    }
    function showHelp() {
      const { meaning, unit, examples = [] } = quantities().get(axis.name.trim()) ?? {};
      const hint = examples.length ? `For example: ${examples.slice(0, 6).join(", ")}.` : "";
      help.textContent = meaning ? `${sentence(unit ? `${meaning} [${unit}]` : meaning)} ${hint}` : "";
      if (!axis.name.trim()) help.textContent = "Type the name of an input, or a word of its meaning. Until then, this axis is not used.";
    }
    name.addEventListener("input", () => {
      axis.name = name.value;
      const { type = "number" } = quantities().get(axis.name.trim()) ?? {};
      if (type !== "number" && KINDS[axis.kind][1].includes("from")) {
        axis.kind = "list";
        showValues();
      }
      showHelp();
      onChange();
    });
    kind.addEventListener("change", () => {
      axis.kind = kind.value;
      showValues();
      onChange();
    });
    function remove() {
      axes().splice(index, 1);
      show();
      addButton.focus();
      onChange();
    }
    showValues();
    showHelp();
    const line = element(
      "div",
      { class: "axis-line" },
      element("label", { class: "axis-name" }, "Input", name),
      element("label", {}, "Given as", kind),
      values,
      element("button", { type: "button", onclick: remove, "aria-label": `Remove axis ${index + 1}` }, "Remove"),
    );
    const problems = element("ul", { id: `axis-${index}-problems`, class: "problems", "aria-live": "polite" });
    return element("fieldset", { class: "axis", "aria-label": `Axis ${index + 1}` }, line, help, problems);
  }

  function show() {
    box.replaceChildren(...axes().map(row));
    const options = [...quantities().values()].map(({ name, meaning }) => element("option", { value: name }, meaning));
    document.getElementById("input-names").replaceChildren(...options);
  }

  addButton.addEventListener("click", () => {
    axes().push(newAxis());
    show();
    box.lastChild.querySelector("input").focus();
    onChange();
  });

  // `problemsAt` gives the problems of the axis with that index.
  function showAxisProblems(problemsAt) {
    [...box.children].forEach((fieldset, index) => {
      const { name } = axes()[index];
      const problems = problemsAt(index).map((x) => ({ ...x, key: x.key === name.trim() ? null : x.key }));
      const isUnknown = problems.some(({ cause }) => cause.startsWith("unknown key")) && axes()[index].kind !== "yaml";
      showProblems(fieldset.lastChild, problems);
      for (const field of fieldset.querySelectorAll("input, textarea")) {
        field.setAttribute("aria-invalid", problems.length > 0 && isUnknown === (field.name === "name"));
      }
    });
  }

  return { show, showProblems: showAxisProblems };
}
