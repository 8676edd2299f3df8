import { delimiter, join } from "node:path";
import * as vscode from "vscode";
import { selectMechanism, showMechanism } from "./mechanism";
import { NetworkView } from "./network-view";
import { showResults } from "./results";
import { Server } from "./server";

let activeServer: Server | undefined;

/** A command on a dsec file: the one whose title bar was clicked, or else the active one. */
function onFile(action: (uri: string) => unknown): (clicked?: unknown) => unknown {
  return (clicked) => {
    if (clicked instanceof vscode.Uri) return action(clicked.toString());
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId === "dsec") return action(document.uri.toString());
    return vscode.window.showInformationMessage("Open a .dsec file first.");
  };
}

export function activate(context: vscode.ExtensionContext): void {
  const programs = context.asAbsolutePath("bin");
  const server = (activeServer = new Server(join(programs, "dsec-ls")));
  const network = new NetworkView(server, context.extensionUri);
  void server.restart();

  context.environmentVariableCollection.description = "Provides the dsec command";
  context.environmentVariableCollection.append("PATH", delimiter + programs);

  const commands = {
    "dsec.runFile": onFile((uri) => server.execute("dsec.run", { uri })),
    "dsec.verifyFile": onFile((uri) => server.execute("dsec.verify", { uri })),
    "dsec.showNetwork": onFile(network.open.bind(network)),
    "dsec.selectMechanism": selectMechanism,
    "dsec.restartServer": () => server.restart(),
    "dsec.showLog": () => {
      server.log.show();
    },
  };
  context.subscriptions.push(
    server,
    network,
    showMechanism(server),
    showResults(server, context.extensionUri),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(name, run)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => {
      if (server.failure !== undefined) void server.restart();
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("dsec.server.path")) void server.restart();
    }),
  );
}

export async function deactivate(): Promise<void> {
  await activeServer?.stop();
}
