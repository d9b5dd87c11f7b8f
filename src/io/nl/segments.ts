// The body of an .nl file: segments in any order, each opened by a letter.
import type { ExpressionProblem, LinearTerms } from "../../model/problem.js";
import { quoted } from "../text/encoding.js";
import { END } from "../text/scanner.js";
import { ExpressionReader, NONE } from "./expressions.js";
import type { NlHeader } from "./header.js";
import type { Tokens } from "./tokens.js";

const ZERO = 48;
/** Flags of the segments that a constraint or objective has had. */
const HAS_EXPRESSION = 1;
const HAS_TERMS = 2;

/** The dual values and bound multipliers of an earlier solution, as far as the file has them. */
export interface EarlierDuals {
  constraints?: Float64Array;
  ipopt_zL_in?: Float64Array;
  ipopt_zU_in?: Float64Array;
}

export class SegmentReader {
  readonly duals: EarlierDuals = {};
  private readonly expressions: ExpressionReader;
  private readonly roots: Int32Array;
  private readonly linear: LinearTerms;
  private readonly start: Float64Array;
  /** For each constraint and then each objective. */
  private readonly seen: Uint8Array;
  private bounds: [Float64Array, Float64Array] | undefined;
  private ranges: [Float64Array, Float64Array] | undefined;
  /** Of variables, constraints and objectives. */
  private readonly sizes: (Float64Array | undefined)[] = [];
  private maximize = false;
  private terms = 0;
  private jacobianEntries = 0;
  private gradientEntries = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly header: NlHeader,
  ) {
    const { variables, constraints, objectives } = header;
    const entries = header.jacobianEntries + header.gradientEntries;
    this.expressions = new ExpressionReader(tokens, variables, header.definedVariables);
    this.roots = new Int32Array(constraints + 1).fill(NONE);
    this.linear = {
      row: new Int32Array(entries),
      variable: new Int32Array(entries),
      coefficient: new Float64Array(entries),
    };
    this.start = new Float64Array(variables);
    this.seen = new Uint8Array(constraints + objectives);
  }

  read(): ExpressionProblem {
    const { tokens } = this;
    for (let letter = tokens.letter(); letter !== END; letter = tokens.letter()) {
      this.segment(String.fromCharCode(letter));
    }
    const missing = this.missingPart();
    if (missing) tokens.fail(`the file is cut off or incomplete: it lacks ${missing}`);

    const [lower, upper] = this.bounds ?? this.intervals(0);
    const [constraintLower, constraintUpper] = this.ranges ?? this.intervals(0);
    const { row, variable, coefficient } = this.linear;
    const { terms } = this;
    return {
      kind: "expression",
      sense: this.maximize ? "maximize" : "minimize",
      start: this.start,
      lower,
      upper,
      constraintLower,
      constraintUpper,
      variableSizes: this.sizes[0],
      constraintSizes: this.sizes[1],
      objectiveSize: this.sizes[2]?.[0],
      graph: this.expressions.graph.graph(),
      roots: this.roots,
      linear:
        terms === row.length
          ? this.linear
          : { row: row.slice(0, terms), variable: variable.slice(0, terms), coefficient: coefficient.slice(0, terms) },
      parameters: new Float64Array(0),
    };
  }

  private segment(letter: string): void {
    const tokens: Tokens = this.tokens;
    const { variables, constraints, objectives } = this.header;
    switch (letter) {
      case "C": {
        const i = this.claim(this.index(constraints, "constraint"), HAS_EXPRESSION);
        tokens.endLine();
        this.roots[i] = this.expressions.read();
        return;
      }
      case "J":
        return this.linearTerms(this.index(constraints, "constraint"));
      case "O":
        return this.objective(this.index(objectives, "objective"));
      case "G":
        return this.linearTerms(constraints + this.index(objectives, "objective"));
      case "V": {
        const index = tokens.integer();
        const terms = tokens.integer();
        tokens.integer(); // Where it is used.
        return this.expressions.define(index, terms);
      }
      case "b":
        if (this.bounds) tokens.fail("the b segment appears twice");
        tokens.endLine();
        this.bounds = this.intervals(variables);
        return;
      case "r":
        if (this.ranges) tokens.fail("the r segment appears twice");
        tokens.endLine();
        this.ranges = this.intervals(constraints);
        return;
      case "x":
        return this.guesses(variables, "variable", this.start);
      case "d":
        return this.guesses(constraints, "constraint", (this.duals.constraints ??= new Float64Array(constraints)));
      case "k":
        return this.columnCounts();
      case "S":
        return this.suffix();
      case "F":
        tokens.integer();
        tokens.integer();
        tokens.signed();
        return tokens.fail(`imported functions are not supported: ${quoted(tokens.word())}`);
      case "L":
        return tokens.fail("logical constraints are not supported");
      default:
        tokens.fail(`expected the letter of a segment, found ${quoted(letter)}`);
    }
  }

  private index(count: number, what: string): number {
    const index = this.tokens.integer();
    if (index >= count) this.tokens.fail(`${what} ${index} is out of range: the header declares ${count}`);
    return index;
  }

  private claim(row: number, flag: number): number {
    if (this.seen[row] & flag) this.tokens.fail(`the segment ${this.segmentName(row, flag)} appears twice`);
    this.seen[row] |= flag;
    return row;
  }

  private segmentName(row: number, flag: number): string {
    const { constraints } = this.header;
    const letters = flag === HAS_TERMS ? "JG" : "CO";
    return row < constraints ? letters[0] + row : letters[1] + (row - constraints);
  }

  private objective(index: number): void {
    const { tokens } = this;
    const row = this.claim(this.header.constraints + index, HAS_EXPRESSION);
    const sense = tokens.integer();
    if (sense > 1) tokens.fail(`expected 0 to minimize or 1 to maximize, found ${sense}`);
    tokens.endLine();
    const root = this.expressions.read();
    if (index > 0) return;
    this.maximize = sense === 1;
    this.roots[row] = root;
  }

  /** A J or G segment. Its zeros only mark variables of the nonlinear part, which the graph knows already. */
  private linearTerms(i: number): void {
    const { tokens, header } = this;
    const { row, variable, coefficient } = this.linear;
    this.claim(i, HAS_TERMS);
    const count = tokens.integer();
    if (i < header.constraints) this.jacobianEntries += count;
    else this.gradientEntries += count;
    if (this.jacobianEntries > header.jacobianEntries || this.gradientEntries > header.gradientEntries) {
      tokens.fail(`the segment ${this.segmentName(i, HAS_TERMS)} has more coefficients than the header declares`);
    }
    tokens.endLine();
    let { terms } = this;
    for (let k = 0; k < count; k++) {
      tokens.record();
      row[terms] = i;
      variable[terms] = this.index(header.variables, "variable");
      coefficient[terms] = tokens.finiteNumber();
      tokens.endLine();
      if (coefficient[terms] !== 0 && i <= header.constraints) terms++;
    }
    this.terms = terms;
  }

  private intervals(count: number): [Float64Array, Float64Array] {
    const { tokens } = this;
    const lower = new Float64Array(count);
    const upper = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      // 0: both bounds. 1: upper. 2: lower. 3: none. 4: equal.
      const letter = tokens.letter();
      const kind = letter - ZERO;
      if (letter === END) tokens.fail("the file is cut off inside a list of bounds");
      if (kind === 5) tokens.fail("complementarity constraints are not supported");
      if (kind < 0 || kind > 4) {
        tokens.fail(`expected a kind of bound from 0 to 4, found ${quoted(String.fromCharCode(letter))}`);
      }
      lower[i] = kind & 1 ? -Infinity : tokens.number();
      upper[i] = kind < 2 ? tokens.number() : kind === 4 ? lower[i] : Infinity;
      tokens.endLine();
    }
    return [lower, upper];
  }

  private guesses(size: number, what: string, out: Float64Array): void {
    const { tokens } = this;
    const count = tokens.integer();
    tokens.endLine();
    for (let k = 0; k < count; k++) {
      tokens.record();
      const index = this.index(size, what);
      const value = tokens.finiteNumber();
      tokens.endLine();
      out[index] = value;
    }
  }

  private columnCounts(): void {
    const { tokens } = this;
    const count = tokens.signed();
    tokens.endLine();
    for (let k = 0; k < count; k++) {
      tokens.record();
      tokens.integer();
      tokens.endLine();
    }
  }

  /** Suffixes are advice to a solver and are passed over, but for those that change, scale or start the problem. */
  private suffix(): void {
    const { tokens } = this;
    const { variables, constraints, objectives } = this.header;
    const kind = tokens.integer();
    const count = tokens.integer();
    const name = tokens.word();
    const target = kind & 3;
    const size = [variables, constraints, objectives, 1][target];
    tokens.endLine();
    for (let k = 0; k < count; k++) {
      tokens.record();
      const index = this.index(size, "suffix entry");
      const value = kind & 4 ? tokens.number() : tokens.signed();
      if (target === 0 && value !== 0 && (name === "sosno" || name === "sos")) {
        tokens.fail(`special ordered sets (SOS) are not supported: the suffix "${name}" declares them`);
      }
      if (name === "scaling_factor" && target < 3) this.noteSize(target, index, size, 1 / Math.abs(value));
      if (target === 0 && (name === "ipopt_zL_in" || name === "ipopt_zU_in") && Number.isFinite(value)) {
        (this.duals[name] ??= new Float64Array(size))[index] = value;
      }
      tokens.endLine();
    }
  }

  /** A factor brings its variable or function to a size of 1. One of 0, or an absurd one, is no advice. */
  private noteSize(target: number, index: number, count: number, size: number): void {
    if (size >= 1e-150 && size <= 1e150) (this.sizes[target] ??= new Float64Array(count))[index] = size;
  }

  /** The format has no end mark, so the header's counts are all that shows a file to be whole. */
  private missingPart(): string | undefined {
    const { header, seen } = this;
    for (let row = 0; row < seen.length; row++) {
      if (!(seen[row] & HAS_EXPRESSION)) return `the segment ${this.segmentName(row, HAS_EXPRESSION)}`;
    }
    if (header.constraints > 0 && !this.ranges) return "the r segment, which bounds the constraints";
    if (header.variables > 0 && !this.bounds) return "the b segment, which bounds the variables";
    const absent = header.jacobianEntries + header.gradientEntries - this.jacobianEntries - this.gradientEntries;
    return absent > 0 ? `${absent} of the coefficients in its J and G segments` : undefined;
  }
}
