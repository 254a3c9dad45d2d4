// While "Add an event here" is open, a click or a drag on the chart fills in its dates.

const panel = document.querySelector("[data-event-dates]");
const figure = document.querySelector('[data-chart="series"]');
const { start, end } = panel.querySelector("form").elements;
const { eventDates: frequency, periods: kind } = panel.dataset;
const isDated = ["dates", "weekdays"].includes(kind);
const MONTHS = { yearly: 12, "half-yearly": 6, quarterly: 3, monthly: 1 };
const WEEKS = { "4-4-5": 5, "4-5-4": 4, "5-4-4": 4, "four-weekly": 4, fortnightly: 2, weekly: 1 };
const WEEK = 7 * 86_400_000;
const shade = Object.assign(document.createElement("div"), { className: "picked" });

function numberOf(x) {
  if (typeof x === "number") return x;
  return Date.parse(x.length > 10 ? `${x.replace(" ", "T")}Z` : x);
}

const periods = () =>
  [...new Set(figure.data.flatMap((trace) => trace.x.map(numberOf)))].sort((a, b) => a - b);

function firstDay(period) {
  if (isDated) return new Date(period).toISOString().slice(0, 10);
  if (kind === "counter") return String(period);
  return `${Math.floor(period / 12)}-${String((period % 12) + 1).padStart(2, "0")}`;
}

function lastDay(period) {
  if (!isDated) return firstDay(period);
  const day = new Date(period);
  if (frequency in MONTHS) day.setUTCMonth(day.getUTCMonth() + MONTHS[frequency], 0);
  if (frequency in WEEKS) {
    // Their lengths vary, so the next one on the chart says where this one ends.
    const next = frequency === "weekly" ? undefined : periods().find((one) => one > period);
    const weeks = next ? Math.min((next - period) / WEEK, 6) : WEEKS[frequency];
    day.setUTCDate(day.getUTCDate() + 7 * weeks - 1);
  }
  return firstDay(day.getTime());
}

function plot() {
  const [low, high] = figure.layout.xaxis.range.map(numberOf);
  const box = figure.querySelector(".nsewdrag").getBoundingClientRect();
  return { box, low, perPixel: (high - low) / box.width };
}

function periodAt({ clientX }) {
  const { box, low, perPixel } = plot();
  const at = low + (Math.min(Math.max(clientX, box.left), box.right) - box.left) * perPixel;
  return periods().reduce((best, one) => (Math.abs(one - at) < Math.abs(best - at) ? one : best));
}

let picked = [];
function pick(...ends) {
  picked = ends.sort((a, b) => a - b);
  [start.value, end.value] = [firstDay(picked[0]), lastDay(picked[1])];
  const { box, low, perPixel } = plot();
  const frame = figure.getBoundingClientRect();
  const [left, right] = picked.map((one) => Math.min(Math.max((one - low) / perPixel, 0), box.width));
  Object.assign(shade.style, {
    left: `${box.left - frame.left + left - 3}px`,
    width: `${right - left + 6}px`,
    top: `${box.top - frame.top}px`,
    height: `${box.height}px`,
  });
  figure.append(shade);
}

const isPicking = ({ target }) => panel.open && target.matches(".nsewdrag");

figure.addEventListener("pointerdown", (down) => {
  if (!isPicking(down)) return;
  const from = periodAt(down);
  const follow = (move) => pick(from, periodAt(move));
  const dragging = new AbortController();
  follow(down);
  addEventListener("pointermove", follow, { signal: dragging.signal });
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, () => dragging.abort(), { signal: dragging.signal });
  }
});

// Plotly would zoom.
for (const name of ["mousedown", "touchstart"]) {
  figure.addEventListener(name, (event) => isPicking(event) && event.stopPropagation(), true);
}

panel.addEventListener("keydown", (event) => {
  const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  if (!step || ![start, end].includes(event.target)) return;
  event.preventDefault();
  const all = periods();
  const moved = (period) => all[all.indexOf(period) + step] ?? period;
  const next = numberOf(figure.data.find(({ name }) => name.startsWith("System"))?.x[0] ?? all[0]);
  const [first, last] = picked;
  if (!picked.length) pick(next, next);
  else if (event.target === start) pick(moved(first), first === last ? moved(first) : last);
  else pick(first, Math.max(moved(last), first));
});

for (const field of [start, end]) field.addEventListener("input", () => shade.remove());
addEventListener("resize", () => shade.remove());
panel.addEventListener("toggle", () => {
  figure.classList.toggle("picking", panel.open);
  shade.remove();
});
