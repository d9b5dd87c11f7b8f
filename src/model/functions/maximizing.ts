import type { Block, Functions } from "./read.js";

function negated(compute: Block["values"]): Block["values"] {
  return (x, out) => {
    compute(x, out);
    for (let k = 0; k < out.length; k++) out[k] = 0 - out[k];
  };
}

/** The problem of maximizing the same objective, which methods see negated. */
export function maximizing(functions: Functions): Functions {
  const { objective, hessian, hessianProduct } = functions;
  const { values, derivative } = objective;
  return {
    ...functions,
    sense: "maximize",
    objective: { ...objective, values: negated(values), derivative: derivative && negated(derivative) },
    hessian: hessian && { ...hessian, values: (x, weight, y, out) => hessian.values(x, 0 - weight, y, out) },
    hessianProduct: hessianProduct && ((x, weight, y, v) => hessianProduct(x, 0 - weight, y, v)),
  };
}
