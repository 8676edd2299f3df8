// A webview beside the editor, whose elements lead to their source lines.
import * as vscode from "vscode";
import type { Content } from "../../web/views/content";
import type { Host } from "./host";
import type { ViewEvent } from "./webview";

export function fileName(uri: string): string {
  return vscode.Uri.parse(uri).path.replace(/.*\//, "");
}

export class Panel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private content: Content | undefined;

  constructor(
    private readonly viewType: string,
    private readonly extension: vscode.Uri,
    private readonly host: Host,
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
    const folder = vscode.Uri.joinPath(this.extension, "dist");
    const panel = vscode.window.createWebviewPanel(
      this.viewType,
      title,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [folder] },
    );
    const { webview } = panel;
    const address = (name: string) =>
      webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
    const nonce = crypto.randomUUID();
    const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
    webview.html = `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="${policy}">
          <link rel="stylesheet" href="${address("webview.css")}">
        </head>
        <body class="view"><script nonce="${nonce}" src="${address("webview.js")}"></script></body>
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
      await reveal(this.host.fromServer(event.location.uri), new vscode.Position(line, character));
    } else {
      const { file, line, column } = event.step;
      const uri = this.host.fromServer(
        file.startsWith("/") ? vscode.Uri.file(file).toString() : file,
      );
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
