import * as fs from "node:fs";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { threadId } from "node:worker_threads";
import { diskError } from "../engine/disk";
import type { Disk, Entry, Facts } from "../engine/disk";
import { posixPaths, windowsPaths } from "./paths";

const paths = process.platform === "win32" ? windowsPaths : posixPaths;

function onSystem(path: string): string {
  const spelled = paths.toSystem(path);
  if (spelled === undefined) throw diskError("ENOENT");
  return spelled;
}

/** Resolves links as far as the path exists. On Windows that also settles the case of letters. */
function resolveExisting(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch {
    const folder = dirname(path);
    return folder === path ? path : join(resolveExisting(folder), basename(path));
  }
}

function leadsToFolder(path: string): boolean {
  try {
    return fs.statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Node gives a name that is not UTF-8 with replacement characters, and cannot open it by that. */
const isGarbled = (path: string): boolean => path.includes("\uFFFD") && !fs.existsSync(path);

export class NodeDisk implements Disk {
  private reports = 0;

  /** `reportFolder` is private, and its owner removes it. */
  constructor(private readonly reportFolder: string | undefined) {}

  facts(path: string): Facts {
    const facts = fs.statSync(onSystem(path), { bigint: true, throwIfNoEntry: false });
    if (!facts) throw diskError("ENOENT");
    const kind = facts.isFile() ? "file" : facts.isDirectory() ? "folder" : "other";
    const { dev: device, ino: inode, size, ctimeNs: changedAt } = facts;
    return { kind, device, inode, size, changedAt };
  }

  read(path: string): Uint8Array {
    return fs.readFileSync(onSystem(path));
  }

  readLink(path: string): string {
    const target = fs.readlinkSync(onSystem(path));
    return isAbsolute(target) ? paths.toModule(target) : target.replaceAll(sep, "/");
  }

  list(folder: string): Entry[] {
    const path = onSystem(folder);
    if (isGarbled(path)) throw diskError("EILSEQ");
    return fs.readdirSync(path, { withFileTypes: true }).map((entry) => {
      const isLink = entry.isSymbolicLink();
      const isFolder = isLink ? leadsToFolder(path + sep + entry.name) : entry.isDirectory();
      // As a folder that cannot be searched, such a file is reported, and not taken to be gone.
      const isOutOfReach = entry.name.endsWith(".dsec") && isGarbled(path + sep + entry.name);
      return { name: entry.name, isFolder: isFolder || isOutOfReach, isLink };
    });
  }

  canonical(path: string): string {
    const spelled = onSystem(path);
    if (paths === windowsPaths) return paths.toModule(resolveExisting(resolve(spelled)));
    // `resolve` would cancel `link/..` without following the link.
    return resolveExisting(isAbsolute(spelled) ? spelled : `${process.cwd()}/${spelled}`);
  }

  systemSpelling(path: string): string {
    return onSystem(path);
  }

  /** In place, which keeps the file's owner, permissions, attributes and other names. */
  replace(path: string, bytes: Uint8Array): void {
    const file = fs.openSync(onSystem(path), "r+");
    const writeAll = (part: Uint8Array) => {
      for (let done = 0; done < part.length;) {
        done += fs.writeSync(file, part, done, part.length - done, done);
      }
    };
    try {
      const old = fs.readFileSync(file);
      try {
        // Padded to the old size, so that a kill before the cut leaves nothing of the old text.
        writeAll(Buffer.concat([bytes, Buffer.alloc(Math.max(0, old.length - bytes.length), " ")]));
        fs.ftruncateSync(file, bytes.length);
      } catch (error) {
        fs.ftruncateSync(file, old.length);
        writeAll(old);
        throw error;
      }
    } finally {
      fs.closeSync(file);
    }
  }

  saveReport(name: string, text: Uint8Array): string {
    if (this.reportFolder === undefined) throw diskError("EROFS");
    const isSource = name.endsWith(".dsec");
    // A report gets a new name each time, or an editor would go on showing its copy of the last.
    const fresh = isSource ? name : `${name}.${threadId}.${++this.reports}.txt`;
    const path = join(this.reportFolder, fresh);
    if (!fs.existsSync(path)) fs.writeFileSync(path, text, { mode: isSource ? 0o400 : 0o600 });
    return paths.toModule(path);
  }
}
