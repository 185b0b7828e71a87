// Runs a study and follows it. The running job and the last results outlast a reload.
import { remember, remembered, showProblems } from "./page.js";
import { cancelJob, downloadAddress, followJob, startJob } from "./server.js";
import { counted, showResults } from "./study-results.js";

const byId = (id) => document.getElementById(id);

// `request()` gives the body for the present inputs.
export function studyRunner(request) {
  // Each is null, or has a `job` and the `inputs` that it was started with.
  const { running = null, finished = null, pane = "inputs" } = remembered("study.jobs", {});
  const jobs = { running, finished, pane };
  let [canRun, isStarting] = [false, false];

  function show() {
    remember("study.jobs", jobs);
    const hasResults = byId("result-body").hasChildNodes();
    const isStale = hasResults && jobs.finished.inputs !== JSON.stringify(request());
    const showsResults = hasResults && jobs.pane === "results";
    [byId("inputs").hidden, byId("results").hidden] = [showsResults, !showsResults];
    byId("show-inputs").setAttribute("aria-pressed", !showsResults);
    byId("show-results").setAttribute("aria-pressed", showsResults);
    byId("show-results").disabled = !hasResults;
    byId("show-results").textContent = isStale ? "Results (outdated)" : "Results";
    byId("stale").hidden = !isStale;
    byId("results").classList.toggle("is-stale", isStale);
    byId("download").hidden = !showsResults;
    byId("download").textContent = isStale ? "Download outdated results" : "Download all results";
    byId("running").hidden = !jobs.running;
    byId("run").disabled = !canRun || isStarting || Boolean(jobs.running);
  }

  function showPane(name) {
    jobs.pane = name;
    show();
    scrollTo(0, 0);
  }

  function showProgress({ done, total }) {
    if (total > 1 && done < total) Object.assign(byId("progress"), { max: total, value: done });
    else byId("progress").removeAttribute("value");
    let text = total > 1 ? `${counted(done)} of ${counted(total)} chunks` : "Computing…";
    if (done === total) text = "Writing the results…";
    byId("progress-text").textContent = total ? text : "Starting…";
  }

  function showFinished({ result, notices }) {
    showResults(byId("result-body"), jobs.finished.job, { ...result, warnings: [...result.warnings, ...notices] });
    byId("download").href = downloadAddress(jobs.finished.job, "study-results");
  }

  async function follow() {
    const status = await followJob(jobs.running.job, showProgress);
    const [ended, hadFocus] = [jobs.running, document.activeElement === byId("cancel")];
    jobs.running = null;
    showProblems(byId("run-problems"), status.problems);
    if (status.state === "cancelled") byId("run-note").textContent = "The run was cancelled.";
    if (status.state === "done") {
      jobs.finished = ended;
      showFinished(status);
      showPane("results");
    }
    show();
    if (hadFocus) byId(status.state === "done" ? "show-results" : "run").focus();
  }

  async function start() {
    const body = request();
    isStarting = true;
    byId("run-note").textContent = "";
    show();
    const started = await startJob("study.run", body);
    isStarting = false;
    showProblems(byId("run-problems"), started.problems);
    if (started.state === "done") jobs.running = { job: started.result, inputs: JSON.stringify(body) };
    showProgress({});
    show();
    if (!jobs.running) return;
    byId("cancel").focus();
    await follow();
  }

  async function resume() {
    const status = jobs.finished && (await followJob(jobs.finished.job, () => {}));
    if (status?.state === "done") showFinished(status);
    show();
    if (jobs.running) await follow();
  }

  byId("run").addEventListener("click", start);
  byId("cancel").addEventListener("click", () => cancelJob(jobs.running.job));
  for (const name of ["inputs", "results"]) byId(`show-${name}`).addEventListener("click", () => showPane(name));

  return {
    resume,
    showPane,
    allow(isAllowed) {
      canRun = isAllowed;
      show();
    },
  };
}
