// The Witness pane: a search by the server, and the runs that it found.
import type * as lsp from "vscode-languageserver-protocol";
import { draw } from "../views/content";
import { element } from "../views/dom";
import type { Verification } from "../views/protocol";
import { messageOf, part, showPane } from "./page";
import type { Session } from "./session";

export class Verifier {
  private readonly pane = part("witness");
  private search: lsp.ExecuteCommandParams | undefined;
  private subject = "";
  private shown: { verification: Verification; revision: number } | undefined;

  constructor(
    private readonly session: Session,
    private readonly busyChanged: () => void,
  ) {
    const advice = "Press Verify to search for two runs that an observer can tell apart.";
    this.pane.replaceChildren(element("p", "muted", advice));
  }

  get isBusy(): boolean {
    return this.search !== undefined;
  }

  verifyProgram(): void {
    void this.execute({ command: "dsec.verify", arguments: [{ uri: this.session.program.uri }] });
  }

  async execute({ command, arguments: given }: Omit<lsp.Command, "title">): Promise<void> {
    this.stop();
    const { client, revision } = this.session;
    const search = (this.search = { command, arguments: given, workDoneToken: "search" });
    const [{ uri }] = given as [{ uri: string }];
    this.subject = this.session.fileAt(uri)?.name ?? uri;
    this.shown = undefined;
    this.busyChanged();
    showPane("witness");
    this.showProgress("");
    try {
      const verification = await client.request<object, Verification>(
        "workspace/executeCommand",
        search,
      );
      if (this.search !== search) return;
      this.shown = { verification, revision };
      this.finish(this.drawVerdict(verification, false));
      this.noteEdit();
    } catch (error) {
      if (this.search === search) this.finish(draw({ kind: "notice", text: messageOf(error) }));
    }
  }

  showProgress(message: string): void {
    if (this.search) this.pane.replaceChildren(element("p", "muted busy", `Searching… ${message}`));
  }

  noteEdit(): void {
    if (!this.shown || this.shown.revision === this.session.revision) return;
    const { verification } = this.shown;
    this.shown = undefined;
    this.pane.replaceChildren(this.drawVerdict(verification, true));
  }

  stop(): void {
    if (!this.search) return;
    this.session.client.cancelRequest(this.search);
    this.finish(draw({ kind: "notice", text: "Stopped, with no verdict." }));
  }

  /** It names its file, since it stays in view beside any other. */
  private drawVerdict(verification: Verification, outdated: boolean): HTMLElement {
    const subject = element("p", "muted subject", `For ${this.subject} and what it imports:`);
    return element("div", "", subject, draw({ kind: "witness", verification, outdated }));
  }

  private finish(content: HTMLElement): void {
    this.search = undefined;
    this.pane.replaceChildren(content);
    this.busyChanged();
  }
}
