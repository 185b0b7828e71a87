// The sheet and the papers of the result that is shown. A job makes them.

import { element, showProblems } from "./page.js";
import { cancelJob, downloadAddress, followJob, resultAddress, startJob } from "./server.js";

const [sheet, papers, status, problems] = ["sheet", "papers", "papers-status", "file-problems"].map((id) =>
  document.getElementById(id),
);
let request = null;
// By action, the request that started its job.
const running = new Map();

// `body` is the request of the current result, or null while there is none.
export function offerPapers(body) {
  request = body;
  sheet.disabled = papers.disabled = !body;
  status.querySelector("a")?.remove();
  if (running.size) status.textContent = "The inputs changed, so the papers were not made. Ask for them again.";
  for (const start of running.values()) start.then(({ state, result }) => state === "done" && cancelJob(result));
  running.clear();
}

// Gives the job's name, or null if it failed or was given up.
async function made(action, text) {
  if (running.has(action)) return null;
  const start = startJob(action, request);
  running.set(action, start);
  status.textContent = text;
  showProblems(problems);
  const started = await start;
  const ended = started.state === "done" ? await followJob(started.result, () => {}) : started;
  if (running.get(action) !== start) return null;
  running.delete(action);
  if (!running.size) status.textContent = "";
  showProblems(problems, ended.problems);
  return ended.state === "done" ? started.result : null;
}

papers.addEventListener("click", async () => {
  const job = await made("column.papers", "Making the sheet, the drawing and the tables.");
  if (job) element("a", { href: downloadAddress(job, "column"), download: true }).click();
});

sheet.addEventListener("click", async () => {
  // A browser opens a tab only straight after a click.
  const tab = window.open();
  tab?.document.body.append("Making the sheet.");
  const job = await made("column.sheet", "Making the sheet.");
  if (!job) return tab?.close();
  const href = new URL(resultAddress(job, "sheet.html"), location).href;
  if (!tab) return status.replaceChildren(element("a", { href, target: "_blank" }, "The sheet is ready."));
  tab.opener = null;
  tab.location = href;
});
