// The extension on a computer, where the server is a process.
import { existsSync } from "node:fs";
import { delimiter } from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import type { Executable } from "vscode-languageclient/node";
import { activateOn } from "../extension";
import type { Host } from "../host";
import { isScript, locateServer } from "./locate";

export { deactivate } from "../extension";

function executableOf(path: string): Executable {
  if (!isScript(path)) return { command: path, args: ["--stdio"] };
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1" };
  return { command: process.execPath, args: [path, "--stdio"], options: { env } };
}

function hostWith(bundled: string): Host {
  return {
    schemes: () => ["file", "untitled"],
    toServer: (uri) => uri.toString(),
    fromServer: (uri) => vscode.Uri.parse(uri),
    findServer() {
      const name = locateServer({
        setting: vscode.workspace.getConfiguration("dsec").get<string | null>("server.path") ?? "",
        bundled,
        searchPath: process.env.PATH ?? "",
        folders: vscode.workspace.workspaceFolders?.map((folder) => folder.uri.fsPath) ?? [],
        trusted: vscode.workspace.isTrusted,
      });
      return {
        name,
        createClient: (options) => new LanguageClient("dsec", executableOf(name), options),
      };
    },
  };
}

export function activate(context: vscode.ExtensionContext): void {
  const script = context.asAbsolutePath("dist/dsec-ls.js");
  const isUniversal = existsSync(script);
  const bundled = isUniversal ? script : context.asAbsolutePath("bin/dsec-ls");
  const server = activateOn(hostWith(bundled), context);

  const terminals = context.environmentVariableCollection;
  terminals.description = "Provides the dsec command";
  terminals.append("PATH", delimiter + context.asAbsolutePath("bin"));
  // For the scripts in bin/, since the user may have no Node but the editor's.
  if (isUniversal) terminals.replace("DSEC_EDITOR_NODE", process.execPath);

  context.subscriptions.push(
    vscode.workspace.onDidGrantWorkspaceTrust(() => {
      if (server.failure !== undefined) void server.restart();
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("dsec.server.path")) void server.restart();
    }),
  );
}
