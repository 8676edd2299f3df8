#include "core/runtime/literal.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/database/database.h"
#include "core/diagnostics/show_type.h"
#include "core/text/phrases.h"

namespace dsec::runtime {
namespace {

/// Without the bounds of its arrows.
TypeTree treeOf(const WrittenType& type) {
  TypeTree tree{.kind = type.kind, .level = {type.level}, .definition = type.definition};
  for (const WrittenTypePtr& part : type.parts) tree.parts.push_back(treeOf(*part));
  return tree;
}

std::vector<std::string> memberNamesOf(const TypeDefinition& definition) {
  std::vector<std::string> names;
  names.reserve(definition.members.size());
  for (const TypeDefinition::Member& member : definition.members) {
    names.push_back(ticked(member.name));
  }
  return names;
}

/// What to say besides that some text is no literal of this type.
std::string adviceFor(const WrittenType& type) {
  switch (type.kind) {
    case ShapeKind::String:
      return "a string needs double quotes, inside single ones for the shell: '\"text\"'";
    case ShapeKind::Arrow:
    case ShapeKind::Ref: return "functions and cells have no literals";
    case ShapeKind::Named:
      return fmt::format("it has the {} {}", type.definition->isRecord ? "fields" : "constructors",
                         listed(memberNamesOf(*type.definition)));
    case ShapeKind::Unit:
    case ShapeKind::Bool:
    case ShapeKind::Int:
    case ShapeKind::Variable:
    case ShapeKind::Tuple:
    case ShapeKind::List: break;
  }
  return "";
}

/// Reads the expressions of a declaration as values of known types.
class LiteralReader {
 public:
  LiteralReader(const Workspace& workspace, FileId file, const Decl& literal)
      : workspace_(workspace), file_(file), literal_(literal) {}

  [[nodiscard]] Datum read(ExprId id, const WrittenType& type) const {
    const Expr& expr = literal_.exprs[id];
    const auto require = [&](bool fits) {
      if (!fits) reject(id, type);
    };
    switch (type.kind) {
      case ShapeKind::Unit: require(expr.kind == ExprKind::Unit); return {};
      case ShapeKind::Bool:
        require(expr.kind == ExprKind::Bool);
        return {Datum::Kind::Bool, expr.value};
      case ShapeKind::Int:
        require(expr.kind == ExprKind::Int);
        return {Datum::Kind::Int, expr.value};
      case ShapeKind::String:
        require(expr.kind == ExprKind::String);
        return {Datum::Kind::String, 0, literal_.strings[static_cast<std::size_t>(expr.value)]};
      case ShapeKind::Tuple:
        require(expr.kind == ExprKind::Tuple && expr.children.count == type.parts.size());
        return tuple(id, type);
      case ShapeKind::List: return list(id, type);
      case ShapeKind::Named:
        return type.definition->isRecord ? record(id, type) : variant(id, type);
      case ShapeKind::Variable:
      case ShapeKind::Ref:
      case ShapeKind::Arrow: break;
    }
    reject(id, type);
  }

  [[noreturn]] void rejectText(std::string_view given, const WrittenType& type,
                               std::string advice = "") const {
    if (advice.empty()) advice = adviceFor(type);
    throw std::invalid_argument(fmt::format("`{}` is not a literal of type `{}`{}{}", given,
                                            showType(workspace_, file_, treeOf(type)),
                                            advice.empty() ? "" : "; ", advice));
  }

 private:
  [[noreturn]] void reject(ExprId id, const WrittenType& type,
                           const std::string& advice = "") const {
    rejectText(literal_.textOf(literal_.exprs[id].span), type, advice);
  }

  [[nodiscard]] Datum tuple(ExprId id, const WrittenType& type) const {
    Datum whole{Datum::Kind::Tuple};
    for (const ExprId part : literal_.children(id)) {
      whole.parts.push_back(read(part, *type.parts[whole.parts.size()]));
    }
    return whole;
  }

