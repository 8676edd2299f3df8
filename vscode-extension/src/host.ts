// What differs between VS Code on a computer (node/) and in a browser (browser/).
import type * as vscode from "vscode";
import type { BaseLanguageClient, LanguageClientOptions } from "vscode-languageclient";

export interface Launcher {
  /** For messages. */
  name: string;
  createClient(options: LanguageClientOptions): BaseLanguageClient;
}

export interface Host {
  /** Of the documents to check. The old side of a diff (`git:`) has no imports, and is left out. */
  schemes(): string[];
  toServer: (uri: vscode.Uri) => string;
  fromServer: (uri: string) => vscode.Uri;
  /** Throws an error that says what to do, if there is no server. */
  findServer(): Launcher;
}
