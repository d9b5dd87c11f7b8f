// Node prints the whole line on which an uncaught error was thrown, and a minified chunk is one line.

function collectBreaks(node, breaks) {
  if (node.type === "ThrowStatement") breaks.add(node.start).add(node.end);
  if (node.type === "Program") node.body.forEach(({ end }) => breaks.add(end));
  for (const child of Object.values(node)) if (typeof child === "object" && child) collectBreaks(child, breaks);
  return breaks;
}

/** A Rolldown plugin that gives each top-level statement and each `throw` a line of its own. */
export const breakLines = {
  name: "break-lines",
  generateBundle(_, files) {
    for (const chunk of Object.values(files)) {
      const { code } = chunk;
      const breaks = [...collectBreaks(this.parse(code), new Set([0, code.length]))].sort((a, b) => a - b);
      chunk.code = breaks.map((start, k) => code.slice(start, breaks[k + 1])).join("\n");
    }
  },
};
