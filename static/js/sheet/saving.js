// Previewing and saving the draft. The server judges every row; nothing here is relied on.
import { counted } from "./numbers.js";
import { adviceOf, keepsTyping, showVerdicts } from "./verdicts.js";

const PAUSE = 500; // In milliseconds, after which advice is asked for.
const UNREACHED = "The server did not answer, or you are signed out. What you typed is kept: try again.";
const isTotal = (key) => key.startsWith("t");

export class Saving {
  #previewed = null; // What was last previewed. A total is saved only after that.
  #timer;

  constructor(form, table, cursor, keyboard) {
    Object.assign(this, { form, table, cursor, draft: table.draft });
    const { draft } = this;
    const { reason, note, undo, discard } = form.elements;
    [reason.value, note.value] = [draft.about.reason ?? "", draft.about.note ?? ""];
    form.addEventListener("input", () => {
      draft.about = { reason: reason.value, note: note.value };
      draft.store();
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (keyboard.commit()) this.#send(event.submitter?.name === "save" && !this.#needsPreview);
    });
    undo.addEventListener("click", () => draft.undo());
    const empty = (rows) => Object.keys(rows).forEach((key) => delete rows[key]);
    discard.addEventListener("click", () => draft.change(empty));
    draft.addEventListener("change", () => this.#show());
    draft.addEventListener("change", () => this.#adviseSoon());
    this.#show();
    this.#reportTheLastSave();
  }

  // Series first, since totals build on them. What is beyond the server's limit stays for later.
  get #keys() {
    const keys = Object.keys(this.draft.rows).sort((a, b) => isTotal(a) - isTotal(b));
    return keys.slice(0, Number(this.form.dataset.mostRows));
  }

  get #state() {
    return JSON.stringify([this.draft.rows, this.draft.about]);
  }

  get #needsPreview() {
    return this.#keys.some(isTotal) && this.#previewed !== this.#state;
  }

  say(text, { isTrouble = true } = {}) {
    const summary = this.form.querySelector("[data-summary]");
    summary.textContent = text || this.#summary();
    summary.classList.toggle("bad", Boolean(text) && isTrouble);
  }

  #summary() {
    const rows = Object.values(this.draft.rows);
    if (rows.length === 0) return "Nothing is waiting to be saved.";
    const cells = rows.reduce((sum, row) => sum + Object.keys(row.cells).length, 0);
    const next = this.#needsPreview ? " A change to a total is previewed first." : "";
    return `Not yet saved: ${counted(cells, "cell")} in ${counted(rows.length, "row")}.${next}`;
  }

  #show() {
    const { draft, form } = this;
    const { undo, discard, preview, save } = form.elements;
    const isIdle = this.#keys.length === 0 || draft.isBusy;
    undo.disabled = !draft.canUndo || draft.isBusy;
    discard.disabled = preview.disabled = isIdle;
    save.disabled = isIdle || this.#needsPreview;
    preview.classList.toggle("primary", this.#needsPreview);
    form.toggleAttribute("data-unsaved", Boolean(draft.isAtRisk));
    this.say("");
    showVerdicts(this.table, form);
  }

  // What was saved is told once. A row that keeps its typing keeps its verdict.
  #reportTheLastSave() {
    const { draft } = this;
    const sent = Object.entries(draft.verdicts).filter(([, one]) => !one.isPreview);
    const taken = sent.filter(([, one]) => !keepsTyping(one));
    addEventListener("pagehide", () => {
      for (const [key, verdict] of taken) if (draft.verdicts[key] === verdict) delete draft.verdicts[key];
      draft.store();
    });
    if (sent.length === 0) return;
    const count = (...results) => sent.filter(([, one]) => results.includes(one.result)).length;
    const counts = {
      saved: count("applied"),
      "sent to a manager": count("waiting"),
      "left to a job": count("job"),
      "not saved, with the typing kept": sent.length - taken.length,
    };
    const parts = Object.entries(counts).filter(([, one]) => one > 0);
    const text = parts.map(([words, one]) => `${counted(one, "row")} ${words}`).join("; ");
    this.say(`${text}.`, { isTrouble: taken.length < sent.length });
  }

  async #post(address, keys, more = {}) {
    const body = new URLSearchParams([...new FormData(this.form), ...Object.entries(more)]);
    const sent = ({ seen, cells }) => {
      const pairs = Object.entries(cells).map(([step, { value, was }]) => [step, { value, was }]);
      return { seen, cells: Object.fromEntries(pairs) };
    };
    body.set("rows", JSON.stringify(Object.fromEntries(keys.map((key) => [key, sent(this.draft.rows[key])]))));
    try {
      return await (await fetch(address, { method: "POST", body })).json();
    } catch {
      return { error: UNREACHED };
    }
  }

  async #send(isSave) {
    const { draft, form } = this;
    if (draft.isBusy || this.#keys.length === 0) return;
    draft.isBusy = true;
    this.#show();
    this.say(isSave ? "Saving…" : "Checking…", { isTrouble: false });
    form.querySelector("[data-live-advice]").replaceChildren();
    const answer = await this.#post(form.action, this.#keys, isSave ? { save: "" } : {});
    draft.isBusy = false;
    if (answer.error) {
      this.#show();
      this.say(answer.error);
      return form.elements[answer.field]?.focus();
    }
    this.#take(answer.rows, isSave);
  }

  #take(outcomes, isSave) {
    const { draft } = this;
    draft.verdicts = {};
    for (const [key, outcome] of Object.entries(outcomes)) {
      const row = draft.rows[key];
      if (!row) continue;
      draft.verdicts[key] = { ...outcome, name: row.name, view: row.view, isPreview: !isSave };
      if (isSave && !keepsTyping(outcome)) delete draft.rows[key];
      for (const [step, now] of Object.entries(outcome.now)) {
        if (row.cells[step]) row.cells[step].was = row.cells[step].base = now;
        row.seen = outcome.seen;
      }
    }
    // After a conflict the page is loaded again, so that the other person's numbers are seen.
    const isStale = isSave || Object.values(outcomes).some(({ result }) => result === "conflict");
    this.#previewed = isStale ? null : this.#state;
    draft.isBusy = isStale;
    draft.store();
    clearTimeout(this.#timer);
    if (isStale) return location.reload();
    const refused = Object.values(outcomes).filter(keepsTyping).length;
    const fate = refused ? `${counted(refused, "row")} would be refused.` : "Each row’s outcome is under it.";
    this.say(`A preview: nothing is saved yet. ${fate}`, { isTrouble: refused > 0 });
    this.form.elements.save.focus();
  }

  #adviseSoon() {
    const { key, name } = this.cursor.row;
    const panel = this.form.querySelector("[data-live-advice]");
    clearTimeout(this.#timer);
    if (isTotal(key) || !this.draft.rows[key] || this.draft.verdicts[key]) return panel.replaceChildren();
    this.#timer = setTimeout(async () => {
      const state = this.#state;
      if (!this.draft.rows[key] || this.draft.isBusy) return;
      const { advice = [] } = await this.#post(this.form.dataset.advice, [key]);
      if (state !== this.#state || this.draft.isBusy || this.draft.verdicts[key]) return;
      panel.replaceChildren(...adviceOf(advice, name));
    }, PAUSE);
  }
}
