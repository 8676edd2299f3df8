// The playground in Chromium. Each test is a new visitor; screenshots go to build/screenshots.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { fragmentOf, serveSite } from "./site.mjs";
import {
  build,
  ENDLESS,
  HEAD,
  launchChromium,
  LEAK,
  nestedLeak,
  PATIENCE_MS,
  root,
} from "./tools.mjs";

const site = await serveSite();
const browser = await launchChromium();
after(() => browser.close());
const fixture = (name) => readFileSync(join(root, "tests/editors/vscode", name), "utf8");

class Visitor {
  faults = [];

  async arrive(fragment = "", options = {}) {
    this.context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    const page = (this.page = await this.context.newPage());
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("pageerror", (error) => this.faults.push(error.stack));
    page.on("console", (line) => line.type() === "error" && this.faults.push(line.text()));
    page.on(
      "request",
      (request) => request.url().startsWith(site) || this.faults.push(request.url()),
    );
    await page.goto(site + fragment);
  }

  async see(selector, hasText) {
    const found = this.page.locator(`${selector}:visible`, { hasText }).first();
    await found.waitFor();
    return found;
  }

  async click(selector, text) {
    await (await this.see(selector, text)).click();
  }

  async append(text) {
    await (await this.see(".cm-content")).press("Control+End");
    await this.page.keyboard.insertText(text);
  }

  async choose(id) {
    await this.page.selectOption("#program", id);
    await this.page.waitForURL(`${site}#open=${id}`);
  }

  async screenshots(name) {
    for (const colorScheme of ["dark", "light"]) {
      await this.page.emulateMedia({ colorScheme });
      const path = join(build, "screenshots", `playground-${name}-${colorScheme}.png`);
      await this.page.screenshot({ path });
    }
  }
}

/** Also fails on any error in the page, and on a request to anywhere else. */
function visit(name, fragment, body, options) {
  test(name, async () => {
    const user = new Visitor();
    await user.arrive(fragment, options);
    try {
      await body(user, user.page);
      assert.deepEqual(user.faults, []);
    } catch (error) {
      console.error(...user.faults);
      await user.screenshots("failure");
      throw error;
    } finally {
      await user.context.close();
    }
  });
}

const program = (text, settings) => fragmentOf({ "main.dsec": text }, settings);

visit("a leak, its witness, a fix, a run and a shared link", "", async (user, page) => {
  await user.see(".problem h2", "diagnosis leaks into invoice");
  await user.see(".place.cause", /!diagnosis.*read here/s);
  await user.see(".cm-lintRange-error");
  await user.see(".token-confidential", "diagnosis");
  await user.see(".fix", "Claims");
  await user.screenshots("leak");

  await user.click(".fixes button", "Show this leak");
  await user.see("#witness h2", "confirmed");
  await user.click(".step.unmatched", "invoice := 100");
  await user.screenshots("witness");
  await page.keyboard.press("End");
  assert.match(
    await page.evaluate(
      () => window.getSelection().anchorNode.parentElement.closest(".cm-line").textContent,
    ),
    /invoice := 100/,
  );

  await user.click("#verify");
  await user.see("#witness h2.violated", "non-disclosure");

  await user.click("[role=tab]", "Problems");
  await user.click(".fix", /flow Claims/);
  await user.see(".passed", "No errors");
  await user.see(".cm-line", "flow Claims in");
  await user.click("[role=tab]", "Witness");
  await user.see("#witness .notice", "The source has changed");

  await user.click("#run");
  await user.see("#outcome pre", "invoice = 100");
  await user.see(".trace tr", /billing at hospital.*read diagnosis = 42 under Claims/);
  await user.screenshots("run");
  await page.fill("#words", "run first-leak.dsec --set diagnosis=0");
  await page.press("#words", "Enter");
  await user.see("#outcome pre", "invoice = 0");

  await user.click("#share");
  const link = await (await user.see("#banner input")).inputValue();
  const friend = new Visitor();
  await friend.arrive(link.slice(site.length));
  await friend.see(".cm-line", "flow Claims in");
  await friend.see(".passed");
  assert.equal(await friend.page.locator("#outcome pre").count(), 0);
  await friend.context.close();
});

