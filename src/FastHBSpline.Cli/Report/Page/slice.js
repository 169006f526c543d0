// Cuts the domain with a plane, and finds for each pixel its patch and its place t in that patch's unit cube.
// A patch arrives as a lattice of points, uniform in t, with x fastest and each coordinate scaled to [0, 1].
// The cost follows the pixels and the lattice, not the mesh, so a million cells draw as fast as ten.
"use strict";

// Corner c of a lattice cell has the offset (c & 1, c >> 1 & 1, c >> 2).
const squareTriangles = [[0, 1, 3], [0, 2, 3]];
const cubeTetrahedra = [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]];

// The triangles in which the plane x[normal] = offset meets the patch. A vertex is [x, y, z, t0, t1, t2].
function cutPatch(patch, normal, offset) {
  const [n0, n1, n2] = patch.intervals;
  const start = (i, j, k, c) => 3 * (i + (c & 1) + (n0 + 1) * (j + (c >> 1 & 1) + (n1 + 1) * (k + (c >> 2))));
  const triangles = [];
  for (let k = 0; k < Math.max(n2, 1); k++) for (let j = 0; j < n1; j++) for (let i = 0; i < n0; i++) {
    const vertex = c => {
      const p = start(i, j, k, c), t2 = n2 && (k + (c >> 2)) / n2;
      return [patch.points[p], patch.points[p + 1], patch.points[p + 2], (i + (c & 1)) / n0, (j + (c >> 1 & 1)) / n1, t2];
    };
    if (n2 === 0) {
      triangles.push(...squareTriangles.map(corners => corners.map(vertex)));
      continue;
    }

    let below = 0;
    for (let c = 0; c < 8; c++) below += patch.points[start(i, j, k, c) + normal] < offset;
    if (below > 0 && below < 8)
      triangles.push(...cubeTetrahedra.flatMap(corners => cutTetrahedron(corners.map(vertex), normal, offset)));
  }
  return triangles;
}

function cutTetrahedron(vertices, normal, offset) {
  const crossing = (a, b) => a.map((value, c) => value + (b[c] - value) * (offset - a[normal]) / (b[normal] - a[normal]));
  const above = vertices.filter(vertex => vertex[normal] >= offset);
  const points = vertices.filter(vertex => vertex[normal] < offset).flatMap(a => above.map(b => crossing(a, b)));
  // Four crossings come in the order of a triangle strip.
  return points.slice(2).map((_, first) => points.slice(first, first + 3));
}

// view: the two axes on screen, their scaled ranges, and the size in pixels. A pixel outside the domain has the patch -1.
function locatePixels(trianglesByPatch, view) {
  const { width, height, axes, ranges: [[left, right], [bottom, top]] } = view;
  const pixels = { width, height, patch: new Int32Array(width * height).fill(-1), t: new Float64Array(3 * width * height) };
  const column = vertex => (vertex[axes[0]] - left) / (right - left) * width - 0.5;
  const row = vertex => (top - vertex[axes[1]]) / (top - bottom) * height - 0.5;
  trianglesByPatch.forEach((triangles, patch) => {
    for (const triangle of triangles) fillTriangle(pixels, patch, triangle, triangle.map(column), triangle.map(row));
  });
  return pixels;
}

function fillTriangle(pixels, patch, [a, b, c], x, y) {
  const area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
  if (area === 0) return;
  const slack = 1e-9; // so that no pixel falls between two triangles
  const firstColumn = Math.max(0, Math.ceil(Math.min(...x))), lastColumn = Math.min(pixels.width - 1, Math.max(...x));
  const lastRow = Math.min(pixels.height - 1, Math.max(...y));
  for (let row = Math.max(0, Math.ceil(Math.min(...y))); row <= lastRow; row++) {
    for (let column = firstColumn; column <= lastColumn; column++) {
      const towardsB = ((column - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (row - y[0])) / area;
      const towardsC = ((x[1] - x[0]) * (row - y[0]) - (column - x[0]) * (y[1] - y[0])) / area;
      if (towardsB < -slack || towardsC < -slack || towardsB + towardsC > 1 + slack) continue;
      const pixel = row * pixels.width + column;
      pixels.patch[pixel] = patch;
      for (let d = 3; d < 6; d++) {
        const t = a[d] + towardsB * (b[d] - a[d]) + towardsC * (c[d] - a[d]);
        pixels.t[3 * pixel + d - 3] = Math.min(Math.max(t, 0), 1 - 1e-15);
      }
    }
  }
}
