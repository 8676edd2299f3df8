import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { require, root } from "../editors/vscode/tools.mjs";

export { launchChromium, PATIENCE_MS, root } from "../editors/vscode/tools.mjs";
export const build = resolve(process.env.DSEC_BUILD_DIR ?? join(root, "build"));

/** A folder outside the checkout, which goes when the process ends. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "dsec-web-")));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** Installs the npm package as a user would, and returns the prefix. */
export function installPackage() {
  const prefix = join(scratchFolder(), "a prefix");
  const flags = ["--global", "--offline", "--no-audit", "--no-update-notifier", "--prefix", prefix];
  execFileSync("npm", ["install", ...flags, join(build, "dsec-npm.tgz")], { cwd: tmpdir() });
  return prefix;
}

/** Loads a TypeScript file of web/. */
export function loadSource(name) {
  const outfile = join(scratchFolder(), "bundle.cjs");
  const entryPoints = [join(root, "web", name)];
  require("esbuild").buildSync({ entryPoints, outfile, bundle: true, platform: "node" });
  return require(outfile);
}

export const HEAD = `principal ann
domain home allows {}
var secret : int @ ann = 1
var board : int @ public = 0
`;
export const LEAK = "thread post at home = board := !secret\n";
export const ENDLESS = "thread spin at home = while true do board := !board + 1\n";

/** It leaks at its deepest point, so only a check that gets there can find that. */
export function nestedLeak(depth) {
  return `${HEAD}thread deep at home =\n${"  let x = 1 in\n".repeat(depth)}  board := !secret\n`;
}
