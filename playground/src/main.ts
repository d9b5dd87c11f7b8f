// Joins the problem pane to the three views.
import { KernelsView } from "./kernels/view.js";
import { ProblemPane } from "./problem/pane.js";
import { RaceView } from "./race/view.js";
import { SolveView } from "./solve/view.js";
import { byId } from "./ui/dom.js";
import { connectTabs } from "./ui/tabs.js";

const pane = new ProblemPane(() => {
  views.solve.reset();
  views.race.reset();
  if (shown === "kernels") tabs.show("solve");
  if (shown === "solve") void views.solve.runner.run();
});
const views = { solve: new SolveView(pane), race: new RaceView(pane), kernels: new KernelsView() };
let shown: keyof typeof views = "solve";

const tabs = connectTabs(byId("views"), (panel) => {
  // Work in one view would spoil the timings of another.
  if (panel !== shown) views[shown].runner.stop();
  shown = panel as keyof typeof views;
  byId("problem").hidden = shown === "kernels";
  if (shown === "kernels") views.kernels.show();
});

window.addEventListener("keydown", ({ key, ctrlKey, metaKey, defaultPrevented }) => {
  if (key === "Enter" && (ctrlKey || metaKey)) void views[shown].runner.run();
  else if (key === "Escape" && !defaultPrevented) views[shown].runner.stop();
});

pane.open();
