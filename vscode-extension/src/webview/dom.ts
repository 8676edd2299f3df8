// Pages are built from nodes and never from markup, so a program's text stays text.
import type { ViewEvent } from "../view-messages";

export const editor = acquireVsCodeApi();

export type Child = Node | string | null;

export function element(tag: string, className: string, ...children: Child[]): HTMLElement {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.filter((child) => child !== null));
  return node;
}

export function code(text: string): HTMLElement {
  return element("code", "", text);
}

export function line(className: string, ...children: Child[]): HTMLElement {
  return element("span", `line ${className}`, ...children);
}

/** A button that leads to a place in the source. */
export function link(event: ViewEvent, className: string, ...children: Child[]): HTMLElement {
  const button = element("button", className, ...children);
  button.title = "Go to the source";
  button.addEventListener("click", () => {
    editor.postMessage(event);
  });
  return button;
}
