import { diskError } from "./disk";
import type { Disk, Entry, Facts } from "./disk";

/** An absolute path, and the bytes that it now holds: `null` if the file is gone. */
export type FileChange = [path: string, bytes: Uint8Array | null];

/** The working folder of commands. */
export const WORK_FOLDER = "/work";
/** Holds what the server saves for an editor to open, such as the library's source. */
export const REPORT_FOLDER = "/dsec-library";

export function uriOfPath(path: string): string {
  return `file://${path.split("/").map(encodeURIComponent).join("/")}`;
}

interface Node {
  inode: bigint;
  /** A folder has none. */
  bytes?: Uint8Array;
  children: Map<string, Node>;
}

/** Files in memory, for a browser. It has no links. */
export class MemoryDisk implements Disk {
  private inodes = 0n;
  private readonly root = this.newNode();

  constructor(private readonly onReport: (path: string, bytes: Uint8Array) => void) {}

  apply(changes: FileChange[]): void {
    for (const [path, bytes] of changes) {
      const names = namesOf(path);
      const name = names.pop() ?? "";
      let folder = this.root;
      for (const step of names) {
        const child = folder.children.get(step) ?? this.newNode();
        folder.children.set(step, child);
        folder = child;
      }
      // A new inode is how the server sees that the file has changed.
      if (bytes) folder.children.set(name, { ...this.newNode(), bytes });
      else folder.children.delete(name);
    }
  }

  facts(path: string): Facts {
    const { inode, bytes } = this.find(path);
    const size = BigInt(bytes?.length ?? 0);
    return { kind: bytes ? "file" : "folder", device: 0n, inode, size, changedAt: 0n };
  }

  read(path: string): Uint8Array {
    const { bytes } = this.find(path);
    if (!bytes) throw diskError("EISDIR");
    return bytes;
  }

  readLink(): string {
    throw diskError("EINVAL");
  }

  list(folder: string): Entry[] {
    const children = [...this.find(folder).children];
    return children.map(([name, { bytes }]) => ({ name, isFolder: !bytes, isLink: false }));
  }

  canonical(path: string): string {
    return `/${namesOf(path).join("/")}`;
  }

  systemSpelling(path: string): string {
    return path;
  }

  replace(): void {
    throw diskError("EROFS");
  }

  saveReport(name: string, text: Uint8Array): string {
    const path = `${REPORT_FOLDER}/${name}`;
    const bytes = text.slice();
    this.apply([[path, bytes]]);
    this.onReport(path, bytes);
    return path;
  }

  private newNode(): Node {
    return { inode: ++this.inodes, children: new Map() };
  }

  private find(path: string): Node {
    let node: Node | undefined = this.root;
    for (const name of namesOf(path)) node = node?.children.get(name);
    if (!node) throw diskError("ENOENT");
    return node;
  }
}

function namesOf(path: string): string[] {
  const names: string[] = [];
  for (const name of (path.startsWith("/") ? path : `${WORK_FOLDER}/${path}`).split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return names;
}
