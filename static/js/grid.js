// The adjustment grid: the chart follows the typing, rows paste in, and ranges shift together.
// The server reads and checks every number again; nothing here is relied on.
import { updateTrace } from "./charts.js";
import { holdDraft, keepDraft } from "./drafts.js";

const TYPED = /^[+-]?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?$/i;

function parse(text) {
  const plain = text.trim().replace("−", "-");
  return plain && TYPED.test(plain) ? Number(plain.replaceAll(",", "")) : NaN;
}

const percent = new Intl.NumberFormat("en", {
  style: "percent",
  signDisplay: "exceptZero",
  maximumFractionDigits: 1,
});

const sum = (values) => values.reduce((total, value) => total + value, 0);

// A column names its periods as "first end", and a subtotal has several.
const within = (span, values) => values.slice(...span.split(" ").map(Number));

function connect(form) {
  const decimals = Number(form.dataset.decimals);
  const inUnits = new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  const cells = [...form.querySelectorAll("input[data-system]")];
  const changes = form.querySelectorAll("[data-change]");
  const system = cells.map((cell) => Number(cell.dataset.system));
  const typed = () => cells.map((cell) => parse(cell.value));
  const final = () => typed().map((value, i) => (Number.isNaN(value) ? system[i] : value));
  const edited = () => cells[0].dispatchEvent(new Event("input", { bubbles: true }));

  function follow() {
    const untouched = typed().map(Number.isNaN);
    const values = final();
    changes.forEach((cell, i) => {
      const span = cell.dataset.change || `${i} ${i + 1}`;
      const base = sum(within(span, system));
      const share = (sum(within(span, values)) - base) / Math.abs(base);
      const shown = !within(span, untouched).every(Boolean) && Number.isFinite(share);
      cell.textContent = shown ? percent.format(share).replace("-", "−") : "";
    });
    for (const cell of form.querySelectorAll("[data-sum]")) {
      cell.textContent = inUnits.format(sum(within(cell.dataset.sum, values))).replace("-", "−");
    }
    const isTheSystems = untouched.every(Boolean) && !("adjusted" in form.dataset);
    updateTrace("series", form.dataset.grid || "final", isTheSystems ? [] : values);
  }

  function fill(first, values) {
    let carried = 0; // What rounding takes from one period goes to the next, so the total holds.
    const rounded = (value) => {
      const near = Number((value + carried).toFixed(decimals)) || 0;
      carried += value - near;
      return near.toLocaleString("en", { maximumFractionDigits: decimals });
    };
    values.slice(0, cells.length - first).forEach((value, i) => {
      cells[first + i].value = typeof value === "number" ? rounded(value) : value;
    });
    edited();
  }

  function shift() {
    const field = (name) => form.querySelector(`[data-shift="${name}"]`);
    const amount = parse(field("amount").value);
    field("amount").setAttribute("aria-invalid", Number.isNaN(amount));
    if (Number.isNaN(amount)) return field("amount").focus();
    const [first, last] = [field("from"), field("to")]
      .map((select) => select.selectedIndex)
      .sort((a, b) => a - b);
    const moved = (value) =>
      field("unit").value === "percent" ? value + (Math.abs(value) * amount) / 100 : value + amount;
    fill(first, final().slice(first, last + 1).map(moved));
  }

  // The reason's bar stays in view once there is something to save, and never over the inputs.
  function pinTheBar() {
    const bar = form.querySelector("[data-reason-bar]");
    if (!bar || bar.classList.contains("sticky")) return;
    bar.classList.add("sticky");
    const covered = cells[0].closest("tr").getBoundingClientRect().bottom - bar.getBoundingClientRect().top;
    if (covered > 0 && form.contains(document.activeElement)) window.scrollBy(0, covered);
  }

  form.addEventListener("input", follow);
  form.addEventListener("input", pinTheBar);

  // Having picked a reason with the pointer, the next thing to do is to write the note.
  const { reason, note } = form.elements;
  reason.addEventListener("pointerdown", () => reason.addEventListener("change", () => note.focus(), { once: true }));

  form.closest("main").addEventListener("change", ({ target }) => {
    if (!target.dataset.method) return;
    const ticked = [...document.querySelectorAll("[data-method]:checked")];
    const paths = ticked.map((box) => JSON.parse(box.dataset.values));
    const mean = (i) => paths.reduce((sum, path) => sum + path[i], 0) / paths.length;
    form.elements.methods.value = ticked.map((box) => box.dataset.method).join(" ");
    fill(0, cells.map((_, i) => (ticked.length ? mean(i) : "")));
  });

  form.addEventListener("paste", (event) => {
    const values = event.clipboardData.getData("text").replace(/\r?\n$/, "").split(/\t|\r?\n/);
    if (!cells.includes(event.target) || values.length < 2) return;
    event.preventDefault();
    fill(cells.indexOf(event.target), values);
  });

  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target.dataset.shift !== "amount") return;
    event.preventDefault();
    shift();
  });

  form.addEventListener("click", ({ target }) => {
    if (target.closest("[data-shift=apply]")) shift();
    if (!target.closest("[data-clear]")) return;
    for (const box of document.querySelectorAll("[data-method]")) box.checked = false;
    if (form.elements.methods) form.elements.methods.value = "";
    fill(0, cells.map(() => ""));
  });

  keepDraft(form, cells, edited);
  follow();
}

// The grid appears without a reload once the steps are done.
const connected = new WeakSet();
function connectGrid() {
  const form = document.querySelector("form[data-grid]");
  if (!form || connected.has(form)) return;
  connected.add(form);
  connect(form);
}
connectGrid();
document.querySelectorAll("form[data-refused]:not([data-grid])").forEach(holdDraft);
document.addEventListener("htmx:afterSettle", connectGrid);
