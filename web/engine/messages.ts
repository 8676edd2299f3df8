// What passes between a worker, which holds one instance of the module, and its owner.
import type { FileChange } from "./memory-disk";

/** Why an instance died. Nothing in it can be trusted afterwards. */
export type Death = { cause: "stack" | "memory" } | { cause: "fault"; detail: string };

/** `Frame::Status` of server/protocol/framing.h. */
export const FRAME = { complete: 0, malformed: 1, tooLarge: 2 };

export interface Start {
  kind: "start";
  module: WebAssembly.Module;
  /** The contents of a disk in memory. Without them, Node uses the real disk. */
  files?: FileChange[];
  /** Shared memory, where there is any: the owner stores 1 to stop a run or a search early. */
  interrupt?: Int32Array;
  logs?: boolean;
}

export type ToWorker =
  | Start
  | { kind: "files"; changes: FileChange[] }
  | { kind: "message"; body: string | Uint8Array; frame?: number }
  | { kind: "command"; words: string[] };

export type FromWorker =
  | { kind: "message"; body: string }
  | { kind: "log"; line: string }
  | { kind: "output"; stream: number; bytes: Uint8Array }
  | { kind: "report"; path: string; bytes: Uint8Array }
  | { kind: "catchInterrupt" }
  | { kind: "exit"; status: number }
  | { kind: "death"; death: Death };

export interface EngineWorker {
  post(message: ToWorker): void;
  /** Nothing more is received from it. */
  terminate(): void;
}

/** Starts workers, in Node or in a browser. */
export interface Engine {
  module: WebAssembly.Module;
  /** A browser shares memory with workers only if the page's server sends special headers. */
  sharesMemory: boolean;
  spawn(receive: (message: FromWorker) => void): EngineWorker;
}
