// Pages are built from nodes and never from markup, so a program's text stays text.
import type { Location, Step } from "./protocol";

export type Reveal =
  | { kind: "revealLocation"; location: Location }
  | { kind: "revealStep"; step: Pick<Step, "file" | "line" | "column"> };

const REVEAL = "dsec-reveal";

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
export function link(place: Reveal, className: string, ...children: Child[]): HTMLElement {
  const button = element("button", className, ...children);
  button.title = "Go to the source";
  button.addEventListener("click", () => {
    button.dispatchEvent(new CustomEvent(REVEAL, { detail: place, bubbles: true }));
  });
  return button;
}

/** Calls `reveal` whenever a `link` of this page is pressed. */
export function onReveal(reveal: (place: Reveal) => void): void {
  document.addEventListener(REVEAL, (event) => {
    reveal((event as CustomEvent<Reveal>).detail);
  });
}

/** The server's sentences put names between backticks. */
export function prose(text: string): Child[] {
  return text.split("`").map((part, index) => (index % 2 === 1 ? code(part) : part));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
