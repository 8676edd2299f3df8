// dsec-npm.tgz, installed outside the checkout.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { LanguageClient } from "./language-client.mjs";
import {
  ENDLESS,
  HEAD,
  installPackage,
  LEAK,
  nestedLeak,
  scratchFolder,
  writeFiles,
} from "./tools.mjs";

const prefix = installPackage();
const cwd = scratchFolder();
const program = (name) => join(prefix, "bin", name);
const dsec = (words, options) =>
  spawnSync(program("dsec"), words, { cwd, encoding: "utf8", ...options });
const uriOf = (name) => pathToFileURL(join(cwd, name)).href;
const codesOf = (diagnostics) => diagnostics.map(({ code }) => code);
const codesIn = ({ stdout }) => codesOf(JSON.parse(stdout).diagnostics);

const MAIN = `import "../vars.dsec"\n${LEAK}`;
writeFiles(cwd, { "pröject/vars.dsec": HEAD, "pröject/a b/main.dsec": MAIN });

/** A Node whose WebAssembly has 96 MiB, of which the module's stack takes 64. */
const SMALL_MEMORY = [process.execPath, "--wasm-max-mem-pages=1536"];
const LARGE =
  HEAD + Array.from({ length: 100_000 }, (_, n) => `def f${n} x = (x, ${n})\n`).join("");

async function serve(context, command = [], rootUri = null) {
  const [first, ...rest] = [...command, program("dsec-ls"), "--stdio"];
  const server = spawn(first, rest, { cwd, stdio: ["pipe", "pipe", "inherit"] });
  context.after(() => server.kill());
  const client = new LanguageClient(server);
  await client.start(rootUri);
  return client;
}

test("it finds the leak in its own example", () => {
  const { status, stdout } = dsec([
    "check",
    join(prefix, "lib/node_modules/dsec/examples/first-leak.dsec"),
  ]);
  assert.match(stdout, /error\[illegal-flow\]: `diagnosis` leaks into `invoice`/);
  assert.equal(status, 1);
});

test("it searches a folder, follows imports and reads stdin", () => {
  const { diagnostics } = JSON.parse(dsec(["check", "--format", "json", "pröject"]).stdout);
  assert.deepEqual(
    diagnostics.map(({ file }) => file),
    ["pröject/a b/main.dsec"],
  );
  assert.equal(dsec(["check", "-"], { input: HEAD }).status, 0);
  assert.equal(dsec(["check", "-"], { input: HEAD + LEAK }).status, 1);
});

test("a wrong call has status 2", () => {
  const { status, stderr } = dsec(["check", "absent.dsec"]);
  assert.match(stderr, /cannot read absent.dsec/);
  assert.equal(status, 2);
  assert.equal(dsec(["check", "--absent"]).status, 2);
});

test("fmt rewrites a file and keeps its permissions", () => {
  writeFiles(cwd, { "untidy.dsec": "def   one=1\n" });
  chmodSync(join(cwd, "untidy.dsec"), 0o640);
  assert.equal(dsec(["fmt", "untidy.dsec"]).status, 0);
  assert.equal(readFileSync(join(cwd, "untidy.dsec"), "utf8"), "def one = 1\n");
  assert.equal(statSync(join(cwd, "untidy.dsec")).mode & 0o777, 0o640);
});

test("fmt leaves the old text if a write fails part-way", () => {
  const text = Array.from({ length: 200 }, (_, n) => `def   f${n}  ()  =  ${n}\n`).join("");
  writeFiles(cwd, { "big.dsec": text });
  const limited = spawnSync("sh", ["-c", 'ulimit -f 2; "$0" fmt big.dsec', program("dsec")], {
    cwd,
  });
  assert.match(String(limited.stderr), /cannot write big.dsec/);
  assert.equal(readFileSync(join(cwd, "big.dsec"), "utf8"), text);
});

