// A run or a search. The module has one thread, so each gets a session of its own in another
// worker, which can be ended at any moment while the client's session goes on checking.
import type * as lsp from "vscode-languageserver-protocol";
import type { Conversation, Message } from "./conversation";
import { describeDeath } from "./death";
import type { Death, EngineWorker } from "./messages";

export const ERRORS = { cancelled: -32800, failed: -32803 };

/** The id of an `initialize` or `shutdown` that the client did not send. */
export const OWN_ID = "dsec/own";

export function tell(worker: EngineWorker, message: Message): void {
  worker.post({ kind: "message", body: JSON.stringify({ jsonrpc: "2.0", ...message }) });
}

export interface JobOwner {
  toClient(message: Message): void;
  /** `answer` gets the client's response. */
  ask(request: Message, answer: (response: Message) => void): void;
  /** The job's worker can go. */
  release(): void;
}

export class Job {
  /** Of its progress, if the client shows any. */
  token: lsp.ProgressToken | undefined;
  private showsProgress = false;
  private answered = false;
  private questions = 0;

  /** With an `interrupt`, stopping it leaves a result that says how far it got. */
  constructor(
    readonly request: Message,
    readonly worker: EngineWorker,
    private readonly interrupt: Int32Array | undefined,
    private readonly owner: JobOwner,
  ) {}

  start(conversation: Conversation, newToken: string): void {
    const given = conversation.initialize;
    const { general, textDocument, window } = given?.capabilities ?? {};
    const capabilities = { general, textDocument, window: { showDocument: window?.showDocument } };
    const options: unknown = given?.initializationOptions;
    const params = { capabilities, initializationOptions: options };
    tell(this.worker, { id: OWN_ID, method: "initialize", params });
    for (const message of conversation.replay({ folders: false })) tell(this.worker, message);

    const command = this.request.params as lsp.ExecuteCommandParams;
    const execute = (token: lsp.ProgressToken | undefined) => {
      this.token = token;
      tell(this.worker, { ...this.request, params: { ...command, workDoneToken: token } });
    };
    if (command.workDoneToken !== undefined || window?.workDoneProgress !== true) {
      execute(command.workDoneToken);
      return;
    }
    const create = { method: "window/workDoneProgress/create", params: { token: newToken } };
    this.owner.ask(create, ({ error }) => {
      execute(error ? undefined : newToken);
    });
  }

  /** Takes a message of the job's session. Its diagnostics and complaints are the other's too. */
  take(message: Message): void {
    const INFO = 3;
    const { id, method, params } = message;
    if (method === undefined) {
      if (id === this.request.id) this.answer(message);
    } else if (method === "$/progress") {
      this.showsProgress = (params as { value: { kind: string } }).value.kind !== "end";
      this.owner.toClient(message);
    } else if (method === "window/showMessage") {
      if ((params as lsp.ShowMessageParams).type === INFO) this.owner.toClient(message);
    } else if (id !== undefined) {
      this.questions += 1;
      this.owner.ask(message, (response) => {
        this.questions -= 1;
        tell(this.worker, { ...response, id });
        this.exitIfDone();
      });
    }
  }

  stop(): void {
    if (this.interrupt) Atomics.store(this.interrupt, 0, 1);
    else this.cancel();
  }

  cancel(): void {
    this.abandon({ code: ERRORS.cancelled, message: "the command was cancelled" });
  }

  die(death: Death): void {
    const { reason } = describeDeath(death);
    const message = death.cause === "fault" ? reason : `limit-exceeded: ${reason}`;
    this.abandon({ code: ERRORS.failed, message });
  }

  private abandon(error: NonNullable<Message["error"]>): void {
    if (this.showsProgress) {
      const params = { token: this.token, value: { kind: "end" } };
      this.owner.toClient({ method: "$/progress", params });
    }
    if (!this.answered) this.owner.toClient({ id: this.request.id, error });
    this.owner.release();
  }

  private answer(response: Message): void {
    this.answered = true;
    this.owner.toClient(response);
    this.exitIfDone();
  }

  private exitIfDone(): void {
    if (this.answered && this.questions === 0) tell(this.worker, { method: "exit" });
  }
}
