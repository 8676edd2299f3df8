// Shows what running and verifying found: a run as text, a verification in the witness view.
import * as vscode from "vscode";
import type { Verification } from "../../web/views/protocol";
import { fileName, Panel } from "./panel";
import type { CommandResult, Server } from "./server";

export function showResults(server: Server, extension: vscode.Uri): vscode.Disposable {
  const output = vscode.window.createOutputChannel("dsec run");
  const panel = new Panel("dsec.witness", extension, server.host);
  let current: Verification | undefined;

  function show({ command, subject, result }: CommandResult): void {
    const name = subject.thread ?? fileName(subject.uri);
    if (command === "dsec.run") {
      output.replace(`Run of ${name}\n\n${(result as { text: string }).text}`);
      output.show(true);
    } else {
      current = result as Verification;
      panel.open(`${command === "dsec.showLeak" ? "Leak" : "Verify"}: ${name}`);
      panel.show({ kind: "witness", verification: current, outdated: false });
    }
  }

  function markOutdated({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (!current || document.languageId !== "dsec" || contentChanges.length === 0) return;
    panel.show({ kind: "witness", verification: current, outdated: true });
    current = undefined;
  }

  return vscode.Disposable.from(
    output,
    panel,
    server.onDidFinishCommand(show),
    vscode.workspace.onDidChangeTextDocument(markOutdated),
  );
}
