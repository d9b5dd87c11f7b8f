// The methods' names, and their refusals.
import type { MethodName } from "../../src/index.js";
import { messageOf } from "./ui/format.js";

/** Filled in by vite.config.ts. */
declare const METHOD_SUMMARIES: Record<MethodName, string>;

export const METHODS = Object.entries(METHOD_SUMMARIES).map(([name, summary]) => ({
  name: name as MethodName,
  summary,
}));

/** If the error says that the method does not take the problem, its reason and its advice. */
export function refusalIn(error: unknown): { text: string; reason: string } | undefined {
  if ((error as { field?: string }).field !== "options.method") return undefined;
  const text = messageOf(error).replace(/^options\.method: /, "");
  return { text, reason: /this problem: (.*?)(\. Try |$)/.exec(text)?.[1] ?? text };
}
