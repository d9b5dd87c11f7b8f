// A control model of 10,000 variables in Chromium and in Node, from the same files.
import * as karush from "karush";
import { swingUp } from "../../examples/support/swing-up.js";
import { launchBrowser } from "../../test/browser/support/browser.js";
import { serve } from "../../test/browser/support/server.js";
import type { Figure } from "./figure.js";

const STEPS = 3333;
const ROUNDS = 12;

const PAGE_SCRIPT = `
  import * as karush from "/dist/index.js";
  import { swingUp } from "/examples/support/swing-up.js";
  const { model } = swingUp(karush, ${STEPS});
  globalThis.solveOnce = () => (({ status, seconds }) => ({ status, seconds }))(karush.solve(model));`;

export async function browserSpeed(): Promise<Figure[]> {
  const site = await serve(process.cwd());
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.goto(`${site.url}blank`);
    await page.addScriptTag({ type: "module", content: PAGE_SCRIPT });
    await page.waitForFunction("globalThis.solveOnce");
    const { model } = swingUp(karush, STEPS);
    const times = { Chromium: [] as number[], Node: [] as number[] };
    const note = (list: number[], { status, seconds }: { status: string; seconds: number }) => {
      if (status !== "optimal") throw new Error(`the solve ended ${status}`);
      list.push(1000 * seconds);
    };
    for (let round = 0; round < ROUNDS; round++) {
      note(times.Node, karush.solve(model));
      note(times.Chromium, await page.evaluate("solveOnce()"));
    }
    for (const [name, list] of Object.entries(times)) {
      console.log(
        `10,002 variables in ${name}: ${list[0].toFixed(0)} ms at first, ${Math.min(...list).toFixed(0)} ms at best`,
      );
    }
    const value = Math.min(...times.Chromium) / Math.min(...times.Node);
    return [{ name: "10,000 variables, time in Chromium over Node", value, atMost: 1.3 }];
  } finally {
    await browser.close();
    await site.close();
  }
}
