// Stokes and Oseen equations on a staggered grid: velocities on the faces of square cells, pressures at their centres.
// The equations are multiplied by h². Convection is exactly skew, so the velocity block is positive definite.

const NEIGHBOURS = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
];
const parabola = (y) => 1 - y * y;
const alongChannel = (_x, y) => [parabola(y), 0];
const circling = (x, y) => [2 * y * (1 - x * x), -2 * x * (1 - y * y)];

/** Each domain spans −1 < y < 1 and −1 < x < 2·length − 1. One with an inflow is open at its right end. */
const DOMAINS = {
  cavity: { length: 1, wind: circling, lid: (x) => 1 - x ** 4 },
  step: { length: 3, wind: alongChannel, solid: (x, y) => x < 0 && y < 0, inflow: (y) => 4 * y * (1 - y) },
  obstacle: {
    length: 4,
    wind: alongChannel,
    solid: (x, y) => Math.abs(x - 1) < 0.25 && Math.abs(y) < 0.25,
    inflow: parabola,
  },
  // The cavity with an open floor, over a porous square whose heads follow the velocities.
  porous: { length: 1, wind: circling, lid: (x) => 1 - x ** 4, porous: true },
};

/** @returns {[import("karush/linalg").TripletMatrix, (i: number, j: number, value: number) => void]} */
function triplets() {
  const matrix = { rows: 0, columns: 0, rowIndices: [], columnIndices: [], values: [] };
  const add = (i, j, value) => {
    matrix.rowIndices.push(i);
    matrix.columnIndices.push(j);
    matrix.values.push(value);
  };
  return [matrix, add];
}

/**
 * The system A·u + Bᵀp = f, B·u = g, as `solveSaddlePoint` takes it. In the cavity B has rank one less than its rows,
 * and the pressure is fixed only up to a constant.
 *
 * @param {object} flow
 * @param {number} flow.cells Cells across the height.
 * @param {number} [flow.viscosity]
 * @param {boolean} [flow.convection] True for Oseen flow in a fixed wind, false for Stokes flow.
 * @param {"cavity" | "step" | "obstacle" | "porous"} [flow.domain]
 * @returns The system, and `face(axis, i, j)`: the unknown on the left (axis 0) or lower (1) face of cell (i, j), or −1.
 */
export function staggeredGrid({ cells, viscosity = 1, convection = true, domain = "cavity" }) {
  const { length, wind, lid, solid, inflow, porous } = DOMAINS[domain];
  const h = 2 / cells;
  const width = length * cells;
  const coordinate = (i) => -1 + h * i;
  const numbering = (count, exists) => {
    const numbers = new Int32Array((width + 1) * (cells + 1)).fill(-1);
    for (let j = 0; j <= cells; j++)
      for (let i = 0; i <= width; i++) if (exists(i, j)) numbers[j * (width + 1) + i] = count++;
    return [(i, j) => (i < 0 || j < 0 || i > width || j > cells ? -1 : numbers[j * (width + 1) + i]), count];
  };
  const [cell, m] = numbering(
    0,
    (i, j) => i < width && j < cells && !solid?.(coordinate(i + 0.5), coordinate(j + 0.5)),
  );
  const fluid = (i, j) => cell(i, j) >= 0;
  const [across, half] = numbering(0, (i, j) => fluid(i - 1, j) && (fluid(i, j) || (inflow && i === width)));
  const [upward, faces] = numbering(half, (i, j) => fluid(i, j) && (fluid(i, j - 1) || (porous && j === 0)));
  const face = (axis, i, j) => (axis ? upward : across)(i, j);

  const n = faces + (porous ? cells * cells : 0);
  const [[A, addA], [B, addB]] = [triplets(), triplets()];
  const [f, g] = [new Float64Array(n), new Float64Array(m)];

  const momentum = (axis, i, j) => {
    const row = face(axis, i, j);
    const [x, y] = [coordinate(i + axis / 2), coordinate(j + (1 - axis) / 2)];
    let diagonal = 4;
    for (const [right, up] of NEIGHBOURS) {
      const other = face(axis, i + right, j + up);
      if (other >= 0) {
        const [windX, windY] = convection ? wind(x + (right * h) / 2, y + (up * h) / 2) : [0, 0];
        addA(row, other, -viscosity + (h / 2) * (right * windX + up * windY));
      } else if ((inflow && right > 0 && i + right >= width) || (porous && j + up < 0 && axis === 1))
        diagonal--; // a free edge
      else if (axis === 0 ? up !== 0 : right !== 0) diagonal++; // a wall half a cell away
      if (lid && axis === 0 && j + up === cells) f[row] += 2 * viscosity * lid(x);
      if (inflow && axis === 0 && i + right === 0 && fluid(0, j)) f[row] += viscosity * inflow(y);
    }
    addA(row, row, viscosity * diagonal);
    if (fluid(i, j)) addB(cell(i, j), row, h);
    if (fluid(i - 1 + axis, j - axis)) addB(cell(i - 1 + axis, j - axis), row, -h);
  };

  /** Darcy's law for the head at depth j under the floor, held at zero on the other three sides. */
  const seepage = (i, j) => {
    const head = (i, j) => (i < 0 || j < 0 || i >= cells || j >= cells ? -1 : faces + j * cells + i);
    addA(head(i, j), head(i, j), j === 0 ? 3 : 4);
    for (const [right, down] of NEIGHBOURS)
      if (head(i + right, j + down) >= 0) addA(head(i, j), head(i + right, j + down), -1);
    if (j > 0) return;
    addA(head(i, 0), upward(i, 0), h);
    addA(upward(i, 0), head(i, 0), -h);
  };

  for (let j = 0; j < cells; j++) {
    if (inflow && fluid(0, j)) g[cell(0, j)] = -h * inflow(coordinate(j + 0.5));
    for (let i = 0; i <= width; i++) {
      for (const axis of [0, 1]) if (face(axis, i, j) >= 0) momentum(axis, i, j);
      if (porous && i < width) seepage(i, j);
    }
  }
  return { system: { A: { ...A, rows: n, columns: n }, B: { ...B, rows: m, columns: n }, f, g }, face };
}
