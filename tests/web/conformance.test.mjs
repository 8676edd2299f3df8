// On every case in tests/cases, the module prints byte for byte what the native program prints.
// Starting Node for each command would take minutes, so this calls the module as a worker does.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { build, loadSource, root } from "./tools.mjs";

const { Instance } = loadSource("engine/instance.ts");
const { NodeDisk } = loadSource("node/disk.ts");
const module = new globalThis.WebAssembly.Module(readFileSync(join(build, "wasm/bin/dsec.wasm")));
const folder = process.argv[2] ?? join(root, "tests/cases");
process.chdir(folder);

function inModule(words) {
  const streams = { 1: [], 2: [] };
  const status = new Instance(module, {
    disk: new NodeDisk(),
    environment: [],
    write: (stream, bytes) => streams[stream].push(bytes.slice()),
    columns: () => 0,
    catchInterrupt: () => {},
    wasInterrupted: () => false,
  }).runCommand(words);
  const [stdout, stderr] = [1, 2].map((stream) => Buffer.concat(streams[stream]).toString());
  return { status, stdout, stderr };
}

function native(words) {
  const options = { encoding: "utf8", env: {}, maxBuffer: Infinity };
  const { status, stdout, stderr } = spawnSync(join(build, "bin/dsec"), words, options);
  return { status, stdout, stderr };
}

/** The commands that tests/cases/run-cases gives for a case. */
function commandsOf(text) {
  const flagsOf = (kind) =>
    [...text.matchAll(new RegExp(`^// ${kind}:(.*?)(=>|$)`, "gm"))].map(
      ([, flags]) => flags.match(/\S+/g) ?? [],
    );
  return [
    ["check", ...flagsOf("check").flat()],
    ...flagsOf("effect")
      .slice(0, 1)
      .map(() => ["effects"]),
    ...flagsOf("run").map((flags) => ["run", ...flags]),
    ...flagsOf("verify").map((property) => ["verify", "--property", ...property]),
  ];
}

test("every case gives the native answers", (context) => {
  const cases = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".dsec"));
  const commands = cases.flatMap((name) =>
    commandsOf(readFileSync(name, "utf8")).map(([command, ...flags]) => [
      command,
      name,
      "--format",
      "json",
      ...flags,
    ]),
  );
  assert.ok(commands.length > 0);
  for (const words of commands) {
    assert.deepEqual({ words, ...inModule(words) }, { words, ...native(words) });
  }
  context.diagnostic(`${commands.length} commands on ${cases.length} cases`);
});
