// Parses statements. After a fault it goes on from the next statement, so that each broken one is marked.
import { suggestion } from "../../arguments.js";
import { FormulaParser } from "./formula-parser.js";
import type { Declaration, Statement, VariableStatement } from "./syntax.js";
import { ModelError, quote, STATEMENT_KEYWORDS, tokenize, type Token } from "./tokens.js";

const MAX_ERRORS = 20;
const SETTINGS = { ">=": ["lower"], "<=": ["upper"], "=": ["lower", "upper"], start: ["start"] } as const;

class StatementParser extends FormulaParser {
  statement(): Statement {
    const keyword = this.next();
    const statement = this.after(keyword);
    if (this.atStatement) return statement;
    const stray = this.peek();
    const hint = stray.kind === "symbol" && stray.text !== "(" ? "" : (this.misspelling() ?? "; a product needs *");
    throw new ModelError(stray, `expected an operator or a new statement, found ${quote(stray)}${hint}`);
  }

  /** A hint, if the next token looks like a statement's keyword. */
  private misspelling(): string | undefined {
    const { kind, text } = this.peek();
    const hint = kind === "name" && text.length > 3 ? suggestion(text.slice(0, 40), STATEMENT_KEYWORDS) : "";
    return hint.endsWith("?") ? `; ${hint}` : undefined;
  }

  private after(keyword: Token): Statement {
    const { text: kind } = keyword;
    const formula = () => this.formula();
    switch (kind) {
      case "param":
      case "let": {
        const { name, loops } = this.declaration();
        this.expect("=");
        if (kind === "param" && loops.ranges.length === 0 && this.accept("[")) {
          return { kind: "list", name, values: this.closedBy("]", () => this.list(formula)), ...this.since(keyword) };
        }
        return { kind, name, loops, value: formula(), ...this.since(keyword) };
      }
      case "var":
        return { kind, ...this.declaration(), settings: this.settings(), ...this.since(keyword) };
      case "minimize":
      case "maximize":
        return { kind, value: formula(), ...this.since(keyword) };
      case "constraint": {
        const declaration = this.declaration();
        if (!this.accept(":")) this.fail('":" as in "constraint name: x + y <= 1"');
        return { kind, ...declaration, value: formula(), ...this.since(keyword) };
      }
      case "chart":
      case "scene":
      case "globe":
        return { kind: "figure", style: kind, labels: this.list(() => this.string()), ...this.since(keyword) };
      case "line":
      case "dots": {
        const label = this.peek().kind === "string" ? this.closedBy(":", () => this.string()) : "";
        const [coordinates, loops] = [this.list(formula), this.optionalLoops()];
        return { kind: "series", style: kind, label, coordinates, loops, ...this.since(keyword) };
      }
    }
    const hint = suggestion(kind.slice(0, 40), STATEMENT_KEYWORDS);
    throw new ModelError(keyword, `${quote(keyword)} does not start a statement; ${hint}`);
  }

  private declaration(): Declaration {
    const found = this.peek();
    if (found.kind === "keyword" && ["=", "[", ":", ">=", "<="].includes(this.peek(1).text)) {
      throw new ModelError(this.next(), `"${found.text}" is a keyword, and cannot be a name`);
    }
    const name = this.expectKind("name", "a name");
    return { name, loops: this.accept("[") ? this.closedBy("]", () => this.loops()) : { ranges: [] } };
  }

  /** `>= 0, <= 1, start 0.5` in any order, with or without commas. */
  private settings(): VariableStatement["settings"] {
    const settings: VariableStatement["settings"] = {};
    while (!this.atStatement && !this.misspelling()) {
      this.accept(",");
      const word = this.accept(...Object.keys(SETTINGS)) ?? this.fail('">=", "<=", "=" or "start"');
      const value = this.arithmetic();
      for (const key of SETTINGS[word.text as keyof typeof SETTINGS]) {
        if (settings[key]) throw new ModelError(word, `the ${key} value is already set`);
        settings[key] = value;
      }
    }
    return settings;
  }

  private string(): string {
    return this.expectKind("string", "a label in quotation marks").text.slice(1, -1);
  }
}

export function parse(source: string): { statements: Statement[]; errors: ModelError[] } {
  const parser = new StatementParser(tokenize(source));
  const statements: Statement[] = [];
  const errors: ModelError[] = [];
  while (parser.peek().kind !== "end" && errors.length < MAX_ERRORS) {
    try {
      statements.push(parser.statement());
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      errors.push(error);
      while (!parser.atStatement) parser.next();
    }
  }
  return { statements, errors };
}
