// The client library traces only while its channel's log level is Trace, whatever
// `dsec.trace.server` says. So it gets a channel whose level follows that setting.
import * as vscode from "vscode";

function level(): vscode.LogLevel {
  const setting = vscode.workspace.getConfiguration("dsec").get<string>("trace.server", "off");
  return setting === "off" ? vscode.LogLevel.Off : vscode.LogLevel.Trace;
}

export class TraceChannel implements vscode.Disposable {
  /** A plain channel, which no log level filters. */
  private output: vscode.OutputChannel | undefined;
  private readonly levelChanged = new vscode.EventEmitter<vscode.LogLevel>();
  private readonly subscription = vscode.workspace.onDidChangeConfiguration((change) => {
    if (change.affectsConfiguration("dsec.trace.server")) this.levelChanged.fire(level());
  });

  /** Whatever is not tracing goes to `log`. */
  forClient(log: vscode.LogOutputChannel): vscode.LogOutputChannel {
    return {
      ...log,
      logLevel: level(),
      onDidChangeLogLevel: this.levelChanged.event,
      trace: (message) => {
        this.output ??= vscode.window.createOutputChannel("dsec trace");
        this.output.appendLine(message);
      },
    };
  }

  dispose(): void {
    this.subscription.dispose();
    this.levelChanged.dispose();
    this.output?.dispose();
  }
}
