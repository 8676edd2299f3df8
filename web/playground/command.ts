// One `dsec` command, in a worker of its own, which can be ended at any moment.
import { describeDeath } from "../engine/death";
import type { Engine } from "../engine/messages";
import { diskOf } from "./project";
import type { Project } from "./project";

/** Splits as a shell does, at spaces outside quotes. */
export function wordsOf(text: string): string[] {
  const words = text.match(/("[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

export class Command {
  /** Of stdout and stderr together. */
  output = "";
  /** Resolves to why the command did not finish, or to nothing if it did. */
  readonly ended: Promise<string | undefined>;
  stop: (reason: string) => void = () => undefined;

  /** It is stopped once it has printed `maxLength` characters. */
  constructor(engine: Engine, project: Project, words: string[], maxLength: number) {
    const decoder = new TextDecoder();
    this.ended = new Promise((resolve) => {
      const end = (reason?: string) => {
        worker.terminate();
        resolve(reason);
      };
      const worker = engine.spawn((event) => {
        if (event.kind === "output") {
          this.output += decoder.decode(event.bytes, { stream: true });
          if (this.output.length > maxLength) end("Stopped, since the output is too long to show.");
        } else if (event.kind === "exit") {
          end();
        } else if (event.kind === "death") {
          const code = event.death.cause === "fault" ? "" : "limit-exceeded: ";
          end(code + describeDeath(event.death).reason);
        }
      });
      this.stop = end;
      worker.post({ kind: "start", module: engine.module, files: diskOf(project) });
      worker.post({ kind: "command", words });
    });
  }
}
