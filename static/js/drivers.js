// Planned values: typing asks the server for the forecast, and a row from a spreadsheet pastes in.

const cellsIn = (part) => [...part.querySelectorAll("input[data-shown]")];
const formOf = ({ target }) => target.closest("form#drivers");

function mark(form) {
  const cells = cellsIn(form);
  for (const cell of cells) cell.toggleAttribute("data-typed", cell.value.trim() !== cell.dataset.shown);
  const isTyped = cells.some((cell) => cell.hasAttribute("data-typed"));
  form.toggleAttribute("data-unsaved", isTyped);
}

function tryOut(form) {
  mark(form);
  form.querySelector("#plan-refusal")?.remove();
  form.dispatchEvent(new Event("try"));
}

document.addEventListener("input", (event) => {
  if (formOf(event) && event.target.matches("[data-shown]")) tryOut(formOf(event));
});

document.addEventListener("paste", (event) => {
  if (!formOf(event) || !event.target.matches("[data-shown]")) return;
  const values = event.clipboardData.getData("text").replace(/\r?\n$/, "").split(/\t|\r?\n/);
  if (values.length < 2) return;
  event.preventDefault();
  const row = cellsIn(event.target.closest("tr"));
  row.slice(row.indexOf(event.target)).forEach((cell, i) => (cell.value = values[i] ?? cell.value));
  tryOut(formOf(event));
});

document.addEventListener("click", (event) => {
  if (!formOf(event) || !event.target.closest("[data-revert]")) return;
  for (const cell of cellsIn(formOf(event))) cell.value = cell.dataset.shown;
  tryOut(formOf(event));
});

// What an empty cell assumes can depend on those before it.
document.addEventListener("htmx:afterSettle", () => {
  const assumed = JSON.parse(document.querySelector("#assumed")?.textContent ?? "{}");
  for (const cell of document.querySelectorAll("#drivers input[data-shown]")) {
    cell.placeholder = assumed[cell.name] ?? cell.placeholder;
  }
});

const returned = document.querySelector("form#drivers[data-returned]");
if (returned) {
  mark(returned);
  returned.scrollIntoView({ block: "center" });
}
