// The licences that must go with a package.
import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";

/** Of the npm packages that went into an esbuild bundle. */
export function copyBundledNotices({ inputs }, destination) {
  const packageOf = (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [];
  for (const folder of new Set(Object.keys(inputs).flatMap(packageOf))) {
    const notice = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const name = folder.replace(/.*node_modules\/@?/, "").replace("/", "-");
    cpSync(join(folder, notice), join(destination, `${name}.txt`));
  }
}

/** Of the libraries in dsec.wasm, where the system has them. */
export function copyModuleNotices(wasmBuild, destination) {
  const notices = {
    "tree-sitter": join(wasmBuild, "libraries/tree-sitter/LICENSE"),
    utf8proc: join(wasmBuild, "libraries/utf8proc/LICENSE.md"),
  };
  for (const name of ["emscripten", "libcli11-dev", "libfmt-dev", "nlohmann-json3-dev"]) {
    notices[name] = `/usr/share/doc/${name}/copyright`;
  }
  for (const [name, path] of Object.entries(notices)) {
    if (existsSync(path)) cpSync(path, join(destination, `${name}.txt`), { dereference: true });
  }
}
