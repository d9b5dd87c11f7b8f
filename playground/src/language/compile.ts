// From a model's text to a problem and its figures, as plain data. The text is never run as code.
import { nodeIn } from "../../../src/model/builder/expression.js";
import { Model } from "../../../src/model/model.js";
import type { ExpressionProblem } from "../../../src/model/problem.js";
import { parse } from "./parser.js";
import { blaming, Scope } from "./scope.js";
import { SIGNS, type FigureKind, type SeriesKind, type SeriesStatement, type Statement } from "./syntax.js";
import { ModelError, type Span } from "./tokens.js";

/** Each path lists the coordinates of its points in turn: nodes of the problem's graph, or their values. */
export interface Series {
  readonly style: SeriesKind;
  readonly label: string;
  readonly paths: number[][];
}

export interface Figure {
  readonly style: FigureKind;
  /** The title, then the names of the axes. */
  readonly labels: readonly string[];
  readonly series: Series[];
}

export interface Fault extends Span {
  readonly message: string;
}

interface CompiledModel {
  readonly problem: ExpressionProblem;
  readonly figures: readonly Figure[];
  /** Where each family of constraints is stated, and under "the objective" that. */
  readonly places: ReadonlyMap<string, Span>;
}

export const LIMITS = { characters: 1_000_000, steps: 10_000_000, entries: 500_000, points: 20_000, figures: 12 };

class Compiler {
  readonly model = new Model();
  readonly figures: Figure[] = [];
  readonly places = new Map<string, Span>();
  private readonly scope: Scope;
  private readonly counts = { entries: 0, points: 0, figures: 0 };

  constructor(private readonly limits: typeof LIMITS) {
    this.scope = new Scope(limits.steps);
  }

  run(statement: Statement): void {
    const { model, scope } = this;
    switch (statement.kind) {
      case "param":
        return scope.declare(statement.name, statement.loops, () => scope.number(statement.value));
      case "list":
        return scope.declareList(
          statement.name,
          statement.values.map((value) => scope.number(value)),
        );
      case "let":
        return scope.declare(statement.name, statement.loops, () => scope.value(statement.value));
      case "var":
        return scope.declare(statement.name, statement.loops, (name) => {
          this.count(statement.name, "entries", "variables and constraints");
          const settings = Object.entries(statement.settings).map(([key, value]) => [key, scope.number(value)]);
          return model.variable(name, Object.fromEntries(settings));
        });
      case "minimize":
      case "maximize":
        this.place("the objective", statement, "the model already has an objective");
        if (statement.value.kind === "chain" && SIGNS.includes(statement.value.operators[0])) {
          throw new ModelError(statement.value, 'an objective is not a comparison; is "constraint name:" missing?');
        }
        return model[statement.kind](scope.value(statement.value));
      case "constraint": {
        const { name, value, loops } = statement;
        if (value.kind !== "chain" || !SIGNS.includes(value.operators[0])) {
          throw new ModelError(value, "a constraint needs <=, >= or ==");
        }
        this.place(name.text, name, `there is already a constraint "${name.text}"`);
        return scope.loop(loops, (indices) => {
          this.count(name, "entries", "variables and constraints");
          model.constraint(name.text + (indices.length > 0 ? `[${indices.join()}]` : ""), scope.comparison(value));
        });
      }
      case "figure":
        this.count(statement, "figures", "figures");
        return void this.figures.push({ style: statement.style, labels: statement.labels, series: [] });
      case "series":
        return this.addSeries(statement);
    }
  }

  private place(name: string, { from, to }: Span, ifTaken: string): void {
    if (this.places.has(name)) throw new ModelError({ from, to }, ifTaken);
    this.places.set(name, { from, to });
  }

  private count(span: Span, what: keyof Compiler["counts"], noun: string): void {
    const limit = this.limits[what];
    if (++this.counts[what] > limit) throw new ModelError(span, `more than ${limit.toLocaleString("en")} ${noun}`);
  }

  /** A path runs along the last loop, and the others start new paths. */
  private addSeries(statement: SeriesStatement & Span): void {
    const { style, label, coordinates, loops } = statement;
    const figure = this.figures.at(-1);
    if (!figure) throw new ModelError(statement, `a chart, scene or globe must come before "${style}"`);
    const dimension = figure.style === "globe" ? 3 : 2;
    if (coordinates.length !== dimension) {
      throw new ModelError(statement, `a point of a ${figure.style} has ${dimension} coordinates`);
    }
    const paths: number[][] = [];
    let outer: string | undefined;
    this.scope.loop(loops, (indices) => {
      this.count(statement, "points", "points to draw");
      if (outer !== (outer = indices.slice(0, -1).join())) paths.push([]);
      const nodes = coordinates.map((formula) => nodeIn(this.model.store, "coordinate", this.scope.value(formula)));
      paths[paths.length - 1].push(...nodes);
    });
    figure.series.push({ style, label, paths });
  }
}

const faultOf = ({ span: { from, to }, message }: ModelError): Fault => ({ from, to, message });

/** Gives every fault of syntax, or else the first fault of meaning, or else the model. */
export function compile(source: string, limits = LIMITS): CompiledModel | { faults: Fault[] } {
  const whole = (message: string) => ({ faults: [{ from: 0, to: 0, message }] });
  if (source.length > limits.characters) {
    return whole(`the model is longer than ${limits.characters.toLocaleString("en")} characters`);
  }
  const { statements, errors } = parse(source);
  if (errors.length > 0) return { faults: errors.map(faultOf) };

  const compiler = new Compiler(limits);
  try {
    for (const statement of statements) blaming(statement, () => compiler.run(statement));
  } catch (error) {
    if (error instanceof ModelError) return { faults: [faultOf(error)] };
    throw error;
  }
  const problem = compiler.model.toProblem();
  if (problem.start.length === 0) return whole('the model has no variables; declare one with "var x"');
  return { problem, figures: compiler.figures, places: compiler.places };
}
