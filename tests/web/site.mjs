// build/web, in a subfolder of a web server that knows few types and sends no special header.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { deflateSync } from "node:zlib";
import { build } from "./tools.mjs";

const FOLDER = "/course/week%201/";
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** Gives the playground's address. The server does not keep the process alive. */
export async function serveSite() {
  const server = createServer(async ({ url }, response) => {
    const name = url.startsWith(FOLDER) ? url.slice(FOLDER.length) || "index.html" : "absent";
    const body = await readFile(join(build, "web", name)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, {
      "Content-Type": TYPES[extname(name)] ?? "application/octet-stream",
    });
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${server.address().port}${FOLDER}`;
}

/** The fragment of a link to a program. `files` maps each name to its text. */
export function fragmentOf(files, settings) {
  const project = {
    files: Object.entries(files).map(([name, text]) => ({ name, text })),
    ...settings,
  };
  return `#program=${deflateSync(JSON.stringify(project)).toString("base64url")}`;
}
