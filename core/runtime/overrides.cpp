#include "core/runtime/overrides.h"

#include <fmt/format.h>

#include <stdexcept>
#include <string>
#include <utility>

#include "core/ir/program_names.h"

namespace dsec::runtime {
namespace {

std::pair<std::string_view, std::string_view> splitAssignment(std::string_view text,
                                                              std::string_view form) {
  const std::size_t sign = text.find('=');
  if (sign == std::string_view::npos) throw std::invalid_argument(fmt::format("write {}", form));
  const std::string_view name = text.substr(0, sign);
  return {name.substr(0, name.find_last_not_of(' ') + 1), text.substr(sign + 1)};
}

/// Reads the body of `literal` as a value of the written type of `var`.
class LiteralReader {
 public:
  LiteralReader(const Decl& literal, const Decl& var) : literal_(literal), var_(var) {}

  [[nodiscard]] Datum read(ExprId id, TypeExprId typeId) const {
    using Type = TypeExpr::Kind;
    const Expr& expr = literal_.exprs[id];
    const TypeExpr& type = var_.types[typeId];
    const auto parts = literal_.children(id);
    const auto partTypes = var_.linked(type.parts);
    const auto are = [&](Type written, ExprKind given) {
      return type.kind == written && expr.kind == given;
    };
    if (are(Type::Unit, ExprKind::Unit)) return {};
    if (are(Type::Bool, ExprKind::Bool)) return {Datum::Kind::Bool, expr.value};
    if (are(Type::Int, ExprKind::Int)) return {Datum::Kind::Int, expr.value};
    if (are(Type::String, ExprKind::String)) {
      return {Datum::Kind::String, 0, literal_.strings[static_cast<std::size_t>(expr.value)]};
    }
    if (are(Type::List, ExprKind::Binary) && expr.op == Operator::Cons) {
      Datum list = read(parts[1], typeId);
      list.parts.insert(list.parts.begin(), read(parts[0], partTypes[0]));
      return list;
    }
    const bool isList = are(Type::List, ExprKind::List);
    if (!isList && !(are(Type::Tuple, ExprKind::Tuple) && parts.size() == partTypes.size())) {
      throw std::invalid_argument(mismatch(literal_.textOf(expr.span), typeId));
    }
    Datum whole{isList ? Datum::Kind::List : Datum::Kind::Tuple};
    for (std::size_t index = 0; index < parts.size(); ++index) {
      whole.parts.push_back(read(parts[index], partTypes[isList ? 0 : index]));
    }
    return whole;
  }

  [[nodiscard]] std::string mismatch(std::string_view given, TypeExprId typeId) const {
    const TypeExpr& type = var_.types[typeId];
    std::string message =
        fmt::format("`{}` is not a literal of type `{}`", given, var_.textOf(type.span));
    if (type.kind == TypeExpr::Kind::String) {
      message += "; a string needs double quotes, inside single ones for the shell: '\"text\"'";
    } else if (type.kind == TypeExpr::Kind::Arrow || type.kind == TypeExpr::Kind::Ref) {
      message += "; functions and cells have no literals";
    }
    return message;
  }

 private:
  const Decl& literal_;
  const Decl& var_;
};

}  // namespace

void setVar(const Workspace& workspace, FileId root, std::string_view assignment,
            std::map<Symbol, Datum>& initial) {
  const auto [name, text] = splitAssignment(assignment, "VAR=VALUE, as in `count=3`");
  const Symbol var = ir::ProgramNames(workspace, root).var(name);
  const Decl& declared = workspace.decl(var.owner);
  Executor executor;
  const SourceFile source("def given = " + decode(std::string(text)).text, executor);
  const Decl& literal = source.decl(source.declarations().front());
  const LiteralReader reader(literal, declared);
  if (literal.broken || source.declarations().size() > 1) {
    throw std::invalid_argument(reader.mismatch(text, declared.type));
  }
  initial[var] = reader.read(literal.body, declared.type);
}

void allowDomain(Workspace& workspace, FileId root, std::string_view assignment,
                 std::map<Symbol, PolicyId>& allows) {
  const auto [name, text] = splitAssignment(assignment, "DOMAIN=POLICY, as in 'cloud={a < b}'");
  const Symbol domain = ir::ProgramNames(workspace, root).domain(name);
  // The policies that suit a domain are often declared beside it, where the root may not see them.
  std::optional<PolicyId> policy = workspace.parsePolicy(root, text);
  if (!policy) policy = workspace.parsePolicy(domain.owner.file, text);
  if (!policy) {
    throw std::invalid_argument(fmt::format(
        "`{}` is not a policy of this program; give a policy's name, `all`, or pairs of declared "
        "principals such as '{{a < b}}'",
        text));
  }
  if (workspace.decl(domain.owner).policy == kNone) {
    allows[domain] = *policy;
  } else {
    workspace.overrideAllows(domain, *policy);
  }
}

Symbol threadNamed(const Workspace& workspace, FileId root, std::string_view name) {
  return ir::ProgramNames(workspace, root).thread(name);
}

}  // namespace dsec::runtime
