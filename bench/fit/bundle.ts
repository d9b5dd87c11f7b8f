// A bundle adjustment as a Model, beside native Ceres.
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { solve } from "../../src/index.js";
import { bundleModel, seededScene, type Scene } from "../../test/support/bundle.js";
import { ratioTarget, type Target } from "../support/report.js";
import { fastest } from "../support/timing.js";

const SOURCE = "bench/drivers/ceres.cc";
const DRIVER = "build/ceres-driver";
const RUNS = 3;

function runCeres({ cameras, points, sightings }: Scene): { objective: number; seconds: number; iterations: number } {
  const changed = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  // On Debian: apt install g++ libceres-dev
  if (changed(DRIVER) < changed(SOURCE))
    execFileSync("c++", ["-O3", "-DNDEBUG", "-I/usr/include/eigen3", SOURCE, "-o", DRIVER, "-lceres", "-lglog"]);
  const counts = [cameras.length, points.length, sightings.length];
  const input = [counts, sightings.flatMap(Object.values), cameras.flat(), points.flat()].flat().join(" ");
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
  return JSON.parse(execFileSync(DRIVER, { input, env, encoding: "utf8" }));
}

export function runBundle(): Target[] {
  const scene = seededScene(16, 20_000);
  let [theirs, toCost, toOptimal] = [Infinity, Infinity, Infinity];
  let [peer, result] = [runCeres(scene), solve(bundleModel(seededScene(16, 200)))];
  for (let run = 0; run < RUNS; run++) {
    peer = runCeres(scene);
    theirs = Math.min(theirs, peer.seconds);
    // A model that is solved again keeps its tape, so each solve has a new one.
    const [first, second] = [bundleModel(scene), bundleModel(scene)];
    const onIteration = ({ objective }: { objective: number }) => objective > peer.objective * (1 + 1e-9);
    const early = fastest(() => solve(first, { onIteration }), 0);
    if (!onIteration(early.result)) toCost = Math.min(toCost, early.seconds);
    const whole = fastest(() => solve(second), 0);
    [result, toOptimal] = [whole.result, Math.min(toOptimal, whole.seconds)];
  }
  const name = `bundle of ${scene.sightings.length} observations`;
  const met = result.status === "optimal" && result.objective <= peer.objective * (1 + 1e-9);
  return [
    { measure: `${name}: status, at Ceres's sum or below`, ours: result.status, goal: "optimal", met },
    { measure: "bundle: iterations, and Ceres's", ours: `${result.iterations}, ${peer.iterations}` },
    { measure: "bundle: seconds to Ceres's sum, and Ceres's", ours: `${toCost.toFixed(2)}, ${theirs.toFixed(2)}` },
    ratioTarget("bundle: time to Ceres's sum against Ceres", toCost / theirs, 1.5),
    { measure: "bundle: time to `optimal` against Ceres", ours: (toOptimal / theirs).toFixed(2) },
  ];
}
