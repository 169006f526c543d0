// Colours located pixels by the mesh or the solution of one step. Frame.cs describes the data.
"use strict";

const levelRamp = [[240, 244, 250], [166, 206, 240], [110, 200, 170], [245, 225, 95], [245, 150, 70], [225, 80, 100],
  [160, 80, 190]];
const valueRamp = [[48, 18, 100], [55, 85, 160], [35, 145, 150], [95, 200, 100], [250, 232, 50]];

function rampColour(ramp, fraction) {
  const place = fraction * (ramp.length - 1), stop = Math.min(Math.floor(place), ramp.length - 2);
  return ramp[stop].map((value, channel) => Math.round(value + (place - stop) * (ramp[stop + 1][channel] - value)));
}

const levelColour = (level, levels) => rampColour(levelRamp, level / Math.max(levels - 1, 1));

// Whether a level's runs [first i, count, j, k, ...], which ascend by k, j, i, hold a cell.
function holdsCell(runs, i, j, k) {
  let low = 0, high = runs.length / 4;
  while (low < high) {
    const middle = (low + high) >> 1, r = 4 * middle;
    const order = k - runs[r + 3] || j - runs[r + 2] || (i < runs[r] ? -1 : i < runs[r] + runs[r + 1] ? 0 : 1);
    if (order === 0) return true;
    if (order < 0) high = middle; else low = middle + 1;
  }
  return false;
}

// A cell has its level's colour, and a darker one where the pixel above or to the left lies in another cell.
function paintMesh(pixels, frame, geometry, levels) {
  const colours = Array.from({ length: levels }, (_, level) => levelColour(level, levels));
  const edges = colours.map(colour => colour.map(value => 0.5 * value));
  const counts = geometry.patches.map(patch =>
    colours.map((_, level) => patch.cells.map((n, d) => n * geometry.split[d] ** level)));
  const holds = (cell, pixel) => cell?.patch === pixels.patch[pixel]
    && Math.floor(pixels.t[3 * pixel] * cell.counts[0]) === cell.index[0]
    && Math.floor(pixels.t[3 * pixel + 1] * cell.counts[1]) === cell.index[1]
    && Math.floor(pixels.t[3 * pixel + 2] * cell.counts[2]) === cell.index[2];
  const find = pixel => {
    const patch = pixels.patch[pixel], mesh = frame.patches[patch].mesh;
    for (let level = mesh.length - 1; ; level--) {
      const index = counts[patch][level].map((n, d) => Math.floor(pixels.t[3 * pixel + d] * n));
      if (level === 0 || holdsCell(mesh[level], ...index)) return { patch, level, index, counts: counts[patch][level] };
    }
  };

  const column = new Array(pixels.width); // the latest cell in each column
  return paint(pixels, pixel => {
    const x = pixel % pixels.width, above = column[x], left = column[x - 1];
    const cell = column[x] = holds(left, pixel) ? left : holds(above, pixel) ? above : find(pixel);
    const inner = holds(cell, pixel - 1) && holds(cell, pixel - pixels.width)
      && pixels.patch[pixel + 1] >= 0 && pixels.patch[pixel + pixels.width] >= 0;
    return (inner ? colours : edges)[cell.level];
  });
}

function paintSolution(pixels, frame, dimension) {
  const colours = Array.from({ length: 256 }, (_, shade) => rampColour(valueRamp, shade / 255));
  const n = frame.intervals, row = n + 1, layer = dimension === 3 ? row * row : 0;
  const mix = (a, b, fraction) => a + (b - a) * fraction;
  return paint(pixels, pixel => {
    let brick = frame.patches[pixels.patch[pixel]].solution;
    let x = pixels.t[3 * pixel], y = pixels.t[3 * pixel + 1], z = pixels.t[3 * pixel + 2];
    while (Array.isArray(brick[0])) {
      brick = brick[(x >= 0.5) + 2 * (y >= 0.5) + 4 * (z >= 0.5)];
      x = 2 * x - (x >= 0.5); y = 2 * y - (y >= 0.5); z = 2 * z - (z >= 0.5);
    }

    const i = Math.floor(x *= n), j = Math.floor(y *= n), k = Math.floor(z *= n), near = i + row * j + layer * k,
      far = near + layer;
    const value = mix(
      mix(mix(brick[near], brick[near + 1], x - i), mix(brick[near + row], brick[near + row + 1], x - i), y - j),
      mix(mix(brick[far], brick[far + 1], x - i), mix(brick[far + row], brick[far + row + 1], x - i), y - j), z - k);
    return colours[Math.round(255 * value / frame.shades)];
  });
}

// A PNG of the pixels inside the domain, each with the colour that colourOf gives it.
function paint(pixels, colourOf) {
  const image = new ImageData(pixels.width, pixels.height), bytes = image.data;
  for (let pixel = 0; pixel < pixels.patch.length; pixel++) {
    if (pixels.patch[pixel] < 0) continue;
    const colour = colourOf(pixel);
    for (let channel = 0; channel < 3; channel++) bytes[4 * pixel + channel] = colour[channel];
    bytes[4 * pixel + 3] = 255;
  }

  const canvas = Object.assign(document.createElement("canvas"), { width: pixels.width, height: pixels.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas.toDataURL();
}
