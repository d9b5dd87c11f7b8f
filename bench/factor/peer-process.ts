// The child process of bench/factor.ts. Usage: node peer-process.js STEM REPEATS
import { measureOurs } from "./run.js";

console.log(JSON.stringify(measureOurs(process.argv[2], Number(process.argv[3]))));
