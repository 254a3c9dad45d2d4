// What the server said of each row: under the row, or in a list if the row is on another page.
import { counted } from "./numbers.js";

const LOOKS = { applied: "success", waiting: "warning", job: "info", refused: "error", conflict: "error" };

function made(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const notice = (look, ...children) => made("p", { className: `notice ${look}` }, made("span", {}, ...children));

export function adviceOf(advice, about) {
  const said = (kind) => advice.filter((one) => one.kind === kind).map((one) => one.text).join(" ");
  const [facts, suggestions] = [said("informative"), said("suggestive")];
  const lead = (text) => made("strong", {}, `${text}. `);
  return [
    facts && notice("", lead(about), facts),
    suggestions && notice("accent", lead("Suggestion"), suggestions),
  ].filter(Boolean);
}

export const keepsTyping = ({ result }) => LOOKS[result] === "error";

export function stepsAddress(form, name, keys) {
  const query = new URLSearchParams(location.search);
  for (const key of keys) query.append(name, key);
  return `${form.dataset.stepsUrl}?${query}`;
}

function told(key, verdict, draft, form, ...lead) {
  const links = [];
  if (verdict.needs_steps) {
    links.push(made("a", { href: stepsAddress(form, key.startsWith("t") ? "total" : "row", [key]) }, "Take the steps"));
  }
  if (verdict.job_url && !verdict.isPreview) links.push(made("a", { href: verdict.job_url }, "Follow the job"));
  if (keepsTyping(verdict)) {
    const onclick = () => draft.change((rows) => delete rows[key]);
    links.push(made("button", { type: "button", className: "link", onclick }, "Discard this row"));
  }
  const word = keepsTyping(verdict) ? "Not saved. " : verdict.isPreview ? "Preview. " : "";
  const outcome = notice(LOOKS[verdict.result], ...lead, made("strong", {}, word), verdict.text, ...links);
  return [outcome, ...adviceOf(verdict.advice, verdict.isPreview ? "Guidance" : "Debrief")];
}

export function showVerdicts(table, form) {
  const { draft } = table;
  for (const old of table.element.querySelectorAll(".verdict")) old.remove();
  const here = new Map(table.rows.map((row) => [row.key, row]));
  const elsewhere = [];
  for (const [key, verdict] of Object.entries(draft.verdicts)) {
    if (!here.has(key)) {
      elsewhere.push(...told(key, verdict, draft, form, made("a", { href: verdict.view }, verdict.name), ": "));
      continue;
    }
    const notices = made("div", { className: "stack tight" }, ...told(key, verdict, draft, form));
    const cell = made("td", { colSpan: table.columns.length }, notices);
    here.get(key).element.after(made("tr", { className: "verdict" }, cell));
  }
  const unseen = Object.entries(draft.rows).filter(([key]) => !here.has(key) && !draft.verdicts[key]);
  if (unseen.length > 0) {
    const links = unseen.slice(0, 8).map(([, { view, name }]) => made("a", { href: view }, name));
    elsewhere.push(notice("", `You have also typed in ${counted(unseen.length, "row")} on other pages:`, ...links));
  }
  form.querySelector("[data-elsewhere]").replaceChildren(...elsewhere);
}
