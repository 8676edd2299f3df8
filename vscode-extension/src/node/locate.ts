// Chooses the server program. It knows nothing of VS Code, so that it can be tested alone.
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, isAbsolute, join, resolve, sep } from "node:path";

export interface Surroundings {
  /** `dsec.server.path`. VS Code leaves an untrusted workspace's value out of it. */
  setting: string;
  /** The extension's own: a native program, or a script for Node. */
  bundled: string;
  searchPath: string;
  folders: string[];
  trusted: boolean;
}

/** Such a server is run by the editor's own Node. */
export function isScript(path: string): boolean {
  return path.endsWith(".js");
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, isScript(path) ? constants.R_OK : constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function onSearchPath(name: string, { searchPath, folders, trusted }: Surroundings): string[] {
  const inWorkspace = (path: string) => folders.some((folder) => path.startsWith(folder + sep));
  return searchPath
    .split(delimiter)
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, name))
    .filter((path) => trusted || !inWorkspace(path));
}

function candidates(surroundings: Surroundings): string[] {
  const { setting, bundled, folders, trusted } = surroundings;
  if (setting === "") return [bundled, ...onSearchPath("dsec-ls", surroundings)];
  if (isAbsolute(setting)) return [setting];
  if (setting.startsWith("~/")) return [join(homedir(), setting.slice(2))];
  if (basename(setting) === setting) return onSearchPath(setting, surroundings);
  if (trusted) return folders.map((folder) => resolve(folder, setting));
  throw new Error(
    `The server "${setting}" is in a workspace that is not trusted. ` +
      "Trust the workspace, or clear the setting dsec.server.path.",
  );
}

/** The server's path. Throws an error that says what to do, if there is none. */
export function locateServer(surroundings: Surroundings): string {
  const found = candidates(surroundings).find(isProgram);
  if (found !== undefined) return found;
  throw new Error(
    surroundings.setting === ""
      ? "The dsec server is missing. Reinstall the extension, or put dsec-ls on your PATH."
      : `There is no program "${surroundings.setting}". ` +
          "Correct the setting dsec.server.path, or clear it to use the extension's own server.",
  );
}
