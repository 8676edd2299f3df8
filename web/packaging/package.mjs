// Usage: node package.mjs BUILD_FOLDER
// From BUILD_FOLDER/wasm, makes the playground in BUILD_FOLDER/web, and BUILD_FOLDER/dsec-npm.tgz
// by way of BUILD_FOLDER/npm.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { readCatalogue } from "./catalogue.mjs";
import { copyBundledNotices, copyModuleNotices } from "./notices.mjs";

const web = join(import.meta.dirname, "..");
const root = join(web, "..");
const buildFolder = resolve(process.argv[2]);
const wasmBuild = join(buildFolder, "wasm");
const cache = readFileSync(join(wasmBuild, "CMakeCache.txt"), "utf8");
const version = /^CMAKE_PROJECT_VERSION:\w+=(.*)/m.exec(cache)[1];

/** Empties `folder`, and bundles into its `subfolder`, beside the module. */
async function stage(folder, subfolder, entries, constants, options) {
  rmSync(folder, { recursive: true, force: true });
  const outdir = join(folder, subfolder);
  const { metafile } = await build({
    entryPoints: entries.map(([out, entry]) => ({ out, in: join(web, entry) })),
    define: Object.fromEntries(
      Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]),
    ),
    outdir,
    bundle: true,
    metafile: true,
    ...options,
  });
  cpSync(join(wasmBuild, "bin/dsec.wasm"), join(outdir, "dsec.wasm"));
  copyBundledNotices(metafile, join(folder, "notices"));
  copyModuleNotices(wasmBuild, join(folder, "notices"));
}

function keywordsOfGrammar() {
  const words = new Set();
  JSON.parse(readFileSync(join(root, "grammar/src/grammar.json"), "utf8"), (_, rule) => {
    if (rule?.type === "STRING" && /^[a-z]+$/.test(rule.value)) words.add(rule.value);
    return rule;
  });
  return [...words];
}

async function makePlayground() {
  const folder = join(buildFolder, "web");
  const entries = [
    ["playground", "playground/main.ts"],
    ["playground", "playground/playground.css"],
    ["worker", "browser/worker.ts"],
  ];
  const constants = { CATALOGUE: readCatalogue(root), KEYWORDS: keywordsOfGrammar() };
  const target = ["chrome111", "firefox121", "safari16.4"];
  await stage(folder, ".", entries, constants, { minify: true, target });
  for (const name of ["index.html", "icon.svg"])
    cpSync(join(web, "playground", name), join(folder, name));
}

async function makeNpmPackage() {
  const folder = join(buildFolder, "npm");
  const entries = [
    ["dsec", "node/dsec.ts"],
    ["dsec-ls", "node/dsec-ls.ts"],
    ["node-worker", "node/worker.ts"],
  ];
  const options = { platform: "node", target: "node20", mainFields: ["module", "main"] };
  await stage(folder, "dist", entries, { DSEC_VERSION: version }, options);
  cpSync(join(web, "node/README.md"), join(folder, "README.md"));
  cpSync(join(root, "examples"), join(folder, "examples"), { recursive: true });
  const manifest = {
    name: "dsec",
    version,
    description: "Checker and language server for information flow in mobile code",
    type: "commonjs",
    bin: { dsec: "dist/dsec.js", "dsec-ls": "dist/dsec-ls.js" },
    engines: { node: ">=20" },
  };
  writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  // The linker lets undefined symbols pass as imports, so only loading the module finds them.
  execFileSync(process.execPath, [join(folder, manifest.bin.dsec), "--version"]);
  execFileSync("npm", ["pack", "--silent", "--offline", "--no-update-notifier"], { cwd: folder });
  renameSync(join(folder, `dsec-${version}.tgz`), join(buildFolder, "dsec-npm.tgz"));
}

await makePlayground();
await makeNpmPackage();
