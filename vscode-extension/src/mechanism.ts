// The status bar item, which shows the mechanism in force or a failed server, and its picker.
import * as vscode from "vscode";
import schema from "../dsec.schema.json";
import type { MechanismChoice } from "./protocol";
import { refresher } from "./refresher";
import type { Server } from "./server";

const SOURCES: Record<MechanismChoice["source"], string> = {
  setting: "from the setting dsec.mechanism",
  "dsec.json": "from dsec.json",
  default: "the default",
};

export function showMechanism(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("dsec.mechanism", vscode.StatusBarAlignment.Right);
  item.name = "dsec mechanism";

  async function describe(uri: vscode.Uri): Promise<void> {
    const choice = await server
      .ask<MechanismChoice | null>("dsec/mechanism", { uri: uri.toString() })
      .catch(() => null);
    if (server.failure === undefined) {
      item.text = `$(shield) dsec${choice ? `: ${choice.mechanism}` : ""}`;
      item.tooltip = choice ? `Mechanism: ${choice.mechanism} (${SOURCES[choice.source]})` : "";
      item.command = "dsec.selectMechanism";
      item.backgroundColor = undefined;
    } else {
      item.text = "$(error) dsec: not checking";
      item.tooltip = server.failure;
      item.command = "dsec.restartServer";
      item.backgroundColor = new vscode.ThemeColor("statusBarItem.errorBackground");
    }
  }

  const refresh = refresher(async () => {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId === "dsec") {
      await describe(document.uri);
      item.show();
    } else {
      item.hide();
    }
  });
  refresh();
  return vscode.Disposable.from(
    item,
    server.onDidChange(refresh),
    vscode.window.onDidChangeActiveTextEditor(refresh),
  );
}

export async function selectMechanism(): Promise<void> {
  const settings = vscode.workspace.getConfiguration("dsec");
  const { enum: names, enumDescriptions } = schema.properties.mechanism;
  const choices = [
    { label: "Follow dsec.json", detail: "As the command line does.", value: null },
    ...names.map((name, index) => ({ label: name, detail: enumDescriptions[index], value: name })),
  ];
  const picked = await vscode.window.showQuickPick(
    choices.map((choice) => ({
      ...choice,
      description: choice.value === settings.get("mechanism") ? "current" : "",
    })),
    { placeHolder: "How should domains check the code that migrates to them?" },
  );
  if (picked === undefined) return;
  const { Global, Workspace } = vscode.ConfigurationTarget;
  await settings.update(
    "mechanism",
    picked.value,
    vscode.workspace.workspaceFolders ? Workspace : Global,
  );
}
