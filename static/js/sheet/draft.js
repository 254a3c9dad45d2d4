// What is typed is kept in the browser until the server has it. One draft serves all of a cycle's
// grid, so it lasts across pages and levels.
//
// A row has its `name`, the `view` it was typed in, the totals it is `within`, the version `seen`,
// and `cells` by step. A cell has the `value` to send (null for the system's), the `number` to show,
// the number that it `was` typed over, and `base`, which is that as the server last showed it.

const UNDOS = 100;

export class Draft extends EventTarget {
  #key;
  #past = [];
  #undone = [];
  isBusy = false;

  constructor(name) {
    super();
    this.#key = `sheet ${name}`;
    this.#load();
    addEventListener("storage", ({ key }) => {
      if (key !== this.#key) return;
      this.#load();
      this.#past = [];
      this.#undone = [];
      this.dispatchEvent(new Event("change"));
    });
  }

  #load() {
    const stored = JSON.parse(localStorage.getItem(this.#key));
    Object.assign(this, { rows: {}, verdicts: {}, about: {} }, stored);
  }

  store() {
    const { rows, verdicts, about } = this;
    try {
      if (Object.keys({ ...rows, ...verdicts }).length === 0) localStorage.removeItem(this.#key);
      else localStorage.setItem(this.#key, JSON.stringify({ rows, verdicts, about }));
      this.isAtRisk = false;
    } catch {
      this.isAtRisk = true; // The browser's storage is full.
    }
    this.dispatchEvent(new Event("change"));
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  // `alter` changes the rows, as one step that can be undone.
  change(alter) {
    if (this.isBusy) return;
    const rows = structuredClone(this.rows);
    alter(rows);
    for (const [key, row] of Object.entries(rows)) {
      if (Object.keys(row.cells).length === 0) delete rows[key];
    }
    if (JSON.stringify(rows) === JSON.stringify(this.rows)) return;
    this.#past = [...this.#past.slice(1 - UNDOS), this.rows];
    this.#undone = [];
    this.#replace(rows);
  }

  undo() {
    this.#travel(this.#past, this.#undone);
  }

  redo() {
    this.#travel(this.#undone, this.#past);
  }

  #travel(from, to) {
    if (this.isBusy || from.length === 0) return;
    to.push(this.rows);
    this.#replace(from.pop());
  }

  // A verdict is about the numbers that were sent, and goes when they do.
  #replace(rows) {
    for (const key of Object.keys(this.verdicts)) {
      const isSame = JSON.stringify(rows[key]) === JSON.stringify(this.rows[key]);
      if (!isSame || (key.startsWith("t") && this.verdicts[key].isPreview)) delete this.verdicts[key];
    }
    this.rows = rows;
    this.store();
  }

  // How far the typing moves a row, by step. A total that is typed hides what is typed within it.
  movesOf(key) {
    const moves = new Map();
    const inside = Object.entries(this.rows).filter(([own, row]) => own === key || row.within.includes(key));
    const typed = new Map(inside);
    for (const [own, row] of inside) {
      for (const [step, cell] of Object.entries(row.cells)) {
        const covers = (total) => total !== own && typed.get(total)?.cells[step];
        if (own !== key && row.within.some(covers)) continue;
        moves.set(Number(step), (moves.get(Number(step)) ?? 0) + cell.number - cell.base);
      }
    }
    return moves;
  }
}
