// The view, its controls, and the address that keeps it.
const element = (id) => document.getElementById(id);
const heading = (of) => (of.unit ? `${of.name} [${of.unit}]` : of.name);
const view = { held: new Map(), typed: new Map() };

function hold(axis, index) {
  view.held.set(axis.name, index);
  view.typed.set(axis.name, String(axis.shown[index]));
}

function choose({ output, x, y, kind, log = [], levels = [], held = {} }) {
  Object.assign(view, { output: outputs.get(output), x: axes.get(x), y: axes.get(y), kind, log, levels });
  for (const axis of study.axes) hold(axis, held[axis.name] ?? axis.order[axis.order.length >> 1]);
}

// Without a chart of the study's: the first output over its two longest axes.
function ownChart() {
  const [output] = study.outputs;
  const rank = (name) => (named(axes.get(name)) ? 1 : 1e4) * Math.min(axes.get(name).values.length, 9);
  const ofGrid = study.axes.filter((axis) => !axis.bars).map((axis) => axis.name);
  const own = output.axes.find((name) => axes.get(name).bars);
  const [x, y] = own ? [own] : [...(output.axes.length ? output.axes : ofGrid)].sort((a, b) => rank(b) - rank(a));
  return { output: output.name, x, y, kind: y && axes.get(y).values.length <= 8 ? "lines" : "contour" };
}

// Bins and factors belong to certain outputs: they come and go with them.
function sidesFor(output, x, y) {
  const its = output.axes.map((name) => axes.get(name));
  const kept = [x, y].filter((axis) => axis && (!axis.bars || its.includes(axis)));
  const own = its.filter((axis) => axis.bars && !kept.includes(axis));
  if (own.length) view.kind = element("kind").value = "lines";
  const sides = [...own, ...kept.filter((axis) => !own.length || (its.includes(axis) && axis.values.length <= 8))];
  return sides.length ? sides : [its[0] ?? study.axes.find((axis) => !axis.bars)];
}

function toAddress() {
  const kept = { chart: element("chart").value, output: view.output.name, x: view.x?.name ?? "", y: view.y?.name ?? "", kind: view.kind };
  for (const [name, text] of view.typed) kept[`at.${name}`] = text;
  history.replaceState(null, "", `#${new URLSearchParams(kept)}`);
}

// What the study does not have is ignored.
function fromAddress() {
  const kept = new URLSearchParams(location.hash.slice(1));
  const chart = study.charts.find((each) => each.name === kept.get("chart")) ?? study.charts[0];
  element("chart").value = chart?.name ?? "";
  choose(chart ?? ownChart());
  const pick = (id, from, now) => (kept.get(id) === "" && id === "y" ? undefined : (from.get(kept.get(id)) ?? now));
  change(pick("output", outputs, view.output), pick("x", axes, view.x), pick("y", axes, view.y), kept.get("kind"));
  for (const axis of study.axes) {
    const text = kept.get(`at.${axis.name}`);
    if (text !== null && (!named(axis) || axis.shown.includes(text))) type(axis, text);
  }
  rebuild();
}

// A chart's levels and scales hold for its own output and axes.
function change(output, x, y, kind) {
  if (y === x) y = view.x === x ? undefined : view.x;
  if (output !== view.output) view.levels = [];
  if (x !== view.x || y !== view.y || output !== view.output) view.log = [];
  Object.assign(view, { output, x, y, kind: ["lines", "contour"].includes(kind) ? kind : view.kind });
}

// The chart shows the stored slice that is nearest to what was typed.
function type(axis, text) {
  view.typed.set(axis.name, text);
  try {
    view.held.set(axis.name, around(axis, text).sort((a, b) => b[1] - a[1])[0][0]);
  } catch {
    // The reading says why.
  }
}

function readOff() {
  const { output } = view;
  const say = (html, ...lines) => {
    const lead = Object.assign(document.createElement("b"), { innerHTML: html });
    element("reading").replaceChildren(lead, lines.filter(Boolean).join(" "));
  };
  let found;
  try {
    found = reading(view);
  } catch (reason) {
    say("No value", reason);
    return null;
  }
  const flags = found.flags.length && `Flagged: ${found.flags.join(", ").replaceAll("_", " ")}.`;
  const [low, high, unit] = [brief(found.low), brief(found.high), plain(output.unit)];
  if (found.value === null) say("No value", "It is missing here, or at a point beside it.", flags);
  else if (found.stored) say(`${output.symbol} = ${brief(found.value)} ${unit}`, "A stored point.", flags);
  else if (output.whole) {
    const counts = low === high ? low : `${low} to ${high}`;
    say(`${output.symbol}: ${counts}`, "At the stored points around it; a count is not interpolated.", flags);
  } else say(`${output.symbol} ≈ ${brief(found.value, 3)} ${unit}`, `Interpolated between stored values of ${low} to ${high}.`, flags);
  return found.value;
}

