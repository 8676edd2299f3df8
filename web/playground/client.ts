// CodeMirror's language client, joined to a server in a worker.
import {
  findReferencesKeymap,
  formatKeymap,
  hoverTooltips,
  jumpToDefinitionKeymap,
  LSPClient,
  renameKeymap,
  signatureHelp,
} from "@codemirror/lsp-client";
import { keymap } from "@codemirror/view";
import DOMPurify from "dompurify";
import type * as lsp from "vscode-languageserver-protocol";
import { WasmServer } from "../engine/server";
import type { ServerOptions } from "../engine/server";
import { completion } from "./completion";

/** A hover shows `///` comments as Markdown, and a link may have brought them. */
const SAFE_HTML = {
  ALLOWED_TAGS: ["p", "br", "hr", "pre", "code", "span", "em", "strong", "ul", "ol", "li"],
  ALLOWED_ATTR: ["class"],
  ALLOW_DATA_ATTR: false,
  ALLOW_ARIA_ATTR: false,
};

/** The longest that a timer can wait. A search ends when the user stops it. */
const NO_TIMEOUT = 2 ** 31 - 1;

const clientCapabilities: lsp.ClientCapabilities = {
  textDocument: {
    publishDiagnostics: { relatedInformation: true, versionSupport: true },
    codeAction: {
      isPreferredSupport: true,
      codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } },
    },
  },
};

export interface Listeners {
  diagnostics(params: lsp.PublishDiagnosticsParams): void;
  progress(message: string): void;
}

export function connect(
  options: Omit<ServerOptions, "toClient">,
  listeners: Listeners,
): { client: LSPClient; server: WasmServer } {
  const handlers = new Set<(body: string) => void>();
  const server = new WasmServer({
    ...options,
    toClient: (body) => {
      for (const handler of handlers) handler(body);
    },
  });
  const client = new LSPClient({
    timeout: NO_TIMEOUT,
    initializationOptions: { showsResults: true, inlayHints: { types: false } },
    sanitizeHTML: (html) => DOMPurify.sanitize(html, SAFE_HTML),
    notificationHandlers: {
      "textDocument/publishDiagnostics": (_, params: lsp.PublishDiagnosticsParams) => {
        listeners.diagnostics(params);
        return true;
      },
      "$/progress": (_, { value }: { value: { message?: string } }) => {
        if (value.message) listeners.progress(value.message);
        return true;
      },
    },
    extensions: [
      { clientCapabilities },
      [completion],
      hoverTooltips(),
      signatureHelp(),
      // In an array, or the client would take it for an extension of its own.
      [
        keymap.of([
          ...formatKeymap,
          ...renameKeymap,
          ...jumpToDefinitionKeymap,
          ...findReferencesKeymap,
        ]),
      ],
    ],
  });
  client.connect({
    send: (body) => {
      server.receive(body);
    },
    subscribe: (handler) => handlers.add(handler),
    unsubscribe: (handler) => handlers.delete(handler),
  });
  return { client, server };
}
