// Colours that need no server. Names get theirs from it; see annotations.ts.
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

/** The words of the grammar, put here by the build. */
declare const KEYWORDS: string[];
const keywords = new Set(KEYWORDS);

const dsec = StreamLanguage.define({
  name: "dsec",
  token(stream) {
    if (stream.match(/^\/\/.*/)) return "comment";
    if (stream.match(/^"([^"\\]|\\.)*"?/)) return "string";
    if (stream.match(/^\d+/)) return "number";
    if (stream.match(/^[\p{L}_][\p{L}\p{M}\p{Nd}_]*/u)) {
      return keywords.has(stream.current()) ? "keyword" : null;
    }
    stream.next();
    return null;
  },
  languageData: {
    commentTokens: { line: "//" },
    closeBrackets: { brackets: ["(", "[", "{", '"'] },
  },
});

const style = HighlightStyle.define(
  (["comment", "string", "number", "keyword"] as const).map((name) => ({
    tag: tags[name],
    class: `syntax-${name}`,
  })),
);

export const language = [dsec, syntaxHighlighting(style)];
