// What passes between the extension and its webviews.
import type { Location, Network, Step, Verification } from "./protocol";

export type Content =
  | { kind: "network"; network: Network }
  | { kind: "witness"; verification: Verification; outdated: boolean }
  | { kind: "notice"; text: string };

export type ViewEvent =
  | { kind: "ready" }
  | { kind: "revealLocation"; location: Location }
  | { kind: "revealStep"; step: Step };
