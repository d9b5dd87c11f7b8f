import { byId } from "./dom.js";

/** Makes a tab list work by pointer and arrow keys. `onShow` is given the id of the panel, at first too. */
export function connectTabs(list: HTMLElement, onShow: (panel: string) => void): { show(panel: string): void } {
  const tabs = [...list.querySelectorAll("button")];
  const panelOf = (tab: HTMLElement) => tab.getAttribute("aria-controls") ?? "";

  function show(chosen: HTMLElement): void {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(panelOf(tab)).hidden = tab !== chosen;
    }
    onShow(panelOf(chosen));
  }

  tabs.forEach((tab, k) => {
    tab.addEventListener("click", () => show(tab));
    tab.addEventListener("keydown", ({ key }) => {
      const place = { ArrowLeft: k - 1, ArrowRight: (k + 1) % tabs.length, Home: 0, End: -1 }[key];
      const next = place === undefined ? undefined : tabs.at(place);
      next?.focus();
      next?.click();
    });
  });
  show(tabs[0]);
  return { show: (panel) => tabs.find((tab) => panelOf(tab) === panel)?.click() };
}
