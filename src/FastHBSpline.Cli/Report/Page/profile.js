// The page of a profile over degrees.
"use strict";

const rows = data.degrees, degrees = rows.map(row => row.degree);
const degreeAxis = () => axis("degree", { type: "log", tickvals: degrees });
const byDegree = (name, key, scale) => curve(name, degrees, rows.map(row => scale * row[key]));

const errorChart = () => chart("accuracy",
  rows.map(({ degree, steps }) =>
    curve(`p = ${degree}`, steps.map(step => step.elapsed_seconds), steps.map(step => step.h1_error))),
  { xaxis: logAxis("seconds"), yaxis: logAxis("") });

element("accuracy").parentElement.hidden = data.error === null;
finish([
  chart("unknown", [byDegree("assembly", "seconds_per_dof", 1e6)], { xaxis: degreeAxis(), yaxis: logAxis("µs") }),
  chart("nonzero", [byDegree("assembly", "seconds_per_nonzero", 1e9)],
    { xaxis: degreeAxis(), yaxis: axis("ns", { rangemode: "tozero" }) }),
  phaseChart("phases", rows, "degree"),
  data.error !== null && errorChart(),
]);
