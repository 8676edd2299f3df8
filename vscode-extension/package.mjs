// Usage: node package.mjs BUILD_FOLDER
// Makes BUILD_FOLDER/dsec.vsix, with the programs built there, for this machine's platform.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const source = import.meta.dirname;
const buildFolder = resolve(process.argv[2]);
const stage = join(buildFolder, "vsix");

rmSync(stage, { recursive: true, force: true });
for (const component of ["programs", "libraries"]) {
  const options = ["--prefix", stage, "--component", component, "--strip"];
  execFileSync("cmake", ["--install", buildFolder, ...options]);
}

const assets = [
  "README.md",
  "dsec.schema.json",
  "language-configuration.json",
  "media",
  "snippets.json",
  "syntaxes",
];
for (const asset of assets) cpSync(join(source, asset), join(stage, asset), { recursive: true });

const bundle = (entry, name, options) =>
  build({
    entryPoints: [join(source, entry)],
    outfile: join(stage, "dist", name),
    bundle: true,
    target: "es2022",
    metafile: true,
    ...options,
  });
await bundle("src/webview/main.ts", "webview.js", { platform: "browser" });
const { metafile } = await bundle("src/extension.ts", "extension.js", {
  platform: "node",
  external: ["vscode"],
});

// The notices of the bundled packages join those of the programs' libraries.
const packageOf = (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [];
for (const folder of new Set(Object.keys(metafile.inputs).flatMap(packageOf))) {
  const notice = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  cpSync(join(folder, notice), join(stage, "share/doc/dsec/notices", `${basename(folder)}.txt`));
}

const manifest = JSON.parse(readFileSync(join(source, "package.json"), "utf8"));
delete manifest.devDependencies;
const announced = execFileSync(join(stage, "bin/dsec-ls"), ["--version"], { encoding: "utf8" });
manifest.version = announced.trim().split(" ").at(-1);
manifest.files = ["**"];
writeFileSync(join(stage, "package.json"), JSON.stringify(manifest, null, 2));

await createVSIX({
  cwd: stage,
  packagePath: join(buildFolder, "dsec.vsix"),
  target: `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
