import type { Text } from "@codemirror/state";
import type * as lsp from "vscode-languageserver-protocol";

/** A position past the end of its line, or of the text, means that end. */
export function offsetOf(text: Text, { line, character }: lsp.Position): number {
  if (line >= text.lines) return text.length;
  const { from, to } = text.line(line + 1);
  return Math.min(from + character, to);
}

export function spanOf(text: Text, range: lsp.Range): { from: number; to: number } {
  return { from: offsetOf(text, range.start), to: offsetOf(text, range.end) };
}
