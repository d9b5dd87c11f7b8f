// Solves an optimal control problem, changes its parameters, and solves again from the first answer.
import * as karush from "karush";
import { swingUp } from "./support/swing-up.js";

const { model, parameters, angle } = swingUp(karush, 500);
const show = (label, result) =>
  console.log(
    `${label}: ${result.status} in ${result.iterations} iterations, final angle ${result.value(angle.at(-1)).toFixed(4)}`,
  );

const cold = karush.solve(model);
show("cold", cold);
for (const parameter of parameters) parameter.value *= 1.01;
show("warm", karush.solve(model, { warmStart: cold }));
