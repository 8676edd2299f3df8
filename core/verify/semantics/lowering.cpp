#include <algorithm>
#include <unordered_map>

#include "core/admission/admission.h"
#include "core/verify/semantics/program.h"
#include "core/verify/semantics/shapes.h"

namespace dsec::verify {
namespace {

class Lowering {
 public:
  Lowering(Program& program, const Annotations* annotations)
      : program_(program), workspace_(program.workspace), annotations_(annotations) {}

  void run(FileId root, const std::string& onlyThread) {
    std::vector<DeclRef> threads;
    for (const FileId file : workspace_.program(root)) {
      for (const DeclId id : workspace_.source(file).declarations()) declare({file, id}, threads);
    }
    if (!onlyThread.empty()) {
      std::erase_if(threads,
                    [&](DeclRef ref) { return workspace_.decl(ref).name() != onlyThread; });
      // Where an imported file has a thread of the same name, the root's own is meant.
      if (!threads.empty()) threads = {threads.back()};
    }
    for (const DeclRef ref : threads) {
      const CodeId body = lowerBody(ref);
      program_.threads.push_back({std::string(decl_->name()), ref, numberOf(decl_->domain),
                                  workspace_.levelOf(Symbol{ref}).value(), body});
    }
    for (Program::Var& var : program_.vars) var.initial = lowerBody(var.decl);
    // Only the defs that are mentioned; lowering one may mention more.
    while (program_.defs.size() < defs_.size()) {
      program_.defs.push_back(lowerBody(defs_[program_.defs.size()]));
    }
    program_.constants.insert(program_.constants.end(), otherConstants_.begin(),
                              otherConstants_.end());
    assignVarShapes(program_);
  }

 private:
  struct LetOfValue {
    PatternId pattern;
    CodeId value;
  };

  void declare(DeclRef ref, std::vector<DeclRef>& threads) {
    const Decl& decl = workspace_.decl(ref);
    if (decl.kind == DeclKind::Thread) threads.push_back(ref);
    if (decl.kind == DeclKind::Domain) {
      numbers_[ref] = program_.domains.size();
      const std::optional<PolicyId> allows = workspace_.policyOf(Symbol{ref});
      program_.domains.push_back(
          {std::string(decl.name()), ref, allows.value_or(kNoPolicy), allows.has_value()});
    }
    if (decl.kind == DeclKind::Var) {
      numbers_[ref] = program_.vars.size();
      program_.vars.push_back(
          {std::string(decl.name()), ref, workspace_.levelOf(Symbol{ref}).value()});
    }
  }

  [[nodiscard]] DeclRef ownerOf(UseId use) const {
    return workspace_.resolve(ref_.file, decl_->nameOf(use)).value().owner;
  }

  std::uint32_t numberOf(UseId use) {
    const DeclRef owner = ownerOf(use);
    const auto [entry, isNewDef] = numbers_.try_emplace(owner, defs_.size());
    if (isNewDef) defs_.push_back(owner);
    return entry->second;
  }

  CodeId lowerBody(DeclRef ref) {
    ref_ = ref;
    decl_ = &workspace_.decl(ref);
    lets_.clear();
    for (const Pattern& pattern : decl_->patterns) {
      if (pattern.kind == Pattern::Kind::Int) {
        program_.constants.push_back(program_.terms.integer(pattern.value));
      }
      if (pattern.kind == Pattern::Kind::String) {
        program_.constants.push_back(stringAt(pattern.value));
      }
    }
    return lowerExpr(decl_->body);
  }

  Term stringAt(std::int64_t index) {
    return program_.terms.string(decl_->strings[static_cast<std::size_t>(index)]);
  }

  CodeId add(ExprId id, Code code) {
    const Expr& expr = decl_->exprs[id];
    code.decl = ref_;
    code.expr = id;
    code.span = code.form == Form::Deref || code.form == Form::Assign ? expr.span : expr.head;
    if (expr.level != kNone) code.level = workspace_.levelOf(ref_, expr.level).value();
    if (expr.policy != kNone) code.policy = workspace_.policyOf(ref_, expr.policy).value();
    return program_.add(std::move(code));
  }

  CodeId constant(ExprId id, Term value) {
    return add(id, {.form = Form::Constant, .constant = value});
  }

  std::vector<CodeId> lowerChildren(ExprId id) {
    std::vector<CodeId> parts;
    for (const ExprId child : decl_->children(id)) parts.push_back(lowerExpr(child));
    return parts;
  }

  CodeId plain(ExprId id, Form form) {
    return add(id, {.form = form, .parts = lowerChildren(id), .op = decl_->exprs[id].op});
  }

  CodeId withElse(ExprId id, Form form, std::size_t count) {
    std::vector<CodeId> parts = lowerChildren(id);
    if (parts.size() < count) parts.push_back(constant(id, Terms::kUnit));
    return add(id, {.form = form, .parts = std::move(parts)});
  }

  /// Nests the children to the right.
  CodeId chain(ExprId id, Form form) {
    std::vector<CodeId> parts = lowerChildren(id);
    if (form != Form::Sequence) parts.push_back(constant(id, Terms::kNil));
    CodeId rest = parts.back();
    for (auto part = parts.rbegin() + 1; part != parts.rend(); ++part) {
      rest = add(id, {.form = form, .parts = {*part, rest}});
    }
    return rest;
  }

  CodeId literal(ExprId id, Term value) {
    otherConstants_.push_back(value);
    return constant(id, value);
  }

  [[nodiscard]] bool needsContext(ExprId name) const {
    return annotations_ != nullptr && annotations_->needsContext(ref_, name);
  }

