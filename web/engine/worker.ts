// The inside of a worker: it runs one command, or is the loop of one server session.
import { Instance, InstanceDied } from "./instance";
import type { Host } from "./instance";
import { MemoryDisk } from "./memory-disk";
import { FRAME } from "./messages";
import type { Death, FromWorker, Start, ToWorker } from "./messages";

/** What differs between Node and a browser. */
export interface Platform {
  post(message: FromWorker): void;
  /** Calls `task` once the messages that have arrived were received. */
  soon(task: () => void): void;
  /** By default there is a disk in memory and no input, and output is posted. */
  host: Partial<Host>;
}

/** How long the server works before it looks for new messages. */
const SLICE_MS = 4;

/** Returns the function that takes the owner's messages. */
export function engineWorker(platform: Platform): (message: ToWorker) => void {
  let work: Work | undefined;
  return (message) => {
    if (message.kind === "start") work = new Work(platform, message);
    else work?.take(message);
  };
}

class Work {
  private readonly memoryDisk = new MemoryDisk((path, bytes) => {
    this.platform.post({ kind: "report", path, bytes });
  });
  private readonly host: Host;
  private server: Instance | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private awake = false;
  private ended = false;

  constructor(
    private readonly platform: Platform,
    private readonly start: Start,
  ) {
    const post = platform.post.bind(platform);
    const { files, interrupt, logs } = start;
    this.memoryDisk.apply(files ?? []);
    this.host = {
      environment: [],
      write: (stream, bytes) => {
        post({ kind: "output", stream, bytes: bytes.slice() });
      },
      readInput: () => new Uint8Array(),
      columns: () => 0,
      catchInterrupt: () => {
        post({ kind: "catchInterrupt" });
      },
      wasInterrupted: () => interrupt !== undefined && Atomics.load(interrupt, 0) !== 0,
      send: (body) => {
        post({ kind: "message", body });
      },
      ...platform.host,
      disk: (files ? undefined : platform.host.disk) ?? this.memoryDisk,
    };
    if (logs) {
      this.host.log = (line) => {
        post({ kind: "log", line });
      };
    }
  }

  take(message: Exclude<ToWorker, Start>): void {
    this.untilEnded(() => {
      switch (message.kind) {
        case "files":
          this.memoryDisk.apply(message.changes);
          break;
        case "command":
          this.end({ kind: "exit", status: this.runCommand(message.words) });
          break;
        case "message":
          this.server ??= new Instance(this.start.module, this.host);
          this.server.receive(message.body, message.frame ?? FRAME.complete);
          this.wake();
          break;
      }
    });
  }

  private runCommand(words: string[]): number {
    try {
      return new Instance(this.start.module, this.host).runCommand(words);
    } catch (error) {
      if (!(error instanceof InstanceDied) || error.death.cause === "fault") throw error;
      const status = new Instance(this.start.module, this.host, error.death.cause).runCommand(
        words,
      );
      // A command that read no source has not reported the limit.
      if (status === 0) throw error;
      return status;
    }
  }

  private wake(): void {
    if (this.awake) return;
    this.awake = true;
    clearTimeout(this.timer);
    this.platform.soon(() => {
      this.awake = false;
      this.untilEnded(() => {
        if (this.server) this.serve(this.server);
      });
    });
  }

  private serve(server: Instance): void {
    const deadline = performance.now() + SLICE_MS;
    let working = true;
    while (working && performance.now() < deadline) working = server.step();
    const status = server.exitStatus();
    const wait = server.millisecondsToTimer();
    if (status !== undefined) this.end({ kind: "exit", status });
    else if (working) this.wake();
    else if (wait !== undefined) this.timer = setTimeout(this.wake.bind(this), Math.ceil(wait));
  }

  private untilEnded(action: () => void): void {
    if (this.ended) return;
    try {
      action();
    } catch (error) {
      this.end({ kind: "death", death: deathOf(error) });
    }
  }

  private end(message: FromWorker): void {
    this.ended = true;
    this.platform.post(message);
  }
}

function deathOf(error: unknown): Death {
  if (error instanceof InstanceDied) return error.death;
  // The engine could not give a new instance its first memory.
  if (error instanceof RangeError) return { cause: "memory" };
  return { cause: "fault", detail: String(error) };
}
