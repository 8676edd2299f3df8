// One file's editor.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { jumpToDefinition } from "@codemirror/lsp-client";
import { searchKeymap } from "@codemirror/search";
import type { Extension } from "@codemirror/state";
import {
  Decoration,
  drawSelection,
  EditorView,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type * as lsp from "vscode-languageserver-protocol";
import { element, prose } from "../views/dom";
import { annotations, decorationLayer } from "./annotations";
import { language } from "./language";
import { spanOf } from "./positions";

const related = decorationLayer();

const clickToDefinition = EditorView.domEventHandlers({
  mousedown(event, view) {
    const anchor = view.posAtCoords(event);
    if (!(event.ctrlKey || event.metaKey) || anchor === null) return false;
    view.dispatch({ selection: { anchor } });
    return jumpToDefinition(view);
  },
});

export function createEditor(name: string, text: string, more: Extension): EditorView {
  return new EditorView({
    doc: text,
    extensions: [
      more,
      language,
      annotations,
      related.field,
      clickToDefinition,
      lineNumbers(),
      highlightActiveLineGutter(),
      history(),
      drawSelection(),
      bracketMatching(),
      closeBrackets(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": name }),
      // Tab is left to the browser, so that the keyboard can leave the editor.
      keymap.of([
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
      ]),
    ],
  });
}

export const isError = (diagnostic: lsp.Diagnostic): boolean => diagnostic.severity === 1;

export function textOf({ message }: lsp.Diagnostic): string {
  return typeof message === "string" ? message : message.value;
}

/** Underlines each diagnostic, and the places in the file `uri` that explain it. */
export function markProblems(view: EditorView, uri: string, diagnostics: lsp.Diagnostic[]): void {
  const { doc } = view.state;
  const underlines = diagnostics.map((diagnostic) => ({
    ...spanOf(doc, diagnostic.range),
    severity: isError(diagnostic) ? ("error" as const) : ("warning" as const),
    message: textOf(diagnostic),
    renderMessage: () => element("span", "", ...prose(textOf(diagnostic))),
  }));
  const places = diagnostics
    .flatMap(({ relatedInformation }) => relatedInformation ?? [])
    .filter(({ location }) => location.uri === uri)
    .map(({ location }) => spanOf(doc, location.range))
    .filter(({ from, to }) => from < to)
    .map(({ from, to }) => Decoration.mark({ class: "related" }).range(from, to));
  view.dispatch(setDiagnostics(view.state, underlines), { effects: related.replace.of(places) });
}
