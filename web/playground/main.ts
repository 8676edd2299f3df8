// The playground's start, and which program is open. The address says so in its fragment:
//
//   #open=ID         an example, a step of the tutorial, or one of the user's own
//   #program=DATA    a shared program, which becomes one of the user's own at its first edit
import { browserEngine } from "../browser/engine";
import type { Engine } from "../engine/messages";
import { element, onReveal } from "../views/dom";
import { catalogue } from "./catalogue";
import { showGuide } from "./guide";
import { decodeProject, encodeProject } from "./link";
import { announce, dismissBanner, enableArrowKeys, messageOf, part } from "./page";
import type { Project } from "./project";
import * as storage from "./storage";
import { Workbench } from "./workbench";

const SAVE_PAUSE_MS = 200;
const NEW = "new";
const SHARED = "shared";
const NEW_PROJECT: Project = {
  files: [
    {
      name: "main.dsec",
      text: "domain home allows {}\n\nvar count : int @ public = 0\n\nthread main at home =\n  count := !count + 1\n",
    },
  ],
  active: "main.dsec",
  mechanism: "static",
  timing: "error",
};

const entryOf = (id: string) => catalogue.find((entry) => entry.id === id);

function warnOfFailingStorage(): void {
  if (!storage.isFailing()) return;
  announce("This browser is not saving your work. Press Share for a link that holds it.");
}

class Playground {
  private readonly picker = part("program", HTMLSelectElement);
  private workbench: Workbench | undefined;
  private id = "";
  /** What the storage held under `id` when this tab last read or wrote it. */
  private lastStored: string | undefined;
  /** Set while there are edits to save. */
  private saveTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly engine: Engine) {
    this.picker.onchange = () => {
      this.navigate(this.picker.value);
    };
    part("share").onclick = () => void this.share();
    part("reset").onclick = this.reset.bind(this);
    enableArrowKeys(part("files"));
    enableArrowKeys(part("panes"));
    onReveal((place) => this.workbench?.session.reveal(place));
    addEventListener("hashchange", () => void this.openAddress());
    addEventListener("pagehide", this.save.bind(this));
    document.addEventListener("visibilitychange", this.save.bind(this));
  }

  async openAddress(): Promise<void> {
    const fragment = new URLSearchParams(location.hash.slice(1));
    const shared = fragment.get("program");
    const project =
      shared === null ? undefined : await decodeProject(shared).catch(() => undefined);
    this.save();
    if (project) {
      history.replaceState(null, "", `#${fragment.toString()}`); // Saving may have changed it.
      this.open(SHARED, project);
      return;
    }
    this.openById(fragment.get("open") ?? storage.lastId() ?? "");
    if (shared !== null)
      announce("That link is damaged or cut short, so its program was not opened.");
  }

  private navigate(id: string): void {
    location.hash = `open=${id}`;
  }

  private openById(id: string): void {
    const project = id === NEW ? NEW_PROJECT : (storage.load(id) ?? entryOf(id)?.project);
    if (!project) {
      this.openById(catalogue[0].id);
      return;
    }
    this.open(id, project);
    this.remember();
  }

  private open(id: string, project: Project): void {
    this.workbench?.dispose();
    dismissBanner();
    warnOfFailingStorage();
    this.id = id;
    this.lastStored = storage.textOf(id);
    const workbench = new Workbench(this.engine, project, () => {
      clearTimeout(this.saveTimer);
      this.saveTimer = setTimeout(this.save.bind(this), SAVE_PAUSE_MS);
      // At once, or a reload would still find the old address.
      if (this.isUnnamed) this.save();
    });
    this.workbench = workbench;
    showGuide(entryOf(id), {
      useListing: workbench.use.bind(workbench),
      execute: (command) => void workbench.runner.execute(command),
      open: this.navigate.bind(this),
    });
    this.drawPicker();
  }

  private remember(): void {
    storage.setLastId(this.id);
    history.replaceState(null, "", `#open=${this.id}`);
  }

  private save(): void {
    if (this.saveTimer === undefined || !this.workbench) return;
    clearTimeout(this.saveTimer);
    this.saveTimer = undefined;
    const isTaken = storage.textOf(this.id) !== this.lastStored;
    const needsId = isTaken || this.isUnnamed;
    if (needsId) this.id = `own/${Date.now()}`;
    storage.save(this.id, this.workbench.session.project);
    this.lastStored = storage.textOf(this.id);
    if (needsId) this.remember();
    if (needsId || part("reset").hidden) this.drawPicker();
    if (isTaken) announce("Another tab has changed this program, so your edits here go to a copy.");
    warnOfFailingStorage();
  }

  private get isUnnamed(): boolean {
    return this.id === NEW || this.id === SHARED;
  }

  private reset(): void {
    const isExample = entryOf(this.id) !== undefined;
    if (!confirm(isExample ? "Discard your changes to this example?" : "Delete this program?"))
      return;
    clearTimeout(this.saveTimer);
    this.saveTimer = undefined;
    storage.forget(this.id);
    this.openById(this.id);
  }

  private drawPicker(): void {
    const saved = storage.savedIds();
    const own = saved.filter((id) => !entryOf(id));
    const choices = [
      ...catalogue,
      ...own.map((id, index) => ({
        id,
        group: "Yours",
        title: `Your program ${index + 1}: ${storage.load(id)?.active ?? id}`,
      })),
      ...(this.id === SHARED ? [{ id: SHARED, group: "Yours", title: "Shared program" }] : []),
      { id: NEW, group: "Yours", title: "New program" },
    ];
    this.picker.replaceChildren(
      ...[...new Set(choices.map(({ group }) => group))].map((name) => {
        const options = choices
          .filter(({ group }) => group === name)
          .map(({ id, title }) => new Option(title, id));
        return Object.assign(element("optgroup", "", ...options), { label: name });
      }),
    );
    this.picker.value = this.id;
    part("reset").hidden = !saved.includes(this.id);
    part("reset").textContent = own.includes(this.id) ? "Delete program" : "Reset";
  }

  private async share(): Promise<void> {
    if (!this.workbench) return;
    const address = new URL(location.href);
    try {
      address.hash = `program=${await encodeProject(this.workbench.session.project)}`;
    } catch (error) {
      announce(`Not shared: ${messageOf(error)}.`);
      return;
    }
    const field = Object.assign(document.createElement("input"), {
      value: address.href,
      readOnly: true,
    });
    field.setAttribute("aria-label", "The link");
    try {
      await navigator.clipboard.writeText(address.href);
      announce("Link copied", field);
    } catch {
      // There is no clipboard without HTTPS, or without the user's consent.
      announce("Copy this link", field);
    }
    field.select();
  }
}

async function start(): Promise<void> {
  const response = await fetch("dsec.wasm");
  if (!response.ok) throw new Error(`dsec.wasm: ${response.status} ${response.statusText}`);
  // `compileStreaming` would need a web server that knows the file's type.
  const module = await WebAssembly.compile(await response.arrayBuffer());
  const engine = browserEngine(module, "worker.js");
  await new Playground(engine).openAddress();
}

start().catch((error: unknown) => {
  const advice =
    location.protocol === "file:"
      ? "It needs a web server: in this folder, run `python3 -m http.server`."
      : "It needs a browser of 2023 or later.";
  const text = `The playground could not start (${messageOf(error)}). ${advice}`;
  part("problems").replaceChildren(element("p", "notice", text));
});
