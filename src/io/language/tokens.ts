// The words of the modelling language. Line breaks mean nothing: a statement runs to the next statement's keyword.

/** Offsets into the model's text. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Token extends Span {
  readonly kind: "number" | "name" | "keyword" | "string" | "symbol" | "end";
  readonly text: string;
}

/** A fault in a model's text. */
export class ModelError extends Error {
  constructor(
    readonly span: Span,
    message: string,
  ) {
    super(message);
  }
}

// prettier-ignore
export const STATEMENT_KEYWORDS = ["param", "var", "let", "minimize", "maximize", "constraint", "chart", "scene", "globe", "line", "dots"];
export const KEYWORDS = [...STATEMENT_KEYWORDS, "for", "in", "if", "and", "or", "start"];

/** In `1..n` the first dot is not part of the number. */
export const NUMBER = /(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?/u;
export const NAME = /[\p{L}_][\p{L}\d_]*/u;
export const STRING = /"[^"\n]*"/u;
export const COMMENT = /#.*/u;
const SYMBOL = /\.\.|[<>=!]=|\*\*|\S/u;

const KINDS = [undefined, "number", "name", "string", "symbol"] as const;
const TOKEN = new RegExp([COMMENT, NUMBER, NAME, STRING, SYMBOL].map(({ source }) => `(${source})`).join("|"), "gu");
const SYNONYMS = new Map(Object.entries({ "**": "^", "≤": "<=", "≥": ">=", "−": "-" }));

/** Never fails: a stray character is a symbol that the parser does not expect. The last token is the end. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (const match of source.matchAll(TOKEN)) {
    const { 0: text, index: from } = match;
    const kind = KINDS.find((_, k) => match[k + 1] !== undefined);
    if (!kind) continue;
    const span = { from, to: from + text.length };
    tokens.push({ kind: KEYWORDS.includes(text) ? "keyword" : kind, text: SYNONYMS.get(text) ?? text, ...span });
  }
  const to = tokens.at(-1)?.to ?? 0;
  tokens.push({ kind: "end", text: "", from: to, to });
  return tokens;
}

/** Reads tokens in order. */
export class Cursor {
  private position = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.position++;
    return token;
  }

  /** Takes the next token if it is one of these. */
  accept(...texts: string[]): Token | undefined {
    return texts.includes(this.peek().text) ? this.next() : undefined;
  }

  expect(text: string): Token {
    return this.accept(text) ?? this.fail(`"${text}"`);
  }

  expectKind(kind: Token["kind"], what: string): Token {
    return this.peek().kind === kind ? this.next() : this.fail(what);
  }

  get atStatement(): boolean {
    return this.peek().kind === "end" || STATEMENT_KEYWORDS.includes(this.peek().text);
  }

  /** From the start of `first` to the end of the token taken last. */
  since(first: Span): Span {
    return { from: first.from, to: this.tokens[this.position - 1].to };
  }

  /** A statement that is cut short is marked at its own end, and not on the next statement. */
  fail(expected: string): never {
    const found = this.peek();
    const last = this.tokens[this.position - 1] ?? found;
    if (this.atStatement) throw new ModelError(last, `expected ${expected} after ${quote(last)}`);
    throw new ModelError(found, `expected ${expected}, found ${quote(found)}`);
  }
}

export function quote({ text, kind }: Token): string {
  if (text === '"') return "a quotation mark that is not closed";
  return kind === "string" ? "a string" : `"${text.slice(0, 40)}"`;
}
