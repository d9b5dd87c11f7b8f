// npm run fuzz -- [--count N] [--first SEED] [TARGET…]
import { parseArgs } from "node:util";
import { fuzz } from "./fuzz.js";
import { targets } from "./targets.js";

const { values, positionals } = parseArgs({
  options: { count: { type: "string", default: "100000" }, first: { type: "string", default: "0" } },
  allowPositionals: true,
});

for (const name of positionals.length > 0 ? positionals : Object.keys(targets)) {
  if (!Object.hasOwn(targets, name))
    throw new Error(`no target ${name}; choose from ${Object.keys(targets).join(", ")}`);
  const { accepted, refused, seconds, failures } = fuzz(targets[name], Number(values.count), Number(values.first));
  console.log(
    `${name}: ${accepted} accepted, ${refused} refused, ${failures.length} failed; slowest ${seconds.toFixed(3)} s`,
  );
  for (const { seed, error, input } of failures.slice(0, 3)) {
    console.log(`  seed ${seed}: ${JSON.stringify(Buffer.from(input).toString("latin1"))}\n`, error);
    process.exitCode = 1;
  }
}
