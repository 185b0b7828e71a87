// The searchable list from which the user chooses a study's outputs.
import { element } from "./page.js";

// `outputs()` gives the list that it edits. `quantities()` gives a Map of the model's quantities.
export function outputsEditor({ outputs, quantities, onChange }) {
  const [chosen, search, list] = ["chosen-outputs", "output-search", "output-list"].map((id) => document.getElementById(id));

  function choose(name, isChosen) {
    if (isChosen) outputs().push(name);
    else outputs().splice(outputs().indexOf(name), 1);
    showChosen();
    onChange();
  }

  function showChosen() {
    chosen.replaceChildren(
      ...outputs().map((name) => {
        function onclick() {
          choose(name, false);
          showList();
          search.focus();
        }
        const attributes = { type: "button", onclick, title: quantities().get(name)?.meaning, "aria-label": `Remove ${name}` };
        return element("li", {}, element("button", attributes, `${name} ×`));
      }),
    );
  }

  // Names that start with the search come before other names, and those before meanings.
  function matches() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const rank = ({ name }) => (name.toLowerCase().startsWith(words[0]) ? 0 : name.toLowerCase().includes(words[0]) ? 1 : 2);
    const matching = [...quantities().values()].filter(({ name, meaning }) => words.every((word) => `${name} ${meaning}`.toLowerCase().includes(word)));
    if (words.length) return matching.sort((a, b) => rank(a) - rank(b));
    const isChosen = ({ name }) => outputs().includes(name);
    const isMethod = ({ topic }) => topic === "Design methods";
    return matching.sort((a, b) => isChosen(b) - isChosen(a) || isMethod(b) - isMethod(a) || b.calculated - a.calculated);
  }

  function showList() {
    const rows = matches().map(({ name, meaning, unit }, index) => {
      const onchange = (event) => choose(name, event.target.checked);
      const box = element("input", { type: "checkbox", value: name, checked: outputs().includes(name), tabindex: index ? -1 : 0, onchange });
      return element("label", {}, box, element("b", {}, name), element("span", {}, meaning, unit ? ` [${unit}]` : ""));
    });
    list.replaceChildren(...(rows.length ? rows : [element("p", { class: "quiet" }, "No quantity matches.")]));
  }

  // The list is long. So it is one stop of the Tab key, and the arrow keys move within it.
  list.addEventListener("keydown", (event) => {
    const row = event.target.closest("label");
    const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    [event.target.tabIndex, next.firstChild.tabIndex] = [-1, 0];
    next.firstChild.focus();
  });
  search.addEventListener("input", showList);

  return {
    show() {
      showChosen();
      showList();
    },
  };
}
