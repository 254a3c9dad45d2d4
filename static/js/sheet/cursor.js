// The active cell, and the range that is selected from it. The grid is one stop for Tab.

const between = (a, b) => Array.from({ length: Math.abs(a - b) + 1 }, (_, i) => Math.min(a, b) + i);
const clamp = (value, most) => Math.max(0, Math.min(value, most));

export class Cursor extends EventTarget {
  #marked = [];

  constructor(table) {
    super();
    this.table = table;
    this.x = this.endX = 1;
    this.y = this.endY = 0;
    this.#mark();
    this.#followTheMouse();
    const { element } = table; // Advice that appears below takes room from the cells.
    new ResizeObserver(() => element.contains(document.activeElement) && this.#reveal()).observe(element.parentElement);
  }

  get row() {
    return this.table.rows[this.y];
  }

  get element() {
    return this.row.cells[this.x].element;
  }

  get rows() {
    return between(this.y, this.endY).map((y) => this.table.rows[y]);
  }

  get xs() {
    return between(this.x, this.endX);
  }

  get isRange() {
    return this.x !== this.endX || this.y !== this.endY;
  }

  moveTo(x, y, { extend = false } = {}) {
    this.endX = clamp(x, this.table.columns.length - 1);
    this.endY = clamp(y, this.table.rows.length - 1);
    const left = this.element;
    if (!extend) [this.x, this.y] = [this.endX, this.endY];
    this.#mark();
    this.element.focus({ preventScroll: true });
    if (left !== this.element) left.removeAttribute("tabindex");
    this.#reveal();
    this.dispatchEvent(new Event("move"));
  }

  moveBy(right, down, { extend = false } = {}) {
    const [x, y] = extend ? [this.endX, this.endY] : [this.x, this.y];
    this.moveTo(x + right, y + down, { extend });
  }

  select(fromX, fromY, toX, toY) {
    this.moveTo(fromX, fromY);
    this.moveTo(toX, toY, { extend: true });
  }

  // To the next period, and on into the next row. False at either end of the grid.
  tab(way) {
    const periods = way > 0 ? this.table.periods : this.table.periods.toReversed();
    const next = periods.find((x) => (x - this.x) * way > 0);
    if (next === undefined && !this.table.rows[this.y + way]) return false;
    this.moveTo(next ?? periods[0], next === undefined ? this.y + way : this.y);
    return true;
  }

  #mark() {
    for (const cell of this.#marked) cell.removeAttribute("aria-selected");
    this.#marked = this.rows.flatMap((row) => this.xs.map((x) => row.cells[x].element));
    for (const cell of this.#marked) cell.setAttribute("aria-selected", "true");
    this.element.tabIndex = 0;
  }

  // The browser's own scrolling would leave it under the headings.
  #reveal() {
    const { element: table, rows } = this.table;
    const [pane, row] = [table.parentElement, rows[this.endY]];
    const box = (element) => element.getBoundingClientRect();
    const [cell, frame] = [box(row.cells[this.endX].element), box(pane)];
    const beyond = (start, end, first, last) => (start < first ? start - first : Math.max(0, end - last));
    const [left, top] = [box(row.cells[0].element).right, box(table.tHead).bottom];
    const whole = row.element.querySelector(".whole");
    const isPinned = getComputedStyle(whole).position === "sticky";
    const right = isPinned ? box(whole).left : frame.left + pane.clientWidth;
    if (this.endX > 0 && !(isPinned && this.endX >= whole.cellIndex)) {
      pane.scrollLeft += beyond(cell.left, cell.right, left, right);
    }
    if (!row.isSums) pane.scrollTop += beyond(cell.top, cell.bottom, top, frame.top + pane.clientHeight);
  }

  #followTheMouse() {
    const { element, rows } = this.table;
    let isDragging = false;
    const moveUnder = ({ target }, extend) => {
      const cell = target.closest("[data-row] > *");
      if (!cell || target.closest("a, input")) return false;
      this.moveTo(cell.cellIndex, rows.findIndex((row) => row.element === cell.parentElement), { extend });
      return true;
    };
    element.addEventListener("mousedown", (event) => {
      isDragging = event.button === 0 && !this.isHeld?.(event) && moveUnder(event, event.shiftKey);
      if (isDragging) event.preventDefault();
    });
    element.addEventListener("mouseover", (event) => {
      isDragging &&= event.buttons === 1;
      if (isDragging) moveUnder(event, true);
    });
  }
}
