// Numbers as people type them, and as spreadsheets of any country put them on the clipboard.

const SHIFT = /^([+-])\s*(.+?)\s*%$/;
const WITH_POINT = /^[+-]?(?:[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}|\d*)(?:\.\d*)?(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d*)?(?:e[+-]?\d+)?$/i;
const LARGEST = 1e18;

const tidy = (text) => text.trim().replace(/^[−–]/, "-").replace(/^\((.*)\)$/, "-$1");

// With a decimal point, and with a decimal comma. NaN where it cannot be read so.
function readings(text) {
  const plain = tidy(text).replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "");
  const bounded = (value) => (/\d/.test(plain) && Math.abs(value) < LARGEST ? value : NaN);
  return [
    WITH_POINT.test(plain) ? Number(plain.replaceAll(",", "")) : NaN,
    WITH_COMMA.test(plain) ? Number(plain.replaceAll(".", "").replace(",", ".")) : NaN,
  ].map(bounded);
}

// 1.234 can be read both ways. Its neighbours settle it, or else the numbers that it replaces:
// the page's own decimal point gives way only where it is far off and the comma is close.
function hasDecimalCommas(entries) {
  const all = entries.map(({ text, now }) => [...readings(text), now]);
  const only = (own) => all.some((one) => !Number.isNaN(one[own]) && Number.isNaN(one[1 - own]));
  if (only(0) !== only(1)) return only(1);
  const off = (value, now) => Math.abs(Math.log10(Math.abs(value / now)));
  const open = all.filter(([point, comma, now]) => point && comma && now && point !== comma);
  return open.length > 0 && open.every(([point, comma, now]) => off(point, now) > 2 && off(comma, now) < 1);
}

export const isShift = (text) => SHIFT.test(tidy(text));

// Each entry has the `text` and the cell's number `now`. NaN for what is no number.
export function readAll(entries) {
  const first = Number(hasDecimalCommas(entries));
  return entries.map(({ text, now }) => {
    const [, sign, size] = tidy(text).match(SHIFT) ?? [];
    const both = readings(size ?? text);
    const value = Number.isNaN(both[first]) ? both[1 - first] : both[first];
    return sign ? now + (Math.abs(now) * Number(sign + 1) * value) / 100 : value;
  });
}

export function blockOf(text) {
  const lines = text.replace(/(\r\n|\r|\n)+$/, "").split(/\r\n|\r|\n/);
  return lines.map((line) => line.split("\t").map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
}

export const rounded = (value, decimals) => Number(value.toFixed(decimals)) || 0;

// A number that was typed keeps up to two more decimals than its row shows.
export function decimalsOf(value, least) {
  return [least, least + 1, least + 2].find((one) => rounded(value, one) === value) ?? least;
}

const formats = [];

export function format(value, decimals) {
  if (!Number.isFinite(value)) return "–";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  formats[decimals] ??= new Intl.NumberFormat("en", digits);
  return formats[decimals].format(rounded(value, decimals)).replace("-", "−");
}

export function formatChange(share) {
  if (!Number.isFinite(share)) return "–";
  return `${rounded(share * 100, 1) > 0 ? "+" : ""}${format(share * 100, 1)}%`;
}

export const counted = (count, word) => `${format(count, 0)} ${word}${count === 1 ? "" : "s"}`;
