// What the playground works on: a few files, and the two settings of their dsec.json.
import { WORK_FOLDER } from "../engine/memory-disk";
import type { FileChange } from "../engine/memory-disk";
import type { Mechanism, Timing } from "../views/protocol";

export interface Project {
  files: { name: string; text: string }[];
  /** The name of the file in view. */
  active: string;
  mechanism: Mechanism;
  timing: Timing;
}

const MAX_FILES = 100;
const STEP = String.raw`[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]{0,60}`;
const FILE_NAME = new RegExp(String.raw`^(${STEP}/){0,8}${STEP}\.dsec$`, "u");

export const isFileName = (name: string): boolean => FILE_NAME.test(name);
export const pathOf = (name: string): string => `${WORK_FOLDER}/${name}`;

/** For what comes from a link or from storage, and so may be anything. */
export function parseProject(json: string): Project {
  const given = JSON.parse(json) as Record<keyof Project, unknown>;
  const files = (given.files as Record<"name" | "text", unknown>[]).map(({ name, text }) => {
    if (typeof name === "string" && isFileName(name) && typeof text === "string") {
      return { name, text };
    }
    throw new Error("not a file");
  });
  const names = new Set(files.map(({ name }) => name));
  const active = files.find(({ name }) => name === given.active) ?? files[0];
  if (!active || names.size !== files.length || files.length > MAX_FILES) {
    throw new Error("not a program");
  }
  const { mechanism, timing } = given;
  return {
    files,
    active: active.name,
    mechanism: mechanism === "dynamic" || mechanism === "annotated" ? mechanism : "static",
    timing: timing === "warn" ? timing : "error",
  };
}

export function fileOnDisk(name: string, text: string): FileChange {
  return [pathOf(name), new TextEncoder().encode(text)];
}

/** The server and the commands both read it, so they cannot disagree. */
export function configOnDisk({
  mechanism,
  timing,
}: Pick<Project, "mechanism" | "timing">): FileChange {
  return fileOnDisk("dsec.json", JSON.stringify({ mechanism, timing }));
}

export function diskOf(project: Project): FileChange[] {
  return [configOnDisk(project), ...project.files.map(({ name, text }) => fileOnDisk(name, text))];
}
