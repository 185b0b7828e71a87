// The rows of studs: the optimiser's as a table, and the engineer's as fields.

import { storeysOf } from "./column-changes.js";
import { forFile, withUnit } from "./form_numbers.js";
import { element, units } from "./page.js";

const DEPTH = { type: "number", units: { si: "mm", us: "in" } };

function table(lines, ...moreHeaders) {
  const headers = ["Depth", "Studs", ...moreHeaders].map((text) => element("th", { scope: "col" }, text));
  const body = lines.map((cells) => element("tr", {}, cells.map((cell) => element("td", {}, cell))));
  return element("table", {}, element("thead", {}, element("tr", {}, headers)), element("tbody", {}, body));
}

// A continuous column has many rows, so each storey gets one line.
export function showFoundRows(box, storeys) {
  const parts = storeys.map(({ id, rows }) => {
    if (!id) return table(rows.map((row) => [row.depth, row.studs]));
    const places = rows.map((row) => `${row.studs} at ${row.depth}`.replaceAll(" ", "\u00a0"));
    return element("p", {}, element("b", {}, `${id}: `), places.join(", ") || "no rows");
  });
  box.replaceChildren(...parts);
}

// Each list of rows in the values. `index` is that of its storey, or null for the column itself.
function listsOf(values) {
  const copy = (rows) => (Array.isArray(rows) ? rows.map((row) => ({ ...row })) : []);
  const lists = storeysOf(values).map((storey, index) => ({
    index,
    name: String(storey?.id ?? `storey ${index + 1}`),
    rows: copy(storey?.rows),
  }));
  if (values.rows == null) return lists;
  return [{ index: null, name: lists.length ? "Storeys without rows of their own" : "", rows: copy(values.rows) }, ...lists];
}

// `onEdit` gets the index of a list and its rows, or null if it has none left.
export function rowsEditor(box, onEdit) {
  let lists = [];
  let edited = null;
  let problemCount = 0;

  function report(list) {
    onEdit(list.index, list.rows.length ? list.rows.map((row) => ({ ...row })) : null);
  }

  function redraw(list, position) {
    box.replaceChildren(...lists.map(listElement));
    const part = box.children[lists.indexOf(list)];
    edited = part.querySelectorAll("tbody tr")[position]?.querySelector("input");
    (edited ?? part.lastChild).focus();
    report(list);
  }

  function cells(list, row, position) {
    const name = `row ${position + 1}${list.name ? ` in ${list.name}` : ""}`;
    const field = (key, label) => {
      const oninput = (event) => {
        edited = event.target;
        row[key] = key === "depth" ? forFile(DEPTH, withUnit(DEPTH, edited.value, units.value)) : edited.value.trim();
        report(list);
      };
      // A bare number then shows the unit that it got.
      const onchange = (event) => (event.target.value = row[key]);
      const attributes = { "aria-label": `${label} of ${name}`, "aria-describedby": "row-problems", autocomplete: "off" };
      return element("input", { ...attributes, value: row[key] ?? "", oninput, onchange });
    };
    const onclick = () => {
      list.rows.splice(position, 1);
      redraw(list, Math.min(position, list.rows.length - 1));
    };
    // Without any row, the optimiser would take over unasked.
    const disabled = lists.flatMap((x) => x.rows).length === 1;
    const remove = element("button", { type: "button", "aria-label": `Remove ${name}`, disabled, onclick }, "Remove");
    return [field("depth", "Depth"), field("studs", "Studs"), remove];
  }

  function listElement(list) {
    const onclick = () => {
      list.rows.push({ depth: "", studs: list.rows.at(-1)?.studs ?? "" });
      redraw(list, list.rows.length - 1);
    };
    const lines = list.rows.map((row, position) => cells(list, row, position));
    return element(
      "div",
      {},
      list.name ? element("h3", {}, list.name) : null,
      lines.length ? table(lines, element("span", { class: "for-readers" }, "Action")) : null,
      element("button", { type: "button", "aria-label": list.name ? `Add a row in ${list.name}` : null, onclick }, "Add a row"),
    );
  }

  return {
    // A problem names no row. It is marked at the field whose change brought it.
    markProblems(count) {
      if (count > problemCount) edited?.setAttribute("aria-invalid", true);
      if (count < problemCount) edited?.removeAttribute("aria-invalid");
      if (!count) for (const input of box.querySelectorAll("input")) input.removeAttribute("aria-invalid");
      problemCount = count;
    },

    // The fields stay as they are, with the focus, if they show these values already.
    show(values) {
      const asText = (x) => JSON.stringify(x, (key, value) => (typeof value === "number" ? String(value) : value));
      if (asText(listsOf(values)) === asText(lists)) return;
      lists = listsOf(values);
      box.replaceChildren(...lists.map(listElement));
    },
  };
}
