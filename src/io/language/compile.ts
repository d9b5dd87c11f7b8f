// From a model's text to a problem, as plain data. The text is never run as code.
import { Model } from "../../model/model.js";
import type { ExpressionProblem } from "../../model/problem.js";
import { checkSize } from "./forecast.js";
import { parse } from "./parser.js";
import { quotasOf, TooLarge, type Limits, type Quotas } from "./quotas.js";
import { blaming, Scope } from "./scope.js";
import { SIGNS, type Statement } from "./syntax.js";
import { ModelError, type Span, type Token } from "./tokens.js";

export interface CompiledModel {
  readonly problem: ExpressionProblem;
  /** Where each family of constraints is stated, and under "the objective" that. */
  readonly places: ReadonlyMap<string, Span>;
}

/** Takes each drawing statement in its turn. */
export type Draw = (statement: Statement & { kind: "figure" | "series" }, scope: Scope, model: Model) => void;

const entryName = ({ text }: Token, indices: readonly number[]) =>
  indices.length > 0 ? `${text}[${indices.join()}]` : text;

class Compiler {
  readonly model = new Model();
  readonly places = new Map<string, Span>();
  private readonly scope: Scope;

  constructor(
    private readonly quotas: Quotas,
    private readonly draw?: Draw,
  ) {
    this.scope = new Scope(quotas);
  }

  run(statement: Statement): void {
    const { model, scope } = this;
    switch (statement.kind) {
      case "param":
      case "list":
        return scope.declareNumbers(statement);
      case "let":
        return scope.declare(statement.name, statement.loops, () => scope.value(statement.value));
      case "var":
        return scope.declare(statement.name, statement.loops, (indices) => {
          this.quotas.entries.spend(statement.name);
          const settings = Object.entries(statement.settings).map(([key, value]) => [key, scope.number(value)]);
          return model.variable(entryName(statement.name, indices), Object.fromEntries(settings));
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
          this.quotas.entries.spend(name);
          model.constraint(entryName(name, indices), scope.comparison(value));
        });
      }
      case "figure":
      case "series":
        return this.draw?.(statement, scope, model);
    }
  }

  private place(name: string, { from, to }: Span, ifTaken: string): void {
    if (this.places.has(name)) throw new ModelError({ from, to }, ifTaken);
    this.places.set(name, { from, to });
  }
}

/** Gives every fault of syntax, or else the first fault of meaning, or else the model. */
export function compileModel(source: string, limits: Limits, draw?: Draw): CompiledModel | ModelError[] {
  const top = { from: 0, to: 0 };
  if (source.length > limits.characters) return [new TooLarge(top, limits.characters, "characters")];
  const { statements, errors } = parse(source);
  if (errors.length > 0) return errors;

  const compiler = new Compiler(quotasOf(limits), draw);
  try {
    checkSize(statements, limits);
    for (const statement of statements) blaming(statement, () => compiler.run(statement));
  } catch (error) {
    if (error instanceof ModelError) return [error];
    throw error;
  }
  const problem = compiler.model.toProblem();
  if (problem.start.length === 0) return [new ModelError(top, 'the model has no variables; declare one with "var x"')];
  return { problem, places: compiler.places };
}
