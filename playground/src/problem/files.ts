// Takes files by drop or from the picker, and shows lines of them.
import { byId, html } from "../ui/dom.js";
import type { Excerpt, FileChoice } from "./loaded.js";

/** Sorts files into a problem and its name files. Name files alone join the problem that is open. */
export function chooseFiles(files: readonly File[], open?: FileChoice): FileChoice | string {
  const ending = (pattern: RegExp) => files.find(({ name }) => pattern.test(name));
  const [col, row] = [ending(/\.col(\.gz)?$/i), ending(/\.row(\.gz)?$/i)];
  const problems = files.filter((file) => file !== col && file !== row);
  if (problems.length > 1) return "Open one problem at a time, with at most one .col and one .row file.";
  if (problems.length === 1) return { main: problems[0], col, row };
  if (open) return { main: open.main, col: col ?? open.col, row: row ?? open.row };
  return "A .col or .row file only holds names. Open it together with its .nl file.";
}

export function listenForFiles(onFiles: (files: File[]) => void): void {
  const picker = byId<HTMLInputElement>("files");
  const veil = byId("drop");
  const take = (files?: FileList | null) => files?.length && onFiles([...files]);
  byId("open").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    take(picker.files);
    picker.value = "";
  });

  // Capturing keeps the editor from pasting the file.
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    const listener = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      veil.hidden = type !== "dragover";
      if (type === "drop") take(event.dataTransfer.files);
    };
    window.addEventListener(type, listener, { capture: true });
  }
}

export function showExcerpt({ first, lines, marked }: Excerpt = { first: 1, lines: [] }): void {
  const shown = lines.map((text, k) =>
    html("div", first + k === marked ? { class: "marked" } : {}, html("span", {}, String(first + k)), text),
  );
  byId("excerpt").replaceChildren(...shown);
}
