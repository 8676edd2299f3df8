// What the server adds to the text in view: the kind of each name, and each effect as a hint.
import { LSPPlugin } from "@codemirror/lsp-client";
import { StateEffect, StateField } from "@codemirror/state";
import type { Range, Text } from "@codemirror/state";
import { Decoration, EditorView, ViewPlugin, WidgetType } from "@codemirror/view";
import type { DecorationSet, ViewUpdate } from "@codemirror/view";
import type * as lsp from "vscode-languageserver-protocol";
import { element } from "../views/dom";
import { offsetOf } from "./positions";

const PAUSE_MS = 60;

/** Decorations that `replace` sets, and that move with the text until it does so again. */
export function decorationLayer() {
  const replace = StateEffect.define<Range<Decoration>[]>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update(decorations, { effects, changes }) {
      for (const effect of effects)
        if (effect.is(replace)) return Decoration.set(effect.value, true);
      return decorations.map(changes);
    },
    provide: (self) => EditorView.decorations.from(self),
  });
  return { replace, field };
}

const layer = decorationLayer();

class Hint extends WidgetType {
  constructor(private readonly label: string) {
    super();
  }

  override eq(other: Hint): boolean {
    return other.label === this.label;
  }

  toDOM(): HTMLElement {
    return element("span", "hint", this.label);
  }
}

/** Each token is five numbers, and its position counts from that of the one before. */
function markTokens(text: Text, data: number[], legend: lsp.SemanticTokensLegend) {
  const marks: Range<Decoration>[] = [];
  const position = { line: 0, character: 0 };
  for (let at = 0; at < data.length; at += 5) {
    const [lines = 0, columns = 0, length = 0, type = 0, modifiers = 0] = data.slice(at, at + 5);
    position.line += lines;
    position.character = columns + (lines === 0 ? position.character : 0);
    const names = legend.tokenModifiers.filter((_, bit) => modifiers & (1 << bit));
    const classes = [legend.tokenTypes[type] ?? "", ...names].map((name) => `token-${name}`);
    const from = offsetOf(text, position);
    marks.push(Decoration.mark({ class: classes.join(" ") }).range(from, from + length));
  }
  return marks;
}

function placeHint(text: Text, { label, position }: lsp.InlayHint): Range<Decoration> {
  const words = typeof label === "string" ? label : label.map(({ value }) => value).join("");
  return Decoration.widget({ widget: new Hint(words), side: 1 }).range(offsetOf(text, position));
}

async function annotate(view: EditorView): Promise<void> {
  const plugin = LSPPlugin.get(view);
  if (!plugin) return;
  const { client, uri } = plugin;
  const { doc } = view.state;
  const { from, to } = view.viewport;
  const range = { start: plugin.toPosition(from), end: plugin.toPosition(to) };
  const params = { textDocument: { uri }, range };
  client.sync();
  const [tokens, hints] = await Promise.all([
    client.request<object, lsp.SemanticTokens | null>("textDocument/semanticTokens/range", params),
    client.request<object, lsp.InlayHint[] | null>("textDocument/inlayHint", params),
  ]);
  const legend = client.serverCapabilities?.semanticTokensProvider?.legend;
  if (view.state.doc !== doc || !legend) return;
  const marks = markTokens(doc, tokens?.data ?? [], legend);
  const widgets = (hints ?? []).map((hint) => placeHint(doc, hint));
  view.dispatch({ effects: layer.replace.of([...marks, ...widgets]) });
}

const annotator = ViewPlugin.fromClass(
  class {
    private timer: ReturnType<typeof setTimeout> | undefined;

    constructor(private readonly view: EditorView) {
      this.schedule();
    }

    update({ docChanged, viewportChanged }: ViewUpdate): void {
      if (docChanged || viewportChanged) this.schedule();
    }

    schedule(): void {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => {
        // Where the server fails, the list of problems says so.
        annotate(this.view).catch(() => undefined);
      }, PAUSE_MS);
    }

    destroy(): void {
      clearTimeout(this.timer);
    }
  },
);

export const annotations = [layer.field, annotator];

/** For when another file, or a setting, has changed. */
export function refreshAnnotations(view: EditorView): void {
  view.plugin(annotator)?.schedule();
}
