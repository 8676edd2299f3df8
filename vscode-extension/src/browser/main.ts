// The extension in a browser, where the server is the WebAssembly module in a worker.
import * as vscode from "vscode";
import {
  AbstractMessageReader,
  AbstractMessageWriter,
  LanguageClient,
} from "vscode-languageclient/browser";
import type {
  DataCallback,
  Disposable,
  Message,
  MessageTransports,
} from "vscode-languageclient/browser";
import { browserEngine } from "../../../web/browser/engine";
import type { Engine } from "../../../web/engine/messages";
import { WasmServer } from "../../../web/engine/server";
import { activateOn } from "../extension";
import type { Host } from "../host";
import { Mirror } from "./mirror";
import { fromServer, pathOf, REPORT_SCHEME, toServer } from "./uris";

export { deactivate } from "../extension";

const reports = new Map<string, string>();

async function loadEngine(extension: vscode.Uri): Promise<Engine> {
  const read = async (name: string) =>
    new Uint8Array(
      await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extension, "dist", name)),
    );
  const [module, script] = await Promise.all([read("dsec.wasm"), read("worker.js")]);
  // The extension's own address may be one that no worker can be started from.
  const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return browserEngine(await WebAssembly.compile(module), address);
}

class Reader extends AbstractMessageReader {
  deliver: DataCallback | undefined;

  listen(callback: DataCallback): Disposable {
    this.deliver = callback;
    return { dispose: () => (this.deliver = undefined) };
  }
}

class Writer extends AbstractMessageWriter {
  constructor(
    private readonly server: WasmServer,
    private readonly mirror: Mirror,
  ) {
    super();
  }

  write(message: Message): Promise<void> {
    this.server.receive(JSON.stringify(message));
    return Promise.resolve();
  }

  end(): void {
    this.server.dispose();
    this.mirror.dispose();
  }
}

async function connect(engine: Engine): Promise<MessageTransports> {
  const reader = new Reader();
  const server = new WasmServer({
    engine,
    files: [],
    toClient: (_, message) => reader.deliver?.(message as Message),
    onReport: (path, bytes) => reports.set(path, new TextDecoder().decode(bytes)),
  });
  const mirror = new Mirror(server.changeFiles.bind(server));
  await mirror.fill();
  return { reader, writer: new Writer(server, mirror) };
}

export function activate(context: vscode.ExtensionContext): void {
  let engine: Engine | undefined;
  const start = async () => connect((engine ??= await loadEngine(context.extensionUri)));
  const host: Host = {
    schemes() {
      const folders = vscode.workspace.workspaceFolders?.map(({ uri }) => uri.scheme) ?? [];
      return [...new Set(["file", "untitled", REPORT_SCHEME, ...folders])];
    },
    toServer,
    fromServer,
    findServer: () => ({
      name: "dsec.wasm",
      createClient: (options) => new LanguageClient("dsec", "dsec", start, options),
    }),
  };
  const server = activateOn(host, context);
  context.subscriptions.push(
    vscode.workspace.onDidChangeWorkspaceFolders(() => server.restart()),
    vscode.workspace.registerTextDocumentContentProvider(REPORT_SCHEME, {
      provideTextDocumentContent: (uri) => reports.get(pathOf(uri)),
    }),
  );
}
