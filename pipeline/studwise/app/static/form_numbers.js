// Numbers and units between a field and a file. A value is never converted: it keeps its unit.

const NUMBER = String.raw`[+\-−]? ?[\d.,][\d.,' ]*(?<!')(?:e[+-]?\d+)?|(?:\d+[ -])?\d+/\d+|\d* ?[¼½¾⅛⅜⅝⅞]`;
const BARE = {
  number: new RegExp(`^(?:${NUMBER})$`, "i"),
  size: new RegExp(`^(?:${NUMBER}) ?[x×*] ?(?:${NUMBER})$`, "i"),
};
const LEADING = /^([+\-−]? ?|\d+ ?(?:'|ft\.?|feet|foot) ?-? ?(?=.*(?:"|in)))((?:\d{1,3}(?:[ ']\d{3})+)?[\d.,]*)(.*)$/i;
const AMBIGUOUS = /^[1-9]\d{0,2},\d{3}$/;

function isBare(field, text) {
  return BARE[field.type]?.test(text) ?? false;
}

// A bare number means the unit beside its field.
export function withUnit(field, typed, system) {
  const text = typed.trim().replace(/\s+/g, " ");
  return isBare(field, text) && field.units[system] ? `${text} ${field.units[system]}` : text;
}

// What the field shows: the bare number, if the value has the unit beside the field.
export function withoutUnit(field, value, system) {
  const ending = ` ${field.units[system]}`;
  const bare = value.slice(0, -ending.length);
  return value.endsWith(ending) && isBare(field, bare) ? bare : value;
}

function parts(value) {
  const plain = value.replace(/[！-～]/g, (letter) => letter.normalize("NFKC")).replace(/[’′]/g, "'");
  const [, start, digits, rest] = LEADING.exec(plain) ?? [];
  return { start, digits: digits?.replace(/[ ']/g, "") ?? "", rest };
}

// In a file, the other values may settle what 3,400 means. In a form, each field stands alone.
export function ambiguity(field, value) {
  const { digits } = parts(value);
  if (field.type !== "number" || !AMBIGUOUS.test(digits)) return null;
  const readings = `${digits.replace(",", "")} or ${digits.replace(",", ".")}`;
  return { cause: `'${digits}' is ambiguous: ',' may mark decimals or thousands`, fix: `write ${readings}`, readings };
}

// The value for a file with decimal points. One that is ambiguous is written so that it is refused.
export function forFile(field, value) {
  const { start, digits, rest } = parts(value);
  const unclear = ambiguity(field, value);
  if (unclear) return `${start}${unclear.readings}${rest}`;
  if (!/^(\d*|\d{1,3}(\.\d{3})+),\d*$/.test(digits) || AMBIGUOUS.test(digits)) return value;
  return `${start}${digits.replaceAll(".", "").replace(",", ".")}${rest}`;
}

export function rounded(number) {
  return String(Number(number.toPrecision(Math.abs(number) >= 1e4 ? 6 : 4)));
}

// What stands beside a field: the unit of a bare number, or the size of a value in the other system's unit.
export function beside(field, typed, value, system) {
  const unit = field.units[system];
  // A file may give a number without a unit. That is an error, so no unit stands beside it.
  if (!unit || isBare(field, value)) return "";
  if (isBare(field, typed.trim()) || !/[a-wyz"'°]/i.test(typed)) return unit;
  const other = system === "si" ? "us" : "si";
  const number = Number(withoutUnit(field, forFile(field, value), other));
  if (!Number.isFinite(number)) return "";
  return `≈ ${rounded((number * field.factors[other]) / field.factors[system])} ${unit}`;
}
