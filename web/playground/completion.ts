// The server's completions. CodeMirror's client gives every item the range of the first, which
// would turn `sec|ret` into `secretret`.
import { autocompletion, insertCompletionText } from "@codemirror/autocomplete";
import type { Completion, CompletionSource } from "@codemirror/autocomplete";
import { serverCompletionSource } from "@codemirror/lsp-client";

function replacingAlso(rest: string, option: Completion): Completion {
  const { apply = option.label } = option;
  return {
    ...option,
    apply: (view, chosen, from, to) => {
      if (typeof apply === "function") apply(view, chosen, from, to + rest.length);
      else view.dispatch(insertCompletionText(view.state, apply, from, to + rest.length));
    },
  };
}

const source: CompletionSource = async (context) => {
  const { state, pos } = context;
  const result = await serverCompletionSource(context);
  const rest = state.sliceDoc(pos, state.wordAt(pos)?.to ?? pos);
  if (!result || rest === "") return result;
  const options = result.options.map((option) =>
    option.label.endsWith(rest) ? replacingAlso(rest, option) : option,
  );
  return { ...result, to: pos, options };
};

export const completion = autocompletion({ override: [source] });
