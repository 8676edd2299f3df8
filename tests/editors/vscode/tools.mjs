import { createRequire } from "node:module";
import { join } from "node:path";

export const root = join(import.meta.dirname, "../../..");
export const extension = join(root, "vscode-extension");
/** Loads one of the extension's development dependencies. */
export const require = createRequire(join(extension, "package.json"));
