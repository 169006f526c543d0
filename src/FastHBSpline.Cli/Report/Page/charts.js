// What the pages of a run and of a profile share: their data, and one look for all plots.
"use strict";

const element = id => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const palette = ["#1f6fb4", "#e07b1a", "#2d9a5b", "#c8404a", "#8462b5", "#8a6a55", "#d062ad", "#6b7682"];
const plotConfig = { responsive: true, displaylogo: false, modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"] };

const axis = (text, options = {}) => ({ title: { text, standoff: 6 }, automargin: true, gridcolor: "#e8ebef", ...options });
const logAxis = text => axis(text, { type: "log", exponentformat: "power", minorloglabels: "complete" });
const curve = (name, x, y, options = {}) => ({ name, x, y, mode: "lines+markers", ...options });

// Ticks that do not crowd a log axis: the powers of ten, or on a short one also 2 and 5 times those.
function logTicks(values) {
  const positive = values.filter(value => value > 0), decades = Math.log10(Math.max(...positive) / Math.min(...positive));
  return decades > 8 || decades < 0.5 ? undefined : decades > 1.8 ? 1 : "D2";
}

function chart(id, traces, layout, config = {}) {
  for (const name of ["x", "y"].filter(name => layout[`${name}axis`].type === "log"))
    layout[`${name}axis`].dtick = logTicks(traces.flatMap(trace => trace[name]));
  return Plotly.react(id, traces, {
    colorway: palette,
    font: { family: "system-ui, sans-serif", color: "#1c2430" },
    margin: { l: 50, r: 16, t: 28, b: 44 },
    legend: { orientation: "h", y: 1.02, yanchor: "bottom", traceorder: "normal" },
    modebar: { orientation: "v" },
    ...layout,
  }, { ...plotConfig, ...config });
}

// Stacked bars of the seconds that each phase took, one bar for each of the rows.
function phaseChart(id, rows, key) {
  const bars = ["assemble", "solve", "estimate", "mark", "refine"].map(phase =>
    ({ type: "bar", name: phase, x: rows.map(row => row[key]), y: rows.map(row => row[`${phase}_seconds`]) }));
  return chart(id, bars,
    { barmode: "stack", xaxis: axis(key, { type: "category" }), yaxis: axis("seconds", { exponentformat: "none" }) });
}

// Tells a reader's script, or a test, that everything is drawn.
const finish = drawings => Promise.all(drawings).then(() => { document.body.dataset.state = "drawn"; });
