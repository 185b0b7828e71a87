// Shows a finished study: its flags, the explorer, its charts and its tables.
import { element, sentence, showCommand, showNotices } from "./page.js";
import { resultAddress } from "./server.js";

export const counted = (number) => number.toLocaleString("en");
const card = (heading, ...children) => element("section", { class: "card" }, element("h2", {}, heading), ...children);
const phrase = (parts) => parts.flatMap((texts) => texts.map((text, index) => (index % 2 ? element("sub", {}, text) : text)));

function caption(job, { name, files }) {
  const link = (file) => element("a", { href: resultAddress(job, file), download: file.split("/").pop() }, file.split(".").pop().toUpperCase());
  return element("figcaption", {}, element("b", {}, name), files.map(link));
}

function chartFigure(job, chart) {
  const picture = resultAddress(job, chart.files.find((file) => file.endsWith(".svg")));
  return element("figure", {}, caption(job, chart), element("img", { src: picture, alt: `The chart ${chart.name}` }));
}

function tableFigure(job, table) {
  const cells = (tag, row) => row.map((parts, index) => element(tag, { class: index >= table.stubs && "number" }, phrase(parts)));
  const rows = table.rows.map((row) => element("tr", {}, cells("td", row)));
  const grid = element("table", {}, element("thead", {}, element("tr", {}, cells("th", table.header))), element("tbody", {}, rows));
  const notes = table.notes.map((note) => element("p", { class: "quiet" }, phrase(note)));
  return element("figure", {}, caption(job, table), element("div", { class: "scrolls", tabindex: 0 }, grid), notes);
}

function flagList({ flags, points }) {
  if (!flags.length) return element("p", { id: "flags" }, "No point is flagged.");
  const item = (flag) => element("li", {}, element("b", {}, `${counted(flag.points)} of ${counted(points)} points: `), sentence(`${flag.meaning} (${flag.name})`));
  return element("ul", { id: "flags", class: "notices", "aria-label": "Flags" }, flags.map(item));
}

export function showResults(box, job, result) {
  const explorer = resultAddress(job, result.explorer);
  const [warnings, command] = [element("ul", { class: "notices" }), element("div")];
  showNotices(warnings, result.warnings);
  showCommand(command, result.command);
  const ownTab = element("a", { href: explorer, target: "_blank" }, "Open the explorer in a tab of its own");
  const contents = `The download has the study file and the folder results, with ${result.data.join(", ")} and the explorer. This command computes them:`;
  const cards = [
    element("section", { class: "card" }, flagList(result), warnings, element("iframe", { src: explorer, title: "The explorer" }), element("p", {}, ownTab)),
    result.charts.length && card("Charts", element("div", { class: "charts" }, result.charts.map((chart) => chartFigure(job, chart)))),
    result.tables.length && card("Tables", result.tables.map((table) => tableFigure(job, table))),
    card("The same from the command line", element("p", { class: "quiet" }, contents), command),
  ];
  box.replaceChildren(...cards.filter(Boolean));
}
