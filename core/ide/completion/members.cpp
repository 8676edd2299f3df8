#include "core/ide/completion/members.h"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <string_view>

#include "core/ide/as_written.h"
#include "core/ide/brackets.h"
#include "core/ide/cursor.h"
#include "core/query/fields.h"
#include "core/query/inspection.h"

namespace dsec::ide {
namespace {

using MaybeMembers = std::optional<std::vector<Symbol>>;

std::vector<Symbol> membersOf(const Workspace& workspace, DeclRef type) {
  std::vector<Symbol> members;
  for (std::uint32_t index = 1; index < workspace.decl(type).names.size(); ++index) {
    members.push_back({type, index});
  }
  return members;
}

/// None for a type of another form.
MaybeMembers membersOfShape(const Workspace& workspace, const std::optional<TypeTree>& shape,
                            TypeForm form) {
  if (!shape || shape->kind == ShapeKind::Variable) return std::nullopt;
  // People write `account.` and go back for the `!`.
  if (shape->kind == ShapeKind::Ref) return membersOfShape(workspace, shape->parts[0], form);
  const auto type = shape->definition ? workspace.declarationOf(*shape->definition) : std::nullopt;
  if (!type || workspace.decl(*type).typeForm != form) return std::vector<Symbol>();
  return membersOf(workspace, *type);
}

/// `expr` is of the sketch, and lies before the word.
MaybeMembers membersOfExpr(const Workspace& workspace, DeclRef ref, const Decl& sketch, ExprId expr,
                           TypeForm form) {
  const ExprId written = exprMatching(workspace.decl(ref), sketch, expr);
  if (written == kNone) return std::nullopt;
  return membersOfShape(workspace, Inspection(workspace, ref).shapeOfExpr(written), form);
}

/// The names that start the items between the braces at `open`, but for the one at `own`.
std::vector<std::string_view> fieldsWritten(std::string_view text, Token open, std::uint32_t own) {
  using enum TokenKind;
  std::vector<std::string_view> names;
  int depth = 0;
  Token previous = open;
  for (Token token = nextCodeToken(text, open.span.end); token.kind != EndOfText && depth >= 0;
       previous = token, token = nextCodeToken(text, token.span.end)) {
    const bool startsItem = previous == open || previous.kind == Comma || previous.kind == With;
    if (depth == 0 && startsItem && token.kind == Name && token.span.begin != own) {
      const TokenKind after = nextCodeToken(text, token.span.end).kind;
      if (after == Equal || after == Comma || after == RightBrace)
        names.push_back(token.textIn(text));
    }
    if (opensBracket(token.kind)) ++depth;
    if (closesBracket(token.kind)) --depth;
  }
  return names;
}

bool isDirectlyInside(std::string_view before, Token open) {
  using enum TokenKind;
  int depth = 0;
  for (Token token = nextCodeToken(before, open.span.end); token.kind != EndOfText;
       token = nextCodeToken(before, token.span.end)) {
    if (opensBracket(token.kind)) ++depth;
    if (closesBracket(token.kind)) --depth;
  }
  return depth == 0;
}

/// The fields of each record that has all of `written`.
MaybeMembers fieldsBeside(const Workspace& workspace, FileId file,
                          const std::vector<std::string_view>& written) {
  if (written.empty()) return std::nullopt;
  std::vector<Symbol> fields;
  for (const Symbol first : fieldsCalled(workspace, file, written[0])) {
    const std::vector<Symbol> all = membersOf(workspace, first.owner);
    const auto has = [&](std::string_view name) {
      return std::any_of(all.begin(), all.end(),
                         [&](Symbol each) { return workspace.nameOf(each) == name; });
    };
    if (std::all_of(written.begin(), written.end(), has))
      fields.insert(fields.end(), all.begin(), all.end());
  }
  return fields.empty() ? std::nullopt : MaybeMembers(std::move(fields));
}

std::optional<ExpectedMembers> fieldsInBraces(const Workspace& workspace,
                                              const UnfinishedCode& unfinished,
                                              const Continuation& next, Token open) {
  const Decl& sketch = *next.sketch;
  if (sketch.kind == DeclKind::Type) return std::nullopt;
  const auto startsAtBrace = [&](const auto& node) { return node.span.begin == open.span.begin; };
  ExpectedMembers expected{
      .takesValue = std::none_of(sketch.patterns.begin(), sketch.patterns.end(), startsAtBrace)};
  for (ExprId id = 0; id < sketch.exprs.size(); ++id) {
    const Expr& expr = sketch.exprs[id];
    const bool isFirst = next.previous == TokenKind::LeftBrace && startsAtBrace(expr);
    if (isFirst && expected.record == kNone) expected.record = id;
    if (expr.kind != ExprKind::Update || !startsAtBrace(expr) ||
        next.previous == TokenKind::LeftBrace)
      continue;
    expected.known =
        membersOfExpr(workspace, unfinished.ref, sketch, sketch.children(id)[0], TypeForm::Record);
  }
  const std::vector<std::string_view> written =
      fieldsWritten(workspace.decl(unfinished.ref).text, open,
                    static_cast<std::uint32_t>(unfinished.before.size()));
  if (!expected.known) expected.known = fieldsBeside(workspace, unfinished.ref.file, written);
  if (expected.known) {
    std::erase_if(*expected.known, [&](Symbol field) {
      return std::count(written.begin(), written.end(), workspace.nameOf(field)) > 0;
    });
  }
  return expected;
}

std::optional<ExpectedMembers> constructorsInArm(const Workspace& workspace,
                                                 const UnfinishedCode& unfinished,
                                                 const Continuation& next) {
  const Decl& sketch = *next.sketch;
  const ExprId arm = bindersOf(sketch)[next.pattern];
  if (arm == kNone || sketch.exprs[arm].kind != ExprKind::Arm) return std::nullopt;
  ExpectedMembers expected{Namespace::Values};
  if (sketch.exprs[arm].pattern == next.pattern) {
    const ExprId subject = sketch.children(parentsOf(sketch)[arm])[0];
    expected.known = membersOfExpr(workspace, unfinished.ref, sketch, subject, TypeForm::Variant);
    return expected;
  }
  const Decl& decl = workspace.decl(unfinished.ref);
  for (PatternId id = 0; id < decl.patterns.size() && !unfinished.typed.empty(); ++id) {
    if (decl.patterns[id].span.begin != unfinished.before.size()) continue;
    expected.known = membersOfShape(
        workspace, Inspection(workspace, unfinished.ref).shapeOfPattern(id), TypeForm::Variant);
    break;
  }
  return expected;
}

}  // namespace

std::optional<ExpectedMembers> expectedMembers(const Workspace& workspace,
                                               const UnfinishedCode& unfinished,
                                               const Continuation& next) {
  if (!next.sketch) return std::nullopt;
  const Decl& sketch = *next.sketch;
  if (next.previous == TokenKind::Dot) {
    for (ExprId id = 0; id < sketch.exprs.size(); ++id) {
      if (sketch.exprs[id].kind != ExprKind::Field || sketch.exprs[id].use != next.use) continue;
      return {{.known = membersOfExpr(workspace, unfinished.ref, sketch, sketch.children(id)[0],
                                      TypeForm::Record)}};
    }
    return ExpectedMembers();
  }
  const std::optional<Token> open = next.state.openRecord();
  const bool startsItem = next.previous == TokenKind::LeftBrace ||
                          next.previous == TokenKind::Comma || next.previous == TokenKind::With;
  if (open && startsItem && isDirectlyInside(unfinished.before, *open)) {
    return fieldsInBraces(workspace, unfinished, next, *open);
  }
  return next.pattern == kNone ? std::nullopt : constructorsInArm(workspace, unfinished, next);
}

CompletionItem memberItem(const Workspace& workspace, Symbol member) {
  const Decl& type = workspace.decl(member.owner);
  const std::string name(workspace.nameOf(member));
  const bool isField = type.typeForm == TypeForm::Record;
  const Span rest{type.names[member.index].end, memberSpan(type, member.index).end};
  const std::string written = condensedText(type, rest);
  CompletionItem item{
      .label = name,
      .kind = isField ? CompletionItem::Kind::Field : CompletionItem::Kind::Constructor,
      .detail = fmt::format("{}{}({})", written, written.empty() ? "" : " ", typeHeader(type)),
      .text = name};
  const std::size_t parts = isField ? 0 : payloadParts(type, member.index).size();
  std::string stops;
  for (std::size_t stop = 1; stop <= parts; ++stop) {
    stops += fmt::format("{}${{{}:_}}", stop == 1 ? "" : ", ", stop);
  }
  if (parts > 0) item.snippet = name + " " + (parts == 1 ? stops : "(" + stops + ")");
  return item;
}

}  // namespace dsec::ide