function draw() {
  for (const input of document.querySelectorAll("#others input")) {
    const axis = axes.get(input.name);
    const value = brief(axis.shown[view.held.get(axis.name)], 6);
    input.value = axis.order.indexOf(view.held.get(axis.name));
    input.setAttribute("aria-valuetext", `${value} ${axis.unit}`);
    input.previousSibling.innerHTML = `${axis.symbol} = ${plain(value)} ${plain(axis.unit)}`;
  }
  plot(view, readOff());
  toAddress();
}

function labelled(html, control) {
  const label = document.createElement("label");
  label.append(Object.assign(document.createElement("span"), { innerHTML: html }), control);
  return label;
}

function slider(axis) {
  const input = Object.assign(document.createElement("input"), { type: "range", name: axis.name, max: axis.order.length - 1 });
  input.oninput = () => {
    hold(axis, axis.order[input.value]);
    element(`at-${axis.name}`).value = view.typed.get(axis.name);
    draw();
  };
  return labelled("", input);
}

function field(axis) {
  const input = document.createElement(named(axis) ? "select" : "input");
  if (named(axis)) input.append(...axis.shown.map((name) => new Option(name, name)));
  Object.assign(input, { id: `at-${axis.name}`, inputMode: "decimal", value: view.typed.get(axis.name) });
  input.oninput = () => (type(axis, input.value), draw());
  return labelled(long(axis), input);
}

function rebuild() {
  for (const id of ["output", "x", "y"]) element(id).value = view[id]?.name ?? "";
  element("kind").value = view.kind;
  element("conditions").innerHTML = view.output.conditions;
  element("all-conditions").innerHTML = view.output.all_conditions;
  element("all-conditions").parentNode.hidden = view.output.all_conditions === view.output.conditions;
  const read = study.axes.filter((axis) => view.output.reads.includes(axis.name));
  element("others").replaceChildren(...read.filter((axis) => axis !== view.x && axis !== view.y && axis.order[1] >= 0).map(slider));
  element("typed").replaceChildren(...read.map(field));
  draw();
}

function download() {
  // A spreadsheet must not run a user's text as a formula.
  const cell = (value) =>
    typeof value === "string" ? `"${value.replace(/^[=+\-@]/, "'$&").replace(/"/g, '""')}"` : (value ?? "");
  const listed = (_, at) => !study.axes[at].bars || view.output.axes.includes(study.axes[at].name);
  const lines = [[...study.axes.filter(listed).map(heading), heading(view.output), "flags"]];
  for (const each of slice(view).flat()) lines.push([...each.settings.filter(listed), each.value, each.flags.join(" ")]);
  const text = "\ufeff" + lines.map((line) => line.map(cell).join(",") + "\n").join("");
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: `${view.output.name}.csv` }).click();
}

if (outputs.size) {
  const options = (list) => list.map((of) => new Option(of.meaning === of.name ? of.name : `${of.name}: ${of.meaning}`, of.name));
  element("chart").append(...study.charts.map((chart) => new Option(chart.name, chart.name)));
  element("output").append(...options(study.outputs));
  element("x").append(...options(study.axes));
  element("y").append(new Option("none", ""), ...options(study.axes));
  for (const id of ["output", "x", "y", "kind"]) {
    element(id).onchange = () => {
      let [x, y] = ["x", "y"].map((side) => axes.get(element(side).value));
      if (id === "output") [x, y] = sidesFor(outputs.get(element("output").value), x, y);
      const few = id === "y" && y && (y.values.length <= 8 && !named(x) ? "lines" : "contour");
      change(outputs.get(element("output").value), x, y, few || element("kind").value);
      rebuild();
    };
  }
  element("chart").onchange = () => (choose(study.charts[element("chart").selectedIndex]), rebuild());
  element("download").onclick = download;
  element("reader").onsubmit = (event) => event.preventDefault();
  addEventListener("hashchange", fromAddress);
  fromAddress();
} else element("reading").textContent = "The study has no output that is a number.";
