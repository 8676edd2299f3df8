// dsec-ls on WebAssembly, as its client sees it. The session lives in a worker. This adds what a
// process would get from threads and from the system: commands that run beside the checking
// (job.ts), and a new session when the engine's stack or memory has killed the last.
import type * as lsp from "vscode-languageserver-protocol";
import { Conversation } from "./conversation";
import type { Message } from "./conversation";
import { describeDeath } from "./death";
import { ERRORS, Job, OWN_ID, tell } from "./job";
import { uriOfPath } from "./memory-disk";
import type { FileChange } from "./memory-disk";
import { FRAME } from "./messages";
import type { Death, Engine, EngineWorker, FromWorker } from "./messages";

export interface ServerOptions {
  engine: Engine;
  /** The contents of a disk in memory. Without them, Node uses the real disk. */
  files?: FileChange[];
  /** `body` is `message` as JSON. */
  toClient(body: string, message: Message): void;
  onExit?: (status: number) => void;
  /** The server has put a file of its own on the disk in memory. */
  onReport?: (path: string, bytes: Uint8Array) => void;
  log?: (line: string) => void;
}

const MAX_JOBS = 8;
/** After one of these, what killed the session may be gone. */
const CHANGES = /^textDocument\/did(Open|Change|Close)$|^workspace\/did/;

export class WasmServer {
  private readonly conversation = new Conversation();
  private readonly files: Map<string, Uint8Array | null> | undefined;
  private readonly jobs = new Set<Job>();
  /** The client's requests that the session has yet to answer, with their methods. */
  private readonly unanswered = new Map<Message["id"], string>();
  /** Requests to the client. Every session counts from 1, so they are numbered again here. */
  private readonly questions = new Map<Message["id"], (response: Message) => void>();
  private readonly filesWithProblems = new Set<string>();
  private count = 0;
  private session: EngineWorker | undefined;
  private death: Death | undefined;
  private isShutDown = false;

  constructor(private readonly options: ServerOptions) {
    this.files = options.files && new Map(options.files);
    this.session = this.startSession();
  }

  get clientProcessId(): number | undefined {
    return this.conversation.initialize?.processId ?? undefined;
  }

  /** Takes one message of the client. */
  receive(body: string | Uint8Array, frame = FRAME.complete): void {
    const message = parse(body);
    if (!message) this.conversation.isComplete = false;
    else if (this.intercept(message)) return;
    else this.conversation.note(message);

    if (!this.session) {
      this.answerWhileDead(message ?? {});
      return;
    }
    if (message?.method && message.id !== undefined) {
      this.unanswered.set(message.id, message.method);
    }
    this.session.post({ kind: "message", body, frame });
  }

  /** Changes the disk in memory, and tells the server. */
  changeFiles(changes: FileChange[]): void {
    const [CREATED, CHANGED, DELETED] = [1, 2, 3];
    const events = changes.map(([path, bytes]) => ({
      uri: uriOfPath(path),
      type: !bytes ? DELETED : this.files?.has(path) ? CHANGED : CREATED,
    }));
    for (const [path, bytes] of changes) {
      if (bytes) this.files?.set(path, bytes);
      else this.files?.delete(path);
    }
    this.session?.post({ kind: "files", changes });
    if (!this.conversation.initialize) return;
    const method = "workspace/didChangeWatchedFiles";
    this.receive(JSON.stringify({ jsonrpc: "2.0", method, params: { changes: events } }));
  }

  dispose(): void {
    this.session?.terminate();
    for (const job of this.jobs) job.worker.terminate();
  }

  /** True if the message is not for the session. */
  private intercept(message: Message): boolean {
    const { id, method } = message;
    const params = (message.params ?? {}) as { id?: unknown; token?: unknown; command?: unknown };
    const answer = method === undefined ? this.questions.get(id) : undefined;
    if (answer) {
      this.questions.delete(id);
      answer(message);
      return true;
    }
    if (method === "shutdown") this.isShutDown = true;
    for (const job of this.jobs) {
      if (this.isShutDown || (method === "$/cancelRequest" && params.id === job.request.id)) {
        job.cancel();
      } else if (method === "window/workDoneProgress/cancel" && params.token === job.token) {
        job.stop();
      }
    }
    // Otherwise the session takes it, and knows whether to refuse.
    const { initialize, isComplete } = this.conversation;
    const isJob =
      method === "workspace/executeCommand" &&
      id !== undefined &&
      typeof params.command === "string" &&
      params.command !== "dsec.applyEdit";
    if (!isJob || !initialize || !isComplete || this.isShutDown) return false;
    this.startJob(message);
    return true;
  }

  private spawn(receive: (event: FromWorker) => void, interrupt?: Int32Array): EngineWorker {
    const { engine, log } = this.options;
    const worker = engine.spawn((event) => {
      if (event.kind === "log") log?.(event.line);
      else if (event.kind === "report") this.keepReport(event.path, event.bytes);
      else receive(event);
    });
    const files = this.files && [...this.files];
    worker.post({ kind: "start", module: engine.module, files, interrupt, logs: !!log });
    return worker;
  }

  /** An editor may have it open, and so later sessions need it too. */
  private keepReport(path: string, bytes: Uint8Array): void {
    this.files?.set(path, bytes);
    this.options.onReport?.(path, bytes);
  }

