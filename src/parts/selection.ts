// The structure of a slack form: which variables and rows it keeps, and its patterns.
import { padded, withUnitColumns, type Pattern } from "../linalg/sparse/pattern.js";
import { Indices, indicesWhere } from "../linalg/vectors/vector.js";
import type { Nlp } from "../model/nlp.js";
import { currentArena } from "../wasm/arena.js";

/** A pattern, and where its entries are in the original one unless that has the same. */
interface Selected {
  readonly pattern: Pattern;
  readonly sources?: Indices;
}

const enum Kind {
  Left,
  Kept,
  Slacked,
}

/** What becomes of each variable, and then of each row. */
export function kindsOf({ n, m, lower, upper, constraintLower, constraintUpper }: Nlp): Uint8Array {
  const kinds = new Uint8Array(n + m);
  const [low, high, rowLow, rowHigh] = [lower.data, upper.data, constraintLower.data, constraintUpper.data];
  for (let j = 0; j < n; j++) if (low[j] < high[j]) kinds[j] = Kind.Kept;
  for (let i = 0; i < m; i++)
    if (rowLow[i] > -Infinity || rowHigh[i] < Infinity)
      kinds[n + i] = rowLow[i] < rowHigh[i] ? Kind.Slacked : Kind.Kept;
  return kinds;
}

export class Selection {
  /** The places in the original problem of the variables and rows that are kept, and the row of each slack. */
  readonly variables: Indices;
  readonly rows: Indices;
  readonly slackRows: Indices;
  readonly linearRows: Uint8Array;
  /** Without the slacks, and with them. */
  readonly jacobian: Selected;
  readonly jacobianPattern: Pattern;
  private selectedHessian: Selected | undefined;
  private readonly inArena = currentArena();

  constructor(
    original: Nlp,
    private readonly kinds: Uint8Array,
  ) {
    const { n, m, linearRows, jacobianPattern } = original;
    const variables = indicesWhere(n, (j) => kinds[j] !== Kind.Left);
    const rows = indicesWhere(m, (i) => kinds[n + i] !== Kind.Left);
    const slackRows = indicesWhere(rows.length, (i) => kinds[n + rows[i]] === Kind.Slacked);
    this.variables = Indices.from(variables);
    this.rows = Indices.from(rows);
    this.slackRows = Indices.from(slackRows);
    this.linearRows = rows.length === m ? linearRows : Uint8Array.from(rows, (i) => linearRows[i]);
    const whole = variables.length === n && rows.length === m;
    this.jacobian = whole ? { pattern: jacobianPattern } : jacobianPattern.select(rows, variables);
    this.jacobianPattern = withUnitColumns(this.jacobian.pattern, slackRows);
  }

  fits(kinds: Uint8Array): boolean {
    for (let k = 0; k < kinds.length; k++) if (kinds[k] !== this.kinds[k]) return false;
    return true;
  }

  hessian(whole: Pattern): Selected {
    return (this.selectedHessian ??= this.inArena(() => {
      const variables = this.variables.data.slice();
      const kept: Selected =
        variables.length === whole.columns ? { pattern: whole } : whole.select(variables, variables);
      return { pattern: padded(kept.pattern, this.jacobianPattern.columns), sources: kept.sources };
    }));
  }
}
