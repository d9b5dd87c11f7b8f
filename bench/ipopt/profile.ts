// A performance profile (Dolan and Moré, Math. Programming 91, 2002) as SVG.

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [640, 360, 60, 620, 20, 310];
const LARGEST_LOG2 = 8;
const COLOURS = ["#0b62c4", "#c2410c"];

/** `seconds` has, for each solver, its time on each problem, with ∞ where it failed. */
export function performanceProfile(seconds: Record<string, number[]>): string {
  const times = Object.values(seconds);
  const x = (log2: number) => (LEFT + ((RIGHT - LEFT) * log2) / LARGEST_LOG2).toFixed(1);
  const y = (share: number) => (BOTTOM - (BOTTOM - TOP) * share).toFixed(1);
  const text = (at: string, down: string, anchor: string, words: string, more = "") =>
    `<text x="${at}" y="${down}" text-anchor="${anchor}" ${more}>${words}</text>`;

  const grid = [
    ...[0, 0.25, 0.5, 0.75, 1].map(
      (share) =>
        `<path d="M${LEFT} ${y(share)}H${RIGHT}" stroke="#ddd"/>` +
        text(`${LEFT - 8}`, y(share - 0.012), "end", `${100 * share}%`),
    ),
    ...Array.from({ length: LARGEST_LOG2 + 1 }, (_, k) => text(x(k), `${BOTTOM + 18}`, "middle", `${2 ** k}×`)),
    text(
      x(LARGEST_LOG2 / 2),
      `${HEIGHT - 10}`,
      "middle",
      "problems solved within this factor of the faster solver's time",
    ),
  ];
  const curves = Object.entries(seconds).map(([name, own], s) => {
    const ratios = own.map((time, p) => Math.log2(time / Math.min(...times.map((other) => other[p]))));
    const points = Array.from({ length: 161 }, (_, k) => {
      const log2 = (k * LARGEST_LOG2) / 160;
      return `${x(log2)},${y(ratios.filter((ratio) => ratio <= log2).length / own.length)}`;
    });
    const label = text(`${RIGHT - 8}`, y(0.17 - 0.08 * s), "end", name, `fill="${COLOURS[s]}" font-weight="bold"`);
    return `<polyline points="${points.join(" ")}" fill="none" stroke="${COLOURS[s]}" stroke-width="2"/>${label}`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<title>Performance profile</title><rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    ...grid,
    ...curves,
    "</svg>\n",
  ].join("\n");
}
