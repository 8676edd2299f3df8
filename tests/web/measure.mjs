// Usage: node tests/web/measure.mjs
// Measures what scripts/package-web built, against the optimised build/bin/dsec. It prints a table,
// and exits with 1 if a target is missed. It needs `taskset`, and Chromium in DSEC_CHROMIUM.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { fragmentOf, serveSite } from "./site.mjs";
import { build, launchChromium, root, scratchFolder, writeFiles } from "./tools.mjs";

process.env.DSEC_CHROMIUM ??= "/usr/bin/chromium";
const site = await serveSite();
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const workload = (lines) =>
  execFileSync(join(root, "tests/bench/workload"), [String(lines)], {
    encoding: "utf8",
    maxBuffer: Infinity,
  });

function row(what, measured, target, passes) {
  console.log(`| ${what} | ${measured} | ${target} | ${passes ? "pass" : "MISSED"} |`);
  if (!passes) process.exitCode = 1;
}

/** In a new browser, so that nothing is cached. */
async function inPage(fragment, measure) {
  const browser = await launchChromium();
  const page = await browser.newPage();
  const requested = new Set();
  page.on("request", (request) => requested.add(request.url().slice(site.length) || "index.html"));
  await page.addInitScript(noteFirstProblem);
  await page.goto(site + fragment);
  const result = await measure(page, requested);
  await browser.close();
  return result;
}

function noteFirstProblem() {
  new window.MutationObserver(() => {
    if (document.querySelector(".problem")) window.shownAt ??= performance.now();
  }).observe(document, { childList: true, subtree: true });
}

/** Runs in the worker: from the arrival of an edit until its diagnostics are sent. */
function noteEditTimes() {
  const { onmessage, postMessage } = globalThis;
  let start;
  globalThis.editTimes = [];
  globalThis.onmessage = (event) => {
    if (event.data.body?.includes("textDocument/didChange")) start = performance.now();
    onmessage(event);
  };
  globalThis.postMessage = (message) => {
    postMessage(message);
    if (message.body?.includes("publishDiagnostics")) {
      globalThis.editTimes.push(performance.now() - start);
    }
  };
}

async function measureOpening() {
  const times = [];
  let bytes = 0;
  for (let round = 0; round < 5; ++round) {
    await inPage("", async (page, requested) => {
      await page.waitForSelector(".problem");
      times.push(await page.evaluate(() => window.shownAt));
      const sizes = [...requested].map(
        (name) => gzipSync(readFileSync(join(build, "web", name))).length,
      );
      bytes = sizes.reduce((sum, size) => sum + size);
    });
  }
  row(
    "the playground's download, gzipped",
    `${(bytes / 1e6).toFixed(2)} MB`,
    "< 1.5 MB",
    bytes < 1.5e6,
  );
  row("its first diagnostic", `${median(times).toFixed(0)} ms`, "< 1000 ms", median(times) < 1000);
}

async function measureEdits() {
  // Each "//" that is typed or deleted at the start of the last line removes or adds a leak.
  const text = `${workload(10_000)}thread leak at home = count_1 := !private_1`;
  const times = await inPage(fragmentOf({ "main.dsec": text }), async (page) => {
    await page.waitForSelector(".problem");
    const [worker] = page.workers();
    await worker.evaluate(noteEditTimes);
    for (const key of ["Control+End", "Home"]) await page.press(".cm-content", key);
    for (let round = 0; round < 50; ++round) {
      await page.keyboard.insertText("//");
      await page.waitForSelector(".passed");
      await page.keyboard.press("Control+z");
      await page.waitForSelector(".problem");
    }
    return worker.evaluate(() => globalThis.editTimes);
  });
  row(
    "a leak added or removed, 10,000 lines",
    `${median(times).toFixed(1)} ms`,
    "< 5 ms",
    median(times) < 5,
  );
}

function measureCheck(lines) {
  const cwd = scratchFolder();
  writeFiles(cwd, { "main.dsec": workload(lines) });
  const time = (...command) => {
    const start = performance.now();
    execFileSync("taskset", ["--cpu-list", "0", ...command, "check", "main.dsec"], {
      cwd,
      stdio: "pipe",
    });
    return performance.now() - start;
  };
  const pairs = Array.from({ length: 5 }, () => [
    time(process.execPath, join(build, "npm/dist/dsec.js")),
    time(join(build, "bin/dsec")),
  ]);
  const [wasm, native] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  const measured = `${wasm.toFixed(0)} ms: ${(wasm / native).toFixed(2)} × ${native.toFixed(0)} ms`;
  row(
    `\`dsec check\` on one core, ${lines.toLocaleString("en")} lines`,
    measured,
    "≤ 2 × native",
    wasm <= 2 * native,
  );
}

console.log(
  `${cpus()[0].model}, ${cpus().length} cores; Node ${process.version}; load average ${loadavg()[0].toFixed(1)} at the start.\n`,
);
console.log("| what | measured | target | |\n|---|---|---|---|");
await measureOpening();
await measureEdits();
measureCheck(10_000);
measureCheck(100_000);
