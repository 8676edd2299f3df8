// The language server's life: starting it, restarting it, and saying so when it fails.
import * as vscode from "vscode";
import { CloseAction, ErrorAction, State } from "vscode-languageclient";
import type {
  BaseLanguageClient,
  CloseHandlerResult,
  LanguageClientOptions,
} from "vscode-languageclient";
import type { Subject } from "../../web/views/protocol";
import type { Host, Launcher } from "./host";
import { TraceChannel } from "./trace";

const MAX_CRASHES = 3;
const CRASH_WINDOW_MS = 3 * 60 * 1000;

export interface CommandResult {
  command: string;
  subject: Subject;
  result: unknown;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Leaves the notifications about failures to `Server`, which can say what to do about them. */
function quieten(client: BaseLanguageClient): void {
  const report = client.error.bind(client);
  client.error = (message, data) => {
    report(message, data, false);
  };
}

export class Server implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("dsec server", { log: true });
  private readonly trace = new TraceChannel();
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly commandFinished = new vscode.EventEmitter<CommandResult>();
  /** Fires when earlier answers may no longer hold: after a check, a start or a stop. */
  readonly onDidChange = this.changed.event;
  readonly onDidFinishCommand = this.commandFinished.event;
  /** Why there is no server, if it failed. */
  failure: string | undefined;
  private client: BaseLanguageClient | undefined;
  private crashes: number[] = [];
  private transition = Promise.resolve();

  constructor(readonly host: Host) {}

  /** Starts the server, after stopping the one that runs. */
  restart(): Promise<void> {
    this.transition = this.transition.then(async () => {
      await this.stop();
      this.start();
    });
    return this.transition;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(`The server did not stop cleanly: ${messageOf(error)}`);
    });
  }

  async ask<Result>(method: string, params: object): Promise<Result> {
    await this.transition;
    if (this.client === undefined || this.failure !== undefined) {
      throw new Error(this.failure ?? "The dsec server is not running.");
    }
    return this.client.sendRequest<Result>(method, params);
  }

  /** Runs one of the server's commands, for the command palette and for lenses alike. */
  async execute(command: string, subject: Subject): Promise<void> {
    try {
      const result = await this.ask("workspace/executeCommand", { command, arguments: [subject] });
      this.commandFinished.fire({ command, subject, result });
    } catch (error) {
      void vscode.window.showErrorMessage(`dsec: ${messageOf(error)}`);
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.changed, this.commandFinished, this.log, this.trace).dispose();
  }

  /** Does not wait for the server's answer, so that one which hangs can be replaced. */
  private start(): void {
    this.failure = undefined;
    this.crashes = [];
    let launcher: Launcher;
    try {
      launcher = this.host.findServer();
    } catch (error) {
      this.fail(messageOf(error));
      return;
    }
    this.log.info(`Starting ${launcher.name}`);
    const options = this.clientOptions(() => this.client === client && !!client.initializeResult);
    const client: BaseLanguageClient = launcher.createClient(options);
    quieten(client);
    this.client = client;
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) this.changed.fire();
    });
    client.start().catch(() => {
      if (this.client !== client) return;
      this.fail(
        `The dsec server ${launcher.name} did not start. The log says why; ` +
          "the setting dsec.server.path can name another.",
      );
    });
  }

  private clientOptions(wasServing: () => boolean): LanguageClientOptions {
    return {
      documentSelector: this.host.schemes().map((scheme) => ({ scheme, language: "dsec" })),
      uriConverters: { code2Protocol: this.host.toServer, protocol2Code: this.host.fromServer },
      initializationOptions: { showsResults: true },
      outputChannel: this.log,
      traceOutputChannel: this.trace.forClient(this.log),
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => (wasServing() ? this.afterCrash() : { action: CloseAction.DoNotRestart }),
      },
      middleware: {
        executeCommand: (command, [subject]) => this.execute(command, subject as Subject),
        handleDiagnostics: (uri, diagnostics, next) => {
          next(uri, diagnostics);
          this.changed.fire();
        },
      },
    };
  }

  private afterCrash(): CloseHandlerResult {
    const now = Date.now();
    this.crashes = [...this.crashes.filter((time) => now - time < CRASH_WINDOW_MS), now];
    if (this.crashes.length < MAX_CRASHES) return { action: CloseAction.Restart, handled: true };
    this.fail(
      "The dsec server keeps crashing, so nothing is being checked. " +
        "Look at the log, undo the edit that set it off, and restart it.",
    );
    return { action: CloseAction.DoNotRestart, handled: true };
  }

  private fail(message: string): void {
    this.failure = message;
    this.log.error(message);
    this.changed.fire();
    void offerRemedies(message);
  }
}

async function offerRemedies(message: string): Promise<void> {
  const choice = await vscode.window.showErrorMessage(
    message,
    { title: "Restart", command: "dsec.restartServer" },
    { title: "Show Log", command: "dsec.showLog" },
    { title: "Open Settings", command: "workbench.action.openSettings" },
  );
  if (choice) await vscode.commands.executeCommand(choice.command, "dsec.server.path");
}
