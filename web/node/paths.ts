// The module knows only paths that start with `/`. On Windows:
//
//   C:\work\a.dsec          is  /C:/work/a.dsec, which is also what file:///c%3A/work/a.dsec names
//   \\host\share\a.dsec     is  /UNC/host/share/a.dsec

export interface Paths {
  /** Takes an absolute path of the system. */
  toModule(path: string): string;
  /** A path that the user typed passes through. One that can name no file gives `undefined`. */
  toSystem(path: string): string | undefined;
}

export const posixPaths: Paths = { toModule: (path) => path, toSystem: (path) => path };

export const windowsPaths: Paths = {
  toModule(path) {
    const plain = path
      .replaceAll("\\", "/")
      .replace(/^\/\/\?\/(UNC\/)?/, (_, unc) => (unc ? "//" : ""));
    if (plain.startsWith("//")) return `/UNC${plain.slice(1)}`.replace(/\/$/, "");
    return `/${plain.charAt(0).toUpperCase()}${plain.slice(1)}`.replace(/\/$/, "");
  },
  toSystem(path) {
    if (/^\/[a-z]:($|\/)/i.test(path)) {
      return `${path.slice(1, 3)}\\${path.slice(4).replaceAll("/", "\\")}`;
    }
    // The search for dsec.json goes on above the drive, and must not come down on another.
    if (/^\/(UNC\/([^/]+\/)?)?dsec\.json$/.test(path)) return undefined;
    if (path.startsWith("/UNC/")) return `\\${path.slice(4).replaceAll("/", "\\")}`;
    return path.replaceAll("/", "\\");
  },
};
