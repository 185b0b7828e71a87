// The job that solves a building: its progress, its verdict and its papers.

import { openInForm } from "./building-columns.js";
import { countOf } from "./building-reading.js";
import { element, remember, remembered, showNotices, showProblems } from "./page.js";
import { cancelJob, downloadAddress, followJob, resultAddress, startJob } from "./server.js";

const INDEX = "index.html";
const byId = (id) => document.getElementById(id);

function progressText({ done, total }) {
  if (!total) return "Reading the files…";
  if (done < total) return `Solved ${done} of ${countOf(total, "distinct column")}…`;
  return "Finishing the layouts, and writing the papers…";
}

// `onChange` is called when a job starts or ends, and when the other tab is shown.
export function resultPanel(onChange) {
  // Each has the job's `name` and its `request`. A result stays until a later job has one.
  const jobs = remembered("building.jobs", { running: null, solved: null, tab: "reading" });
  let result = null;
  let columns = null;
  let isStarting = false;

  function showTab(tab) {
    jobs.tab = tab;
    remember("building.jobs", jobs);
    byId("tabs").hidden = !result;
    for (const name of ["reading", "result"]) {
      const isShown = name === (result ? tab : "reading");
      byId(name).hidden = !isShown;
      byId(`show-${name}`).setAttribute("aria-pressed", isShown);
    }
    onChange();
  }

  function showPaper(name) {
    // A new frame adds no step to the browser's history.
    const frame = element("iframe", { title: "The papers", src: resultAddress(jobs.solved.name, name) });
    frame.addEventListener("load", () => {
      const address = frame.contentWindow.location.href;
      // The papers are set for print, in small type.
      frame.contentDocument.body.style.zoom = 1.2;
      const isAt = (paper) => address === new URL(resultAddress(jobs.solved.name, paper), location).href;
      const column = result.columns.find((x) => isAt(x.sheet));
      byId("paper-choice").value = column?.sheet ?? (isAt(INDEX) ? INDEX : "");
      byId("new-tab").href = address;
      byId("to-index").hidden = isAt(INDEX);
      byId("to-form").hidden = !column;
      byId("to-form").onclick = () => openInForm(column.id, jobs.solved.request, column.case);
    });
    byId("paper-box").replaceChildren(frame);
  }

  function showResult(status) {
    result = status.result;
    columns = new Map(result.columns.map((column) => [column.id, column]));
    byId("verdict").textContent = `${result.verdict}.`;
    byId("verdict").className = result.passes ? "passes" : result.meets_code ? "missed" : "fails";
    byId("download").href = downloadAddress(jobs.solved.name, "building");
    showNotices(byId("result-notices"), status.notices);
    byId("paper-choice").replaceChildren(
      element("option", { value: INDEX }, "the index of the building"),
      element("option", { value: "", hidden: true }, "a continuous column"),
      ...result.columns.map(({ id, sheet }) => element("option", { value: sheet }, `the sheet of ${id}`)),
    );
    showPaper(INDEX);
  }

  function showProgress(status) {
    byId("progress").hidden = status.state !== "running";
    if (status.state !== "running") return;
    const text = progressText(status);
    if (byId("progress-text").textContent !== text) byId("progress-text").textContent = text;
    if (status.done < status.total) byId("progress-bar").value = status.done / status.total;
    else byId("progress-bar").removeAttribute("value");
  }

  async function follow() {
    const status = await followJob(jobs.running.name, showProgress);
    showProblems(byId("job-problems"), status.problems);
    if (status.state === "cancelled") byId("job-note").textContent = "The run was cancelled.";
    if (status.state === "done") {
      jobs.solved = jobs.running;
      showResult(status);
    }
    jobs.running = null;
    showTab(status.state === "done" ? "result" : jobs.tab);
  }

  async function solve(request) {
    isStarting = true;
    byId("job-note").textContent = "";
    onChange();
    const status = await startJob("building.solve", request.body);
    isStarting = false;
    showProblems(byId("job-problems"), status.problems);
    if (status.result) jobs.running = { name: status.result, request };
    showTab(jobs.tab);
    if (status.result) await follow();
  }

  async function resume() {
    if (jobs.solved) {
      const status = await followJob(jobs.solved.name, () => {});
      if (status.state === "done") showResult(status);
    }
    showTab(jobs.tab);
    if (jobs.running) await follow();
  }

  // Marks a result that does not fit `request`. Gives the results by id of one that fits.
  function compare(request) {
    const isStale = Boolean(result) && JSON.stringify(request.body) !== JSON.stringify(jobs.solved.request.body);
    byId("stale").hidden = !isStale;
    byId("result").classList.toggle("stale", isStale);
    byId("show-result").textContent = isStale ? "Result (out of date)" : "Result";
    byId("download").textContent = isStale ? "Download the earlier papers" : "Download all papers";
    byId("download").classList.toggle("primary", !isStale);
    return isStale ? null : columns;
  }

  function showSheet(id) {
    showPaper(columns.get(id).sheet);
    showTab("result");
    byId("paper-choice").focus();
  }

  for (const tab of ["reading", "result"]) byId(`show-${tab}`).addEventListener("click", () => showTab(tab));
  byId("cancel").addEventListener("click", () => jobs.running && cancelJob(jobs.running.name));
  byId("paper-choice").addEventListener("change", ({ target }) => showPaper(target.value));
  byId("to-index").addEventListener("click", () => {
    showPaper(INDEX);
    byId("paper-choice").focus();
  });

  return {
    solve, resume, compare, showTab, showSheet,
    isRunning: () => isStarting || Boolean(jobs.running),
    shownCommand: () => (result && jobs.tab === "result" ? result.command : null),
  };
}
