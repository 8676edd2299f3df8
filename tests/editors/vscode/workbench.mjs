// VS Code's real workbench (code-server) in Chromium, with the packaged extension installed.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { launchChromium, PATIENCE_MS, root } from "./tools.mjs";

const { DSEC_BUILD_DIR, DSEC_CODE_SERVER } = process.env;

const SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  // An earlier command may move the focus late.
  "workbench.quickOpen.closeOnFocusLost": false,
  "workbench.activityBar.location": "hidden",
  "window.autoDetectColorScheme": true,
  "chat.commandCenter.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
  "breadcrumbs.enabled": false,
  "git.enabled": false,
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "editor.scrollBeyondLastLine": false,
  "editor.occurrencesHighlight": "off",
  "window.commandCenter": false,
  "workbench.layoutControl.enabled": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.fontSize": 13,
  "terminal.integrated.gpuAcceleration": "off",
};

function write(path, text, options) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, options);
}

function announcedAddress(server) {
  return new Promise((resolve, reject) => {
    let output = "";
    const read = (chunk) => {
      output += chunk;
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(output);
      if (address) resolve(address[1]);
    };
    server.stdout.on("data", read);
    server.stderr.on("data", read);
    server.on("exit", () => reject(new Error(`code-server ended:\n${output}`)));
  });
}

export class Workbench {
  home = mkdtempSync(join(tmpdir(), "dsec-vscode-"));
  folder = join(this.home, "clinic");

  async start(vsix, settings) {
    write(join(this.home, "data/User/settings.json"), JSON.stringify({ ...SETTINGS, ...settings }));
    cpSync(join(root, "examples/first-leak.dsec"), join(this.folder, "first-leak.dsec"));

    // No dsec-ls on PATH: the extension must bring its own.
    const env = { HOME: this.home, PATH: "/usr/bin:/bin", EXTENSIONS_GALLERY: "{}" };
    const command = [
      join(DSEC_CODE_SERVER, "out/node/entry.js"),
      `--user-data-dir=${this.home}/data`,
      `--extensions-dir=${this.home}/extensions`,
      "--disable-telemetry",
      "--disable-update-check",
    ];
    const install = ["--install-extension", join(DSEC_BUILD_DIR, vsix)];
    execFileSync(process.execPath, [...command, ...install], { env });
    const serve = ["--bind-addr=127.0.0.1:0", "--auth=none", "--disable-proxy"];
    this.server = spawn(process.execPath, [...command, ...serve], { env, detached: true });
    const address = await announcedAddress(this.server);

    this.browser = await launchChromium();
    this.page = await this.browser.newPage({ viewport: { width: 1120, height: 660 } });
    this.page.setDefaultTimeout(PATIENCE_MS);
    const file = `${address.replace("http", "vscode-remote")}${this.folder}/first-leak.dsec`;
    const payload = encodeURIComponent(JSON.stringify([["openFile", file]]));
    await this.page.goto(`${address}/?folder=${this.folder}&payload=${payload}`);
    await this.see(".view-line", "principal");
    await this.command("View: Toggle Primary Side Bar Visibility");
    await this.seeNo(".part.sidebar");
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Declares a test that starts where the one before ended, and so is skipped after a failure. */
  step(name, body) {
    test(name, async (context) => {
      if (this.isBroken) return context.skip("an earlier step failed");
      try {
        await body();
      } catch (error) {
        this.isBroken = true;
        await this.screenshot("failure");
        throw error;
      }
    });
  }

  /** The line and column of the first `text` in a file of the workspace, as it is on disk. */
  placeOf(file, text) {
    const lines = readFileSync(join(this.folder, file), "utf8").split("\n");
    const index = lines.findIndex((line) => line.includes(text));
    return [index + 1, lines[index].indexOf(text) + 1];
  }

  async seeCursorOn(file, text) {
    await this.seeActiveTab(file);
    await this.see(".statusbar-item", `Ln ${this.placeOf(file, text)[0]},`);
  }

  /** Writes a file of the workspace. */
  write(name, text, options) {
    write(join(this.folder, name), text, options);
  }

  /** Waits for an element to be visible, and returns it. */
  async see(selector, text, within = this.page) {
    const found = within.locator(`${selector}:visible`, { hasText: text }).first();
    await found.waitFor();
    return found;
  }

  async seeNo(selector, within = this.page) {
    await within.locator(`${selector}:visible`).first().waitFor({ state: "detached" });
  }

  async until(holds) {
    for (const deadline = Date.now() + PATIENCE_MS; !holds(); await sleep(50)) {
      if (Date.now() > deadline) throw new Error(`never true: ${holds}`);
    }
  }

  /** Types in the open quick pick, and takes its first entry once that is the expected one. */
  async pick(typed, entry = typed) {
    const input = await this.see(".quick-input-box input");
    await input.fill(typed);
    await this.see(".quick-input-list .monaco-list-row.focused", entry);
    await input.press("Enter");
  }

  async quickOpen(typed, entry) {
    await this.page.keyboard.press("F1");
    await this.pick(typed, entry);
  }

  command(title) {
    return this.quickOpen(`>${title}`, title);
  }

  async open(name) {
    // By its path, since a search may not know of a new file yet.
    await this.quickOpen(join(this.folder, name), name);
    await this.seeActiveTab(name);
  }

  async discard(name) {
    await this.command("View: Revert and Close Editor");
    await this.seeNo(`.tab:has-text("${name}")`);
  }

  async closePanel() {
    await this.command("View: Toggle Panel Visibility");
    await this.seeNo(".part.panel");
  }

  seeActiveTab(title) {
    return this.see(".editor-group-container.active .tab.active", title);
  }

  async goTo(line, column) {
    await this.quickOpen(`:${line}:${column}`, `line ${line}`);
    await this.see(".statusbar-item", `Ln ${line}, Col ${column}`);
  }

  /** The page of the one webview that is showing. */
  get view() {
    return this.page.frameLocator("iframe.webview:visible").frameLocator("#active-frame");
  }

  /** Clicks an element of the webview. */
  async clickInView(selector, text) {
    // The workbench learns late that a webview has the focus, and would take it back from the source.
    await (await this.see(".tab", /Verify:|Leak:|Network:/)).click();
    await this.seeActiveTab(/Verify:|Leak:|Network:/);
    await (await this.see(selector, text, this.view)).click();
  }

  /** Saves build/screenshots/NAME-dark.png and NAME-light.png, each after calling `prepare`. */
  async screenshots(name, prepare) {
    await (await this.see(".part.statusbar")).hover({ position: { x: 400, y: 10 } });
    for (const [colorScheme, theme] of [
      ["dark", "vs-dark"],
      ["light", "vs"],
    ]) {
      await this.page.emulateMedia({ colorScheme });
      await this.see(`.monaco-workbench.${theme}`);
      // Confidential vars turn bold when the server's tokens arrive, which a new theme asks for again.
      await this.see(".view-line .mtkb", "diagnosis");
      if (await this.page.locator("iframe.webview:visible").count()) {
        await this.see(`body.vscode-${colorScheme}`, undefined, this.view);
      }
      await prepare?.();
      await this.screenshot(`${name}-${colorScheme}`);
    }
  }

  screenshot(name) {
    const path = join(DSEC_BUILD_DIR, "screenshots", `${name}.png`);
    return this.page.screenshot({ path, animations: "disabled" });
  }
}