visit(
  "hover, completion, formatting and diagnostics as you type",
  program(HEAD),
  async (user, page) => {
    await user.see(".passed");
    await user.append("thread   post at home=board := !");
    await page.keyboard.type("sec");
    await user.click(".cm-tooltip-autocomplete li", "secret");
    await user.see(".problem h2", "secret leaks into board");
    await user.click("#format");
    await user.see(".cm-line", /^thread post at home.* =/);
    await (await user.see(".cm-line span", /^secret$/)).hover();
    await user.see(".cm-lsp-hover-tooltip", /secret : int/);
    await user.screenshots("hover");
  },
);

visit("the keyboard alone applies a fix and runs", "", async (user, page) => {
  await user.see(".fix", "Claims");
  const isFocused = (selector) =>
    page.evaluate((it) => document.activeElement.matches(it), selector);
  for (let presses = 0; !(await isFocused(".cm-content")); ++presses) {
    assert.ok(presses < 20);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("Control+.");
  await page.keyboard.press("Enter");
  await user.see(".passed");
  await page.keyboard.press("Control+Enter");
  await user.see("#outcome pre", "finished");
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowLeft");
  await user.see(".passed");
});

visit(
  "the mechanism decides, and the network follows",
  program(fixture("agents.dsec")),
  async (user, page) => {
    await user.see(".problem.violated", "unconfined-flow");
    await page.selectOption("#mechanism", "annotated");
    await user.see(".passed", "annotated");
    await user.see(".problem.unknown", "refused-migration");
    await user.click("[role=tab]", "Network");
    await user.see(".migration.refused", "cloud lacks");
    await user.screenshots("network");
    await user.append("\ndomain moon allows {}\n");
    await user.see(".domain", "moon");
  },
);

visit("timing leaks can be warnings", program(fixture("slow.dsec")), async (user, page) => {
  await user.see(".problem.violated");
  await page.selectOption("#timing", "warn");
  await user.see(".problem.unknown", "timing-leak");
  await user.see(".passed", "as warnings only");
});

const TWO_FILES = {
  "main.dsec": `import std\nimport "vars.dsec"\ndef two () = length [1, 2]\n${LEAK}`,
  "vars.dsec": HEAD,
};
visit("files import each other and the library", fragmentOf(TWO_FILES), async (user, page) => {
  await user.see(".problem h2", "secret leaks into board");
  await (await user.see(".cm-line span", /^length$/)).click({ modifiers: ["Control"] });
  await user.see("#files [aria-selected=true]", "std.dsec");
  await user.see(".cm-line", /def (rec )?length/);
  await user.click("#remove-file", "Close");

  await (await user.see(".cm-line span", /^board$/)).click({ modifiers: ["Control"] });
  await user.see("#files [aria-selected=true]", "vars.dsec");
  page.once("dialog", (dialog) => dialog.accept());
  await user.click("#remove-file", "Delete");
  await user.see(".problem", "import-error");
  page.once("dialog", (dialog) => dialog.accept("vars"));
  await user.click("#add-file");
  await user.see("#files [aria-selected=true]", "vars.dsec");
  await user.append(HEAD.replace("public", "ann"));
  await user.see(".passed");
});

visit("every example and step of the tutorial opens with its imports", "", async (user, page) => {
  await user.see(".problem");
  const ids = await page
    .locator("#program option")
    .evaluateAll((all) => all.map(({ value }) => value));
  assert.ok(ids.includes("tutorial/2") && ids.length > 20);
  for (const id of ids.slice(1)) {
    await page.locator("#problems").evaluate((pane) => pane.replaceChildren());
    await user.choose(id);
    await user.see(":is(.passed, .problem)");
    assert.doesNotMatch(
      await page.innerText("#problems"),
      /import-error|unknown-name|limit-exceeded/,
      id,
    );
  }
});

visit("the tutorial's listings and commands are buttons", "#open=tutorial/1", async (user) => {
  await user.click("#guide .command");
  await user.see("#outcome pre");
  await user.click("#guide nav button", "Next");
  await user.see("#guide h2", /^2\./);
  await user.see(":is(.passed, .problem)");
  await user.screenshots("tutorial");
  await user.append("\n)))\n");
  await user.see(".problem", "syntax-error");
  await user.click("#guide [data-listing]");
  await user.page
    .locator(".problem", { hasText: "syntax-error" })
    .first()
    .waitFor({ state: "detached" });
});

visit("work survives a reload, another program and a link", "", async (user, page) => {
  await user.append("// mine\n");
  await page.selectOption("#mechanism", "dynamic");
  await page.reload();
  await user.see(".cm-line", "// mine");
  assert.equal(await page.inputValue("#mechanism"), "dynamic");

  await page.goto(site + program("// theirs\n"));
  await user.see(".cm-line", "// theirs");
  await user.append("// and my answer\n");
  await page.waitForURL(/#open=own/);
  await page.goto(site);
  await user.see(".cm-line", "// and my answer");
  await user.choose("examples/first-leak.dsec");
  await user.see(".cm-line", "// mine");

  page.once("dialog", (dialog) => dialog.accept());
  await user.click("#reset");
  await page.locator(".cm-line", { hasText: "// mine" }).waitFor({ state: "detached" });
});

visit("two tabs keep each other's work", "", async (user, page) => {
  await user.see(".problem");
  const other = Object.assign(new Visitor(), { page: await user.context.newPage() });
  await other.page.goto(site);
  await other.see(".problem");
  await user.append("// first\n");
  await user.see("#reset");
  await other.page.waitForFunction(() => JSON.stringify(window.localStorage).includes("// first"));
  await other.append("// second\n");
  await other.see("#banner", "go to a copy");
  await Promise.all([page.reload(), other.page.reload()]);
  await user.see(".cm-line", "// first");
  await other.see(".cm-line", "// second");
});

visit("a link's first edit survives a reload at once", program(HEAD), async (user, page) => {
  await user.see(".passed");
  // The editor notices typing a moment after the browser does.
  await page.evaluate(() =>
    window.addEventListener("input", () => window.setTimeout(() => window.location.reload(), 50), {
      once: true,
    }),
  );
  await Promise.all([page.waitForEvent("load"), user.append("// mine")]);
  await user.see(".cm-line", "// mine");
});

visit("work that the browser will not keep lasts as long as the page", "", async (user, page) => {
  await page.evaluate(() => {
    window.Storage.prototype.setItem = () => {
      throw new Error("full");
    };
  });
  await user.append("// mine\n");
  await user.choose("tutorial/1");
  await user.see("#guide h2", /^1\./);
  await user.see("#banner", "not saving");
  await user.choose("examples/first-leak.dsec");
  await user.see(".cm-line", "// mine");
});

visit(
  "completion inside a word replaces its end",
  program(HEAD + "def a () = !secret"),
  async (user, page) => {
    await user.see(".passed");
    await user.append("  ");
    for (let presses = 0; presses < 5; ++presses) await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("Control+Space");
    await user.click(".cm-tooltip-autocomplete li", "secret");
    await page.keyboard.type("_x");
    await user.see(".cm-line", /!secret_x *$/);
  },
);

visit(
  "the keyboard follows a jump, and a verdict names its file",
  fragmentOf(TWO_FILES),
  async (user, page) => {
    await user.click(".cm-line span", /^board$/);
    await page.keyboard.press("F12");
    await user.see("#files [aria-selected=true]", "vars.dsec");
    await user.see(".cm-content:focus");
    await user.click("#verify");
    await user.see("#witness .subject", "vars.dsec");
  },
);

visit("fixes that are asked for too early get the keyboard later", "", async (user, page) => {
  await user.append("\n");
  await page.keyboard.press("Control+.");
  await user.see(".fix:focus");
});

const MARKUP =
  "<img id=planted src=planted.png onerror=alert(1)> [a](javascript:alert(1)) ![b](b.png)";
const HOSTILE = `${HEAD}/// ${MARKUP}\nvar note : string @ public = "${MARKUP}"\nthread t at home = note := !note\n`;
visit("what a link carries stays text", program(HOSTILE), async (user, page) => {
  await user.see(".passed");
  await user.click("#run");
  await user.see("#outcome pre", MARKUP);
  await user.see(".trace", "<img");
  await (await user.see(".cm-line span", /^note$/)).hover();
  await user.see(".cm-lsp-hover-tooltip", "note : string");
  assert.equal(await page.locator("main :is(img[src], a, #planted)").count(), 0);
});

for (const [name, fragment] of [
  ["cut short", program(HEAD).slice(0, -9)],
  ["with a file outside its folder", fragmentOf({ "../a.dsec": "" })],
  ["that unpacks to too much", program(" ".repeat(5 << 20))],
]) {
  visit(`a link ${name} is refused`, fragment, async (user) => {
    await user.see("#banner", "was not opened");
    await user.see(".problem h2", "diagnosis leaks into invoice");
  });
}

// Its states never repeat, and each of its six secrets multiplies them.
const VAST = `${HEAD}${[1, 2, 3, 4, 5, 6].map((n) => `var s${n} : int @ ann = ${n}\nthread t${n} at home = while true do s${n} := !s${n} + !secret\n`).join("")}${ENDLESS}`;
visit(
  "a long run or search leaves typing free, and can be stopped",
  program(VAST),
  async (user, page) => {
    await user.see(".passed");
    await page
      .locator("#words")
      .evaluate((input) => (input.value = "run main.dsec --max-steps 1000000000000"));
    await user.click("#run");
    await user.append(LEAK);
    await user.see("#count", "1");
    await user.click("#stop");
    await user.see("#outcome .notice", "Stopped");

    await (await user.see(".cm-content")).press("Control+z");
    await user.see("#count", "✓");
    // In one go, since the search has a limit of its own.
    await page.evaluate(() =>
      ["verify", "stop"].forEach((id) => document.getElementById(id).click()),
    );
    await user.see("#witness .notice", "Stopped");
    while (page.workers().length > 1) await page.waitForTimeout(50);
  },
);

visit(
  "past the engine's stack the answer is limit-exceeded, and the page goes on",
  program(nestedLeak(4900)),
  async (user, page) => {
    await user.see(".problem", /limit-exceeded.*nests deeper/s);
    await user.click("#run");
    await user.see("#outcome pre", "limit-exceeded");
    await (await user.see(".cm-content")).press("Control+End");
    await user.see(".cm-line", "board := !secret");
    await page.keyboard.press("Control+a");
    await page.keyboard.insertText(HEAD + LEAK);
    await user.click("[role=tab]", "Problems");
    await user.see(".problem h2", "secret leaks into board");
  },
);

visit(
  "a narrow window shows the leak and its explanation",
  "",
  async (user, page) => {
    await user.see(".fix");
    await user.screenshots("narrow");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 380);
    for (const selector of ["#run", ".problem h2", ".cm-lintRange-error"]) {
      const isUncovered = (node) => {
        const { x, y, height } = node.getClientRects()[0];
        return node.contains(document.elementFromPoint(x + 5, y + height / 2));
      };
      assert.ok(await (await user.see(selector)).evaluate(isUncovered), selector);
    }
  },
  { viewport: { width: 380, height: 760 } },
);
