// The status bar, which shows the mechanism and timing in force or a failed server, and its pickers.
import * as vscode from "vscode";
import type { Rules, Source } from "../../web/views/protocol";
import { refresher } from "../../web/views/refresher";
import schema from "../dsec.schema.json";
import type { Server } from "./server";

type Rule = "mechanism" | "timing";

const QUESTIONS: Record<Rule, string> = {
  mechanism: "How should domains check the code that migrates to them?",
  timing: "How should a leak through timing alone be reported?",
};

function origin(rule: Rule, source: Source = "default"): string {
  if (source === "default") return "the default";
  return source === "setting" ? `from the setting dsec.${rule}` : "from dsec.json";
}

function createItem(rule: Rule, priority: number): vscode.StatusBarItem {
  const side = vscode.StatusBarAlignment.Right;
  const item = vscode.window.createStatusBarItem(`dsec.${rule}`, side, priority);
  item.name = `dsec ${rule}`;
  return item;
}

export function showStatus(server: Server): vscode.Disposable {
  const mechanism = createItem("mechanism", 1);
  const timing = createItem("timing", 0);
  timing.command = "dsec.selectTiming";

  function showMechanism(rules: Rules | null): void {
    if (server.failure === undefined) {
      mechanism.text = `$(shield) dsec${rules ? `: ${rules.mechanism}` : ""}`;
      mechanism.tooltip = rules
        ? `Mechanism: ${rules.mechanism} (${origin("mechanism", rules.source)})`
        : "";
      mechanism.command = "dsec.selectMechanism";
      mechanism.backgroundColor = undefined;
    } else {
      mechanism.text = "$(error) dsec: not checking";
      mechanism.tooltip = server.failure;
      mechanism.command = "dsec.restartServer";
      mechanism.backgroundColor = new vscode.ThemeColor("statusBarItem.errorBackground");
    }
    mechanism.show();
  }

  function showTiming(rules: Rules | null): void {
    if (!rules?.timing) {
      timing.hide();
      return;
    }
    const warns = rules.timing === "warn";
    const reported = warns ? "only warnings" : "errors";
    timing.text = `${warns ? "$(warning) " : ""}timing: ${rules.timing}`;
    timing.tooltip = `Leaks through timing alone are ${reported} (${origin("timing", rules.timingSource)})`;
    timing.show();
  }

  const refresh = refresher(async () => {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== "dsec" || !server.host.schemes().includes(document.uri.scheme)) {
      mechanism.hide();
      timing.hide();
      return;
    }
    const rules = await server
      .ask<Rules | null>("dsec/mechanism", { uri: server.host.toServer(document.uri) })
      .catch(() => null);
    showMechanism(rules);
    showTiming(rules);
  });
  refresh();
  return vscode.Disposable.from(
    mechanism,
    timing,
    server.onDidChange(refresh),
    vscode.window.onDidChangeActiveTextEditor(refresh),
  );
}

export async function selectRule(rule: Rule): Promise<void> {
  const settings = vscode.workspace.getConfiguration("dsec");
  const { enum: names, enumDescriptions } = schema.properties[rule];
  const choices = [
    { label: "Follow dsec.json", detail: "As the command line does.", value: null },
    ...names.map((name, index) => ({ label: name, detail: enumDescriptions[index], value: name })),
  ];
  const picked = await vscode.window.showQuickPick(
    choices.map((choice) => ({
      ...choice,
      description: choice.value === settings.get(rule) ? "current" : "",
    })),
    { placeHolder: QUESTIONS[rule] },
  );
  if (picked === undefined) return;
  const { Global, Workspace } = vscode.ConfigurationTarget;
  await settings.update(rule, picked.value, vscode.workspace.workspaceFolders ? Workspace : Global);
}
