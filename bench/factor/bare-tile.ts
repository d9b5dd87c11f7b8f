// The factorization's dense update beside the most that a 4×4 tile of v128 can do: one with its packed operands in the
// first-level cache, a long inner loop and no edges.
import binaryen from "assemblyscript/binaryen";
import { Vector } from "../../src/linalg/vectors/vector.js";
import { scoped } from "../../src/wasm/arena.js";
import { kernels } from "../../src/wasm/kernels.js";

/** The depth is the factorization's block size. */
const [ORDER, DEPTH] = [512, 48];
const [TILES, TILE_DEPTH] = [1000, 256];
const ROUNDS = 400;
const COLUMNS = [0, 1, 2, 3];

const broadcast = (j: number) => `(local.set $w (v128.load64_splat offset=${8 * j} (local.get $b)))`;

/** Ways to get the weights of column j. Which is fastest depends on the processor. */
const WEIGHTS: Record<string, (j: number) => string> = {
  broadcast,
  swap: (j) =>
    j % 2
      ? "(local.set $w (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $w) (local.get $w)))"
      : `(local.set $w (v128.load offset=${8 * j} (local.get $b)))`,
  // A branch that is never taken keeps the engine from moving all the loads to the top.
  halves: (j) => (j === 2 ? "(br_if $done (i32.eqz (local.get $b)))" : "") + broadcast(j),
};

function tileText(name: string): string {
  const sums = COLUMNS.flatMap((j) => [`$top${j}`, `$bottom${j}`]);
  const add = (half: string, j: number) =>
    `(local.set $${half}${j} (f64x2.add (local.get $${half}${j}) (f64x2.mul (local.get $${half}) (local.get $w))))`;
  return `(func (export "${name}") (param $tiles i32) (param $start i32)
    (local $a i32) (local $b i32) ${["$top", "$bottom", "$w", ...sums].map((v) => `(local ${v} v128)`).join("")}
    (loop $tile
      (local.set $a (i32.add (local.get $start) (i32.const ${32 * TILE_DEPTH + 1024})))
      (local.set $b (local.get $start))
      (block $done (loop $step
        (local.set $top (v128.load (local.get $a)))
        (local.set $bottom (v128.load offset=16 (local.get $a)))
        ${COLUMNS.map((j) => WEIGHTS[name](j) + add("top", j) + add("bottom", j)).join("")}
        (local.set $a (i32.add (local.get $a) (i32.const 32)))
        (br_if $step (i32.ne (local.tee $b (i32.add (local.get $b) (i32.const 32))) (i32.const ${32 * TILE_DEPTH + 128})))))
      (br_if $tile (local.tee $tiles (i32.sub (local.get $tiles) (i32.const 1)))))
    ${sums.map((sum, k) => `(v128.store (i32.const ${16 * k}) (local.get ${sum}))`).join("")})`;
}

function bareTiles(): (() => void)[] {
  const names = Object.keys(WEIGHTS);
  const text = `(module (memory (export "memory") 1) ${names.map(tileText).join("")})`;
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binaryen.parseText(text).emitBinary().slice()));
  new Float64Array((exports.memory as WebAssembly.Memory).buffer).fill(0.5);
  return names.map((name) => () => (exports[name] as (tiles: number, start: number) => void)(TILES, 128));
}

/** GFLOP/s of the update and of the best tile. They take turns, and the best round of each counts. */
export function raceDenseUpdate(): { update: number; tile: number } {
  return scoped(() => {
    const filled = (length: number) => new Vector(length).fill(0.5).pointer;
    const entries = (ORDER * (ORDER + 1)) / 2;
    const [a, b, c, work] = [ORDER * DEPTH, ORDER * DEPTH, entries, 2 * (ORDER + 3) * DEPTH].map(filled);
    const calls = [() => kernels.updateTriangle(ORDER, ORDER, DEPTH, a, ORDER, 0, b, ORDER, c, work), ...bareTiles()];
    const least = calls.map(() => Infinity);
    for (let round = 0; round < ROUNDS; round++) {
      calls.forEach((call, k) => {
        const start = performance.now();
        call();
        least[k] = Math.min(least[k], performance.now() - start);
      });
    }
    const [update, ...tiles] = least;
    return { update: (2 * entries * DEPTH) / update / 1e6, tile: (32 * TILES * TILE_DEPTH) / Math.min(...tiles) / 1e6 };
  });
}
