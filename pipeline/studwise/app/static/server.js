// Requests to the app's server. Each gives a status, and none throws.
// A status has a `state`: running, done with a `result`, failed with `problems`, or cancelled.

const POLL_MS = 250;
// A request that has run this long is given up for a newer one. That costs its worker.
const PATIENCE_MS = 1000;

export function failure(cause, fix = "") {
  return { state: "failed", problems: [{ cause, fix, key: null, place: null }] };
}

async function request(address, options) {
  try {
    return await (await fetch(address, options)).json();
  } catch (error) {
    if (error.name === "AbortError") return { state: "cancelled" };
    return failure("the app does not answer", "start `studwise app` again, and open its new address");
  }
}

// `body` has `values` for the action, and may have an `upload` and `texts` by their file names.
export function call(action, body = {}, signal = undefined) {
  return request(`calls/${action}`, { method: "POST", body: JSON.stringify(body), signal });
}

// Gives a function for calls that follow a form. `show` gets the answer to the newest one alone.
export function newestCall(show) {
  let running = null;
  let waiting = null;

  async function work() {
    while (waiting) {
      const [action, body] = waiting;
      waiting = null;
      const controller = new AbortController();
      running = { controller, isSlow: false };
      const timer = setTimeout(() => {
        running.isSlow = true;
        if (waiting) controller.abort();
      }, PATIENCE_MS);
      const status = await call(action, body, controller.signal);
      clearTimeout(timer);
      running = null;
      if (!waiting) show(status);
    }
  }

  return (action, body) => {
    waiting = [action, body];
    if (!running) work();
    else if (running.isSlow) running.controller.abort();
  };
}

// The result has the `upload` for later requests, and the `names` of its files.
export async function upload(files) {
  const limit = Number(document.body.dataset.uploadLimit);
  const form = new FormData();
  for (const file of files) form.append("files", file, file.name);
  if ([...files].reduce((sum, file) => sum + file.size, 0) > limit * 2 ** 20) {
    return failure(`the files are larger than the limit of ${limit} MiB`, "use the command line");
  }
  return request("uploads", { method: "POST", body: form });
}

// The result is the job's name.
export function startJob(action, body) {
  return request(`jobs/${action}`, { method: "POST", body: JSON.stringify(body) });
}

// Calls `show` with each status of a job, and gives the last one.
export async function followJob(job, show) {
  for (;;) {
    const status = await request(`jobs/${job}`);
    show(status);
    if (status.state !== "running") return status;
    await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
}

export function cancelJob(job) {
  return request(`jobs/${job}`, { method: "DELETE" });
}

export function resultAddress(job, name) {
  return `jobs/${job}/results/${name.split("/").map(encodeURIComponent).join("/")}`;
}

// One archive with the job's inputs and its results. `name` has small letters and hyphens.
export function downloadAddress(job, name) {
  return `jobs/${job}/${name}.zip`;
}
