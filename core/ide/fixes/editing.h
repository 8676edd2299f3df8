#pragma once

// Edits that keep the grouping of the code around them, its comments and its line ends.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/ide/fixes/action.h"
#include "core/syntax/tokens.h"

namespace dsec::ide::fixes {

/// The first line end of the file; LF if it has none.
std::string lineEndOf(const SourceFile& source);
/// What precedes `position` on its line, if that is all indentation.
std::optional<std::string> indentationBefore(const SourceFile& source, Position position);
/// The last token that ends at or before `offset`, comments aside.
Token tokenBefore(const Decl& decl, std::uint32_t offset);
/// `span` with the parentheses that directly surround it, if any do.
Span withParentheses(const Decl& decl, Span span);

/// The expressions around each of `path` that run in the same thread and call as it, narrowest
/// first. Of a deep nest, only the innermost few and the outermost.
std::vector<ExprId> placesAround(const Decl& decl, std::span<const ExprId> path);
/// Those of `places` that a `then` without `else` can hold.
std::vector<ExprId> statementsAmong(const Subject& subject, std::vector<ExprId> places);

/// Puts `text` in the place of the code in `span`. The comments in it follow, each on its line.
TextEdit replaceCode(const Workspace& workspace, DeclRef ref, Span span, std::string text);
/// Makes `expr` the body of `prefix`, such as `flow F in` or `allowed F then`.
std::vector<TextEdit> wrap(const Subject& subject, ExprId expr, const std::string& prefix);
/// Puts `span` in parentheses after `word`, as in `atomic (…)`.
std::vector<TextEdit> enclose(const Workspace& workspace, DeclRef ref, Span span,
                              std::string_view word);
/// Removes `flow F in`, and moves its body into its place.
std::vector<TextEdit> unwrapFlow(const Workspace& workspace, Place flow);
/// Two lists of edits of one file, in order. An insertion into text that is replaced is dropped.
std::vector<TextEdit> merged(std::vector<TextEdit> edits, const std::vector<TextEdit>& others);
/// Adds `policy` to the `allows` or `requires` of a declaration, or gives it one at `offset`.
std::vector<TextEdit> extendPolicy(const Workspace& workspace, DeclRef ref, PolicyId policy,
                                   std::string_view keyword, std::uint32_t offset);

}  // namespace dsec::ide::fixes
