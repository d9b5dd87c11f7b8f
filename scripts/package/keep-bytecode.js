// Runs the command's job on sample files, and keeps the bytecode of all that it has compiled by then.
// It needs a process of its own, with the flags that users' processes have.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const [folder, ...samples] = process.argv.slice(2).map((path) => resolve(path));
const { bytecodePath, loadCached } = createRequire(import.meta.url)(`${folder}/cached-modules.js`);
const loaded = new Map();
const { serveJob } = loadCached(folder, "job.js", loaded);
for (const file of samples) {
  for (const method of ["auto", file.endsWith(".qps") ? "qp-interior-point" : "interior-point"]) {
    const job = { kind: "solve", file, options: [["method", method]], json: method === "auto" };
    serveJob({ job, phase: new Int32Array(1) }, ({ error }) => {
      if (error) throw new Error(error);
    });
  }
}
for (const [filename, { script }] of loaded) writeFileSync(bytecodePath(filename), script.createCachedData());
