// The pane that holds the problem: an example, the user's model, or a file.
import type { Fault } from "../language/compile.js";
import { Background } from "../ui/background.js";
import { byId, html } from "../ui/dom.js";
import { counted, messageOf } from "../ui/format.js";
import { readDraft, saveDraft } from "./draft.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { chooseFiles, listenForFiles, showExcerpt } from "./files.js";
import type { FileChoice, Loaded } from "./loaded.js";
import type { Reader } from "./worker.js";

const TYPING_PAUSE_MILLISECONDS = 400;

export class ProblemPane {
  private readonly menu = byId<HTMLSelectElement>("example");
  private readonly relax = byId<HTMLInputElement>("relax");
  private readonly draftOption = html("option", { value: "model" }, "Your model");
  private readonly fileOption = html("option", { value: "file" });
  private readonly editor = new Editor(byId("editor"), () => this.edited());
  private readonly reader = new Background<Reader>(
    () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
  );
  private file: FileChoice | undefined;
  /** The text of that file, if it is in the modelling language. */
  private fileText: string | undefined;
  /** Of the problem as it now stands. */
  private reading: Promise<Loaded | undefined> | undefined;
  private loaded: Loaded | undefined;
  private timer: number | undefined;

  /** `onSwitch` is called when another problem is opened, and not on edits. */
  constructor(private readonly onSwitch: () => void) {
    this.menu.append(...EXAMPLES.map(({ name, title }) => html("option", { value: name }, title)));
    if (readDraft() !== undefined) this.menu.append(this.draftOption);
    this.menu.addEventListener("change", () => this.open());
    this.relax.addEventListener("change", () => this.open());
    listenForFiles((files) => this.openFiles(files));
  }

  /** For the names of downloads. */
  get name(): string {
    return this.chosenFile?.main.name.replace(/\.[^.]*(\.gz)?$/i, "") ?? this.menu.value;
  }

  /** Why `load` gave no problem. */
  get obstacle(): string {
    if (!this.reading) return "the problem changed while it was being read";
    return `see the error under the ${this.openFile ? "file" : "model"}`;
  }

  /** Opens the problem that the menu shows. */
  open(): void {
    const { openFile: file, menu } = this;
    byId("file").hidden = !file;
    byId("editor").hidden = byId("help").hidden = Boolean(file);
    if (file) {
      byId("file-name").textContent = [file.main, file.col, file.row].flatMap((each) => each?.name ?? []).join(", ");
      showExcerpt();
    } else {
      const text = this.chosenFile ? this.fileText : EXAMPLES.find(({ name }) => name === menu.value)?.text;
      this.editor.open(text ?? readDraft() ?? "");
    }
    this.forget();
    this.showFaults([]);
    this.onSwitch();
    void this.load();
  }

  /** The problem, or undefined if it has faults, which are then on show, or if the reading is stopped or outdated. */
  async load(stopped?: AbortSignal): Promise<Loaded | undefined> {
    const giveUp = () => this.forget();
    stopped?.addEventListener("abort", giveUp);
    const loaded = await (this.reading ??= this.read());
    stopped?.removeEventListener("abort", giveUp);
    return loaded;
  }

  /** Marks the statements that a result's message names, unless the model has changed since. */
  blame(loaded: Loaded, message?: string): void {
    if (loaded !== this.loaded || !loaded.places) return;
    const list = /(?:satisfies |^constraint |^no value of |^(?=the objective))(.*?)(?: within | is | lies |;|$)/;
    const names = (list.exec(message ?? "")?.[1] ?? "").replace(/\[.*?\]| and \d+ more/g, "").split(", ");
    const spans = [...loaded.places].filter(([name]) => names.includes(name));
    this.showFaults(spans.map(([, span]) => ({ ...span, message: message ?? "" })));
  }

  private get chosenFile(): FileChoice | undefined {
    return this.fileOption.selected && this.fileOption.isConnected ? this.file : undefined;
  }

  /** The file on show, unless the editor holds it. */
  private get openFile(): FileChoice | undefined {
    return this.fileText === undefined ? this.chosenFile : undefined;
  }

  private forget(): void {
    clearTimeout(this.timer);
    this.reader.cancel();
    this.reading = this.loaded = undefined;
    byId("size").textContent = "";
  }

  private edited(): void {
    saveDraft(this.editor.text);
    this.menu.append(this.draftOption);
    this.draftOption.selected = true;
    this.forget();
    this.timer = window.setTimeout(() => this.load(), TYPING_PAUSE_MILLISECONDS);
  }

  private openFiles(files: File[]): void {
    const choice = chooseFiles(files, this.openFile);
    if (typeof choice === "string") return this.showError(choice);
    this.file = choice;
    this.fileText = undefined;
    this.fileOption.textContent = choice.main.name;
    this.menu.append(this.fileOption);
    this.fileOption.selected = true;
    this.open();
  }

  private async read(): Promise<Loaded | undefined> {
    const { openFile: file, editor, relax } = this;
    byId("size").textContent = "Reading…";
    const reading = await this.reader
      .call<Awaited<ReturnType<Reader[keyof Reader]>>>((reader) =>
        file ? reader.readFile(file, relax.checked) : reader.readModel(editor.text),
      )
      .catch((error) => ({ error: messageOf(error) }));
    if (!reading) return undefined;
    if ("text" in reading) {
      this.fileText = reading.text;
      this.open();
      return this.load();
    }

    byId("size").textContent = "";
    if ("excerpt" in reading) showExcerpt(reading.excerpt);
    if ("error" in reading) return void this.showError(reading.error);
    if ("faults" in reading) return void this.showFaults(reading.faults);
    const { start, constraintLower, warnings = [] } = reading.problem;
    byId("size").textContent = `${counted(start.length, "variable")}, ${counted(constraintLower.length, "constraint")}`;
    this.showFaults([]);
    byId("faults").append(...warnings.map((warning) => html("li", { class: "warning" }, warning)));
    return (this.loaded = reading);
  }

  private showError(message: string): void {
    byId("faults").replaceChildren(html("li", {}, message));
  }

  private showFaults(faults: readonly Fault[]): void {
    this.editor.mark(faults);
    const items = faults.map((fault) => {
      const link = html("button", { class: "link" }, this.editor.locate(fault.from));
      link.addEventListener("click", () => this.editor.select(fault));
      return html("li", {}, link, `: ${fault.message}`);
    });
    byId("faults").replaceChildren(...items);
  }
}
