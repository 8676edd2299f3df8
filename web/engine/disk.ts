// The disk as the module sees it. Its paths always use `/`, also on Windows.

export interface Facts {
  kind: "file" | "folder" | "other";
  device: bigint;
  inode: bigint;
  size: bigint;
  /** Nanoseconds since 1970. */
  changedAt: bigint;
}

export interface Entry {
  name: string;
  isFolder: boolean;
  isLink: boolean;
}

/** host/disk.h says what each method means. A failure is an error with a `code`, as in Node. */
export interface Disk {
  facts(path: string): Facts;
  read(path: string): Uint8Array;
  readLink(path: string): string;
  list(folder: string): Entry[];
  canonical(path: string): string;
  systemSpelling(path: string): string;
  replace(path: string, bytes: Uint8Array): void;
  /** Returns the path of a new private file. */
  saveReport(name: string, text: Uint8Array): string;
}

/** WASI's numbers, which are also Emscripten's. */
export const ERRNO = {
  EACCES: 2,
  EBADF: 8,
  EBUSY: 10,
  EFBIG: 22,
  EILSEQ: 25,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  ENAMETOOLONG: 37,
  ENOENT: 44,
  ENOMEM: 48,
  ENOSPC: 51,
  ENOTDIR: 54,
  EOVERFLOW: 61,
  EPERM: 63,
  EROFS: 69,
};

export function diskError(code: keyof typeof ERRNO): Error {
  return Object.assign(new Error(code), { code });
}

export function codeOf(error: unknown): unknown {
  return error instanceof Error && "code" in error ? error.code : undefined;
}

/** Throws `error` again unless it is a failure of the disk. */
export function errnoOf(error: unknown): number {
  const code = codeOf(error);
  if (typeof code !== "string") throw error;
  return (ERRNO as Record<string, number>)[code] ?? ERRNO.EIO;
}
