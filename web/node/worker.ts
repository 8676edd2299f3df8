import { readSync, writeSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { codeOf } from "../engine/disk";
import type { FromWorker } from "../engine/messages";
import { engineWorker } from "../engine/worker";
import { NodeDisk } from "./disk";
import type { Surroundings } from "./engine";

const { columns = [], reportFolder } = workerData as Surroundings;
/** What a shell reports for a program that SIGPIPE ended. */
const BROKEN_PIPE_STATUS = 141;

function post(message: FromWorker): void {
  parentPort?.postMessage(message);
}

function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Repeats a read or write until it goes through, in case the stream is non-blocking. */
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      // That is how Windows reports the end of a pipe.
      if (codeOf(error) === "EOF") return 0;
      if (codeOf(error) !== "EAGAIN") throw error;
      sleep(1);
    }
  }
}

function write(stream: number, bytes: Uint8Array): void {
  // A Windows console takes UTF-8 only through the main thread's streams.
  if (process.platform === "win32" && columns[stream]) {
    post({ kind: "output", stream, bytes: bytes.slice() });
    return;
  }
  try {
    for (let done = 0; done < bytes.length;) done += blocking(() => writeSync(stream, bytes, done));
  } catch (error) {
    if (codeOf(error) !== "EPIPE") throw error;
    post({ kind: "exit", status: BROKEN_PIPE_STATUS });
    sleep(Infinity);
  }
}

function readInput(atMost: number): Uint8Array {
  const bytes = Buffer.allocUnsafe(atMost);
  let used = 0;
  while (used < atMost) {
    const count = blocking(() => readSync(0, bytes, used, atMost - used, null));
    if (count === 0) break;
    used += count;
  }
  return bytes.subarray(0, used);
}

const environment = Object.entries(process.env).map(([name, value]) => `${name}=${value ?? ""}`);
const host = {
  disk: new NodeDisk(reportFolder),
  environment,
  write,
  readInput,
  columns: (stream: number) => columns[stream] ?? 0,
};
parentPort?.on("message", engineWorker({ post, soon: setImmediate, host }));
