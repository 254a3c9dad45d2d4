// The plan grid. The server draws the table, and these modules make a spreadsheet of it.
import { Cursor } from "./cursor.js";
import { Draft } from "./draft.js";
import { Keyboard } from "./keyboard.js";
import { format } from "./numbers.js";
import { Saving } from "./saving.js";
import { Table } from "./table.js";
import { connectTicks } from "./ticks.js";

function describeTheSelection(sheet, table, cursor) {
  function describe() {
    const xs = cursor.xs.filter((x) => table.periods.includes(x));
    const rows = cursor.rows.filter((row) => !row.isSums || cursor.rows.length === 1);
    const numbers = rows.flatMap((row) => xs.map((x) => row.cells[x].now)).filter(Number.isFinite);
    const sum = format(numbers.reduce((a, b) => a + b, 0), cursor.row.decimals);
    const adds = rows.length === 1 || "addsUp" in sheet.dataset;
    const range = `${numbers.length} cells${adds ? `, which add up to ${sum}` : ""}`;
    sheet.querySelector("[data-about-cell]").textContent =
      numbers.length > 1 ? range : table.describe(cursor.row, cursor.x);
  }
  cursor.addEventListener("move", describe);
  table.draft.addEventListener("change", describe);
}

// Saving loads the page again, which must not lose the person's place.
function keepThePlace(sheet, cursor) {
  const pane = sheet.querySelector(".cells");
  const place = JSON.parse(sessionStorage.getItem("sheet place"));
  if (place?.view === sheet.dataset.view) {
    cursor.moveTo(place.x, place.y);
    pane.scrollTo(place.left, place.top);
  }
  addEventListener("pagehide", () => {
    const { x, y } = cursor;
    const now = { view: sheet.dataset.view, x, y, left: pane.scrollLeft, top: pane.scrollTop };
    sessionStorage.setItem("sheet place", JSON.stringify(now));
  });
}

function measureTheLastColumns({ element }) {
  for (const kind of ["before", "change"]) {
    const heading = element.querySelector(`th.${kind}`);
    const measure = () => element.style.setProperty(`--${kind}`, `${heading.getBoundingClientRect().width}px`);
    new ResizeObserver(measure).observe(heading);
  }
}

function connect(sheet) {
  const lastYear = sheet.querySelector("input[data-last-year]");
  lastYear.checked = localStorage.lastYear === "on";
  lastYear.addEventListener("change", () => (localStorage.lastYear = lastYear.checked ? "on" : "off"));

  const table = new Table(sheet, new Draft(sheet.dataset.draft));
  const cursor = new Cursor(table);
  const keyboard = new Keyboard(table, cursor, (text) => saving.say(text));
  const saving = table.isReadOnly ? null : new Saving(sheet.querySelector(".saving"), table, cursor, keyboard);
  if (saving) connectTicks(sheet);
  measureTheLastColumns(table);
  describeTheSelection(sheet, table, cursor);
  keepThePlace(sheet, cursor);
}

document.querySelectorAll(".sheet").forEach(connect);
// A page that comes back from the browser's memory has old numbers and an old draft.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