  private startSession(): EngineWorker {
    const worker = this.spawn((event) => {
      if (event.kind === "message") this.takeFromSession(worker, event.body);
      if (event.kind === "exit") this.options.onExit?.(event.status);
      if (event.kind === "death") this.mourn(event.death);
    });
    return worker;
  }

  private takeFromSession(worker: EngineWorker, body: string): void {
    const message = JSON.parse(body) as Message;
    const { id, method } = message;
    if (method !== undefined && id !== undefined) {
      this.ask(message, (response) => {
        if (method === "workspace/configuration") this.conversation.noteSettings(response.result);
        tell(worker, { ...response, id });
      });
      return;
    }
    if (id === OWN_ID) return;
    if (this.unanswered.get(id) === "initialize" && message.result) {
      const { positionEncoding } = (message.result as lsp.InitializeResult).capabilities;
      this.conversation.encoding = positionEncoding ?? "utf-16";
    }
    this.unanswered.delete(id);
    if (method === "textDocument/publishDiagnostics") {
      const { uri, diagnostics } = message.params as lsp.PublishDiagnosticsParams;
      if (diagnostics.length > 0) this.filesWithProblems.add(uri);
      else this.filesWithProblems.delete(uri);
    }
    this.options.toClient(body, message);
  }

  private startJob(request: Message): void {
    if (this.jobs.size === MAX_JOBS) {
      this.refuse(request.id, "too many commands are running; cancel one");
      return;
    }
    const interrupt = this.options.engine.sharesMemory
      ? new Int32Array(new SharedArrayBuffer(4))
      : undefined;
    const release = () => {
      worker.terminate();
      this.jobs.delete(job);
    };
    const worker = this.spawn((event) => {
      if (event.kind === "message") job.take(JSON.parse(event.body) as Message);
      if (event.kind === "exit") release();
      if (event.kind === "death") job.die(event.death);
    }, interrupt);
    const owner = { toClient: this.toClient.bind(this), ask: this.ask.bind(this), release };
    const job = new Job(request, worker, interrupt, owner);
    this.jobs.add(job);
    job.start(this.conversation, `dsec/job/${++this.count}`);
  }

  /** No verdict of the dead session stands, and no open file may look as if it had passed. */
  private mourn(death: Death): void {
    this.session?.terminate();
    this.session = undefined;
    this.death = death;
    const { reason, help } = describeDeath(death);
    this.options.log?.(`the session has died: ${reason}`);
    const publish = (params: lsp.PublishDiagnosticsParams) => {
      this.toClient({ method: "textDocument/publishDiagnostics", params });
    };
    const { documents } = this.conversation;
    for (const uri of this.filesWithProblems) {
      if (!documents.has(uri)) publish({ uri, diagnostics: [] });
    }
    this.filesWithProblems.clear();
    for (const { uri, version } of documents.values()) {
      const diagnostic: lsp.Diagnostic = {
        range: { start: { line: 0, character: 0 }, end: { line: 0, character: 1 } },
        severity: 1,
        source: "dsec",
        code: death.cause === "fault" ? undefined : "limit-exceeded",
        message: `this file was not checked: ${reason}\nhelp: ${help}`,
      };
      publish({ uri, version, diagnostics: [diagnostic] });
      this.filesWithProblems.add(uri);
    }
    for (const [id, method] of this.unanswered) this.answerWhileDead({ id, method });
    this.unanswered.clear();
  }

  private answerWhileDead({ id, method = "", params }: Message): void {
    if (method === "exit") {
      this.options.onExit?.(this.isShutDown ? 0 : 1);
    } else if (method === "shutdown") {
      this.toClient({ id, result: null });
    } else if (id !== undefined && method !== "" && this.death) {
      this.refuse(id, describeDeath(this.death).reason);
    } else if (CHANGES.test(method) && !this.isShutDown) {
      if (method === "textDocument/didClose") {
        const { uri } = (params as lsp.DidCloseTextDocumentParams).textDocument;
        const cleared = { uri, diagnostics: [] };
        this.toClient({ method: "textDocument/publishDiagnostics", params: cleared });
      }
      this.revive();
    }
  }

  private revive(): void {
    const { initialize } = this.conversation;
    if (!initialize) return;
    const session = (this.session = this.startSession());
    // The client keeps what the first session registered, and would refuse the same again.
    const workspace = {
      ...initialize.capabilities.workspace,
      didChangeConfiguration: undefined,
      didChangeWatchedFiles: undefined,
    };
    const capabilities = { ...initialize.capabilities, workspace, window: {} };
    tell(session, { id: OWN_ID, method: "initialize", params: { ...initialize, capabilities } });
    for (const message of this.conversation.replay({ folders: true })) tell(session, message);
  }

  private ask(request: Message, answer: (response: Message) => void): void {
    const id = ++this.count;
    this.questions.set(id, answer);
    this.toClient({ ...request, id });
  }

  private refuse(id: Message["id"], message: string): void {
    this.toClient({ id, error: { code: ERRORS.failed, message } });
  }

  private toClient(fields: Message): void {
    const message = { jsonrpc: "2.0", ...fields };
    this.options.toClient(JSON.stringify(message), message);
  }
}

function parse(body: string | Uint8Array): Message | undefined {
  try {
    const value: unknown = JSON.parse(
      typeof body === "string" ? body : new TextDecoder().decode(body),
    );
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
