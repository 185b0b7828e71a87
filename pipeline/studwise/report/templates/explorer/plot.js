// A slice as labelled contours, or as a family of lines.
// Plotly reads its texts as HTML.
const plain = (text) => String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const short = (of) => of.symbol + (of.unit ? ` [${plain(of.unit)}]` : "");
const long = (of) => (of.symbol === of.meaning ? short(of) : `${plain(of.meaning)}, ${short(of)}`);
const SHADES = ["#ffffe5", "#edf8c8", "#c7e9b4", "#97d6bd", "#7fc3d6", "#8aaede"];

// Round values near the quantiles, so that the contours spread over the whole chart.
function roundLevels(sorted, whole) {
  const shares = [0, 0.02, 0.08, 0.17, 0.27, 0.38, 0.5, 0.62, 0.73, 0.82, 0.9, 0.95, 0.985, 1];
  const quantile = (at) => sorted[Math.round((sorted.length - 1) * shares[at])];
  const levels = shares.slice(2).map((_, index) => {
    const gap = (quantile(index + 2) - quantile(index)) / 2 || (sorted.at(-1) - sorted[0]) / 12;
    const power = 10 ** Math.floor(Math.log10(gap));
    const step = Math.max(power * [5, 2, 1].find((factor) => factor * power <= gap * 1.001), whole ? 1 : 0);
    return +(Math.round(quantile(index + 1) / step) * step).toPrecision(12);
  });
  return [...new Set(levels)].sort((a, b) => a - b);
}

// The cells of the flagged points, joined along each row.
function hatching(rows, xs, ys) {
  const edges = (at) => [at[0], ...at.slice(1).map((value, i) => (value + at[i]) / 2), at.at(-1)];
  const cells = (at) => (typeof at[0] === "string" ? [...at.keys(), at.length].map((i) => i - 0.5) : edges(at));
  const [across, up, x, y] = [cells(xs), cells(ys), [], []];
  rows.forEach((row, j) => {
    for (let i = 0; i < row.length; i++) {
      if (!row[i].flags.length) continue;
      const start = i;
      while (row[i + 1]?.flags.length) i++;
      x.push(across[start], across[i + 1], across[i + 1], across[start], across[start], null);
      y.push(up[j], up[j], up[j + 1], up[j + 1], up[j], null);
    }
  });
  return {
    name: "flagged", mode: "lines", x, y, fill: "toself", line: { width: 0 }, hoverinfo: "skip", showlegend: false,
    fillcolor: "rgba(0,0,0,0)", fillpattern: { shape: "/", size: 8, solidity: 0.15, fgcolor: "#b22", fillmode: "overlay" },
  };
}

function contours(view, rows, xs, ys, texts, narrow) {
  const z = rows.map((row) => row.map((each) => each.value));
  const sorted = z.flat().filter((value) => value !== null).sort((a, b) => a - b);
  const [low, high] = [sorted[0], sorted.at(-1)];
  const asked = view.levels.map((level) => shown(view.output, level));
  const varies = high - low > 1e-12 * Math.abs(high);
  const levels = (!varies ? [] : asked.length ? asked : roundLevels(sorted, view.output.whole)).filter(
    (level) => level > low && level < high,
  );
  // Each shade covers as many contours, however unevenly they are spaced.
  const stops = [low, ...levels, high];
  const colorscale = SHADES.map((shade, index) => {
    const at = (index / (SHADES.length - 1)) * (stops.length - 1);
    const value = stops[Math.floor(at)] + (at % 1) * (stops[Math.ceil(at)] - stops[Math.floor(at)]);
    return [varies ? (value - low) / (high - low) : index / (SHADES.length - 1), shade];
  });
  const tiles = named(view.x) || named(view.y) || xs.length < 2 || ys.length < 2;
  const places = (at) => (typeof at[0] === "string" ? [...at.keys()] : at);
  const field = {
    x: places(xs), y: places(ys), z, text: texts, hoverinfo: "text", colorscale, zmin: low, zmax: high,
    showscale: !narrow && varies, colorbar: { title: { text: short(view.output) }, thickness: 14 },
    ...(tiles
      ? { type: "heatmap", texttemplate: sorted.length <= 300 ? "%{z:.4~r}" : "", textfont: { color: "#111" } }
      : { type: "contour", contours: { coloring: "heatmap", showlines: false }, line: { width: 0 }, connectgaps: false }),
  };
  const lines = (tiles ? [] : levels).map((level) => ({
    type: "contour", x: xs, y: ys, z, hoverinfo: "skip", showlegend: false, showscale: false, connectgaps: false,
    line: { color: "#111", width: 1, smoothing: 0 }, autocontour: false,
    contours: { coloring: "none", start: level, end: level, size: high - low, showlabels: true, labelformat: ".6~r" },
  }));
  const note = varies ? "" : sorted.length ? `${brief(low)} throughout` : "no values";
  return [[field, hatching(rows, xs, ys), ...lines], note];
}

