// The CodeMirror editor, with colours and completion for the modelling language.
import { autocompletion, closeBrackets, completeAnyWord, completeFromList } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Fault } from "../language/compile.js";
import { CONSTANTS, FUNCTIONS } from "../../../src/io/language/functions.js";
import { COMMENT, KEYWORDS, NAME, NUMBER, STRING } from "../../../src/io/language/tokens.js";

const BUILT_IN: string[] = [...FUNCTIONS, ...Object.keys(CONSTANTS)];

const language = StreamLanguage.define({
  token(stream) {
    if (stream.match("..")) return null;
    if (stream.match(COMMENT)) return "comment";
    if (stream.match(NUMBER)) return "number";
    if (stream.match(STRING)) return "string";
    if (!stream.match(NAME)) stream.next();
    const word = stream.current();
    return KEYWORDS.includes(word) ? "keyword" : BUILT_IN.includes(word) ? "atom" : null;
  },
  languageData: { commentTokens: { line: "#" } },
});

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, onEdit: () => void) {
    this.extensions = [
      [lineNumbers(), lintGutter(), highlightActiveLine(), EditorView.lineWrapping],
      [language, syntaxHighlighting(classHighlighter), bracketMatching(), closeBrackets(), history()],
      autocompletion({
        override: [completeFromList([...KEYWORDS, ...BUILT_IN]), completeAnyWord],
        activateOnTyping: false,
        icons: false,
      }),
      // The page runs the model on Mod-Enter, and Tab is left to move the focus.
      keymap.of([{ key: "Mod-Enter", run: () => true }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Model" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ];
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh, with no history. This is not an edit. */
  open(doc: string): void {
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
    this.view.scrollDOM.scrollTop = 0;
  }

  mark(faults: readonly Fault[]): void {
    const diagnostics = faults.map((fault) => ({ ...fault, severity: "error" as const }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** The line and column of an offset, counted from 1. */
  locate(offset: number): string {
    const line = this.view.state.doc.lineAt(offset);
    return `line ${line.number}, column ${offset - line.from + 1}`;
  }

  select({ from, to }: Fault): void {
    if (to <= this.view.state.doc.length) {
      this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    }
    this.view.focus();
  }
}
