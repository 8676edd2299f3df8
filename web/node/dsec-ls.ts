#!/usr/bin/env node
// The `dsec-ls` command: the flags and the life of server/main.cpp, around a `WasmServer`.
import { mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable, Writable } from "node:stream";
import { parseArgs } from "node:util";
import { codeOf } from "../engine/disk";
import { WasmServer } from "../engine/server";
import { nodeEngine } from "./engine";
import { framed, framer } from "./framing";

declare const DSEC_VERSION: string;

const HELP = `The language server for dsec. An editor starts it.
Usage: dsec-ls [OPTIONS]

Options:
  -h,--help              Show this help
  -V,--version           Show the version
  --stdio                Talk over stdin and stdout (the default)
  --socket,--port PORT   Connect to a client on this machine's PORT
  --pipe PATH            Connect to a client on the Unix socket or named pipe PATH
  --clientProcessId PID  End when process PID ends
  --log FILE             Add each message's method and time, and errors, to FILE`;

function fail(error: unknown): never {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(2);
}

function readFlags() {
  const text = { type: "string" } as const;
  const options = {
    help: { type: "boolean", short: "h" },
    version: { type: "boolean", short: "V" },
    stdio: { type: "boolean" },
    socket: text,
    port: text,
    pipe: text,
    clientProcessId: text,
    log: text,
  } as const;
  try {
    return parseArgs({ options }).values;
  } catch (error) {
    return fail(`${(error as Error).message}; see \`dsec-ls --help\``);
  }
}

function openLog(path: string): (line: string) => void {
  const file = openSync(path, "a");
  return (line) => writeSync(file, `${process.uptime().toFixed(3).padStart(9)} ${line}\n`);
}

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

function serve(input: Readable, output: Writable, flags: ReturnType<typeof readFlags>): void {
  const reportFolder = mkdtempSync(join(tmpdir(), "dsec-"));
  process.on("exit", () => {
    rmSync(reportFolder, { recursive: true, force: true });
  });
  const server = new WasmServer({
    engine: nodeEngine(__dirname, { reportFolder }),
    toClient: (body) => output.write(framed(body)),
    onExit: (status) => output.write("", () => process.exit(status)),
    log: flags.log === undefined ? undefined : openLog(flags.log),
  });
  const end = () => process.exit(1);
  input.on("data", framer(server.receive.bind(server)));
  // The messages that came before are still answered.
  input.on("end", () => {
    server.receive(JSON.stringify({ jsonrpc: "2.0", method: "exit" }));
  });
  input.on("error", end);
  output.on("error", end);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, end);
  setInterval(() => {
    const clients = [Number(flags.clientProcessId), server.clientProcessId ?? 0];
    if (clients.some((client) => client > 0 && !isRunning(client))) end();
  }, 500);
}

function main(): void {
  const flags = readFlags();
  const port = flags.socket ?? flags.port;
  if (flags.help) {
    console.log(HELP);
  } else if (flags.version) {
    console.log(`dsec-ls ${DSEC_VERSION}`);
  } else if (port === undefined && flags.pipe === undefined) {
    serve(process.stdin, process.stdout, flags);
  } else {
    const address = flags.pipe ? { path: flags.pipe } : { host: "localhost", port: Number(port) };
    const socket = connect({ ...address, allowHalfOpen: true, noDelay: true });
    socket.once("error", fail).once("connect", () => {
      serve(socket.off("error", fail), socket, flags);
    });
  }
}

process.on("uncaughtException", fail);
main();
