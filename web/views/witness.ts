// The verdict on each property or diagnostic, and for a leak the runs that show it, side by side.
import type { Result, Step, Verification, Witness } from "./protocol";
import { code, element, line, link, prose } from "./dom";

const SAFE = { style: "holds", sign: "✓" };
const LEAKS = { style: "violated", sign: "✕" };
const UNKNOWN = { style: "unknown", sign: "?" };
const VERDICTS = {
  holds: SAFE,
  refuted: SAFE,
  violated: LEAKS,
  confirmed: LEAKS,
  unknown: UNKNOWN,
};

function drawStep(step: Step, alone: boolean): HTMLElement {
  const marks = {
    parts: "The runs part here",
    unmatched: alone ? "The domain does not allow this" : "No match in the other run",
  };
  const file = step.file.slice(step.file.lastIndexOf("/") + 1);
  return link(
    { kind: "revealStep", step },
    `card step ${step.mark ?? ""}`,
    step.mark && line("outcome", marks[step.mark]),
    line("", ...prose(step.action)),
    line("source", step.source),
    line("muted", `${step.thread} at ${step.domain} · ${file}:${step.line}`),
  );
}

function drawRuns({ runs }: Witness): HTMLElement {
  const rows = [...new Set(runs.flatMap(({ steps }) => steps.map((step) => step.row)))];
  const cell = (steps: Step[], row: number) =>
    element(
      "td",
      "",
      ...steps.filter((step) => step.row === row).map((step) => drawStep(step, runs.length === 1)),
    );
  return element(
    "table",
    "runs",
    element("tr", "", ...runs.map(({ title }) => element("th", "", ...prose(title)))),
    ...rows
      .sort((a, b) => a - b)
      .map((row) => element("tr", "", ...runs.map(({ steps }) => cell(steps, row)))),
  );
}

function drawResult({ property, subject, verdict, witness, notes }: Result): HTMLElement {
  const { style, sign } = VERDICTS[verdict];
  const title = subject?.title ?? property.charAt(0).toUpperCase() + property.slice(1);
  return element(
    "section",
    "",
    element("h2", style, ...prose(title), " ", element("span", "outcome", `${sign} ${verdict}`)),
    witness?.observer ? element("p", "muted", "Observer: ", code(witness.observer)) : null,
    witness && element("p", "", ...prose(witness.summary)),
    witness && drawRuns(witness),
    ...notes.map((note) => element("p", "muted", ...prose(note))),
  );
}

export function drawVerification(verification: Verification, outdated: boolean): HTMLElement {
  const { refusal, results } = verification;
  return element(
    "div",
    "",
    outdated ? element("p", "notice", "The source has changed since. Verify it again.") : null,
    refusal ? element("p", "notice", ...prose(refusal)) : null,
    ...results.map(drawResult),
  );
}
