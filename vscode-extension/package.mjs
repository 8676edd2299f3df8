// Usage: node package.mjs BUILD_FOLDER [--universal]
// Makes BUILD_FOLDER/dsec.vsix, with the programs built there, for this machine's platform. Or makes
// dsec-universal.vsix, for all platforms and browsers, from what web/packaging has left there.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { copyBundledNotices } from "../web/packaging/notices.mjs";

const source = import.meta.dirname;
const buildFolder = resolve(process.argv[2]);
const isUniversal = process.argv[3] === "--universal";
const stage = join(buildFolder, isUniversal ? "vsix-universal" : "vsix");
const notices = "share/doc/dsec/notices";

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const copy = (folder, from, to = from) =>
  cpSync(join(folder, from), join(stage, to), { recursive: true });

async function bundle(entry, name, options) {
  const { metafile } = await build({
    entryPoints: [join(source, entry)],
    outfile: join(stage, "dist", name),
    bundle: true,
    target: "es2022",
    external: ["vscode"],
    metafile: true,
    ...options,
  });
  copyBundledNotices(metafile, join(stage, notices));
}

function addNativePrograms(manifest) {
  for (const component of ["programs", "libraries"]) {
    const options = ["--prefix", stage, "--component", component, "--strip"];
    execFileSync("cmake", ["--install", buildFolder, ...options]);
  }
  const announced = execFileSync(join(stage, "bin/dsec-ls"), ["--version"], { encoding: "utf8" });
  manifest.version = announced.trim().split(" ").at(-1);
  manifest.capabilities.virtualWorkspaces = false;
  delete manifest.browser;
}

async function addWebAssembly(manifest) {
  copy(buildFolder, "npm/dist", "dist");
  copy(buildFolder, "npm/notices", notices);
  copy(buildFolder, "web/worker.js", "dist/worker.js");
  copy(source, "launchers", "bin");
  await bundle("src/browser/main.ts", "browser.js", { platform: "browser", format: "cjs" });
  manifest.version = readJson(buildFolder, "npm/package.json").version;
}

rmSync(stage, { recursive: true, force: true });
const assets = [
  "README.md",
  "dsec.schema.json",
  "language-configuration.json",
  "snippets.json",
  "syntaxes",
];
for (const asset of assets) copy(source, asset);
await bundle("src/webview.ts", "webview.js");
await bundle("src/webview.css", "webview.css");
await bundle("src/node/main.ts", "extension.js", { platform: "node" });

const manifest = { ...readJson(source, "package.json"), devDependencies: undefined, files: ["**"] };
await (isUniversal ? addWebAssembly : addNativePrograms)(manifest);
writeFileSync(join(stage, "package.json"), JSON.stringify(manifest, null, 2));

await createVSIX({
  cwd: stage,
  packagePath: join(buildFolder, isUniversal ? "dsec-universal.vsix" : "dsec.vsix"),
  target: isUniversal ? undefined : `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
