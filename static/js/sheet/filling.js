// Turning what is typed or pasted into edits. Whatever cannot be taken raises a Mistake.
import { blockOf, counted, isShift, readAll, rounded } from "./numbers.js";

export class Mistake extends Error {}

const HINT = "Type a number, or a shift with its sign, such as +5%.";

// In a range the row of sums follows the others, rather than being set beside them.
function cellsIn(table, cursor) {
  const rows = cursor.rows.filter((row) => !row.fixed && !(row.isSums && cursor.rows.length > 1));
  const xs = cursor.xs.filter((x) => table.periods.includes(x));
  return rows.flatMap((row) => xs.map((x) => [row, x]));
}

function read(table, entries) {
  const values = readAll(entries.map(([row, x, text]) => ({ text, now: row.cells[x].now })));
  const carried = new Map(); // What rounding takes from one period goes to the next.
  return entries.map(([row, x, text], i) => {
    if (Number.isNaN(values[i])) {
      throw new Mistake(`“${text}” for ${row.name}, ${table.columns[x].name} is not a number. ${HINT}`);
    }
    if (!isShift(text)) return [row, x, values[i]];
    const exact = values[i] + (carried.get(row) ?? 0);
    const near = values[i] === 0 ? 0 : rounded(exact, row.decimals);
    carried.set(row, exact - near);
    return [row, x, near];
  });
}

// A number for a subtotal is shared among its periods, in proportion.
function shared(table, [row, x, sum]) {
  const { from, to, name } = table.columns[x];
  const xs = table.periods.filter((one) => from <= table.columns[one].from && table.columns[one].from < to);
  if (xs.length < to - from) throw new Mistake(`Some periods of ${name} are on another page. Type in the periods.`);
  const before = row.cells[x].now;
  let [running, given] = [0, 0];
  return xs.map((one) => {
    running += before ? (row.cells[one].now * sum) / before : sum / xs.length;
    const part = rounded(running - given, row.decimals);
    given += part;
    return [row, one, part];
  });
}

export function fill(table, cursor, text, { wholeRange = false } = {}) {
  const isForRange = cursor.isRange && (wholeRange || isShift(text));
  const cells = isForRange ? cellsIn(table, cursor) : [[cursor.row, cursor.x]];
  const edits = read(table, cells.map((cell) => [...cell, text]));
  if (isForRange || table.periods.includes(cursor.x)) table.enter(edits, { isExact: !isShift(text) });
  else table.enter(shared(table, edits[0]));
}

export function clear(table, cursor) {
  table.enter(cellsIn(table, cursor).map((cell) => [...cell, null]));
}

// Returns what there is to say about it. An empty cell leaves its number as it is.
export function paste(table, cursor, text) {
  const block = blockOf(text);
  const xs = table.periods.filter((x) => x >= cursor.xs[0]);
  const top = table.rows.indexOf(cursor.rows[0]);
  if (block.length === 1 && block[0].length === 1 && cursor.isRange) {
    fill(table, cursor, block[0][0], { wholeRange: true });
    return "";
  }
  const given = block.flatMap((line, down) => line.map((one, across) => [table.rows[top + down], xs[across], one]));
  const filled = given.filter(([, , one]) => one !== "");
  const fitting = filled.filter(([row, x]) => row && !row.fixed && x !== undefined);
  table.enter(read(table, fitting));
  if (fitting.length > 0) {
    const width = Math.min(Math.max(...block.map((line) => line.length)), xs.length);
    cursor.select(xs[0], top, xs[width - 1], top + block.length - 1);
  }
  const left = filled.length - fitting.length;
  return left ? `${counted(left, "number")} had no cell on this page, and the other ${fitting.length} went in.` : "";
}

// Subtotals among periods are left out, so that a block pastes back where it came from.
export function copied(table, cursor) {
  const periods = cursor.xs.filter((x) => table.periods.includes(x));
  const xs = periods.length > 0 ? cursor.xs.filter((x) => x === 0 || periods.includes(x)) : cursor.xs;
  const asText = (name) => name.replace(/\s/g, " ").replace(/^(?=[=+\-@"])/, "'"); // Never a formula.
  const cell = (row, x) => (x === 0 ? asText(row.name) : table.plain(row, x));
  return cursor.rows.map((row) => xs.map((x) => cell(row, x)).join("\t")).join("\n");
}
