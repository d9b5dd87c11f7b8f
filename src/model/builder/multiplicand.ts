import { describe, isArrayLike } from "../../arguments.js";
import { InputError } from "../../errors.js";
import type { CscData } from "../../linalg/sparse/csc.js";
import { Constant, Expression, nodeIn, readTerm, type Term } from "./expression.js";
import type { Store } from "./store.js";

/** A checked vector of terms, for rows of finite numbers to multiply. */
export class Multiplicand {
  private readonly terms: Term[] = [];
  private readonly nodes: number[] = [];
  /** Absent if the terms are all numbers. */
  private readonly store: Store | undefined;

  constructor(field: string, given: unknown) {
    if (!isArrayLike(given)) throw new InputError(field, `expected an array of terms, got ${describe(given)}`);
    const { terms, nodes } = this;
    let store: Store | undefined;
    for (let k = 0; k < given.length; k++) {
      const term = readTerm(field, given[k], k);
      if (typeof term !== "number") store ??= term.store;
      terms.push(term);
    }
    if (store) for (const term of terms) nodes.push(nodeIn(store, field, term));
    this.store = store;
  }

  /** The product with a dense row. */
  row(weights: ArrayLike<number>): Expression {
    return this.product(weights, this.nodes, 0, weights.length);
  }

  /** The products with the columns of a matrix, which are the rows of its transpose. */
  rows({ columns, columnStarts, rowIndices, values }: CscData): Expression[] {
    const nodes = new Int32Array(values.length);
    if (this.store) for (let k = 0; k < nodes.length; k++) nodes[k] = this.nodes[rowIndices[k]];
    this.store?.graph.reserveWeights(values.length);
    return Array.from({ length: columns }, (_, j) =>
      this.product(values, nodes, columnStarts[j], columnStarts[j + 1], rowIndices),
    );
  }

  /** A row that meets numbers alone is worked out at once. */
  private product(
    weights: ArrayLike<number>,
    nodes: ArrayLike<number>,
    from: number,
    to: number,
    indices?: Int32Array,
  ): Expression {
    let constant = 0;
    let store: Store | undefined;
    let varies = false;
    for (let k = from; k < to && !varies; k++) {
      if (weights[k] === 0) continue;
      const term = this.terms[indices ? indices[k] : k];
      if (typeof term !== "number") ({ store, varies } = term);
      else if (term !== 0) constant += weights[k] * term;
    }
    return store ? new Expression(store, store.graph.dot(weights, nodes, from, to), varies) : new Constant(constant);
  }
}
