// Spoils each part of each good call in turn, as a careless user would.
import { expect, test } from "vitest";
import { InputError, ParseError } from "../../src/index.js";
import { CALLS, fingerprint } from "./calls.js";

const isArray = (value) => Array.isArray(value) || ArrayBuffer.isView(value);
const isNumbers = (value) => isArray(value) && typeof value[0] === "number";

function* badAnswers(good) {
  const answering =
    (change) =>
    (...given) =>
      change(good(...given));
  yield ["a promise of its answer", answering(async (answer) => answer)];
  if (good.length === 0) return;
  yield ["a longer answer", answering((answer) => (isArray(answer) ? [...answer, answer[0]] : [answer, "more"]))];
  yield ["an answer of strings", answering((answer) => (isArray(answer) ? answer.map(String) : String(answer)))];
  yield ["an answer with holes", answering((answer) => (isArray(answer) ? Array(answer.length) : undefined))];
  yield ["a BigInt answer", answering((answer) => (isArray(answer) ? new BigInt64Array(answer.length) : 1n))];
}

/** Pairs of a description and a value that cannot stand for `good`. */
function* spoilt(good) {
  yield* [
    ["null", null],
    ["a promise", Promise.resolve(good)],
    ["a symbol", Symbol()],
    ["a BigInt", 1n],
  ];
  if (typeof good !== "string") yield ["a string", typeof good === "object" ? "text" : String(good)];
  if (typeof good === "number") yield ["NaN", NaN];
  if (typeof good !== "object" || isArray(good)) yield ["a bare object", Object.create(null)];
  else yield ["a misspelt key", { ...good, tolerence: 1 }];
  if (typeof good === "function") yield* badAnswers(good);
  if (!isNumbers(good)) return;
  yield ["a hole", Object.assign(Array(good.length), [...good].slice(1))];
  yield ["BigInts", new BigInt64Array(good.length)];
  yield ["an entry more", good.constructor.from([...good, 0])];
  yield [
    "a NaN",
    good instanceof Int32Array
      ? good.map(() => -2)
      : good instanceof Uint8Array
        ? good.map(() => 99)
        : good.map(() => NaN),
  ];
  if (good instanceof Int32Array) yield ["large indices", good.map((index) => index + 2 ** 30)];
}

/** The paths to all that is in `value`. Of an array, the first and last entries stand for all. */
function* paths(value, path: string[] = []): Generator<string[]> {
  if (path.length > 0) yield path;
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
  const keys = Object.keys(value);
  for (const key of Array.isArray(value) ? new Set([...keys.slice(0, 1), ...keys.slice(-1)]) : keys) {
    yield* paths(value[key], [...path, key]);
  }
}

/** What is no fault: results and problems may carry more than a solve reads. */
const HARMLESS = [
  /(warmStart|result): a misspelt key/,
  // The names of a curve's parameters are the user's own.
  /^fitCurve.*start: a misspelt key/,
  /^solve with.*(a misspelt key|warnings|parameters: an entry more)/,
];

/** These only gather arguments, and are not passed on. */
const GROUPS = ["later", "rows", "variable", "constraint", "parameter"];

/** One length that is wrong may as well be blamed on the other. */
const BLAMES_EITHER = /an entry more|Names: |residuals: a longer answer/;

function faultOf(run: () => unknown, path: string[], what: string): string | undefined {
  try {
    run();
    return "accepted";
  } catch (error) {
    if (!(error instanceof InputError || error instanceof ParseError)) return String(error);
    const named = path.some((key) => Number.isNaN(Number(key)) && error.message.split(": ")[0].includes(key));
    return named || BLAMES_EITHER.test(what) ? undefined : `blames another field: ${error.message}`;
  }
}

test.each(CALLS)("$name names the field of every bad argument, and is right afterwards", ({ name, given, run }) => {
  const good = given();
  const answer = fingerprint(run(good));
  expect(fingerprint(good), "the arguments are unchanged").toBe(fingerprint(given()));
  const holderIn = (root: object, path: string[]) => path.slice(0, -1).reduce((value, key) => value[key], root);
  const faults: string[] = [];
  for (const path of paths(good)) {
    const key = path.at(-1)!;
    if (GROUPS.includes(path.join())) continue;
    for (const [kind, value] of spoilt(holderIn(good, path)[key])) {
      const what = `${name}: ${path.join(".")}: ${kind}`;
      const bad = given();
      holderIn(bad, path)[key] = value;
      const fault = faultOf(() => run(bad), path, what);
      if (fault && !(fault === "accepted" && HARMLESS.some((pattern) => pattern.test(what))))
        faults.push(`${what} → ${fault}`);
    }
  }
  expect(faults.length, faults.join("\n")).toBe(0);
  expect(fingerprint(run(good))).toBe(answer);
});
