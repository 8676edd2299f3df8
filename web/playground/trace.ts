// The trace of a run, as a table whose rows lead to the source.
import { code, element, link } from "../views/dom";

/** An element of `trace`, in the JSON of `dsec run --trace`. */
interface TraceEvent {
  step: number;
  kind: string;
  thread: string;
  domain: string;
  policy: string;
  subject: string;
  outcome: string;
  file: string;
  line: number;
}

const MAX_EVENTS = 300;
/** Enough for that many events. */
export const MAX_TRACE_LENGTH = 100_000;

/** The command prints an event a line as it goes, so its JSON need not be whole. */
function eventsIn(output: string): TraceEvent[] {
  const lines = output.split("\n").slice(1, -1);
  const last = lines.findIndex((text) => !text.startsWith("{"));
  return lines
    .slice(0, last < 0 ? undefined : last)
    .map((text) => JSON.parse(text.replace(/,$/, "")) as TraceEvent);
}

const JOINERS: Record<string, string> = { read: " = ", write: " := ", spawn: " at " };

function drawEvent(event: TraceEvent): HTMLElement {
  const { step, kind, thread, domain, policy, subject, outcome, file, line } = event;
  const detail = subject + (subject && outcome ? (JOINERS[kind] ?? ": ") : "") + outcome;
  const place = link(
    { kind: "revealStep", step: { file, line, column: 1 } },
    "where",
    String(line),
  );
  place.title = `Go to ${file}:${line}`;
  return element(
    "tr",
    "",
    element("td", "muted", String(step)),
    element("td", "", thread, element("span", "muted", ` at ${domain}`)),
    element(
      "td",
      "",
      `${kind} `,
      code(detail),
      policy === "{}" ? null : element("em", "muted", ` under ${policy}`),
    ),
    element("td", "", place),
  );
}

export function drawTrace(output: string, isWhole: boolean): HTMLElement[] {
  const events = output.startsWith('{"trace"') ? eventsIn(output) : [];
  if (events.length === 0) return [];
  const shown = events.slice(0, MAX_EVENTS);
  const heads = ["Step", "Thread", "Event", "Line"].map((title) => element("th", "", title));
  return [
    element(
      "h2",
      "",
      isWhole && shown.length === events.length
        ? "Trace"
        : `Trace: the first ${shown.length} events`,
    ),
    element("table", "trace", element("tr", "", ...heads), ...shown.map(drawEvent)),
  ];
}
