// The keys, the clipboard and the field in which a cell is edited.
import { Mistake, clear, copied, fill, paste } from "./filling.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const PAGES = { PageUp: [0, -10], PageDown: [0, 10] };
const FAR = 10_000;
const EDITABLE = ["period", "subtotal", "whole"];

export class Keyboard {
  #editor = null;
  #isLeaving = false; // After Escape, Tab leaves the grid.

  constructor(table, cursor, say) {
    Object.assign(this, { table, cursor, say });
    table.element.addEventListener("keydown", (event) => this.#onKey(event));
    table.element.addEventListener("dblclick", ({ target }) => {
      if (!this.#editor && target.closest("[data-row] > td")) this.#edit();
    });
    cursor.isHeld = ({ target }) => target !== this.#editor && !this.commit();
    addEventListener("pagehide", () => this.commit());
    for (const name of ["copy", "paste"]) document.addEventListener(name, (event) => this.#onClipboard(event));
  }

  // False if the cell has something that cannot be taken, which then stays in it.
  commit(options) {
    const editor = this.#editor;
    if (!editor) return true;
    const [text, { table, cursor }] = [editor.value.trim(), this];
    const isUntouched = text === editor.dataset.opened && !options?.wholeRange;
    const enter = () => (text ? fill(table, cursor, text, options) : clear(table, cursor));
    if (!isUntouched && !this.#attempt(enter)) {
      editor.setAttribute("aria-invalid", "true");
      return false;
    }
    this.#close();
    return true;
  }

  #attempt(action) {
    try {
      this.say(action() ?? "");
      return true;
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      this.say(error.message);
      return false;
    }
  }

  // With a first character it replaces the number, and the arrows then move on.
  #edit(first) {
    const { table, cursor } = this;
    const column = table.columns[cursor.x];
    if (table.isReadOnly || table.draft.isBusy || cursor.row.fixed || !EDITABLE.includes(column.kind)) return;
    const editor = (this.#editor = document.createElement("input"));
    const value = first ?? table.plain(cursor.row, cursor.x);
    Object.assign(editor, { className: "editor", autocomplete: "off", value });
    editor.setAttribute("aria-label", `${cursor.row.name}, ${column.name}`);
    if (first === undefined) editor.dataset.opened = editor.value;
    editor.addEventListener("blur", () => document.hasFocus() && this.commit());
    cursor.element.append(editor);
    editor.focus({ preventScroll: true });
  }

  #close() {
    const editor = this.#editor;
    this.#editor = null;
    if (document.activeElement === editor) this.cursor.element.focus({ preventScroll: true });
    editor.remove();
  }

  #onKey(event) {
    if (event.isComposing || !event.target.closest("[data-row]")) return;
    const wasLeaving = this.#isLeaving;
    if (event.key !== "Shift") this.#isLeaving = event.key === "Escape" && !this.#editor;
    if (event.key === "Tab" && wasLeaving) return;
    if (event.target.matches("[name=row]") && event.key === " ") return;
    if (this.#editor ? this.#whileEditing(event) : this.#move(event) || this.#act(event)) {
      event.preventDefault();
      event.stopPropagation();
    }
  }

  #whileEditing(event) {
    const { key, ctrlKey, metaKey } = event;
    if (key === "Escape") {
      this.#close();
      this.say("");
      return true;
    }
    const movesOn = key in ARROWS && !("opened" in this.#editor.dataset);
    if (!movesOn && key !== "Enter" && key !== "Tab") return false;
    const wholeRange = key === "Enter" && (ctrlKey || metaKey);
    if (!this.commit({ wholeRange }) || wholeRange) return true;
    return this.#move(event);
  }

  #move({ key, shiftKey: extend, ctrlKey, metaKey, altKey }) {
    const [{ cursor, table }, isFar] = [this, ctrlKey || metaKey];
    const [right, down] = ARROWS[key] ?? PAGES[key] ?? [];
    const [first, last] = [table.periods[0], table.periods.at(-1)];
    if (altKey) return false;
    if (key === "Tab") return cursor.tab(extend ? -1 : 1);
    if (right && isFar) cursor.moveTo(right < 0 ? first : last, cursor.endY, { extend });
    else if (right !== undefined) cursor.moveBy(right, down * (isFar ? FAR : 1), { extend });
    else if (key === "Home") cursor.moveTo(first, isFar ? 0 : cursor.endY, { extend });
    else if (key === "End") cursor.moveTo(last, isFar ? FAR : cursor.endY, { extend });
    else if (key === "Enter" && cursor.x === 0) cursor.element.querySelector(".title").click();
    else if (key === "Enter") cursor.moveBy(0, extend ? -1 : 1);
    else if (isFar && key === "a") cursor.select(first, 0, last, FAR);
    else return false;
    return true;
  }

  #act(event) {
    const { table, cursor } = this;
    const key = event.key.toLowerCase();
    const isCommand = (event.ctrlKey && !event.altKey) || event.metaKey;
    if (key === "escape") cursor.moveBy(0, 0);
    else if (table.isReadOnly) return false;
    else if (isCommand && (key === "y" || (key === "z" && event.shiftKey))) table.draft.redo();
    else if (isCommand && key === "z") table.draft.undo();
    else if (isCommand) return false;
    else if (key === "f2") this.#edit();
    else if (key === "delete" || key === "backspace") clear(table, cursor);
    else if (key === " ") this.#tick();
    else if (key.length === 1) this.#edit(event.key);
    else return false;
    return true;
  }

  #tick() {
    const isTicked = !this.cursor.row.box.checked;
    for (const { box } of this.cursor.rows) if (box.checked !== isTicked) box.click();
  }

  #onClipboard(event) {
    const { table, cursor } = this;
    if (document.activeElement !== (this.#editor ?? cursor.element)) return;
    if (event.type === "copy") {
      if (this.#editor) return;
      event.clipboardData.setData("text/plain", copied(table, cursor));
    } else {
      const text = event.clipboardData.getData("text/plain");
      if (table.isReadOnly || (this.#editor && !/[\t\n]/.test(text.trim()))) return;
      if (this.#editor) this.#close();
      this.#attempt(() => paste(table, cursor, text));
    }
    event.preventDefault();
  }
}