  CodeId local(ExprId id) {
    Code code{.form = Form::Local, .name = decl_->exprs[id].pattern};
    if (const auto let = lets_.find(code.name); let != lets_.end() && needsContext(id)) {
      code.needsContext = true;
      code.patterns = {let->second.pattern};
      code.parts = {let->second.value};
    }
    return add(id, std::move(code));
  }

  CodeId global(ExprId id) {
    const UseId use = decl_->exprs[id].use;
    if (workspace_.decl(ownerOf(use)).kind == DeclKind::Var) {
      return constant(id, program_.terms.make(Tag::Var, {numberOf(use)}));
    }
    return add(id, {.form = Form::Def, .target = numberOf(use), .needsContext = needsContext(id)});
  }

  CodeId binary(ExprId id) {
    const Operator op = decl_->exprs[id].op;
    std::vector<CodeId> parts = lowerChildren(id);
    if (op == Operator::And || op == Operator::Or) {
      const bool isOr = op == Operator::Or;
      parts.insert(isOr ? parts.begin() + 1 : parts.end(), constant(id, Terms::boolean(isOr)));
      return add(id, {.form = Form::If, .parts = std::move(parts)});
    }
    if (op == Operator::Cons) return add(id, {.form = Form::Cons, .parts = std::move(parts)});
    if (op >= Operator::Equal && op <= Operator::GreaterEqual) {
      for (const CodeId part : parts) program_.constants.push_back(program_.code[part].constant);
    }
    return add(id, {.form = Form::Binary, .parts = std::move(parts), .op = op});
  }

  CodeId function(ExprId id, PatternId self) {
    return add(id, {.form = Form::Fun,
                    .parts = lowerChildren(id),
                    .patterns = {decl_->exprs[id].pattern},
                    .name = self});
  }

  CodeId let(ExprId id) {
    const Expr& expr = decl_->exprs[id];
    const std::span<const ExprId> children = decl_->children(id);
    const CodeId bound = expr.kind == ExprKind::LetRec ? function(children[0], expr.pattern)
                                                       : lowerExpr(children[0]);
    if (program_.code[bound].isValue) {
      for (const PatternId name : program_.namesIn(ref_, expr.pattern)) {
        lets_[name] = {expr.pattern, bound};
      }
    }
    return add(id, {.form = Form::Match,
                    .parts = {bound, lowerExpr(children[1])},
                    .patterns = {expr.pattern}});
  }

  CodeId match(ExprId id) {
    const std::span<const ExprId> children = decl_->children(id);
    Code code{.form = Form::Match, .parts = {lowerExpr(children[0])}};
    for (const ExprId arm : children.subspan(1)) {
      code.patterns.push_back(decl_->exprs[arm].pattern);
      code.parts.push_back(lowerExpr(decl_->children(arm)[0]));
    }
    return add(id, std::move(code));
  }

  CodeId loop(ExprId id) {
    const CodeId whole = plain(id, Form::While);
    const std::vector<CodeId> parts = program_.code[whole].parts;
    const CodeId again = add(id, {.form = Form::Sequence, .parts = {parts[1], whole}});
    const CodeId unfolded =
        add(id, {.form = Form::If, .parts = {parts[0], again, constant(id, Terms::kUnit)}});
    program_.code[whole].target = unfolded;
    return whole;
  }

  CodeId lowerExpr(ExprId id) {
    const Expr& expr = decl_->exprs[id];
    switch (expr.kind) {
      case ExprKind::Bool: return constant(id, Terms::boolean(expr.value != 0));
      case ExprKind::Int: return literal(id, program_.terms.integer(expr.value));
      case ExprKind::String: return literal(id, stringAt(expr.value));
      case ExprKind::Local: return local(id);
      case ExprKind::Global: return global(id);
      case ExprKind::Tuple: return chain(id, Form::Tuple);
      case ExprKind::List: return chain(id, Form::Cons);
      case ExprKind::Sequence: return chain(id, Form::Sequence);
      case ExprKind::Annotated: return lowerExpr(decl_->children(id)[0]);
      case ExprKind::Deref: return plain(id, Form::Deref);
      case ExprKind::Ref: return plain(id, Form::Ref);
      case ExprKind::Assign: return plain(id, Form::Assign);
      case ExprKind::Unary: return plain(id, Form::Unary);
      case ExprKind::Apply: return plain(id, Form::Apply);
      case ExprKind::Flow: return plain(id, Form::Flow);
      case ExprKind::Binary: return binary(id);
      case ExprKind::Fun: return function(id, kNone);
      case ExprKind::Let:
      case ExprKind::LetRec: return let(id);
      case ExprKind::Match: return match(id);
      case ExprKind::If: return withElse(id, Form::If, 3);
      case ExprKind::Allowed: return withElse(id, Form::Allowed, 2);
      case ExprKind::While: return loop(id);
      case ExprKind::Spawn: return spawn(id);
      default: return constant(id, Terms::kUnit);
    }
  }

  CodeId spawn(ExprId id) {
    const DomainId domain = numberOf(decl_->exprs[id].use);
    return add(id, {.form = Form::Spawn, .parts = lowerChildren(id), .target = domain});
  }

  Program& program_;
  const Workspace& workspace_;
  const Annotations* annotations_;
  std::map<DeclRef, std::uint32_t> numbers_;  ///< Among the domains, the vars or the defs.
  std::vector<DeclRef> defs_;
  std::vector<Term> otherConstants_;

  DeclRef ref_;
  const Decl* decl_ = nullptr;
  std::unordered_map<PatternId, LetOfValue> lets_;
};

}  // namespace

void lower(Program& program, FileId root, const Annotations* annotations,
           const std::string& onlyThread) {
  Lowering(program, annotations).run(root, onlyThread);
}

}  // namespace dsec::verify
