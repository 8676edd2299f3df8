// Joins one session to the page: its file tabs, its four panes and the buttons that act on it.
import { formatDocument } from "@codemirror/lsp-client";
import { Prec } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import type { Engine } from "../engine/messages";
import { draw } from "../views/content";
import type { Network } from "../views/protocol";
import { refresher } from "../views/refresher";
import { isError } from "./editor";
import { announce, button, markSelected, messageOf, part, showPane } from "./page";
import type { Pane } from "./page";
import { Problems } from "./problems";
import { isFileName } from "./project";
import type { Project } from "./project";
import { Runner } from "./runner";
import { Session } from "./session";
import { Verifier } from "./verifier";

export class Workbench {
  readonly session: Session;
  readonly runner: Runner;
  private readonly problems: Problems;
  private readonly verifier: Verifier;
  private readonly mechanism = part("mechanism", HTMLSelectElement);
  private readonly timing = part("timing", HTMLSelectElement);

  private readonly refreshNetwork = refresher(async () => {
    if (part("network").hidden) return;
    const { client, program } = this.session;
    const content = await client
      .request<object, Network | null>("dsec/network", { uri: program.uri })
      .then(
        (network) =>
          draw(
            network ? { kind: "network", network } : { kind: "notice", text: "Nothing to show." },
          ),
        (error: unknown) => draw({ kind: "notice", text: messageOf(error) }),
      );
    part("network").replaceChildren(content);
  });

  constructor(engine: Engine, project: Project, edited: () => void) {
    const key = (name: string, action: () => void) => ({
      key: name,
      run: () => {
        action();
        return true;
      },
    });
    const keys = keymap.of([
      key("Mod-Enter", this.run.bind(this)),
      key("Mod-.", () => {
        this.problems.focusFixes();
      }),
    ]);
    this.session = new Session(engine, project, part("editors"), Prec.high(keys), {
      edited: () => {
        for (const pane of [this.problems, this.runner, this.verifier]) pane.noteEdit();
        this.refreshNetwork();
        edited();
      },
      switched: this.refresh.bind(this),
      checked: this.refresh.bind(this),
      progress: (message) => {
        this.verifier.showProgress(message);
      },
    });
    const showStop = () => (part("stop").hidden = !this.runner.isBusy && !this.verifier.isBusy);
    this.runner = new Runner(this.session, showStop);
    this.verifier = new Verifier(this.session, showStop);
    this.problems = new Problems(this.session, (command) => void this.verifier.execute(command));
    showStop();
    showPane("problems");
    this.showRules();
    this.drawFileTabs();
    this.takeOverControls();
  }

  /** Puts the files and settings of `listing` in the place of any of the same name. */
  use({ files, active, mechanism, timing }: Project): void {
    for (const { name, text } of files) {
      const file = this.session.write(name, text);
      if (name === active) this.session.show(file);
    }
    this.session.setRules({ mechanism, timing });
    this.showRules();
    showPane("problems");
  }

  dispose(): void {
    this.verifier.stop();
    for (const each of [this.runner, this.problems, this.session]) each.dispose();
  }

  private run(): void {
    this.runner.runProgram(this.problems.hasErrors);
  }

  private refresh(): void {
    this.problems.refresh();
    this.drawFileTabs();
    this.refreshNetwork();
  }

  private showRules(): void {
    this.mechanism.value = this.session.rules.mechanism;
    this.timing.value = this.session.rules.timing;
  }

  private drawFileTabs(): void {
    const { files, active } = this.session;
    const tabs = files.map((file) => {
      const style = file.diagnostics?.some(isError) ? "has-errors" : "";
      const tab = button(
        style,
        () => {
          this.session.show(file);
        },
        file.name,
      );
      tab.setAttribute("role", "tab");
      markSelected(tab, file === active);
      return tab;
    });
    const hadFocus = part("files").contains(document.activeElement);
    part("files").replaceChildren(...tabs);
    if (hadFocus) tabs[files.indexOf(active)]?.focus();
    const isLast = !active.readOnly && files.filter(({ readOnly }) => !readOnly).length === 1;
    part("remove-file").hidden = isLast;
    part("remove-file").textContent = active.readOnly ? "Close file" : "Delete file";
  }

  private addFile(): void {
    const given = prompt("The name of the new file:")?.trim();
    if (!given) return;
    const name = given.endsWith(".dsec") ? given : `${given}.dsec`;
    if (!isFileName(name)) {
      announce("A file's name is made of letters, digits, dots, hyphens and underscores.");
      return;
    }
    const known = this.session.files.find((file) => file.name === name && !file.readOnly);
    this.session.show(known ?? this.session.write(name, ""));
    this.session.active.view.focus();
  }

  /** Each handler replaces that of the workbench before. */
  private takeOverControls(): void {
    const { session } = this;
    part("run").onclick = this.run.bind(this);
    part("verify").onclick = () => {
      this.verifier.verifyProgram();
    };
    part("format").onclick = () => formatDocument(session.active.view);
    part("add-file").onclick = this.addFile.bind(this);
    part("remove-file").onclick = () => {
      const { active } = session;
      if (active.readOnly || confirm(`Delete ${active.name}?`)) session.remove(active);
    };
    part("stop").onclick = () => {
      this.runner.stop();
      this.verifier.stop();
    };
    part("command").onsubmit = (event) => {
      event.preventDefault();
      void this.runner.execute();
    };
    part("panes").onclick = ({ target }) => {
      const pane = (target as Element).closest("button")?.getAttribute("aria-controls");
      if (pane) showPane(pane as Pane);
      this.refreshNetwork();
    };
    this.mechanism.onchange = this.timing.onchange = () => {
      session.setRules({
        mechanism: this.mechanism.value,
        timing: this.timing.value,
      } as Session["rules"]);
    };
  }
}
