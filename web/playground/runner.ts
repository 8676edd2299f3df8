// The Run pane: a command line for `dsec`, and what it printed.
import { code, element } from "../views/dom";
import { Command, wordsOf } from "./command";
import { part, showPane } from "./page";
import type { Session } from "./session";
import { drawTrace, MAX_TRACE_LENGTH } from "./trace";

const MAX_OUTPUT_LENGTH = 200_000;

export class Runner {
  private readonly input = part("words", HTMLInputElement);
  private running: Command[] = [];
  /** Of the text that the pane speaks of. */
  private revision: number | undefined;

  constructor(
    private readonly session: Session,
    private readonly busyChanged: () => void,
  ) {
    this.input.value = `run ${session.program.name} --trace`;
    const advice = [
      "Press Run, or give it flags: ",
      code("--set VAR=VALUE"),
      ", ",
      code("--seed N"),
      ", ",
      code("--help"),
      ".",
    ];
    part("outcome").replaceChildren(element("p", "muted", ...advice));
  }

  get isBusy(): boolean {
    return this.running.length > 0;
  }

  /** Runs the file in view, with the flags that the user gave it last time. */
  runProgram(hasErrors: boolean): void {
    const start = `run ${this.session.program.name}`;
    const given = `${this.input.value} `.startsWith(`${start} `)
      ? this.input.value
      : `${start} --trace`;
    void this.execute(given.replace(" --unchecked", "") + (hasErrors ? " --unchecked" : ""));
  }

  async execute(text = this.input.value): Promise<void> {
    this.stop();
    this.input.value = text;
    const { engine, project, revision } = this.session;
    const words = wordsOf(text);
    const plain = words.filter((word) => word !== "--trace");
    const result = new Command(engine, project, plain, MAX_OUTPUT_LENGTH);
    // A seed gives one schedule. So a second run can give the trace, and end when it is long enough.
    const trace =
      plain.length < words.length
        ? new Command(engine, project, [...words, "--format", "json"], MAX_TRACE_LENGTH)
        : undefined;
    const running = (this.running = trace ? [result, trace] : [result]);
    this.revision = undefined;
    this.busyChanged();
    showPane("output");
    part("outcome").replaceChildren(element("p", "muted busy", "Running…"));

    const [failure, traceFailure] = await Promise.all([result.ended, trace?.ended]);
    if (this.running !== running) return;
    this.running = [];
    this.revision = revision;
    this.busyChanged();
    const notice = failure ?? (words.includes("--unchecked") ? "Run in spite of any leaks." : "");
    part("outcome").replaceChildren(
      ...(notice ? [element("p", "notice", notice)] : []),
      ...(result.output ? [element("pre", "", result.output)] : []),
      ...drawTrace(trace?.output ?? "", traceFailure === undefined),
    );
    this.noteEdit();
  }

  noteEdit(): void {
    if (this.revision === undefined || this.revision === this.session.revision) return;
    this.revision = undefined;
    part("outcome").prepend(element("p", "notice", "The source has changed since. Run it again."));
  }

  stop(): void {
    for (const command of this.running) command.stop("Stopped.");
  }

  dispose(): void {
    this.stop();
    this.running = [];
  }
}
