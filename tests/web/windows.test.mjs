// The npm package on Windows' own Node, under Wine. The status is 77 where there is no Wine.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { LanguageClient } from "./language-client.mjs";
import { build, HEAD, LEAK, loadSource, scratchFolder, writeFiles } from "./tools.mjs";

const node = process.env.DSEC_WINDOWS_NODE;
if (!node) {
  console.log("SKIPPED: Windows, since Wine runs its Node only on Linux on x86-64");
  process.exit(77);
}

const prefix = scratchFolder();
const drive = join(prefix, "drive_c");
const cwd = join(drive, "My work");
const env = {
  ...process.env,
  WINEPREFIX: prefix,
  WINEDEBUG: "-all",
  WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
  LC_ALL: "C.UTF-8",
};
const MAIN = `import "../vars.dsec"\r\n${LEAK}`;

// Node for Windows cannot stream from a Linux pipe. So, as an editor would, this starts the server
// from inside Wine.
const RELAY = `
  const server = require("child_process").spawn(process.execPath, ["C:/dsec/dsec-ls.js", "--stdio"]);
  const socket = require("net").connect(process.argv[2], "127.0.0.1");
  socket.pipe(server.stdin);
  server.stdout.pipe(socket);
  server.on("close", (status) => process.exit(status));`;

function dsec(...words) {
  return spawnSync("wine", [node, "C:\\dsec\\dsec.js", ...words], { cwd, env, encoding: "utf8" });
}

function problemsOf(...paths) {
  const { stdout, stderr } = dsec("check", "--format", "json", ...paths);
  assert.notEqual(stdout, "", stderr);
  return JSON.parse(stdout).diagnostics.map(({ file, code }) => `${file} ${code}`);
}

before(() => {
  const { status, stderr } = spawnSync("wine", ["winecfg", "-v", "win10"], {
    env,
    encoding: "utf8",
  });
  assert.equal(status, 0, stderr);
  cpSync(join(build, "npm/dist"), join(drive, "dsec"), { recursive: true });
  writeFiles(cwd, { "vars.dsec": HEAD, "parts/main.dsec": MAIN });
  writeFiles(drive, {
    "relay.js": RELAY,
    "other/leak.dsec": HEAD + LEAK,
    "other/untidy.dsec": "def   one=1\n",
  });
});
// It ends the programs of this prefix alone.
after(() => spawnSync("wineserver", ["--kill"], { env }));

test("paths go to the module and back", () => {
  const { toModule, toSystem } = loadSource("node/paths.ts").windowsPaths;
  for (const [system, module] of [
    ["C:\\", "/C:"],
    ["C:\\My work\\a.dsec", "/C:/My work/a.dsec"],
    ["\\\\host\\share\\a.dsec", "/UNC/host/share/a.dsec"],
  ]) {
    assert.equal(toModule(system), module);
    assert.equal(toSystem(module), system);
  }
  assert.equal(toModule("\\\\?\\c:\\a.dsec"), "/C:/a.dsec");
  assert.equal(toModule("\\\\?\\UNC\\host\\share\\a.dsec"), "/UNC/host/share/a.dsec");
});

test("every spelling of a path names one file", () => {
  const spellings = ["parts\\main.dsec", "c:\\My work\\parts\\main.dsec", "C:/My work/parts", "."];
  assert.deepEqual(problemsOf(...spellings), ["parts/main.dsec illegal-flow"]);
});

test("a file outside the working folder is shown as Windows writes it", () => {
  assert.deepEqual(problemsOf("..\\other\\leak.dsec"), ["C:\\other\\leak.dsec illegal-flow"]);
});

test("fmt rewrites a file", () => {
  assert.equal(dsec("fmt", "C:\\other\\untidy.dsec").status, 0);
  assert.equal(readFileSync(join(drive, "other/untidy.dsec"), "utf8"), "def one = 1\n");
});

test("the server understands VS Code's URIs", async () => {
  const listener = createServer().listen(0, "127.0.0.1").unref();
  await once(listener, "listening");
  const port = String(listener.address().port);
  const relay = spawn("wine", [node, "C:\\relay.js", port], { cwd, env, stdio: "ignore" });
  const [socket] = await once(listener, "connection");
  const client = new LanguageClient(relay, socket, socket);
  const folder = "file:///c%3A/My%20work";
  const uri = `${folder}/parts/main.dsec`;
  await client.start(folder);
  assert.deepEqual(
    (await client.check(uri, 1, MAIN)).map(({ code }) => code),
    ["illegal-flow"],
  );

  const position = { line: 1, character: LEAK.indexOf("board") };
  const { result } = await client.request("textDocument/definition", {
    textDocument: { uri },
    position,
  });
  assert.equal(
    decodeURIComponent([result].flat()[0].uri).toLowerCase(),
    "file:///c:/my work/vars.dsec",
  );

  // Under another spelling, an open buffer still wins over the disk.
  await client.check("file:///C:/My%20work/vars.dsec", 1, HEAD.replace("public", "ann"));
  assert.deepEqual(await client.check(uri, 2, MAIN), []);
  assert.equal(await client.stop(), 0);
});
