// A step of the tutorial, beside the editor. Its listings and commands are buttons.
import { element } from "../views/dom";
import { catalogue } from "./catalogue";
import type { Entry } from "./catalogue";
import { button, part } from "./page";
import type { Project } from "./project";

export interface GuideActions {
  useListing(listing: Project): void;
  execute(command: string): void;
  open(id: string): void;
}

export function showGuide(entry: Entry | undefined, actions: GuideActions): void {
  const article = part("guide");
  article.hidden = !entry?.guide;
  if (!entry?.guide) return;
  const { html, listings } = entry.guide;
  // Made from the manual by the build. Nothing from a link or from storage comes here.
  article.innerHTML = html;
  article.scrollTop = 0;
  article.onclick = ({ target }) => {
    const { listing, command } = (target as Element).closest("button")?.dataset ?? {};
    const project = listings[Number(listing)];
    if (project) actions.useListing(project);
    if (command) actions.execute(command);
  };

  const steps = catalogue.filter(({ guide }) => guide);
  const turn = (step: Entry | undefined, style: string, label: string) =>
    step
      ? button(
          style,
          () => {
            actions.open(step.id);
          },
          label,
        )
      : element("span", "");
  const index = steps.indexOf(entry);
  article.append(
    element(
      "nav",
      "",
      turn(steps[index - 1], "button", "← Back"),
      turn(steps[index + 1], "button primary", "Next →"),
    ),
  );
}
