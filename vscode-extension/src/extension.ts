// All of the extension that is the same on a computer and in a browser.
import * as vscode from "vscode";
import type { Host } from "./host";
import { NetworkView } from "./network-view";
import { showResults } from "./results";
import { Server } from "./server";
import { selectRule, showStatus } from "./status";

let activeServer: Server | undefined;

export function activateOn(host: Host, context: vscode.ExtensionContext): Server {
  const server = (activeServer = new Server(host));
  const network = new NetworkView(server, context.extensionUri);
  void server.restart();

  /** A command on a dsec file: the one whose title bar was clicked, or else the active one. */
  const onFile = (action: (uri: string) => unknown) => (clicked?: unknown) => {
    if (clicked instanceof vscode.Uri) return action(host.toServer(clicked));
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId === "dsec") return action(host.toServer(document.uri));
    return vscode.window.showInformationMessage("Open a .dsec file first.");
  };
  const commands = {
    "dsec.runFile": onFile((uri) => server.execute("dsec.run", { uri })),
    "dsec.verifyFile": onFile((uri) => server.execute("dsec.verify", { uri })),
    "dsec.showNetwork": onFile(network.open.bind(network)),
    "dsec.selectMechanism": () => selectRule("mechanism"),
    "dsec.selectTiming": () => selectRule("timing"),
    "dsec.restartServer": () => server.restart(),
    "dsec.showLog": () => {
      server.log.show();
    },
  };
  context.subscriptions.push(
    server,
    network,
    showStatus(server),
    showResults(server, context.extensionUri),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(name, run)),
  );
  return server;
}

export async function deactivate(): Promise<void> {
  await activeServer?.stop();
}
