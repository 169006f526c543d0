// The page of a profile over degrees.
"use strict";

const rows = data.degrees, degrees = rows.map(row => row.degree);
const degreeAxis = () => axis("degree", { type: "log", tickvals: degrees });
const byDegree = (name, key, scale) => curve(name, degrees, rows.map(row => scale * row[key]));
const hasError = rows[0].steps[0].h1_error !== null;

function errorChart() {
  const curves = rows.map(row => {
    const measure = row.steps.map(step => step.h1_error ?? step.estimator);
    return curve(`p = ${row.degree}`, row.steps.map(step => step.elapsed_seconds), measure);
  });
  return chart("accuracy", curves, { xaxis: logAxis("seconds"), yaxis: logAxis(hasError ? "H¹ error" : "estimator") });
}

finish([
  chart("unknown", [byDegree("assembly", "seconds_per_dof", 1e6)], { xaxis: degreeAxis(), yaxis: logAxis("µs") }),
  chart("nonzero", [byDegree("assembly", "seconds_per_nonzero", 1e9)], { xaxis: degreeAxis(), yaxis: axis("ns", { rangemode: "tozero" }) }),
  phaseChart("phases", rows, "degree"),
  errorChart(),
]);
