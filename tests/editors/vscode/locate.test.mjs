import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { extension, require } from "./tools.mjs";

const scratch = mkdtempSync(join(tmpdir(), "dsec-locate-"));
after(() => rmSync(scratch, { recursive: true }));
const at = (path) => join(scratch, path);

require("esbuild").buildSync({
  entryPoints: [join(extension, "src/node/locate.ts")],
  outfile: at("locate.cjs"),
  format: "cjs",
});
const { locateServer } = require(at("locate.cjs"));

for (const folder of ["bundled", "system", "workspace/bin"]) {
  mkdirSync(at(folder), { recursive: true });
  writeFileSync(at(`${folder}/dsec-ls`), "", { mode: 0o755 });
}
writeFileSync(at("plain-file"), "");
process.env.HOME = scratch;
process.chdir(at("workspace"));

const usual = {
  setting: "",
  bundled: at("bundled/dsec-ls"),
  searchPath: `bin:${at("workspace/bin")}:${at("system")}`,
  folders: [at("workspace")],
  trusted: true,
};

const CASES = [
  ["the bundled server comes first", {}, "bundled"],
  ["PATH comes next", { bundled: at("gone") }, "workspace/bin"],
  ["PATH skips an untrusted workspace", { bundled: at("gone"), trusted: false }, "system"],
  ["a bare name is looked up on PATH", { setting: "dsec-ls", trusted: false }, "system"],
  ["an absolute path", { setting: at("system/dsec-ls") }, "system"],
  ["a path from home", { setting: "~/system/dsec-ls" }, "system"],
  ["a path in the workspace", { setting: "bin/dsec-ls" }, "workspace/bin"],
  ["not in an untrusted one", { setting: "bin/dsec-ls", trusted: false }, /not trusted/],
  ["a wrong setting does not fall back", { setting: at("gone") }, /Correct the setting/],
  ["a folder is no program", { setting: at("system") }, /no program/],
  ["nor is a plain file", { setting: at("plain-file") }, /no program/],
  ["nothing anywhere", { bundled: at("gone"), searchPath: "" }, /Reinstall the extension/],
];
for (const [name, changes, expected] of CASES) {
  test(name, () => {
    const locate = () => locateServer({ ...usual, ...changes });
    if (expected instanceof RegExp) assert.throws(locate, expected);
    else assert.equal(locate(), at(`${expected}/dsec-ls`));
  });
}
