// Gives a text field a list of suggestions, which narrows as the user types. Any text may be typed.

import { element } from "./page.js";

const bare = (text) => text.toLowerCase().replace(/[\s_-]/g, "").replace(/[×*]/g, "x");

// Names that start with the text come first. Then come those with its letters and numbers in any order.
function matching(names, text) {
  const words = text.toLowerCase().match(/[a-wyz]+|[\d.]+/g) ?? [];
  const starts = names.filter((name) => bare(name).startsWith(bare(text)));
  const has = (name) => words.every((word) => bare(name).includes(word));
  return [...new Set([...starts, ...names.filter(has)])];
}

// Returns the list, which belongs just after `input`.
export function suggestionList(input, names, label) {
  const list = element("ul", { id: `${input.id}-list`, class: "suggestions", role: "listbox", "aria-label": label, tabindex: -1, hidden: true });
  const attributes = { role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id, "aria-expanded": false };
  for (const [name, value] of Object.entries(attributes)) input.setAttribute(name, value);
  let active = null;

  function activate(option) {
    active?.removeAttribute("aria-selected");
    active = option ?? null;
    if (!active) return input.removeAttribute("aria-activedescendant");
    active.setAttribute("aria-selected", true);
    input.setAttribute("aria-activedescendant", active.id);
    active.scrollIntoView({ block: "nearest" });
  }

  function show(shown) {
    list.replaceChildren(...shown.map((name, index) => element("li", { id: `${list.id}-${index}`, role: "option" }, name)));
    list.hidden = !shown.length;
    input.setAttribute("aria-expanded", !list.hidden);
    activate(null);
  }

  function showAll() {
    show(names);
    activate(list.children[names.findIndex((name) => [input.value, `${input.value}mm`].some((x) => bare(x) === bare(name)))]);
  }

  function choose(option) {
    input.value = option.textContent;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    show([]);
  }

  input.addEventListener("input", () => {
    const shown = document.activeElement === input ? matching(names, input.value) : [];
    // A whole name needs no list, which would cover the next fields.
    show(shown.length && bare(shown[0]) === bare(input.value) ? [] : shown);
  });
  input.addEventListener("click", () => (list.hidden ? showAll() : show([])));
  input.addEventListener("blur", () => show([]));
  input.addEventListener("keydown", (event) => {
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      if (list.hidden) return showAll();
      if (event.key === "ArrowDown") activate(active?.nextElementSibling ?? list.firstElementChild);
      else activate(active?.previousElementSibling ?? list.lastElementChild);
    } else if (event.key === "Enter" && active) {
      event.preventDefault();
      choose(active);
    } else if (event.key === "Escape" || event.key === "Enter") show([]);
  });
  // The field keeps the focus during a click on the list.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", (event) => event.target.matches("li") && choose(event.target));
  return list;
}
