// Just enough of an editor to talk to `dsec-ls --stdio`.
import { once } from "node:events";
import { loadSource, PATIENCE_MS } from "./tools.mjs";

const { framed, framer } = loadSource("node/framing.ts");

export class LanguageClient {
  messages = [];
  count = 0;

  /** `server` is a child process. */
  constructor(server, input = server.stdin, output = server.stdout) {
    this.input = input;
    this.server = server;
    this.exited = once(server, "exit");
    output.on(
      "data",
      framer((body) => {
        this.messages.push(JSON.parse(body));
        server.emit("received");
      }),
    );
  }

  async start(rootUri = null) {
    const capabilities = { textDocument: { publishDiagnostics: { relatedInformation: true } } };
    await this.request("initialize", {
      rootUri,
      capabilities,
      initializationOptions: { showsResults: true },
    });
    this.notify("initialized", {});
  }

  notify(method, params, id) {
    this.input.write(framed(JSON.stringify({ jsonrpc: "2.0", id, method, params })));
  }

  /** Waits for a message that `isWanted` accepts, and takes it out. */
  async take(isWanted) {
    const signal = globalThis.AbortSignal.timeout(PATIENCE_MS);
    while (!this.messages.some(isWanted)) await once(this.server, "received", { signal });
    return this.messages.splice(this.messages.findIndex(isWanted), 1)[0];
  }

  /** Gives the whole response. */
  request(method, params, id = ++this.count) {
    this.notify(method, params, id);
    return this.take((message) => message.id === id && !message.method);
  }

  /** Opens the document at version 1, or else replaces its text. Gives its diagnostics. */
  async check(uri, version, text) {
    const textDocument = { uri, version };
    if (version > 1)
      this.notify("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
    else
      this.notify("textDocument/didOpen", {
        textDocument: { ...textDocument, languageId: "dsec", text },
      });
    const isAnswer = ({ params }) => params?.uri === uri && params.version === version;
    return (await this.take(isAnswer)).params.diagnostics;
  }

  /** Gives the exit status. */
  async stop() {
    await this.request("shutdown");
    this.notify("exit");
    return (await this.exited)[0];
  }
}
