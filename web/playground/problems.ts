// The list of problems: each with the lines that explain it, and its fixes.
import type * as lsp from "vscode-languageserver-protocol";
import { counted, element, line, link, prose } from "../views/dom";
import { isError, textOf } from "./editor";
import { button, part, showPane } from "./page";
import { spanOf } from "./positions";
import type { OpenFile, Session } from "./session";

const MAX_LISTED = 30;
/** Each fix is checked before it is offered, so they are sought only in a pause. */
const PAUSE_MS = 150;
const MAX_EXCERPT = 160;

interface Card {
  file: OpenFile;
  diagnostic: lsp.Diagnostic;
  node: HTMLElement;
  actions: HTMLElement;
}

export class Problems {
  private cards: Card[] = [];
  private hasActions = false;
  /** The user asked for the fixes before they were found. */
  private owesFocus = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly session: Session,
    private readonly execute: (command: lsp.Command) => void,
  ) {
    this.showChecking();
  }

  get hasErrors(): boolean {
    return this.session.files.some(({ diagnostics }) => diagnostics?.some(isError));
  }

  /** Keeps a passed verdict from outliving its text, should the next check be slow. */
  noteEdit(): void {
    this.hasActions = this.owesFocus = false;
    this.refresh(PAUSE_MS);
  }

  refresh(delay = 0): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(this.draw.bind(this), delay);
  }

  /** Moves the keyboard to the fixes of the problem that is nearest the cursor. */
  focusFixes(): void {
    showPane("problems");
    this.owesFocus = !this.hasActions;
    if (this.owesFocus) return;
    const { state } = this.session.active.view;
    const cursor = state.doc.lineAt(state.selection.main.head).number - 1;
    const distance = ({ diagnostic }: Card) => Math.abs(diagnostic.range.start.line - cursor);
    const here = this.cards.filter(({ file }) => file === this.session.active);
    const [nearest] = here.sort((a, b) => distance(a) - distance(b));
    (
      nearest?.actions.querySelector<HTMLElement>(".fix") ?? nearest?.node.querySelector("button")
    )?.focus();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.cards = [];
  }

  private showChecking(): void {
    this.cards = [];
    part("count").textContent = "";
    part("problems").replaceChildren(element("p", "muted", "Checking…"));
  }

  private draw(): void {
    this.hasActions = false;
    const { files, active } = this.session;
    if (files.some(({ diagnostics }) => diagnostics === undefined)) {
      this.showChecking();
      return;
    }
    const all = [active, ...files.filter((file) => file !== active)]
      .flatMap((file) => (file.diagnostics ?? []).map((diagnostic) => ({ file, diagnostic })))
      .sort((a, b) => Number(isError(b.diagnostic)) - Number(isError(a.diagnostic)));
    const cards = all
      .slice(0, MAX_LISTED)
      .map(({ file, diagnostic }) => this.drawCard(file, diagnostic));
    const unlisted = all.length - cards.length;
    this.cards = cards;
    part("count").textContent = all.length === 0 ? "✓" : String(all.length);
    part("count").className = this.hasErrors ? "violated" : all.length > 0 ? "unknown" : "holds";
    part("problems").replaceChildren(
      ...(this.hasErrors ? [] : [this.drawPass()]),
      ...cards.map(({ node }) => node),
      ...(unlisted > 0 ? [element("p", "muted", `And ${counted(unlisted, "more problem")}.`)] : []),
    );
    this.timer = setTimeout(() => void this.offerActions(cards), PAUSE_MS);
  }

  private drawPass(): HTMLElement {
    const { mechanism, timing } = this.session.rules;
    const mode = timing === "warn" ? ", with leaks through timing as warnings only" : "";
    return element(
      "div",
      "passed holds",
      element("h2", "outcome", "✓ No errors"),
      element(
        "p",
        "muted",
        `The program passes the check under the ${mechanism} mechanism${mode}.`,
      ),
    );
  }

  private drawCard(file: OpenFile, diagnostic: lsp.Diagnostic): Card {
    const [title = "", ...rest] = textOf(diagnostic).split("\n");
    const isAdvice = (text: string) => /^(help|note): /.test(text);
    const own = {
      location: { uri: file.uri, range: diagnostic.range },
      message: rest.filter((text) => !isAdvice(text)).join(" "),
    };
    const kind = `${isError(diagnostic) ? "error" : "warning"} · ${diagnostic.code ?? "dsec"}`;
    const actions = element("div", "fixes");
    const node = element(
      "section",
      `problem ${isError(diagnostic) ? "violated" : "unknown"}`,
      line("outcome kind", kind),
      element("h2", "", ...prose(title)),
      ...(diagnostic.relatedInformation ?? []).map((place) => this.drawPlace(place, "cause")),
      this.drawPlace(own, "effect"),
      ...rest.filter(isAdvice).map((text) => {
        const [, word = "", advice = ""] = /^(\w+): (.*)/s.exec(text) ?? [];
        return element("p", "", element("strong", "advice", `${word}: `), ...prose(advice));
      }),
      actions,
    );
    return { file, diagnostic, node, actions };
  }

  private drawPlace(
    { location, message }: lsp.DiagnosticRelatedInformation,
    role: string,
  ): HTMLElement {
    const file = this.session.fileAt(location.uri);
    const name = file?.name ?? location.uri.replace(/.*\//, "");
    const number = location.range.start.line + 1;
    return link(
      { kind: "revealLocation", location },
      `place ${role}`,
      line("where muted", file === this.session.active ? `line ${number}` : `${name}:${number}`),
      file ? excerpt(file, location.range) : null,
      line("", ...prose(message)),
    );
  }

  private async offerActions(cards: Card[]): Promise<void> {
    const { client, revision } = this.session;
    const isCurrent = () => this.cards === cards && this.session.revision === revision;
    for (const { file, diagnostic, actions } of cards) {
      const params: lsp.CodeActionParams = {
        textDocument: { uri: file.uri },
        range: diagnostic.range,
        context: { diagnostics: [diagnostic], triggerKind: 2 },
      };
      const found = await client
        .request<object, lsp.CodeAction[] | null>("textDocument/codeAction", params)
        .catch(() => null);
      if (!isCurrent()) return;
      const own = (found ?? []).filter((action) => isFor(diagnostic, action));
      own.sort((a, b) => Number(!!a.edit) - Number(!!b.edit)); // Seeing comes before mending.
      actions.replaceChildren(
        ...own.map(({ title, edit, command, isPreferred }) => {
          const apply = () => {
            if (!isCurrent()) return;
            if (edit) this.session.applyEdit(edit);
            if (command) this.execute(command);
          };
          const style = `button ${edit ? "fix" : "show"} ${isPreferred ? "preferred" : ""}`;
          return button(style, apply, ...prose(title));
        }),
      );
    }
    this.hasActions = true;
    if (this.owesFocus) this.focusFixes();
  }
}

/** The server also offers the actions of other problems that overlap this one. */
function isFor(diagnostic: lsp.Diagnostic, action: lsp.CodeAction): boolean {
  const { line, character } = diagnostic.range.start;
  const isSame = (other: lsp.Diagnostic) =>
    other.range.start.line === line &&
    other.range.start.character === character &&
    textOf(other) === textOf(diagnostic);
  return action.diagnostics?.some(isSame) ?? true;
}

/** The first line of a range, with the range marked. */
function excerpt({ view }: OpenFile, range: lsp.Range): HTMLElement {
  const { doc } = view.state;
  const { from, to } = spanOf(doc, range);
  const whole = doc.lineAt(from);
  const end = Math.min(to, whole.to, from + MAX_EXCERPT);
  const before = doc.sliceString(Math.max(whole.from, from - MAX_EXCERPT), from).trimStart();
  const after = doc.sliceString(end, Math.min(whole.to, end + MAX_EXCERPT));
  return line("excerpt", before, element("mark", "", doc.sliceString(from, end)), after);
}
