// The server resolves imports only between `file:` URIs, and a browser's workspace has others. So
//
//   vscode-vfs://github/ann/course/a.dsec   is   file:///vscode-vfs/@github/ann/course/a.dsec
//
// The `@` gives an empty authority a folder too.
import * as vscode from "vscode";
import { REPORT_FOLDER } from "../../../web/engine/memory-disk";

/** Of the files that the server makes, such as the library's source. */
export const REPORT_SCHEME = REPORT_FOLDER.slice(1);

export function pathOf({ scheme, authority, path }: vscode.Uri): string {
  return scheme === REPORT_SCHEME ? REPORT_FOLDER + path : `/${scheme}/@${authority}${path}`;
}

export function toServer(uri: vscode.Uri): string {
  return (uri.scheme === "untitled" ? uri : vscode.Uri.file(pathOf(uri))).toString();
}

export function fromServer(text: string): vscode.Uri {
  const uri = vscode.Uri.parse(text);
  const [, scheme, authority = "", path = ""] =
    /^\/([^/]+)(?:\/@([^/]*))?(.*)$/.exec(uri.path) ?? [];
  return uri.scheme === "file" && scheme ? vscode.Uri.from({ scheme, authority, path }) : uri;
}
