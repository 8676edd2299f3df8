// The fixed parts of index.html.
import { element } from "../views/dom";
import type { Child } from "../views/dom";

export function part(id: string): HTMLElement;
export function part<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind;
export function part(id: string, kind = HTMLElement): HTMLElement {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`index.html lacks #${id}`);
  return found;
}

export function button(className: string, action: () => void, ...children: Child[]): HTMLElement {
  const node = element("button", className, ...children);
  node.addEventListener("click", action);
  return node;
}

/** An error of the language server is a plain object with a message. */
export function messageOf(error: unknown): string {
  return (error as { message?: string } | null)?.message ?? String(error);
}

/** Shows a line under the header, until it is dismissed or replaced. */
export function announce(...children: Child[]): void {
  const close = button("tool", dismissBanner, "Dismiss");
  part("banner").replaceChildren(...children.filter((child) => child !== null), close);
}

export function dismissBanner(): void {
  part("banner").replaceChildren();
}

export function markSelected(tab: Element, selected: boolean): void {
  tab.setAttribute("aria-selected", String(selected));
  tab.setAttribute("tabindex", selected ? "0" : "-1");
}

/** A row of tabs is one stop for the Tab key, and the arrow keys move within it. */
export function enableArrowKeys(tabs: HTMLElement): void {
  tabs.addEventListener("keydown", ({ key, target }) => {
    const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
    if (step === 0) return;
    const index = [...tabs.children].indexOf(target as Element) + step + tabs.children.length;
    const next = () => tabs.children[index % tabs.children.length] as HTMLElement;
    next().click();
    next().focus(); // The click may have drawn the tabs again.
  });
}

export type Pane = "problems" | "output" | "witness" | "network";

export function showPane(pane: Pane): void {
  for (const tab of part("panes").children) {
    const id = tab.getAttribute("aria-controls") ?? "";
    markSelected(tab, id === pane);
    part(id).hidden = id !== pane;
  }
}
