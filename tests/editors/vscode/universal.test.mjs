// dsec-universal.vsix, in each of the two places where VS Code runs an extension.
import { after, before, describe } from "node:test";
import { Workbench } from "./workbench.mjs";

const POLICY = (level) => `principal ann
domain home allows {}
var secret : int @ ann = 1
var board : int @ ${level} = 0
`;
const MAIN = `import std
import "parts/vars.dsec"

def three () = length [1, 2, 3]

thread post at home = board := !secret
`;

function sitting(kind, moreSteps) {
  const code = new Workbench();
  before(() => {
    code.write("parts/vars.dsec", POLICY("public"));
    code.write("main.dsec", MAIN);
    return code.start("dsec-universal.vsix", { "remote.extensionKind": { "dsec.dsec": [kind] } });
  });
  after(() => code.stop());

  code.step("a leak gets a squiggle, and a witness that leads to the source", async () => {
    await code.see(".squiggly-error");
    await (await code.see(".codelens-decoration a", "Verify")).click();
    await code.clickInView(".step.parts", "diagnosis");
    await code.seeCursorOn("first-leak.dsec", "if !diagnosis");
    await code.screenshot(`universal-${kind}`);
    await code.command("View: Close Editors in Other Groups");
    await code.seeNo("iframe.webview");
  });

  code.step("a closed file is imported, and followed when it changes", async () => {
    await code.open("main.dsec");
    await code.see(".squiggly-error");
    await code.command("Go to Next Problem (Error, Warning, Info)");
    await code.see(".marker-widget", /secret. leaks into .board/);
    await code.page.keyboard.press("Escape");
    code.write("parts/vars.dsec", POLICY("ann"));
    await code.seeNo(".squiggly-error");
    await code.command("dsec: Run Program");
    await code.see(".output-view .view-line", /board\s=\s1/);
    await code.closePanel();
  });

  code.step("definitions open the imported file and the library", async () => {
    for (const [name, file, line] of [
      ["oard :=", "vars.dsec", /var\sboard/],
      ["ength", "std.dsec", /def\s(rec\s)?length/],
    ]) {
      await code.open("main.dsec");
      await code.goTo(...code.placeOf("main.dsec", name));
      await code.page.keyboard.press("F12");
      await code.seeActiveTab(file);
      await code.see(".view-line", line);
    }
  });

  moreSteps(code);
}

describe("on a computer", () => {
  sitting("workspace", (code) => {
    code.step("a terminal has the command line", async () => {
      await (await code.see(".statusbar-item", "Restricted Mode")).click();
      await (await code.see(".workspace-trust-editor .monaco-button", /^Trust$/)).click();
      await code.see(".workspace-trust-editor", "You trust this folder");
      await code.command("Terminal: Create New Terminal");
      await code.see(".xterm-rows", "clinic");
      await code.page.keyboard.type("dsec check first-leak.dsec\n");
      await code.see(".xterm-rows", "1 error");
    });
  });
});

describe("in a browser", () => {
  sitting("web", (code) => {
    code.step("the server is the module in a worker, and can be restarted", async () => {
      await code.open("first-leak.dsec");
      await code.command("dsec: Restart Server");
      await code.command("dsec: Show Server Log");
      const starts = code.page.locator(".view-line", { hasText: /Starting\sdsec\.wasm/ });
      await starts.nth(1).waitFor();
      await code.see(".squiggly-error");
    });
  });
});
