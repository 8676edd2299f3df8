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

export function load(id: string): Project | undefined {
  return attempt((storage) => parseProject(storage.getItem(PROGRAM + id) ?? ""));
}

/** False if the browser did not keep it. */
export function save(id: string, project: Project): boolean {
  const write = (storage: Storage) => {
    storage.setItem(PROGRAM + id, JSON.stringify(project));
    return true;
  };
  return attempt(write) ?? false;
}

export function forget(id: string): void {
  attempt((storage) => {
    storage.removeItem(PROGRAM + id);
  });
}

export function savedIds(): string[] {
  const keys = attempt((storage) => Object.keys(storage)) ?? [];
  return keys.flatMap((key) => (key.startsWith(PROGRAM) ? key.slice(PROGRAM.length) : [])).sort();
}

export function lastId(): string | undefined {
  return attempt((storage) => storage.getItem(LAST)) ?? undefined;
}

export function setLastId(id: string): void {
  attempt((storage) => {
    storage.setItem(LAST, id);
  });
}
