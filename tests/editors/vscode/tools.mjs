import { createRequire } from "node:module";
import { join } from "node:path";

export const root = join(import.meta.dirname, "../../..");
export const extension = join(root, "vscode-extension");
/** Loads one of the extension's development dependencies. */
export const require = createRequire(join(extension, "package.json"));

/** Only a failing test waits so long. */
export const PATIENCE_MS = 120_000;

/** A browser that can reach only this machine. */
export function launchChromium() {
  return require("playwright-core").chromium.launch({
    executablePath: process.env.DSEC_CHROMIUM,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}
