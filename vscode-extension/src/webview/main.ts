import type { Content, ViewEvent } from "../view-messages";
import { editor, element } from "./dom";
import { drawNetwork } from "./network";
import { drawVerification } from "./witness";

function draw(content: Content): HTMLElement {
  switch (content.kind) {
    case "network":
      return drawNetwork(content.network);
    case "witness":
      return drawVerification(content.verification, content.outdated);
    case "notice":
      return element("p", "notice", content.text);
  }
}

window.addEventListener("message", ({ data }: MessageEvent<Content>) => {
  document.body.replaceChildren(draw(data));
});
editor.postMessage({ kind: "ready" } satisfies ViewEvent);