function family(view, rows, xs, ys, texts) {
  const places = typeof xs[0] === "string" ? [...xs.keys()] : xs;
  const traces = rows.map((row, j) => ({
    ...(view.x?.bars ? { type: "bar", textposition: "none" } : { mode: xs.length > 40 ? "lines" : "lines+markers" }), x: places, y: row.map((each) => each.value), text: texts[j],
    hoverinfo: "text", showlegend: !!view.y, name: view.y ? `${short(view.y)} = ${plain(brief(ys[j], 6))}` : "",
    line: { dash: ["solid", "dash", "dashdot", "dot"][j % 4] }, marker: { size: 5 },
  }));
  const flagged = rows.flatMap((row) => row.flatMap((each, i) => (each.flags.length ? [[places[i], each.value]] : [])));
  traces.push({
    name: "flagged", mode: "markers", hoverinfo: "skip", showlegend: false,
    x: flagged.map(([x]) => x), y: flagged.map(([, y]) => y),
    marker: { symbol: "x-thin", size: 8, line: { width: 1.5, color: "#b22" } },
  });
  return [traces, ""];
}

function plot(view, mark) {
  const { output, x, y } = view;
  const rows = slice(view);
  const narrow = document.getElementById("plot").clientWidth < 560;
  const [xs, ys] = [x, y].map((axis) => (axis ? axis.order.map((index) => axis.shown[index]) : [""]));
  const hover = (each) =>
    [
      `${short(output)} = ${each.value === null ? "missing" : brief(each.value, 5)}`,
      ...[x, y].filter(Boolean).map((axis) => `${short(axis)} = ${plain(brief(each.settings[study.axes.indexOf(axis)], 6))}`),
      ...each.flags,
    ].join("<br>");
  const asLines = !x || !y || view.kind === "lines";
  const [traces, note] = (asLines ? family : contours)(view, rows, xs, ys, rows.map((row) => row.map(hover)), narrow);
  const typed = (axis, values) => (named(axis) ? values.indexOf(view.typed.get(axis.name)) : Number(view.typed.get(axis.name).replace(",", ".")));
  if (mark !== null && x) {
    traces.push({
      name: "reading", mode: "markers", hoverinfo: "skip", showlegend: false, cliponaxis: false,
      x: [typed(x, xs)], y: [asLines ? mark : typed(y, ys)],
      marker: { size: 12, color: "#fff", line: { width: 3, color: "#111" } },
    });
  }
  const scale = (of, values, side) => {
    const names = typeof values?.[0] === "string";
    const ends = names || asLines ? undefined : [values[0], values.at(-1)];
    const log = view.log.includes(side) && !names;
    return {
      title: { text: !of ? "" : narrow || long(of).length > 70 ? short(of) : long(of), standoff: 6 },
      automargin: true, showline: true, mirror: true, ticks: "outside", zeroline: false,
      type: log ? "log" : "linear", range: ends && ends[0] < ends[1] ? (log ? ends.map(Math.log10) : ends) : undefined,
      ...(names && values.length <= 60 && { tickvals: [...values.keys()], ticktext: values.map(plain) }),
    };
  };
  const layout = {
    title: { text: narrow ? short(output) : long(output), font: { size: 15 } }, margin: { t: 40, r: 12, l: 40, b: 40 },
    xaxis: scale(x, xs, "x"), yaxis: asLines ? scale(output, null, "y") : scale(y, ys, "y"),
    legend: narrow ? { orientation: "h", y: -0.25 } : {}, dragmode: narrow ? false : "zoom",
    annotations: note ? [{ text: note, xref: "paper", yref: "paper", x: 0.5, y: 0.7, showarrow: false }] : [],
  };
  const modeBarButtons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  Plotly.react("plot", traces, layout, { responsive: true, displaylogo: false, modeBarButtons, displayModeBar: !narrow });
}
