// SDPLIB, second-order cone programs beside Clarabel, and the ball problems of Lu and Yuan's Tables 1 and 2.
// usage: npm run bench:cones -- [REGEX]
import { raceBalls } from "./cones/balls.js";
import { raceClarabel } from "./cones/clarabel.js";
import { raceSdplib } from "./cones/sdplib.js";
import type { Session } from "./support/paper.js";
import { printSummary, printTable } from "./support/report.js";

const only = new RegExp(process.argv[2] ?? "");
const session: Session = { options: { timeLimit: 20 }, includes: (name) => only.test(name), print: printTable };
const targets = [...raceBalls(session, [1, 2]), ...(await raceSdplib(session)), ...raceClarabel(session)];
printSummary(targets);
