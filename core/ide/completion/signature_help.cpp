#include "core/ide/completion/signature_help.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/diagnostics/show_type.h"
#include "core/ide/as_written.h"
#include "core/ide/completion/unfinished_code.h"
#include "core/ide/cursor.h"
#include "core/query/inspection.h"

namespace dsec::ide {
namespace {

/// What is known of a function that is being called.
struct CalleeFacts {
  std::string name;
  std::vector<std::string> parameters;  ///< As far as they are written.
  std::optional<TypeTree> shape;
  FileId file = kNone;  ///< Whose names the types are shown by.
  std::string required;
  std::string documentation;
};

/// The parameters of a function's type, then its result; nothing for an unknown type.
std::vector<const TypeTree*> parametersThenResult(const std::optional<TypeTree>& shape) {
  std::vector<const TypeTree*> parts;
  if (!shape) return parts;
  const TypeTree* rest = &*shape;
  for (; rest->kind == ShapeKind::Arrow; rest = &rest->parts.back()) {
    parts.push_back(&rest->parts.front());
  }
  parts.push_back(rest);
  return parts;
}

std::vector<std::string> writtenParameters(const Decl& decl, ExprId function) {
  std::vector<std::string> parameters;
  for (const ExprId each : leadingFunctions(decl, function)) {
    parameters.push_back(parameterText(decl, each));
  }
  return parameters;
}

std::optional<CalleeFacts> factsOfCallee(const Workspace& workspace, DeclRef ref,
                                         const Decl& sketch, ExprId callee) {
  CalleeFacts facts{.name = condensedText(sketch, sketch.exprs[callee].span), .file = ref.file};
  const bool isStored = sketch.exprs[callee].kind == ExprKind::Deref;
  const Expr& name = sketch.exprs[isStored ? sketch.children(callee).front() : callee];
  if (name.kind == ExprKind::Local) {
    const PatternId local = name.pattern;
    facts.parameters =
        writtenParameters(sketch, valueBoundTo(sketch, bindersOf(sketch)[local], local));
    const PatternId pattern = patternMatching(workspace.decl(ref), sketch, local);
    if (pattern != kNone) facts.shape = Inspection(workspace, ref).shapeOfPattern(pattern);
    if (isStored && facts.shape && facts.shape->kind == ShapeKind::Ref) {
      facts.shape = TypeTree(facts.shape->parts[0]);
    }
    return facts;
  }
  if (name.kind == ExprKind::Field) {
    const ExprId written = exprMatching(workspace.decl(ref), sketch, callee);
    if (written != kNone) facts.shape = Inspection(workspace, ref).shapeOfExpr(written);
    return facts;
  }
  if (name.kind != ExprKind::Global) return std::nullopt;
  const std::optional<Symbol> symbol = workspace.resolve(ref.file, sketch.nameOf(name.use));
  if (!symbol) return std::nullopt;
  const Decl& decl = workspace.decl(symbol->owner);
  if (decl.kind != (isStored ? DeclKind::Var : DeclKind::Def) || decl.body == kNone) {
    return std::nullopt;
  }
  // A var may hold another function by now, with other names for its parameters.
  if (!isStored) facts.parameters = writtenParameters(decl, decl.body);
  facts.shape = Inspection(workspace, symbol->owner).shapeOfExpr(decl.body);
  facts.file = symbol->owner.file;
  if (decl.policy != kNone) facts.required = condensedText(decl, decl.policies[decl.policy].span);
  facts.documentation = decl.doc;
  return facts;
}

/// The text of a parameter, such that `label` does not hold it yet. Editors disagree on what an
/// offset into a label counts, so they may be sent the text, and then mark its first occurrence.
std::string unmistakable(const std::string& label, const std::string& name, const std::string& type,
                         std::size_t index) {
  const auto typed = [&](const std::string& text) {
    return type.empty() || text == "()" ? text : "(" + text + " : " + type + ")";
  };
  const auto isMistakable = [&](const std::string& text) {
    return (label + " " + text).find(text) <= label.size();
  };
  std::string text = typed(name);
  if (isMistakable(text) && (name == "_" || name == "()"))
    text = typed("_" + std::to_string(index + 1));
  while (isMistakable(text)) text.insert(0, "(").append(")");
  return text;
}

std::optional<SignatureHelp> describeCall(const Workspace& workspace, CalleeFacts facts,
                                          std::uint32_t active) {
  std::vector<const TypeTree*> types = parametersThenResult(facts.shape);
  const auto show = [&](const TypeTree* type) { return showType(workspace, facts.file, *type); };
  if (types.size() <= facts.parameters.size()) types.clear();
  if (!types.empty()) facts.parameters.resize(types.size() - 1, "_");
  if (active >= facts.parameters.size()) return std::nullopt;

  SignatureHelp help{
      .label = facts.name, .active = active, .documentation = std::move(facts.documentation)};
  for (std::size_t index = 0; index < facts.parameters.size(); ++index) {
    const std::string parameter = unmistakable(help.label, facts.parameters[index],
                                               types.empty() ? "" : show(types[index]), index);
    const auto begin = static_cast<std::uint32_t>(help.label.size() + 1);
    help.label.append(" ").append(parameter);
    help.parameters.push_back({begin, static_cast<std::uint32_t>(help.label.size())});
  }
  if (!types.empty()) help.label.append(" : ").append(show(types.back()));
  if (!facts.required.empty()) help.label.append(" requires ").append(facts.required);
  return help;
}

/// If `outer` applies a constructor to `inner`. `part` is the way down from there to the position.
std::optional<SignatureHelp> describeConstruction(const Workspace& workspace, FileId file,
                                                  const Decl& sketch, ExprId outer, ExprId inner,
                                                  ExprId part) {
  // The sketch takes a constructor without a capital for a function.
  const bool isCall =
      sketch.exprs[outer].kind == ExprKind::Apply && sketch.children(outer)[1] == inner;
  const Expr& head = sketch.exprs[isCall ? sketch.children(outer)[0] : outer];
  if (head.kind != (isCall ? ExprKind::Global : ExprKind::Construct)) return std::nullopt;
  const std::optional<Symbol> constructor = workspace.resolve(file, sketch.nameOf(head.use));
  if (!constructor || workspace.decl(constructor->owner).kind != DeclKind::Type)
    return std::nullopt;
  const Decl& type = workspace.decl(constructor->owner);
  const std::vector<TypeExprId> parts = payloadParts(type, constructor->index);

  SignatureHelp help{.label = fmt::format("{} ", sketch.nameOf(head.use)),
                     .documentation = type.doc};
  if (parts.size() > 1 && sketch.exprs[inner].kind == ExprKind::Tuple) {
    const auto given = sketch.children(inner);
    help.active =
        static_cast<std::uint32_t>(std::find(given.begin(), given.end(), part) - given.begin());
  }
  if (help.active >= parts.size()) return std::nullopt;
  for (std::size_t index = 0; index < parts.size(); ++index) {
    if (parts.size() > 1) help.label += index == 0 ? "(" : ", ";
    const auto begin = static_cast<std::uint32_t>(help.label.size());
    help.label +=
        unmistakable(help.label, "_", condensedText(type, type.types[parts[index]].span), index);
    help.parameters.push_back({begin, static_cast<std::uint32_t>(help.label.size())});
  }
  help.label += (parts.size() > 1 ? ") : " : " : ") + typeHeader(type);
  return help;
}

/// Directly after a closing bracket or quote, the argument that it closes is still the active one.
bool justClosedArgument(const UnfinishedCode& unfinished) {
  return unfinished.typed.empty() && unfinished.rest.empty() &&
         (unfinished.before.ends_with(')') || unfinished.before.ends_with(']') ||
          unfinished.before.ends_with('}') || unfinished.before.ends_with('"'));
}

}  // namespace

std::optional<SignatureHelp> signatureHelp(const Workspace& workspace, FileId file,
                                           Position position) {
  const UnfinishedCode unfinished = unfinishedCodeAt(workspace, file, position);
  if (unfinished.within == UnfinishedCode::Within::Comment || unfinished.start().column == 0)
    return std::nullopt;
  const Continuation next(unfinished.before);
  if (next.expr == kNone) return std::nullopt;
  const Decl& sketch = *next.sketch;
  const std::vector<ExprId> parents = parentsOf(sketch);

  // Each try costs a check, and a call further out is rarely the one that is meant.
  int triesLeft = 3;
  ExprId part = kNone;
  for (ExprId inner = next.expr; parents[inner] != kNone && triesLeft > 0;
       part = std::exchange(inner, parents[inner])) {
    const ExprId outer = parents[inner];
    // In the body of a callback, the call that takes it is no longer what is being written.
    if (sketch.exprs[outer].kind == ExprKind::Fun) break;
    if (auto help = describeConstruction(workspace, file, sketch, outer, inner, part)) return help;
    std::optional<CallSlot> slot = callSlotOf(sketch, outer, inner);
    if (!slot) continue;
    if (inner == next.expr && justClosedArgument(unfinished) && slot->index > 0) --slot->index;
    --triesLeft;
    std::optional<CalleeFacts> facts =
        factsOfCallee(workspace, unfinished.ref, sketch, slot->callee);
    if (!facts) continue;
    if (auto help = describeCall(workspace, std::move(*facts), slot->index)) return help;
  }
  return std::nullopt;
}

}  // namespace dsec::ide
