// The network of one program, redrawn after each check.
import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient";
import type { Content } from "../../web/views/content";
import type { Network } from "../../web/views/protocol";
import { refresher } from "../../web/views/refresher";
import { fileName, Panel } from "./panel";
import { messageOf } from "./server";
import type { Server } from "./server";

export class NetworkView implements vscode.Disposable {
  private readonly panel: Panel;
  private readonly subscription: vscode.Disposable;
  private uri = "";
  private readonly refresh = refresher(async () => {
    const content = this.panel.isOpen ? await this.fetch() : null;
    if (content) this.panel.show(content);
  });

  constructor(
    private readonly server: Server,
    extension: vscode.Uri,
  ) {
    this.panel = new Panel("dsec.network", extension, server.host);
    this.subscription = server.onDidChange(this.refresh);
  }

  open(uri: string): void {
    this.uri = uri;
    this.panel.open(`Network: ${fileName(uri)}`);
    this.refresh();
  }

  dispose(): void {
    vscode.Disposable.from(this.subscription, this.panel).dispose();
  }

  private async fetch(): Promise<Content | null> {
    try {
      const network = await this.server.ask<Network | null>("dsec/network", { uri: this.uri });
      return network ? { kind: "network", network } : { kind: "notice", text: "Nothing to show." };
    } catch (error) {
      // An edit overtook the request, and its diagnostics will cause the next.
      if (error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified)
        return null;
      return { kind: "notice", text: messageOf(error) };
    }
  }
}
