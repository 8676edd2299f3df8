// One sitting at the editor: each step starts where the one before ended.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before } from "node:test";
import { Workbench } from "./workbench.mjs";

const code = new Workbench();
const setServer = (path) =>
  code.write(".vscode/settings.json", JSON.stringify({ "dsec.server.path": path }));
const writeProgram = (name, script) => code.write(name, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
const SERVE = `exec "${process.env.DSEC_BUILD_DIR}/bin/dsec-ls"`;

before(() => {
  writeProgram("own-server", `touch "$0.ran"; ${SERVE}`);
  setServer(join(code.folder, "own-server"));
  return code.start("dsec.vsix", { "dsec.trace.server": "messages" });
});
after(() => code.stop());

const step = code.step.bind(code);
const placeOf = code.placeOf.bind(code);
const seeCursorOn = code.seeCursorOn.bind(code);

async function dismissHover() {
  await code.page.keyboard.press("Escape");
  await code.seeNo(".monaco-hover");
}

async function seeHover(name, place, text) {
  await code.screenshots(name, async () => {
    await dismissHover();
    await code.goTo(...placeOf("first-leak.dsec", place));
    await code.command("Show or Focus Hover");
    await code.see(".monaco-hover", text);
  });
  await dismissHover();
}

const seeInView = (selector, text) => code.see(selector, text, code.view);

step("the installed programs bring their libraries", () => {
  const extensions = join(code.home, "extensions");
  const installed = readdirSync(extensions).find((name) => name.startsWith("dsec."));
  for (const program of ["dsec", "dsec-ls"]) {
    const path = join(extensions, installed, "bin", program);
    assert.match(execFileSync(path, ["--version"], { encoding: "utf8" }), /^dsec/);
    const libraries = execFileSync("ldd", [path], { encoding: "utf8" });
    assert.match(libraries, /libfmt\S* => \S*\/lib\/dsec\//);
    assert.match(libraries, /libtree-sitter\S* => \S*\/lib\/dsec\//);
  }
});

step("a leak gets a squiggle, and the hover explains it", async () => {
  await code.see(".squiggly-error");
  await code.see(".codelens-decoration", "Verify");
  await seeHover("hover", ":= 100", /diagnosis. leaks into .invoice/);
});

step("the problem leads to the read, and the thread has a hint", async () => {
  await code.see(".view-line", /hospital.*declares/);
  await code.command("Go to Next Problem (Error, Warning, Info)");
  await code.see(".marker-widget", /first-leak.dsec.*read here/);
  await code.screenshots("leak");
  await code.page.keyboard.press("Escape");
  await code.seeNo(".marker-widget");
});

step("the lens shows the leak's two runs, whose steps lead to the source", async () => {
  await (await code.see(".codelens-decoration a", "Verify")).click();
  await seeInView("h2.violated", "non-disclosure");
  await seeInView(".step.unmatched", "invoice := 100");
  assert.equal(await code.view.locator(".runs").first().locator("th").count(), 2);
  await code.clickInView(".step.parts", "diagnosis");
  await seeCursorOn("first-leak.dsec", "if !diagnosis");
  await code.screenshots("witness");
});

step("the action Show this leak opens the witness of that error", async () => {
  await code.goTo(...placeOf("first-leak.dsec", ":= 100"));
  await code.page.keyboard.press("Control+.");
  await code.see(".action-widget .monaco-list-row", "Show this leak");
  await code.page.keyboard.press("ArrowUp"); // It is the last.
  await code.see(".action-widget .monaco-list-row.focused", "Show this leak");
  await code.page.keyboard.press("Enter");
  await seeInView("h2.violated", /diagnosis leaks into invoice.*confirmed/);
  await seeInView(".step.unmatched", "invoice := 100");
});

step("a quick fix clears the error, and dates the witness", async () => {
  await code.goTo(...placeOf("first-leak.dsec", ":= 100"));
  await code.page.keyboard.press("Control+.");
  await code.see(".action-widget .monaco-list-row.focused", "Claims");
  await code.screenshot("fixes");
  await code.page.keyboard.press("Enter");
  await code.see(".view-line", /flow\sClaims\sin/);
  await code.seeNo(".squiggly-error");
  await seeInView(".notice", "The source has changed");
  await code.command("View: Close Editors in Other Groups");
  await code.seeNo("iframe.webview");
});

step("the hover shows the effect", () => seeHover("effect", "billing at", /Claims[^]*hospital/));

step("running shows the store", async () => {
  await code.command("dsec: Run Program");
  await code.see(".output-view .view-line", /invoice.*100/);
  await code.screenshot("run");
  await code.closePanel();
});

step("the snippet is a program, which can be renamed in and formatted", async () => {
  code.write("new.dsec", "");
  await code.open("new.dsec");
  await code.command("Snippets: Insert Snippet");
  await code.pick("program");
  await code.see(".codelens-decoration", "Verify");
  await code.page.keyboard.press("Escape");

  await code.goTo(1, "principal o".length);
  await code.page.keyboard.press("F2");
  await (await code.see(".rename-input")).fill("alice");
  await code.page.keyboard.press("Enter");
  await code.see(".view-line", /@\salice/);

  await code.goTo(1, 1);
  await code.page.keyboard.insertText("def   one=1\n");
  await code.command("Format Document");
  await code.see(".view-line", /^def\sone\b.*\s=\s1$/);
  await code.see(".statusbar-item", "dsec: static");
  await code.seeNo(".squiggly-error");
  await code.discard("new.dsec");
});

step("dsec.json has a schema", async () => {
  code.write("dsec.json", '{"mechanism": "static", "mechanisms": "dynamic"}');
  await code.open("dsec.json");
  await code.see(".squiggly-warning");
  await code.see(".notification-toast", /Cannot use .*dsec.json/);
  await code.discard("dsec.json");
  code.write("dsec.json", "{}");
  await code.command("Notifications: Clear All Notifications");
  await code.seeNo(".notification-toast");
});

step("a name of the library leads to its source", async () => {
  code.write("lists.dsec", "import std\n\ndef three () = length [1, 2, 3]\n");
  await code.open("lists.dsec");
  await code.goTo(...placeOf("lists.dsec", "ength"));
  await code.see(".statusbar-item", "dsec: static");
  await code.page.keyboard.press("F12");
  await code.seeActiveTab("std.dsec");
  await code.see(".view-line", /def\s(rec\s)?length/);
  await code.discard("std.dsec");
});

step("the status bar shows the timing, and changes it", async () => {
  code.write("slow.dsec", readFileSync(join(import.meta.dirname, "slow.dsec")));
  await code.open("slow.dsec");
  await code.see(".squiggly-error");
  await (await code.see(".statusbar-item", "timing: error")).click();
  await code.pick("warn");
  await code.see(".statusbar-item", "timing: warn");
  await code.see(".squiggly-warning");
  await code.seeNo(".squiggly-error");
});

step("the setting alone has turned the trace on", async () => {
  // VS Code keeps each output channel in a file.
  const logs = join(code.home, "data/logs");
  const isTrace = (name) =>
    name.endsWith("dsec trace.log") &&
    readFileSync(join(logs, name), "utf8").includes("Received response 'initialize");
  await code.until(() => readdirSync(logs, { recursive: true }).some(isTrace));
});

step("the status bar shows the mechanism, and changes it", async () => {
  code.write("agents.dsec", readFileSync(join(import.meta.dirname, "agents.dsec")));
  await code.open("agents.dsec");
  await code.see(".squiggly-error");
  await (await code.see(".statusbar-item", "dsec: static")).click();
  await code.pick("annotated");
  await code.see(".statusbar-item", "dsec: annotated");
  await code.see(".squiggly-warning");
  await code.seeNo(".squiggly-error");
});

step("the network marks a refused migration, leads to it, and follows edits", async () => {
  await code.command("dsec: Show Network");
  await seeInView(".domain", /hospital.*allows Claims/);
  await seeInView(".thread", "audit");
  await seeInView(".migration.undecided", "partner");
  await code.clickInView(".migration.refused", "cloud lacks");
  await seeCursorOn("agents.dsec", "spawn at cloud");
  await code.screenshots("network");

  await code.clickInView(".domain", "cloud");
  await seeCursorOn("agents.dsec", "domain cloud");
  await code.page.keyboard.press("End");
  await code.page.keyboard.insertText(" + Claims");
  await seeInView(".domain", /cloud.*Claims/);
  await code.seeNo(".refused", code.view);
  await code.command("File: Revert File");
  await seeInView(".migration.refused");
});

step("a workspace chooses the server only once it is trusted", async () => {
  const ownServerRan = () => existsSync(join(code.folder, "own-server.ran"));
  assert.ok(!ownServerRan());

  await (await code.see(".statusbar-item", "Restricted Mode")).click();
  await (await code.see(".workspace-trust-editor .monaco-button", /^Trust$/)).click();
  await code.see(".workspace-trust-editor", "You trust this folder");
  await code.until(ownServerRan);
  await code.open("agents.dsec");
  await code.see(".squiggly-warning");
});

step("a terminal has the command line", async () => {
  await code.command("Terminal: Create New Terminal");
  await code.see(".xterm-rows", "clinic");
  await code.page.keyboard.type("dsec check first-leak.dsec\n");
  await code.see(".xterm-rows", "1 error");
  await code.page.keyboard.type("exit 0\n");
  await code.seeNo(".xterm-rows");
});

step("a missing server is reported, with what to do", async () => {
  setServer("./absent");
  await code.see(".notification-toast", "Correct the setting dsec.server.path");
  await code.see(".statusbar-item", "dsec: not checking");
  await seeInView(".notice", "There is no program");
  await code.seeNo(".squiggly-warning");
  await code.screenshot("missing-server");
});

step("so is one that does not start", async () => {
  writeProgram("broken", "exit 1");
  setServer("./broken");
  await code.see(".notification-toast", "did not start");
});

step("one that never answers can be replaced", async () => {
  writeProgram("mute", `touch "$0.ran"; cat >"$0.input"`);
  setServer("./mute");
  await code.until(() => existsSync(join(code.folder, "mute.ran")));
  setServer("");
  await code.see(".squiggly-error");
});

step("one that crashes is restarted, and reported if it goes on", async () => {
  // It waits at a gate, so that the time between two lives can be seen.
  writeProgram("mortal", `until rm "$0.gate"; do sleep 0.1; done; echo $$ >"$0.pid"; ${SERVE}`);
  const letStart = async () => {
    code.write("mortal.gate", "");
    await code.see(".squiggly-error");
  };
  setServer("./mortal");
  await code.seeNo(".squiggly-error");
  for (let crashes = 0; crashes < 3; ++crashes) {
    await letStart();
    process.kill(Number(readFileSync(join(code.folder, "mortal.pid"), "utf8")), "SIGKILL");
    await code.seeNo(".squiggly-error");
  }
  await code.see(".notification-toast", "keeps crashing");
  await code.command("dsec: Restart Server");
  await letStart();
});
