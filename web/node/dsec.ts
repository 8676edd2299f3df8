#!/usr/bin/env node
// The `dsec` command. The module reads the arguments, and writes the output from its worker.
import { isatty } from "node:tty";
import { setFlagsFromString } from "node:v8";
import { describeDeath } from "../engine/death";
import { nodeEngine } from "./engine";

const STDOUT = 1;
const STDERR = 2;
const UNUSABLE = 2;

const streamOf = (number: number) => (number === STDOUT ? process.stdout : process.stderr);
const columnsOf = (number: number) => (isatty(number) ? streamOf(number).columns || 100 : 0);

// By default V8 soon optimises so much of the module that a short check takes half as long again.
setFlagsFromString("--wasm-tiering-budget=100000000");

const engine = nodeEngine(__dirname, { columns: [0, columnsOf(STDOUT), columnsOf(STDERR)] });
const interrupt = new Int32Array(new SharedArrayBuffer(4));

const worker = engine.spawn((event) => {
  if (event.kind === "output") {
    streamOf(event.stream).write(event.bytes);
  } else if (event.kind === "catchInterrupt") {
    // Only the first: a second Ctrl-C ends the process.
    process.once("SIGINT", () => Atomics.store(interrupt, 0, 1));
  } else if (event.kind === "exit") {
    finish(event.status);
  } else if (event.kind === "death") {
    const code = event.death.cause === "fault" ? "" : "[limit-exceeded]";
    const { reason } = describeDeath(event.death);
    process.stderr.write(`error${code}: the work was not finished: ${reason}\n`);
    finish(UNUSABLE);
  }
});

function finish(status: number): void {
  process.exitCode = status;
  worker.terminate();
}

process.exitCode = UNUSABLE;
worker.post({ kind: "start", module: engine.module, interrupt });
worker.post({ kind: "command", words: process.argv.slice(2) });
