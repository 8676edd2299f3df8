// What a client has told the server so far, kept so that a new session can be told the same.
import type * as lsp from "vscode-languageserver-protocol";
import { TextDocument } from "vscode-languageserver-textdocument";

/** Any message of JSON-RPC. */
export interface Message {
  id?: number | string | null;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string };
}

export class Conversation {
  initialize: lsp.InitializeParams | undefined;
  /** What the server counts columns in. */
  encoding = "utf-16";
  readonly documents = new Map<string, TextDocument>();
  /** False once a message could not be understood, since it may have been an edit. */
  isComplete = true;
  private folderChanges: Message[] = [];
  private settings: Message[] = [];

  note(message: Message): void {
    try {
      this.apply(message);
    } catch {
      this.isComplete = false;
    }
  }

  /** The client's answer to `workspace/configuration`. */
  noteSettings(answer: unknown): void {
    if (!Array.isArray(answer)) return;
    const settings = { dsec: (answer as unknown[])[0] ?? {} };
    this.settings = [{ method: "workspace/didChangeConfiguration", params: { settings } }];
  }

  /** All that followed `initialize`. Without `folders`, the session searches for no files. */
  replay({ folders }: { folders: boolean }): Message[] {
    const opened = [...this.documents.values()].map((document) => {
      const { uri, languageId, version } = document;
      const textDocument = { uri, languageId, version, text: document.getText() };
      return { method: "textDocument/didOpen", params: { textDocument } };
    });
    const initialized = { method: "initialized", params: {} };
    return [initialized, ...this.settings, ...(folders ? this.folderChanges : []), ...opened];
  }

  private apply(message: Message): void {
    const { method, params } = message;
    if (method === "initialize") {
      this.initialize ??= params as lsp.InitializeParams;
    } else if (method === "workspace/didChangeWorkspaceFolders") {
      this.folderChanges.push(message);
    } else if (method === "workspace/didChangeConfiguration") {
      // One with no settings only tells the server to ask for them.
      const { settings } = params as { settings?: object | null };
      if (Object.keys(settings ?? {}).length > 0) this.settings = [message];
    } else if (method === "textDocument/didOpen") {
      const { uri, languageId, version, text } = (params as lsp.DidOpenTextDocumentParams)
        .textDocument;
      this.documents.set(uri, TextDocument.create(uri, languageId, version, text));
    } else if (method === "textDocument/didChange") {
      this.change(params as lsp.DidChangeTextDocumentParams);
    } else if (method === "textDocument/didClose") {
      this.documents.delete((params as lsp.DidCloseTextDocumentParams).textDocument.uri);
    }
  }

  private change({ textDocument, contentChanges }: lsp.DidChangeTextDocumentParams): void {
    const document = this.documents.get(textDocument.uri);
    if (!document) return;
    for (const change of contentChanges) {
      const range = "range" in change ? change.range : undefined;
      const edit = range && {
        range: {
          start: this.inUtf16(document, range.start),
          end: this.inUtf16(document, range.end),
        },
      };
      TextDocument.update(document, [{ ...edit, text: change.text }], textDocument.version);
    }
  }

  private inUtf16(document: TextDocument, { line, character }: lsp.Position): lsp.Position {
    if (this.encoding === "utf-16") return { line, character };
    const start = { line, character: 0 };
    let left = character;
    let units = 0;
    for (const point of document.getText({ start, end: { line: line + 1, character: 0 } })) {
      left -= this.encoding === "utf-8" ? utf8Length(point) : 1;
      if (left < 0) break;
      units += point.length;
    }
    return { line, character: units };
  }
}

function utf8Length(point: string): number {
  if (point.length === 2) return 4;
  return point < "\x80" ? 1 : point < "\u0800" ? 2 : 3;
}
