// Opens a study from the user's files or from the examples, and saves it.
import { element, saveText, showProblems, takeFiles } from "./page.js";
import { call, downloadAddress, followJob, startJob, upload } from "./server.js";

const byId = (id) => document.getElementById(id);

// `take(blocks, files)` shows an opened study. `study()` and `request()` give the present one.
export function studyFiles({ study, request, take }) {
  function succeeded(status) {
    showProblems(byId("file-problems"), status.problems);
    return status.state === "done";
  }

  async function open(files, name) {
    const status = await call("study.open_file", { values: { name }, upload: files.upload, texts: files.texts });
    if (!succeeded(status)) return;
    const { blocks, ...opened } = status.result;
    await take(blocks ?? [], { ...files, ...opened, isManifest: !blocks });
  }

  takeFiles(byId("files"), async (files) => {
    const status = await upload(files);
    if (succeeded(status)) await open({ upload: status.result.upload, texts: {}, hasFiles: status.result.names.length > 1 });
  });
  byId("open").addEventListener("click", () => byId("files").click());
  byId("studies").addEventListener("change", ({ target }) => {
    const { upload, texts, hasFiles } = study();
    open({ upload, texts, hasFiles }, target.value);
  });

  async function listExamples() {
    const status = await call("study.examples");
    if (!succeeded(status)) return;
    const label = (name, title) => `${title} (${name.replace("studies/", "")})`;
    byId("examples").append(...Object.entries(status.result).map(([name, title]) => element("option", { value: name }, label(name, title))));
  }
  byId("examples").addEventListener("change", ({ target }) => (byId("open-example").disabled = !target.value));
  byId("open-example").addEventListener("click", async () => {
    const name = byId("examples").value;
    const status = await call("study.example", { values: { name } });
    byId("examples").value = "";
    byId("open-example").disabled = true;
    byId("examples").focus();
    if (succeeded(status)) await open({ upload: null, texts: status.result, hasFiles: Object.keys(status.result).length > 1 }, name);
  });

  byId("save").addEventListener("click", () => saveText(study().name.split("/").pop(), request().texts[study().name]));
  byId("save-all").addEventListener("click", async () => {
    const started = await startJob("study.pack", request());
    if (succeeded(started) && succeeded(await followJob(started.result, () => {}))) {
      element("a", { href: downloadAddress(started.result, "study"), download: "" }).click();
    }
  });
  return { listExamples };
}
