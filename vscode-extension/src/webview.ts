// The script inside a panel.
import { draw } from "../../web/views/content";
import type { Content } from "../../web/views/content";
import { onReveal } from "../../web/views/dom";
import type { Reveal } from "../../web/views/dom";

export type ViewEvent = { kind: "ready" } | Reveal;

const editor = acquireVsCodeApi();
const post = (event: ViewEvent) => {
  editor.postMessage(event);
};

window.addEventListener("message", ({ data }: MessageEvent<Content>) => {
  document.body.replaceChildren(draw(data));
});
onReveal(post);
post({ kind: "ready" });
