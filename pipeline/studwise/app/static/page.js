// What the views share on the page. A text is always set as text, and never as HTML.

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) made.setAttribute(name, value === true ? "" : value);
  }
  made.append(...children.flat().filter((child) => child !== false && child != null));
  return made;
}

export function sentence(text) {
  // A quantity's name keeps its case, so just a plain word gets a capital.
  const first = /^[a-z]{2,}[ ,:]|^a /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
  return /[.?!]$/.test(first) ? first : `${first}.`;
}

export function showProblems(list, problems = []) {
  list.replaceChildren(
    ...problems.map(({ cause, fix, key, place }) => {
      const file = place && (place.line ? `${place.file}, line ${place.line}` : place.file);
      const where = [file, key].filter(Boolean).join(": ");
      const text = where ? `${where}: ${cause}.` : sentence(cause);
      return element("li", {}, text, fix ? element("span", { class: "fix" }, sentence(fix)) : null);
    }),
  );
}

export function showNotices(list, texts = []) {
  list.replaceChildren(...texts.map((text) => element("li", {}, sentence(text))));
}

// Each tab has its own memory, which lasts over a reload.
export function remembered(key, otherwise) {
  try {
    return JSON.parse(sessionStorage.getItem(key)) ?? otherwise;
  } catch {
    return otherwise;
  }
}

export function remember(key, value) {
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    // The browser has no room, or stores nothing. The page works without it.
  }
}

// The choice of SI or US units, which all views of a tab share. It sends `change` events.
export const units = document.getElementById("units");
units.value = remembered("units", "si");
units.addEventListener("change", () => remember("units", units.value));

export function saveText(name, text) {
  const address = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
  element("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

// Calls `take` with the files that are chosen in `input`, or are dropped on the page.
export function takeFiles(input, take) {
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) take(files);
  });
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", kind === "dragover");
      if (kind === "drop") take([...event.dataTransfer.files]);
    });
  }
}

// Shows the command that gives the view's result, with a button that copies it.
export function showCommand(box, command) {
  const onclick = () => navigator.clipboard.writeText(command);
  box.classList.add("command");
  box.replaceChildren(element("code", {}, command), element("button", { type: "button", onclick }, "Copy"));
}
