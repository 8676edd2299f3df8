// The network and witness views, which the playground and the VS Code extension both show.
import { element } from "./dom";
import { drawNetwork } from "./network";
import type { Network, Verification } from "./protocol";
import { drawVerification } from "./witness";

export type Content =
  | { kind: "network"; network: Network }
  | { kind: "witness"; verification: Verification; outdated: boolean }
  | { kind: "notice"; text: string };

export function draw(content: Content): HTMLElement {
  switch (content.kind) {
    case "network":
      return drawNetwork(content.network);
    case "witness":
      return drawVerification(content.verification, content.outdated);
    case "notice":
      return element("p", "notice", content.text);
  }
}
