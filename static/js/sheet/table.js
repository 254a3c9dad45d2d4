// The table that the server drew, with the draft laid over it. Column 0 has the rows' names.
import { decimalsOf, format, formatChange, rounded } from "./numbers.js";

const numberIn = (text) => (text ? Number(text) : NaN);

function columnOf(heading) {
  const { name, from, to } = heading.dataset;
  return { kind: heading.className || "name", name, from: numberIn(from), to: numberIn(to) };
}

function rowOf(element) {
  const { row: key, name, within, seen, decimals, fixed, lastYear, change } = element.dataset;
  const cells = [...element.cells].map((cell) => ({
    element: cell,
    label: cell.querySelector(":scope > span"),
    text: cell.querySelector(":scope > span")?.textContent,
    base: numberIn(cell.dataset.value),
    system: numberIn(cell.dataset.system),
    asked: numberIn(cell.dataset.asked),
  }));
  return {
    ...{ element, key, name, cells, fixed },
    within: JSON.parse(within),
    seen: Number(seen),
    decimals: Number(decimals),
    lastYear: numberIn(lastYear),
    change: numberIn(change),
    isSums: element.matches(".sums"),
    box: element.querySelector("[name=row]"),
  };
}

export class Table {
  constructor(sheet, draft) {
    this.element = sheet.querySelector("table");
    this.view = sheet.dataset.view;
    this.draft = draft;
    this.isReadOnly = this.element.getAttribute("aria-readonly") === "true";
    this.columns = [...this.element.rows[0].cells].map(columnOf);
    this.rows = [...this.element.querySelectorAll("[data-row]")].map(rowOf);
    this.periods = this.columns.flatMap((column, x) => (column.kind === "period" ? [x] : []));
    this.#catchUp();
    this.paint();
    draft.addEventListener("change", () => this.paint());
  }

  #catchUp() {
    for (const row of this.rows) {
      for (const x of this.periods) {
        const typed = this.typed(row, x);
        if (typed && Number.isFinite(row.cells[x].base)) typed.base = row.cells[x].base;
        if (typed?.value === null) typed.number = row.cells[x].system;
      }
    }
  }

  typed(row, x) {
    const { kind, from } = this.columns[x];
    return kind === "period" && !this.isReadOnly ? this.draft.rows[row.key]?.cells[from] : undefined;
  }

  // Without thousands marks, for editing and copying.
  plain(row, x) {
    const { label } = row.cells[x];
    return label ? label.textContent.replace(/[,–]/g, "").replace("−", "-") : row.name;
  }

  // Each edit is a row, a period's column and a number, or null for the system's. Unless `isExact`,
  // a number that is only the cell's own, rounded as shown, is no change: it came back from a copy.
  enter(edits, { isExact = false } = {}) {
    this.draft.change((rows) => {
      for (const [row, x, value] of edits) {
        const { name, within, seen } = row;
        const { cells } = (rows[row.key] ??= { name, view: this.view, within, seen, cells: {} });
        const { base, system, asked, element } = row.cells[x];
        const step = this.columns[x].from;
        const isSame = value === base || (!isExact && value === rounded(base, row.decimals));
        const staysAsItIs = value === null ? !element.matches(".adjusted") : isSame;
        const withdraws = Number.isFinite(asked) && row.key.startsWith("s");
        // A total that is set to its old number holds it against what was typed within it.
        const holds = isExact && Object.values(rows).some((one) => one.within.includes(row.key) && one.cells[step]);
        if (staysAsItIs && !withdraws && !holds) delete cells[step];
        else cells[step] = { value, number: value ?? system, was: cells[step]?.was ?? base, base };
      }
    });
  }

  paint() {
    for (const row of this.rows) {
      const moves = this.isReadOnly ? [] : [...this.draft.movesOf(row.key)];
      const within = (from, to) => moves.reduce((sum, [step, by]) => sum + (from <= step && step < to ? by : 0), 0);
      row.cells.forEach((cell, x) => {
        const { kind, from, to } = this.columns[x];
        if (kind === "change") return this.#paintChange(row, cell, within(0, Number(this.element.dataset.compared)));
        if (!Number.isFinite(cell.base)) return;
        const [typed, moved] = [this.typed(row, x), within(from, to)];
        cell.now = typed ? typed.number : cell.base + moved;
        const decimals = typed ? decimalsOf(cell.now, row.decimals) : row.decimals;
        show(cell, typed || moved ? format(cell.now, decimals) : cell.text, !typed && moved !== 0);
        cell.element.classList.toggle("typed", Boolean(typed));
      });
    }
  }

  #paintChange(row, cell, moved) {
    show(cell, moved ? formatChange(row.change + moved / Math.abs(row.lastYear)) : cell.text, moved !== 0);
  }

  describe(row, x) {
    const [{ kind, name }, cell] = [this.columns[x], row.cells[x]];
    if (row.fixed) return `${row.name}. ${row.fixed}`;
    if (kind !== "period") return [row.name, name].filter(Boolean).join(", ");
    const facts = [`system ${format(cell.system, row.decimals)}`];
    facts.push(`last year ${cell.element.querySelector("small").textContent}`);
    if (cell.element.matches(".adjusted")) facts.push(`adjusted to ${cell.text}`);
    if (Number.isFinite(cell.asked)) facts.push(`${format(cell.asked, row.decimals)} waits for a manager`);
    if (row.element.matches(".locked")) facts.push("locked");
    if (this.typed(row, x)) facts.push("typed and not yet saved");
    return `${row.name}, ${name}: ${facts.join(" · ")}`;
  }
}

function show(cell, text, follows) {
  if (cell.label.textContent !== text) cell.label.textContent = text;
  cell.element.classList.toggle("follows", follows);
}
