// A program as the fragment of a link, which no browser sends to a server.
import { parseProject } from "./project";
import type { Project } from "./project";

/** A short link could otherwise unpack to gigabytes. */
const MAX_BYTES = 4 << 20;

async function transformed(bytes: BlobPart, transform: GenericTransformStream): Promise<Blob> {
  const reader = new Blob([bytes])
    .stream()
    .pipeThrough<Uint8Array<ArrayBuffer>>(transform)
    .getReader();
  const parts: BlobPart[] = [];
  let size = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    size += part.value.length;
    if (size > MAX_BYTES) throw new Error("the program is too large for a link");
    parts.push(part.value);
  }
  return new Blob(parts);
}

export async function encodeProject(project: Project): Promise<string> {
  const json = new TextEncoder().encode(JSON.stringify(project));
  if (json.length > MAX_BYTES) throw new Error("the program is too large for a link");
  const packed = await transformed(json, new CompressionStream("deflate"));
  const bytes = new Uint8Array(await packed.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Throws if the text is not what `encodeProject` gave. */
export async function decodeProject(encoded: string): Promise<Project> {
  const binary = atob(encoded.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(binary, (byte) => byte.charCodeAt(0));
  const json = await transformed(bytes, new DecompressionStream("deflate"));
  return parseProject(await json.text());
}
