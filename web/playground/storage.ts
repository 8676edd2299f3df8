// The user's work, in the browser's storage. Each program has its own key, so that opening another,
// or a link, overwrites nothing. A browser may refuse storage altogether.
import { parseProject } from "./project";
import type { Project } from "./project";

const PROGRAM = "dsec/program/";
const LAST = "dsec/last";

function attempt<Result>(action: (storage: Storage) => Result): Result | undefined {
  try {
    return action(localStorage);
  } catch {
    return undefined;
  }
}

/** What the browser refused to keep. It lasts until the page is left. */
const unsaved = new Map<string, string>();

/** The program as it is stored, which tells whether another tab has saved it meanwhile. */
export function textOf(id: string): string | undefined {
  return unsaved.get(id) ?? attempt((storage) => storage.getItem(PROGRAM + id)) ?? undefined;
}

export function load(id: string): Project | undefined {
  try {
    return parseProject(textOf(id) ?? "");
  } catch {
    return undefined;
  }
}

export function save(id: string, project: Project): void {
  const text = JSON.stringify(project);
  unsaved.set(id, text);
  attempt((storage) => {
    storage.setItem(PROGRAM + id, text);
    unsaved.delete(id);
  });
}

export const isFailing = (): boolean => unsaved.size > 0;

export function forget(id: string): void {
  unsaved.delete(id);
  attempt((storage) => {
    storage.removeItem(PROGRAM + id);
  });
}

export function savedIds(): string[] {
  const keys = attempt((storage) => Object.keys(storage)) ?? [];
  const kept = keys.flatMap((key) => (key.startsWith(PROGRAM) ? key.slice(PROGRAM.length) : []));
  return [...new Set([...kept, ...unsaved.keys()])].sort();
}

export function lastId(): string | undefined {
  return attempt((storage) => storage.getItem(LAST)) ?? undefined;
}

export function setLastId(id: string): void {
  attempt((storage) => {
    storage.setItem(LAST, id);
  });
}
