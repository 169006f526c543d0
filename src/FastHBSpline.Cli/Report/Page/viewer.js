// The mesh and the solution side by side, under the controls for step and slice. Zooming either one redraws both.
"use strict";

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), character => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function startViewer() {
  const geometry = await unpack(data.geometry), { min, size } = geometry;
  for (const patch of geometry.patches) patch.points = Float64Array.from(patch.points, value => value / geometry.resolution);
  const [step, normal, offset] = ["step", "normal", "offset"].map(element);
  const levels = Math.max(...data.steps.map(row => row.levels)), frames = [];
  const margin = { l: 52, r: 72, t: 28, b: 40 };
  let zoom = null; // the physical ranges that the reader chose

  // The ranges to show, widened so that both axes have one scale, unless that would leave only a sliver of the domain.
  function rangesFor(axes, pixels) {
    const wanted = zoom ?? axes.map(a => [min[a] - 0.02 * size[a], min[a] + 1.02 * size[a]]);
    const scales = wanted.map(([low, high], a) => (high - low) / pixels[a]), scale = Math.max(...scales);
    if (scale > 12 * Math.min(...scales)) return wanted;
    return wanted.map(([low, high], a) => [-1, 1].map(side => (low + high + side * scale * pixels[a]) / 2));
  }

  function show(id, source, axes, [x, y], marker) {
    const [xaxis, yaxis] = [x, y].map((range, a) =>
      axis("xyz"[axes[a]], { range: [...range], automargin: false, showgrid: false, zeroline: false, ticks: "outside" }));
    const image = { source, xref: "x", yref: "y", x: x[0], y: y[1], sizex: x[1] - x[0], sizey: y[1] - y[0], sizing: "stretch" };
    const colourBar = { x: [null], y: [null], mode: "markers", marker: { color: [marker.cmin], showscale: true, ...marker } };
    return chart(id, [colourBar], { xaxis, yaxis, images: [image], margin: { ...margin, autoexpand: false }, modebar: {} },
      { doubleClick: false, modeBarButtons: [["toImage", "zoom2d", "pan2d", "zoomIn2d", "zoomOut2d"]] });
  }

  async function draw() {
    const frame = await (frames[step.value] ??= unpack(data.frames[step.value]));
    const across = Number(normal.value), axes = [0, 1, 2].filter(a => a !== across);
    const row = data.steps.find(row => row.step === frame.step);
    element("step-value").textContent = `${row.step}: ${row.dofs.toLocaleString("en")} unknowns`;
    element("offset-value").textContent =
      `${"xyz"[across]} = ${Number((min[across] + offset.value * size[across]).toPrecision(6))}`;

    // A plane exactly on the faces of cells would flicker between their two sides, so it moves by a hair.
    const plane = Number(offset.value) + (offset.value < 1 ? 8 : -8) / geometry.resolution;
    const box = element("mesh"), area = [box.clientWidth - margin.l - margin.r, box.clientHeight - margin.t - margin.b];
    if (Math.min(...area) < 1) return; // a window that is hidden, or being resized
    const ranges = rangesFor(axes, area), oversampling = 2;
    const pixels = locatePixels(geometry.patches.map(patch => cutPatch(patch, across, plane)), {
      axes,
      ranges: ranges.map((range, a) => range.map(value => (value - min[axes[a]]) / size[axes[a]])),
      width: oversampling * area[0],
      height: oversampling * area[1],
    });

    const bands = Array.from({ length: levels },
      (_, level) => [level, level + 1].map(end => [end / levels, `rgb(${levelColour(level, levels)})`]));
    await show("mesh", paintMesh(pixels, frame, geometry, levels), axes, ranges, {
      cmin: -0.5,
      cmax: levels - 0.5,
      colorscale: bands.flat(),
      colorbar: { thickness: 12, xpad: 4, dtick: Math.ceil(levels / 12) },
    });
    await show("solution", paintSolution(pixels, frame, data.dimension), axes, ranges, {
      cmin: frame.min,
      cmax: frame.max,
      colorscale: valueRamp.map((colour, stop) => [stop / (valueRamp.length - 1), `rgb(${colour})`]),
      colorbar: { thickness: 12, xpad: 4, exponentformat: "e" },
    });
  }

  // Events come faster than drawings, so those that arrive during one are served by a single next one.
  let busy = false, stale = false;
  async function redraw() {
    stale = true;
    if (busy) return;
    busy = true;
    document.body.dataset.state = "drawing";
    while (stale) {
      stale = false;
      await draw();
      await new Promise(resolve => setTimeout(resolve));
    }
    busy = false;
    document.body.dataset.state = "drawn";
  }

  const reset = () => { zoom = null; redraw(); };
  const centreSlice = () => { offset.value = geometry.focus[normal.value]; };
  step.max = data.frames.length - 1;
  step.value = step.max;
  element("slice-control").hidden = data.dimension === 2;
  centreSlice();
  await draw();

  step.oninput = offset.oninput = window.onresize = redraw;
  normal.onchange = () => { centreSlice(); reset(); };
  element("reset").onclick = reset;
  for (const plot of [element("mesh"), element("solution")]) {
    plot.on("plotly_doubleclick", reset);
    plot.on("plotly_relayout", change => {
      if (!("xaxis.range[0]" in change || "yaxis.range[0]" in change)) return;
      zoom = [plot.layout.xaxis.range, plot.layout.yaxis.range];
      redraw();
    });
  }
}
