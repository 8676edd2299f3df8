// A webview beside the editor, whose elements lead to their source lines.
import { randomUUID } from "node:crypto";
import { isAbsolute, posix } from "node:path";
import * as vscode from "vscode";
import type { Content, ViewEvent } from "./view-messages";

export function fileName(uri: string): string {
  return posix.basename(vscode.Uri.parse(uri).path);
}

export class Panel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private content: Content | undefined;

  constructor(
    private readonly viewType: string,
    private readonly extension: vscode.Uri,
  ) {}

  get isOpen(): boolean {
    return this.panel !== undefined;
  }

  open(title: string): void {
    this.panel ??= this.create(title);
    this.panel.title = title;
    this.panel.reveal(undefined, true);
  }

  show(content: Content): void {
    this.content = content;
    void this.panel?.webview.postMessage(content);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(title: string): vscode.WebviewPanel {
    const scripts = vscode.Uri.joinPath(this.extension, "dist");
    const media = vscode.Uri.joinPath(this.extension, "media");
    const panel = vscode.window.createWebviewPanel(
      this.viewType,
      title,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [scripts, media] },
    );
    const { webview } = panel;
    const address = (folder: vscode.Uri, name: string) =>
      webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
    const nonce = randomUUID();
    const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
    webview.html = `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="${policy}">
          <link rel="stylesheet" href="${address(media, "views.css")}">
        </head>
        <body><script nonce="${nonce}" src="${address(scripts, "webview.js")}"></script></body>
      </html>`;
    webview.onDidReceiveMessage((event: ViewEvent) => this.receive(event));
    panel.onDidDispose(() => {
      this.panel = this.content = undefined;
    });
    return panel;
  }

  private async receive(event: ViewEvent): Promise<void> {
    if (event.kind === "ready") {
      // The page is loaded anew each time that its tab comes to the front.
      if (this.content) this.show(this.content);
    } else if (event.kind === "revealLocation") {
      const { line, character } = event.location.range.start;
      await reveal(vscode.Uri.parse(event.location.uri), new vscode.Position(line, character));
    } else {
      const { file, line, column } = event.step;
      const uri = isAbsolute(file) ? vscode.Uri.file(file) : vscode.Uri.parse(file);
      const document = await vscode.workspace.openTextDocument(uri);
      const { text, lineNumber } = document.lineAt(Math.min(line, document.lineCount) - 1);
      const before = Array.from(text).slice(0, column - 1);
      await reveal(uri, new vscode.Position(lineNumber, before.join("").length));
    }
  }
}

async function reveal(uri: vscode.Uri, position: vscode.Position): Promise<void> {
  const editors = vscode.window.visibleTextEditors;
  const editor = editors.find(({ document }) => document.uri.toString() === uri.toString());
  await vscode.window.showTextDocument(uri, {
    viewColumn: (editor ?? editors[0])?.viewColumn ?? vscode.ViewColumn.One,
    selection: new vscode.Range(position, position),
  });
}
