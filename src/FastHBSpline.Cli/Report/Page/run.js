// The page of an adaptive run.
"use strict";

const column = name => data.steps.map(row => row[name]);
const dofs = column("dofs"), last = data.steps.at(-1), hasError = last.h1_error !== null;

function convergenceChart() {
  // The line of the optimal slope ends a little below the last point of the lowest H¹ curve.
  const end = 0.5 * (last.h1_error ?? last.estimator), ends = [dofs[0], last.dofs];
  const slope = curve(`optimal slope −${data.degree}/${data.dimension}`, ends,
    ends.map(n => end * (n / last.dofs) ** (-data.degree / data.dimension)),
    { mode: "lines", line: { dash: "dash", color: "#6b7682" } });
  const errors = hasError ? [curve("H¹ error", dofs, column("h1_error")), curve("L² error", dofs, column("l2_error"))] : [];
  return chart("convergence", [curve("estimator", dofs, column("estimator")), ...errors, slope],
    { xaxis: logAxis("unknowns"), yaxis: logAxis("") });
}

const efficiencyChart = () => chart("efficiency", [curve("efficiency index", dofs, column("efficiency"))],
  { xaxis: logAxis("unknowns"), yaxis: axis("", { rangemode: "tozero" }) });

element("efficiency").parentElement.hidden = !hasError;
element("no-efficiency").hidden = hasError;
finish([convergenceChart(), hasError && efficiencyChart(), phaseChart("phases", data.steps, "step"), startViewer()]);
