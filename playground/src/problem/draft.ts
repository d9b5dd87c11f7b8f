// The user's own model, kept between visits. Where storage is forbidden or full, it lasts as long as the page.

const KEY = "karush-playground-model";
let latest: string | undefined;

export function saveDraft(text: string): void {
  latest = text;
  try {
    localStorage.setItem(KEY, text);
  } catch {
    // `latest` has it.
  }
}

export function readDraft(): string | undefined {
  try {
    return latest ?? localStorage.getItem(KEY) ?? undefined;
  } catch {
    return undefined;
  }
}
