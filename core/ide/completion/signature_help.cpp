#include "core/ide/completion/signature_help.h"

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
  std::string shape;                    ///< Empty if it is unknown.
  std::string required;
  std::string documentation;
};

/// The parameters of a type with bare arrows, then its result; nothing for an empty type.
std::vector<std::string_view> splitAtArrows(std::string_view shape) {
  constexpr std::string_view kArrow = " -> ";
  std::vector<std::string_view> parts;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t offset = 0; offset < shape.size(); ++offset) {
    if (shape[offset] == '(') ++depth;
    if (shape[offset] == ')') --depth;
    if (depth != 0 || !shape.substr(offset).starts_with(kArrow)) continue;
    parts.push_back(shape.substr(start, offset - start));
    start = offset + kArrow.size();
  }
  if (!shape.empty()) parts.push_back(shape.substr(start));
  return parts;
}

std::string_view withoutOuterParentheses(std::string_view type) {
  int depth = 0;
  for (std::size_t offset = 0; offset + 1 < type.size(); ++offset) {
    if (type[offset] == '(') ++depth;
    if (type[offset] == ')') --depth;
    if (depth == 0) return type;
  }
  return depth == 0 ? type : type.substr(1, type.size() - 2);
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
  CalleeFacts facts{.name = condensedText(sketch, sketch.exprs[callee].span)};
  const bool isStored = sketch.exprs[callee].kind == ExprKind::Deref;
  const Expr& name = sketch.exprs[isStored ? sketch.children(callee).front() : callee];
  if (name.kind == ExprKind::Local) {
    const PatternId local = name.pattern;
    facts.parameters =
        writtenParameters(sketch, valueBoundTo(sketch, bindersOf(sketch)[local], local));
    const PatternId pattern = patternMatching(workspace.decl(ref), sketch, local);
    if (pattern != kNone) facts.shape = Inspection(workspace, ref).patternShape(pattern);
    if (isStored) {
      const std::string content = facts.shape.substr(0, facts.shape.rfind(" ref @"));
      facts.shape = withoutOuterParentheses(content);
    }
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
  facts.shape = Inspection(workspace, symbol->owner).exprShape(decl.body);
  if (decl.policy != kNone) facts.required = condensedText(decl, decl.policies[decl.policy].span);
  facts.documentation = decl.doc;
  return facts;
}

std::optional<SignatureHelp> describeCall(CalleeFacts facts, std::uint32_t active) {
  std::vector<std::string_view> types = splitAtArrows(facts.shape);
  if (types.size() <= facts.parameters.size()) types.clear();
  if (!types.empty()) facts.parameters.resize(types.size() - 1, "_");
  if (active >= facts.parameters.size()) return std::nullopt;

  SignatureHelp help{
      .label = facts.name, .active = active, .documentation = std::move(facts.documentation)};
  for (std::size_t index = 0; index < facts.parameters.size(); ++index) {
    std::string parameter = facts.parameters[index];
    if (!types.empty() && parameter != "()") {
      parameter = "(" + parameter.append(" : ").append(withoutOuterParentheses(types[index])) + ")";
    }
    const auto begin = static_cast<std::uint32_t>(help.label.size() + 1);
    help.label.append(" ").append(parameter);
    help.parameters.push_back({begin, static_cast<std::uint32_t>(help.label.size())});
  }
  if (!types.empty()) help.label.append(" : ").append(types.back());
  if (!facts.required.empty()) help.label.append(" requires ").append(facts.required);
  return help;
}

/// Directly after a closing bracket or quote, the argument that it closes is still the active one.
bool justClosedArgument(const UnfinishedCode& typing) {
  return typing.typed.empty() && typing.rest.empty() &&
         (typing.before.ends_with(')') || typing.before.ends_with(']') ||
          typing.before.ends_with('"'));
}

}  // namespace

std::optional<SignatureHelp> signatureHelp(const Workspace& workspace, FileId file,
                                           Position position) {
  const UnfinishedCode typing = typingAt(workspace, file, position);
  if (typing.within == UnfinishedCode::Within::Comment || typing.start().column == 0)
    return std::nullopt;
  const Continuation next(typing.before);
  if (next.expr == kNone) return std::nullopt;
  const Decl& sketch = *next.sketch;
  const std::vector<ExprId> parents = parentsOf(sketch);

  // Each try costs a check, and a call further out is rarely the one that is meant.
  int triesLeft = 3;
  for (ExprId inner = next.expr; parents[inner] != kNone && triesLeft > 0; inner = parents[inner]) {
    const ExprId outer = parents[inner];
    // In the body of a callback, the call that takes it is no longer what is being written.
    if (sketch.exprs[outer].kind == ExprKind::Fun) break;
    std::optional<CallSlot> slot = callSlotOf(sketch, outer, inner);
    if (!slot) continue;
    if (inner == next.expr && justClosedArgument(typing) && slot->index > 0) --slot->index;
    --triesLeft;
    std::optional<CalleeFacts> facts = factsOfCallee(workspace, typing.ref, sketch, slot->callee);
    if (!facts) continue;
    if (auto help = describeCall(std::move(*facts), slot->index)) return help;
  }
  return std::nullopt;
}

}  // namespace dsec::ide
