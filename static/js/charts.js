// Draws what `fdss/display/charts.py` describes, in the style sheet's colours.

const token = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

// Plotly renders links and markup in names, and users' text must stay text.
const asText = (text) =>
  typeof text === "string"
    ? text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")
    : text;

const line = (colour, width, dash = "solid") => ({
  mode: "lines",
  line: { color: colour, width, dash },
  marker: { color: colour, size: 5 },
});
const dotted = (look, { y }) => ({ ...look, mode: y.length <= 40 ? "lines+markers" : "lines" });
const nthColour = (n) => {
  const colours = token("chart-components").split(/\s+/);
  return colours[n % colours.length];
};

const LOOKS = {
  history: (trace) => dotted(line(token("chart-history"), 1.6), trace),
  system: (trace) => dotted(line(token("chart-system"), 2.2), trace),
  final: (trace) => {
    const look = dotted(line(token("chart-final"), 2.2), trace);
    return { ...look, marker: { ...look.marker, symbol: "diamond", size: 7 } };
  },
  "last-plan": (trace) => dotted(line(nthColour(0), 1.6, "dot"), trace),
  requested: () => line(token("chart-final"), 2, "dash"),
  faint: () => ({
    ...line(token("chart-system"), 0.7),
    opacity: 0.4,
    showlegend: false,
    hoverinfo: "skip",
    hovertemplate: null,
  }),
  actual: (trace) => dotted(line(token("chart-actual"), 1.8), trace),
  cleaned: () => line(token("chart-actual"), 1.3, "dot"),
  reference: () => line(token("line-strong"), 1.3, "dash"),
  component: (_, n) => line(nthColour(n), 1.6),
  mark: (_, n) => ({
    mode: "markers",
    marker: {
      color: nthColour(n + 3),
      size: 11,
      line: { width: 2 },
      symbol: ["circle-open", "square-open", "diamond-open", "triangle-up-open"][n % 4],
    },
  }),
  bar: (_, n) => ({ type: "bar", marker: { color: n ? nthColour(n - 1) : token("chart-system") } }),
};

function band({ role, name, x, y, low }) {
  const edge = { x, name: asText(name), mode: "lines", line: { width: 0 }, legendgroup: role };
  const range = y.map((high, i) => `${readable(low[i])} to ${readable(high)}`);
  return [
    { ...edge, y: low, showlegend: false, hoverinfo: "skip" },
    {
      ...edge,
      y,
      fill: "tonexty",
      fillcolor: token(`chart-${role}`),
      text: range,
      hovertemplate: "%{text}",
      legendrank: 2000,
    },
  ];
}

const readable = (value) =>
  value?.toLocaleString(
    "en",
    Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  ) ?? "–";

function plotlyTraces(traces) {
  const seen = {};
  return traces.flatMap((trace) => {
    if (trace.role.startsWith("band")) return band(trace);
    seen[trace.role] = (seen[trace.role] ?? -1) + 1;
    return {
      x: trace.x.map(asText),
      y: trace.y,
      name: asText(trace.name),
      visible: trace.hidden ? "legendonly" : true,
      text: trace.notes?.length ? trace.notes.map(asText) : trace.y.map(readable),
      textposition: "none",
      hovertemplate: "%{text}",
      ...LOOKS[trace.role](trace, seen[trace.role]),
    };
  });
}

function plotlyLayout({ xaxis, yaxis, legend, ...layout }, spans) {
  const axis = { automargin: true, zeroline: false, gridcolor: token("line") };
  return {
    margin: { l: 8, r: 8, t: 8, b: 8 },
    font: { family: token("font"), size: 12, color: token("muted") },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    hovermode: "x unified",
    hoverlabel: {
      bgcolor: token("surface"),
      bordercolor: token("line"),
      font: { color: token("text") },
      namelength: -1,
    },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal", ...legend },
    uirevision: "kept",
    xaxis: { ...axis, showgrid: false, linecolor: token("line"), spikethickness: -2, ...xaxis },
    yaxis: { ...axis, separatethousands: true, ticklabelstandoff: 6, ...yaxis },
    shapes: spans.map(({ start, end }) => ({
      type: "rect",
      layer: "below",
      yref: "paper",
      x0: start,
      x1: end,
      y0: 0,
      y1: 1,
      fillcolor: token("chart-span"),
      line: { width: start === end ? 1 : 0, dash: "dot", color: token("warn") },
    })),
    annotations: spans.map(({ name, end }, n) => ({
      text: asText(name),
      x: end,
      y: 1,
      yref: "paper",
      yshift: -16 * n,
      xanchor: "right",
      yanchor: "top",
      showarrow: false,
      font: { size: 11, color: token("warn") },
    })),
    ...layout,
  };
}

const specs = new WeakMap();
function specOf(element) {
  if (!specs.has(element)) {
    specs.set(element, JSON.parse(element.querySelector("script").textContent));
  }
  return specs.get(element);
}

const paper = matchMedia("print");

function draw(figure) {
  const overlays = [...document.querySelectorAll("[data-overlay]")].filter(
    (overlay) =>
      overlay.dataset.overlay === figure.dataset.chart && !overlay.closest("details:not([open])"),
  );
  const parts = [figure, ...overlays].map(specOf);
  // Plotly would follow the page's size only after it had been printed.
  const size = paper.matches ? { width: figure.clientWidth, height: figure.clientHeight } : {};
  const layout = { ...structuredClone(parts[0].layout), ...size, autosize: !paper.matches };
  Plotly.react(
    figure,
    plotlyTraces(parts.flatMap((part) => part.traces)),
    plotlyLayout(layout, parts.flatMap((part) => part.spans)),
    { responsive: true, displayModeBar: false, showSendToCloud: false, doubleClick: "autosize" },
  );
}

function drawAll() {
  for (const figure of document.querySelectorAll("[data-chart]")) {
    if (figure.offsetParent) draw(figure);
  }
}

/** Give new values to the named chart's trace that has this role. */
export function updateTrace(chart, role, y) {
  const figure = document.querySelector(`[data-chart="${chart}"]`);
  specOf(figure).traces.find((trace) => trace.role === role).y = y;
  draw(figure);
}

drawAll();
document.addEventListener("htmx:afterSettle", drawAll);
document.addEventListener("toggle", drawAll, true);
paper.addEventListener("change", drawAll);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);
