import { describe, expect, it } from "vitest";
import { Model, expr, multiplyVector, quadraticForm, sin } from "../../src/index.js";
import {
  affineForms,
  quadraticForms,
  quadraticProblemOf,
  Subgraphs,
  whichAreAffine,
} from "../../src/model/algebra/index.js";
import { Evaluator } from "../../src/model/builder/evaluator.js";
import { GraphBuilder, Op } from "../../src/model/graph.js";
import { denseRows } from "./tape/support.js";

function sample() {
  const model = new Model();
  const x = model.variables("x", 4);
  const p = model.parameter("p", 3);
  const [row] = multiplyVector([[1, 0, -2, 4]], x);
  const affine = expr`${p} * (${row} + 1) - ${x[1]} / 2`;
  const quadratic = expr`${quadraticForm(
    [x[3], x[1]],
    [
      [2, 1],
      [1, 0],
    ],
  )} + ${p} * (${x[3]} - 1)^2`;
  const curved = sin(row);
  return { model, x, row, affine, quadratic, curved };
}

describe("the algebra of graphs", () => {
  it("reads affine forms", () => {
    const { model, affine, quadratic, curved } = sample();
    const source = model.toProblem();
    expect([...whichAreAffine(source, [affine.node, quadratic.node, curved.node, -1])]).toEqual([1, 0, 0, 1]);
    const { A, constant } = affineForms(source, [affine.node, -1])!;
    expect([denseRows(A), [...constant]]).toEqual([
      [
        [3, -0.5, -6, 12],
        [0, 0, 0, 0],
      ],
      [3, 0],
    ]);
    expect(affineForms(source, [affine.node, curved.node])).toBeUndefined();
  });

  it("reads quadratic forms in the variables that they have", () => {
    const { model, quadratic, curved } = sample();
    const [form, none] = quadraticForms(model.toProblem(), [quadratic.node, curved.node]);
    const { variables, P, q, constant } = form!;
    expect([[...variables], denseRows(P, true), [...q], constant]).toEqual([
      [1, 3],
      [
        [0, 2],
        [2, 10],
      ],
      [0, -6],
      3,
    ]);
    expect(none).toBeUndefined();
  });

  it("gives a quadratic program's matrices in the user's sense", () => {
    const { model, affine, quadratic, curved } = sample();
    model.maximize(quadratic);
    model.constraint(expr`${affine} <= 10`);
    const { P, q, constant, constraintUpper, sense } = quadraticProblemOf(model.toProblem())!;
    expect([denseRows(P)[3][3], q[3], constant, constraintUpper[0], sense]).toEqual([10, -6, 3, 7, "maximize"]);
    model.constraint(expr`${curved} <= 1`);
    expect(quadraticProblemOf(model.toProblem())).toBeUndefined();
  });

  it("copies only what the roots need, with stand-ins", () => {
    const { model, row, affine, curved } = sample();
    const subgraphs = new Subgraphs(model.toProblem());
    const into = new GraphBuilder();
    const [replaced, zero] = subgraphs.copy([curved.node, -1], into, new Map([[row.node, into.leaf(Op.Constant, 2)]]));
    expect([into.graph().op.length, zero]).toEqual([2, -1]);
    const [copy] = subgraphs.copy([affine.node], into);
    const evaluator = new Evaluator(into.graph(), [1, 2, 3, 4], [3]);
    expect([evaluator.valueOf(replaced), evaluator.valueOf(copy)]).toEqual([Math.sin(2), 35]);
  });
});