  [[nodiscard]] Datum list(ExprId id, const WrittenType& type) const {
    Datum whole{Datum::Kind::List};
    for (; literal_.exprs[id].op == Operator::Cons; id = literal_.children(id)[1]) {
      whole.parts.push_back(read(literal_.children(id)[0], *type.parts[0]));
    }
    if (literal_.exprs[id].kind != ExprKind::List) reject(id, type);
    for (const ExprId part : literal_.children(id))
      whole.parts.push_back(read(part, *type.parts[0]));
    return whole;
  }

  [[nodiscard]] Datum record(ExprId id, const WrittenType& type) const {
    if (literal_.exprs[id].kind != ExprKind::Record) reject(id, type);
    const auto& members = type.definition->members;
    const auto written = literal_.linked(literal_.exprs[id].fields);
    std::vector<ExprId> values(members.size(), kNone);
    for (std::size_t index = 0; index < written.size(); ++index) {
      const std::size_t slot = memberNamed(written[index], id, type);
      if (values[slot] != kNone) reject(id, type, ticked(members[slot].name) + " is given twice");
      values[slot] = literal_.children(id)[index];
    }
    Datum whole{.kind = Datum::Kind::Record, .type = declarationOf(type)};
    for (std::size_t slot = 0; slot < members.size(); ++slot) {
      if (values[slot] == kNone) reject(id, type, ticked(members[slot].name) + " is missing");
      whole.fields.push_back(members[slot].name);
      whole.parts.push_back(read(values[slot], *substituted(members[slot].type, type.parts)));
    }
    return whole;
  }

  /// The text was parsed with no types in scope, so a constructor may look like a def.
  [[nodiscard]] Datum variant(ExprId id, const WrittenType& type) const {
    const auto parts = literal_.children(id);
    const bool isCall = literal_.exprs[id].kind == ExprKind::Apply;
    const Expr& head = literal_.exprs[isCall ? parts[0] : id];
    if (head.kind != ExprKind::Global && (isCall || head.kind != ExprKind::Construct)) {
      reject(id, type);
    }
    const TypeDefinition::Member& member =
        type.definition->members[memberNamed(head.use, id, type)];
    if (parts.empty() != (member.type == nullptr)) {
      reject(id, type,
             ticked(member.name) + (parts.empty() ? " needs a value" : " takes no value"));
    }
    Datum whole{.kind = Datum::Kind::Variant, .text = member.name, .type = declarationOf(type)};
    if (member.type)
      whole.parts.push_back(read(parts.back(), *substituted(member.type, type.parts)));
    return whole;
  }

  [[nodiscard]] std::size_t memberNamed(UseId name, ExprId whole, const WrittenType& type) const {
    const auto& members = type.definition->members;
    const auto found = std::find_if(members.begin(), members.end(), [&](const auto& member) {
      return member.name == literal_.nameOf(name);
    });
    if (found == members.end()) reject(whole, type);
    return static_cast<std::size_t>(found - members.begin());
  }

  [[nodiscard]] DeclRef declarationOf(const WrittenType& type) const {
    return workspace_.declarationOf(*type.definition).value();
  }

  const Workspace& workspace_;
  FileId file_;
  const Decl& literal_;
};

}  // namespace

Datum readLiteral(const Workspace& workspace, Symbol var, std::string_view text) {
  const DeclRef owner = var.owner;
  const WrittenTypePtr type =
      resolveIn(workspace.database()[owner.file], owner.decl, workspace.lattice())
          .type(workspace.decl(owner).type);
  Executor executor;
  const SourceFile source("def given = " + decode(std::string(text)).text, executor);
  const Decl& literal = source.decl(source.declarations().front());
  const LiteralReader reader(workspace, owner.file, literal);
  if (literal.broken || source.declarations().size() > 1) reader.rejectText(text, *type);
  return reader.read(literal.body, *type);
}

}  // namespace dsec::runtime
