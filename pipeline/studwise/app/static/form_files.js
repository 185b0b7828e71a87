// Fills the form from a column file with its bases, or from a shipped example.

import { element, showNotices, showProblems } from "./page.js";
import { call, upload } from "./server.js";

// `examples` has a title for each file name. `take` gets the values of a file that was opened.
// `file` has the `upload`, the `names` of its column files, the `name` of the open one, and the files that it `needs`.
export function fileMenu(name, file, examples, take) {
  let notices = [];
  let needed = [];
  let openings = 0;

  const menu = element("ul", { id: `${name}-file-menu`, class: "file-menu", hidden: true });
  const button = element("button", { type: "button", "aria-expanded": "false", "aria-controls": menu.id, onclick: () => unfold(menu.hidden) });
  const problemList = element("ul", { class: "problems", "aria-live": "polite" });
  const noticeList = element("ul", { class: "notices", "aria-live": "polite" });
  const others = () => (file?.names.length > 1 ? file.names : []);

  function unfold(isOpen) {
    menu.hidden = !isOpen;
    button.setAttribute("aria-expanded", isOpen);
  }

  function entry(text, open) {
    async function onclick() {
      unfold(false);
      button.focus();
      showProblems(problemList, (await open()).problems);
    }
    return element("li", {}, element("button", { type: "button", onclick }, text));
  }

  function showMenu() {
    menu.replaceChildren(
      ...others().map((other) => entry(other, () => openWith("form.open_file", { upload: file.upload, values: { name: other } }))),
      ...Object.entries(examples).map(([example, title]) => entry(title, () => openExample(example))),
    );
    button.textContent = others().length ? "Files" : "Examples";
    button.hidden = !menu.children.length;
  }

  async function openWith(action, body) {
    const opening = ++openings;
    const status = await call(action, body);
    if (opening !== openings) return { state: "cancelled" };
    if (status.state !== "done") return status;
    const { values, ...facts } = status.result;
    file = { ...facts, upload: body.upload ?? null };
    notices = status.notices;
    if (others().length) notices.push(`this is ${file.name}, one of ${others().length} column files; the button Files has the others`);
    showProblems(problemList);
    showMenu();
    take(values);
    return status;
  }

  const openExample = (example) => openWith("form.example", { values: { name: example } });

  showMenu();
  return {
    button,
    box: element("div", {}, menu, problemList, noticeList),
    file: () => file,
    openExample,
    showProblems: (problems) => showProblems(problemList, problems),

    // The result has the file's `name`. If it fails, the form stays as it was.
    async open(files) {
      const stored = await upload(files);
      return stored.state === "done" ? openWith("form.open_file", { upload: stored.result.upload }) : stored;
    },

    // Notes which of the uploaded files the form's values still name.
    follow(values) {
      needed = (file?.needs ?? []).filter((path) => JSON.stringify(values).includes(JSON.stringify(path)));
      const texts = needed.length ? [...notices, `a saved file needs ${needed.join(" and ")} in its folder`] : notices;
      if (noticeList.dataset.texts !== texts.join()) showNotices(noticeList, texts);
      noticeList.dataset.texts = texts.join();
    },

    // Values that name no file need no upload, so they outlast a restart of the app.
    upload: () => (needed.length ? file.upload : null),
  };
}
