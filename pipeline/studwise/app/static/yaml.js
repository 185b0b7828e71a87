// Writes the YAML files that the command line takes. The server reads them.

// A text needs no quotes if YAML has no other reading of it. Within brackets, more signs count.
const PLAIN = /^(?:[\p{L}\p{N}_(.+]|-(?=[\p{N}.]))[\p{L}\p{N} _()./+*%=<>^'",;-]*$/u;
const WIDTH = 100;

function scalar(value, inBrackets) {
  const text = String(value ?? "");
  const isPlain = PLAIN.test(text) && !text.endsWith(" ") && !text.startsWith("...");
  if (isPlain && !(inBrackets && text.includes(","))) return text;
  // YAML refuses these characters, or takes them for the end of a line.
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\u007f-\u00a0\u2009\u2028\u2029\u202f\ufeff\ufffe\uffff]/g, escaped);
}

const isScalar = (value) => value === null || typeof value !== "object";

function oneLine(value) {
  if (isScalar(value)) return scalar(value, true);
  if (Array.isArray(value)) return `[${value.map(oneLine).join(", ")}]`;
  return `{${Object.entries(value).map(([key, item]) => `${scalar(key, true)}: ${oneLine(item)}`).join(", ")}}`;
}

function fitsOneLine(value, depth) {
  if (!Object.keys(value).length) return true;
  const isFlat = Object.values(value).every(isScalar);
  return isFlat && (Array.isArray(value) || depth > 0) && oneLine(value).length < WIDTH - 20;
}

function lines(value, depth) {
  if (isScalar(value)) return [scalar(value, false)];
  if (Array.isArray(value)) return value.length ? value.map((item) => `- ${oneLine(item)}`) : ["[]"];
  if (!Object.keys(value).length) return ["{}"];
  return Object.entries(value).flatMap(([key, item]) => {
    const start = `${scalar(key, false)}:`;
    if (isScalar(item)) return [`${start} ${scalar(item, false)}`];
    if (fitsOneLine(item, depth)) return [`${start} ${oneLine(item)}`];
    return [start, ...lines(item, depth + 1).map((line) => `  ${line}`)];
  });
}

// `values` is a text, a list or a mapping.
export function yamlText(values) {
  return `${lines(values, 0).join("\n")}\n`;
}
