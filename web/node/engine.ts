import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Engine, FromWorker } from "../engine/messages";

/** What a worker learns of its process. */
export interface Surroundings {
  /** The widths of stdin, stdout and stderr: 0 for one that is no terminal. */
  columns?: number[];
  reportFolder?: string;
}

/** Enough for the deepest nesting that the language permits. Only a worker can be given so much. */
const STACK_MB = 240;

/** `folder` holds dsec.wasm and node-worker.js. */
export function nodeEngine(folder: string, surroundings: Surroundings = {}): Engine {
  let module: WebAssembly.Module | undefined;
  return {
    // Compiled on first use, while the first worker is starting.
    get module() {
      return (module ??= new WebAssembly.Module(readFileSync(join(folder, "dsec.wasm"))));
    },
    sharesMemory: true,
    spawn(receive) {
      const worker = new Worker(join(folder, "node-worker.js"), {
        workerData: surroundings,
        resourceLimits: { stackSizeMb: STACK_MB },
        // Otherwise Node would open the process's own streams, and make them non-blocking.
        stdout: true,
        stderr: true,
      });
      let wanted = true;
      const pass = (message: FromWorker) => {
        if (wanted) receive(message);
      };
      worker.on("message", pass);
      worker.on("error", (error) => {
        pass({ kind: "death", death: { cause: "fault", detail: String(error) } });
      });
      return {
        post: (message) => {
          worker.postMessage(message);
        },
        terminate: () => {
          wanted = false;
          void worker.terminate();
        },
      };
    },
  };
}
