// The server reads files at once, and a browser's workspace answers only later. So the workspace's
// programs and dsec.json files are copied to the server's disk in memory, and kept current.
import * as vscode from "vscode";
import type { FileChange } from "../../../web/engine/memory-disk";
import { pathOf } from "./uris";

const isWanted = (name: string) => name.endsWith(".dsec") || name === "dsec.json";
const isSkipped = (name: string) => name.startsWith(".") || name === "node_modules";

/** The wanted files at or under `uri`. One that cannot be read is missing for the server too. */
async function readAll(uri: vscode.Uri, type?: vscode.FileType): Promise<FileChange[]> {
  const { fs } = vscode.workspace;
  const { Directory, SymbolicLink } = vscode.FileType;
  const name = uri.path.replace(/.*\//, "");
  try {
    type ??= (await fs.stat(uri)).type;
    if (!(type & Directory)) return isWanted(name) ? [[pathOf(uri), await fs.readFile(uri)]] : [];
    // A link to a folder may lead round in a circle.
    const entries = (await fs.readDirectory(uri)).filter(
      ([child, kind]) => !isSkipped(child) && !(kind & Directory && kind & SymbolicLink),
    );
    const found = entries.map(([child, kind]) => readAll(vscode.Uri.joinPath(uri, child), kind));
    return (await Promise.all(found)).flat();
  } catch {
    return [];
  }
}

export class Mirror implements vscode.Disposable {
  private readonly paths = new Set<string>();
  private readonly watcher = vscode.workspace.createFileSystemWatcher("**/*");
  /** Reads finish in the order of their causes, or an old text could replace a newer one. */
  private queue = Promise.resolve();

  constructor(private readonly apply: (changes: FileChange[]) => void) {
    const refresh = (uri: vscode.Uri) => void this.refresh(uri);
    this.watcher.onDidCreate(refresh);
    this.watcher.onDidChange(refresh);
    this.watcher.onDidDelete(refresh);
  }

  async fill(): Promise<void> {
    for (const { uri } of vscode.workspace.workspaceFolders ?? []) await this.refresh(uri);
  }

  dispose(): void {
    this.watcher.dispose();
  }

  private refresh(uri: vscode.Uri): Promise<void> {
    return (this.queue = this.queue.then(async () => {
      const root = pathOf(uri);
      const changes = new Map<string, Uint8Array | null>();
      for (const path of this.paths) {
        if (path === root || path.startsWith(`${root}/`)) changes.set(path, null);
      }
      for (const [path, bytes] of await readAll(uri)) changes.set(path, bytes);
      for (const [path, bytes] of changes) this.paths[bytes ? "add" : "delete"](path);
      if (changes.size > 0) this.apply([...changes]);
    }));
  }
}