test("a name that is not UTF-8 is reported, and its neighbours are checked", () => {
  writeFiles(cwd, { "odd/leak.dsec": HEAD + LEAK });
  writeFileSync(
    Buffer.concat([Buffer.from(join(cwd, "odd/caf")), Buffer.from("\xE9.dsec", "latin1")]),
    "",
  );
  const { status, stdout, stderr } = dsec(["check", "odd"]);
  assert.equal(status, 2);
  assert.match(stdout, /illegal-flow/);
  assert.match(stderr, /caf.*llegal byte sequence/);
});

test("Ctrl-C ends a run with its state so far", async () => {
  writeFiles(cwd, { "endless.dsec": HEAD + ENDLESS });
  const run = spawn(program("dsec"), ["run", "endless.dsec", "--trace"], { cwd });
  let tail = "";
  run.stdout.on("data", (bytes) => (tail = (tail + bytes).slice(-1000)));
  // By then the main thread has had the time to catch the signal.
  while (!/^ *\d{6,} /m.test(tail)) await once(run.stdout, "data");
  run.kill("SIGINT");
  assert.deepEqual(await once(run, "close"), [1, null]);
  assert.match(tail, /^store\n/m);
});

test("the deepest nesting that the language permits is checked", () => {
  const check = (depth) => dsec(["check", "--format", "json", "-"], { input: nestedLeak(depth) });
  assert.deepEqual(codesIn(check(4900)), ["illegal-flow"]);
  assert.deepEqual(codesIn(check(6000)), ["limit-exceeded"]);
});

test("past the engine's memory, check says limit-exceeded", () => {
  writeFiles(cwd, { "large.dsec": LARGE });
  const [node, flag] = SMALL_MEMORY;
  const words = [flag, program("dsec"), "check", "--format", "json", "large.dsec"];
  const result = spawnSync(node, words, { cwd, encoding: "utf8" });
  assert.deepEqual(codesIn(result), ["limit-exceeded"]);
  assert.match(result.stdout, /more memory/);
  assert.equal(result.status, 1);
});

test("so does the server, which checks again after the next edit", async (context) => {
  const client = await serve(context, SMALL_MEMORY);
  assert.deepEqual(codesOf(await client.check("untitled:a", 1, LARGE)), ["limit-exceeded"]);
  assert.deepEqual(codesOf(await client.check("untitled:a", 2, HEAD + LEAK)), ["illegal-flow"]);
  assert.equal(await client.stop(), 0);
});

test("the server checks closed files, and leads to them", async (context) => {
  const client = await serve(context, [], uriOf("pröject"));
  const uri = uriOf("pröject/a b/main.dsec");
  await client.take(({ params }) => params?.uri === uri && params.diagnostics.length === 1);
  assert.deepEqual(codesOf(await client.check(uri, 1, MAIN)), ["illegal-flow"]);
  const position = { line: 1, character: LEAK.indexOf("board") };
  const { result } = await client.request("textDocument/definition", {
    textDocument: { uri },
    position,
  });
  assert.equal([result].flat()[0].uri, uriOf("pröject/vars.dsec"));
  assert.equal(await client.stop(), 0);
});

test("the server checks edits during a run, which can be cancelled", async (context) => {
  const client = await serve(context);
  const uri = "untitled:a";
  await client.check(uri, 1, HEAD + ENDLESS);
  const run = client.request(
    "workspace/executeCommand",
    { command: "dsec.run", arguments: [{ uri }] },
    "run",
  );
  assert.deepEqual(codesOf(await client.check(uri, 2, HEAD + LEAK)), ["illegal-flow"]);
  client.notify("$/cancelRequest", { id: "run" });
  assert.equal((await run).error.code, -32800);
  const { result } = await client.request("workspace/executeCommand", {
    command: "dsec.verify",
    arguments: [{ uri }],
  });
  assert.equal(result.results[0].verdict, "violated");
});
