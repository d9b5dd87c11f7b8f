// A page's own script, to which its Content Security Policy applies.
import * as karush from "../../../dist/index.js";
import * as io from "../../../dist/io.js";
import * as linalg from "../../../dist/linalg.js";
import * as worker from "../../../dist/worker.js";
import * as problems from "../../support/portable-problems.js";

globalThis.loaded = { karush, io, linalg, worker, ...problems };
