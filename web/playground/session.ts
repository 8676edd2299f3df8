// An open project: an editor for each file, and a server of its own that checks them.
import type { LSPClient } from "@codemirror/lsp-client";
import { EditorState } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type * as lsp from "vscode-languageserver-protocol";
import { uriOfPath, WORK_FOLDER } from "../engine/memory-disk";
import type { Engine } from "../engine/messages";
import type { WasmServer } from "../engine/server";
import type { Reveal } from "../views/dom";
import { refreshAnnotations } from "./annotations";
import { connect } from "./client";
import { createEditor, markProblems } from "./editor";
import { offsetOf, spanOf } from "./positions";
import { configOnDisk, diskOf, fileOnDisk, pathOf } from "./project";
import type { Project } from "./project";

export interface OpenFile {
  name: string;
  uri: string;
  view: EditorView;
  /** The library's source, which is no part of the project. */
  readOnly: boolean;
  /** Missing from an edit until the server has checked it. */
  diagnostics?: lsp.Diagnostic[];
}

export interface SessionEvents {
  /** The text, the list of files or a setting has changed. */
  edited(): void;
  /** Another file is in view, or the list of files has changed. */
  switched(): void;
  checked(): void;
  progress(message: string): void;
}

export class Session {
  readonly files: OpenFile[] = [];
  readonly client: LSPClient;
  active: OpenFile;
  rules: Pick<Project, "mechanism" | "timing">;
  /** Counts edits, so that an answer about an older text can be told. */
  revision = 0;
  private wasChecked = false;
  private readonly server: WasmServer;
  private readonly reports = new Map<string, string>();

  constructor(
    readonly engine: Engine,
    project: Project,
    private readonly parent: HTMLElement,
    private readonly keys: Extension,
    private readonly events: SessionEvents,
  ) {
    this.rules = { mechanism: project.mechanism, timing: project.timing };
    const onReport = (path: string, bytes: Uint8Array) =>
      this.reports.set(uriOfPath(path), new TextDecoder().decode(bytes));
    ({ client: this.client, server: this.server } = connect(
      { engine, files: diskOf(project), onReport },
      { diagnostics: this.takeDiagnostics.bind(this), progress: events.progress.bind(events) },
    ));
    this.client.workspace.displayFile = (uri) => {
      const view = this.display(uri)?.view ?? null;
      view?.focus();
      return Promise.resolve(view);
    };
    const opened = project.files.map(({ name, text }) => this.open(name, text));
    this.active = opened.find(({ name }) => name === project.active) as OpenFile;
    parent.replaceChildren(this.active.view.dom);
  }

  get project(): Project {
    const own = this.files.filter(({ readOnly }) => !readOnly);
    const files = own.map(({ name, view }) => ({ name, text: view.state.doc.toString() }));
    return { files, active: this.program.name, ...this.rules };
  }

  /** The file to run or verify. */
  get program(): OpenFile {
    return this.active.readOnly ? (this.files[0] as OpenFile) : this.active;
  }

  fileAt(uri: string): OpenFile | undefined {
    return this.files.find((file) => file.uri === uri);
  }

  show(file: OpenFile): void {
    if (file === this.active) return;
    this.active = file;
    this.parent.replaceChildren(file.view.dom);
    refreshAnnotations(file.view);
    this.events.switched();
  }

  /** Gives a file this text, as an edit that can be undone, or adds it. */
  write(name: string, text: string): OpenFile {
    const known = this.fileAt(uriOfPath(pathOf(name)));
    if (known) {
      known.view.dispatch({ changes: { from: 0, to: known.view.state.doc.length, insert: text } });
      return known;
    }
    this.server.changeFiles([fileOnDisk(name, text)]);
    const file = this.open(name, text);
    this.noteEdit();
    return file;
  }

  /** Takes any file but the project's last. */
  remove(file: OpenFile): void {
    this.files.splice(this.files.indexOf(file), 1);
    file.view.destroy();
    this.show(this.files[0] as OpenFile);
    if (file.readOnly) return;
    this.server.changeFiles([[pathOf(file.name), null]]);
    this.noteEdit();
  }

  setRules(rules: Session["rules"]): void {
    this.rules = rules;
    this.server.changeFiles([configOnDisk(rules)]);
    this.noteEdit();
  }

  applyEdit({ changes = {} }: lsp.WorkspaceEdit): void {
    for (const [uri, edits] of Object.entries(changes)) {
      const view = this.display(uri)?.view;
      if (!view) continue;
      const specs = edits.map(({ range, newText }) => ({
        ...spanOf(view.state.doc, range),
        insert: newText,
      }));
      view.dispatch({
        changes: specs,
        selection: { anchor: specs[0]?.from ?? 0 },
        scrollIntoView: true,
      });
      view.focus();
    }
  }

  reveal(place: Reveal): void {
    if (place.kind === "revealLocation") {
      this.goTo(this.display(place.location.uri), place.location.range.start);
      return;
    }
    const { file: path, line, column } = place.step;
    const file = this.display(uriOfPath(path.startsWith("/") ? path : `${WORK_FOLDER}/${path}`));
    const doc = file?.view.state.doc;
    const before = Array.from(doc?.line(Math.min(line, doc.lines)).text ?? "").slice(0, column - 1);
    this.goTo(file, { line: line - 1, character: before.join("").length });
  }

  dispose(): void {
    this.server.dispose();
    this.client.disconnect();
    for (const { view } of this.files) view.destroy();
  }

  /** A program opens with its first problem in view, however small the window. */
  private scrollTo(problem: lsp.Diagnostic | undefined): void {
    const { view } = this.active;
    this.wasChecked = true;
    if (!problem || this.revision > 0) return;
    const start = offsetOf(view.state.doc, problem.range.start);
    view.dispatch({ effects: EditorView.scrollIntoView(start, { yMargin: 30 }) });
  }

  private goTo(file: OpenFile | undefined, position: lsp.Position): void {
    if (!file) return;
    const anchor = offsetOf(file.view.state.doc, position);
    file.view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { yMargin: 60 }),
    });
    file.view.focus();
  }

  private display(uri: string): OpenFile | undefined {
    let file = this.fileAt(uri);
    const report = this.reports.get(uri);
    if (!file && report !== undefined) file = this.open(uri.replace(/.*\//, ""), report, uri);
    if (file) this.show(file);
    return file;
  }

  private open(name: string, text: string, reportUri?: string): OpenFile {
    const uri = reportUri ?? uriOfPath(pathOf(name));
    const readOnly = reportUri !== undefined;
    const onEdit = EditorView.updateListener.of(({ docChanged }) => {
      if (!docChanged) return;
      file.diagnostics = undefined;
      this.client.sync();
      this.noteEdit();
    });
    const more = [
      this.keys,
      this.client.plugin(uri, "dsec"),
      onEdit,
      EditorState.readOnly.of(readOnly),
    ];
    const file: OpenFile = { name, uri, readOnly, view: createEditor(name, text, more) };
    this.files.push(file);
    return file;
  }

  private noteEdit(): void {
    this.revision += 1;
    this.events.edited();
  }

  private takeDiagnostics({ uri, version, diagnostics }: lsp.PublishDiagnosticsParams): void {
    const file = this.fileAt(uri);
    if (!file || version !== this.client.workspace.getFile(uri)?.version) return;
    if (file === this.active && !this.wasChecked) this.scrollTo(diagnostics[0]);
    file.diagnostics = diagnostics;
    markProblems(file.view, uri, diagnostics);
    refreshAnnotations(this.active.view);
    this.events.checked();
  }
}
