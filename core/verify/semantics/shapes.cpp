#include "core/verify/semantics/shapes.h"

#include <fmt/core.h>

#include <algorithm>

namespace dsec::verify {
namespace {

/// Reads the shape of a var off its type.
class VarShapes {
 public:
  VarShapes(Program& program, const Program::Var& var)
      : program_(program),
        terms_(program.terms),
        lattice_(program.workspace.lattice()),
        ref_(var.decl),
        decl_(program.workspace.decl(var.decl)) {}

  Term shape() { return shapeOf(decl_.type); }

 private:
  Term shapeOf(TypeExprId id) {
    const TypeExpr& type = decl_.types[id];
    const std::span<const TypeExprId> parts = decl_.linked(type.parts);
    switch (type.kind) {
      case TypeExpr::Kind::Bool: return Terms::kFalse;
      case TypeExpr::Kind::Int: return terms_.integer(0);
      case TypeExpr::Kind::String: return terms_.string("");
      case TypeExpr::Kind::List: return terms_.make(Tag::ListOf, {}, {shapeOf(parts[0])});
      case TypeExpr::Kind::Arrow: return functionsWithin(type, shapeOf(parts[1]));
      case TypeExpr::Kind::Tuple: {
        Term rest = Terms::kNil;
        for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
          rest = terms_.make(Tag::Tuple, {}, {shapeOf(*part), rest});
        }
        return rest;
      }
      case TypeExpr::Kind::Ref: {
        const Term content = shapeOf(parts[0]);
        if (!isExactShape(terms_, content)) return terms_.make(Tag::Samples);
        return terms_.make(Tag::Cell, {0, levelOf(type.level)}, {content, Terms::kNil});
      }
      default: return Terms::kUnit;
    }
  }

  [[nodiscard]] LevelId levelOf(LevelExprId level) const {
    return program_.workspace.levelOf(ref_, level).value();
  }

  /// One of two values of the shape, which differ if it has two; kNone if none is known.
  Term example(Term shape, bool second) {
    const std::span<const Term> parts = terms_.parts(shape);
    switch (terms_.tag(shape)) {
      case Tag::Bool: return Terms::boolean(second);
      case Tag::Int: return terms_.integer(second ? 1 : 0);
      case Tag::String: return terms_.string(second ? "a" : "");
      case Tag::Samples: return parts.empty() ? kNone : second ? parts.back() : parts.front();
      case Tag::ListOf: {
        const Term element = second ? example(parts[0], second) : kNone;
        return element == kNone ? Terms::kNil : terms_.make(Tag::Cons, {}, {element, Terms::kNil});
      }
      case Tag::Tuple: {
        const Term first = example(parts[0], second);
        const Term rest = example(parts[1], second);
        return first == kNone || rest == kNone ? kNone : terms_.make(Tag::Tuple, {}, {first, rest});
      }
      default: return shape;
    }
  }

  CodeId add(Code code) {
    code.decl = ref_;
    code.span = decl_.names[0];
    return program_.add(std::move(code));
  }
  CodeId add(Form form, std::vector<CodeId> parts, PolicyId policy = kNoPolicy) {
    return add({.form = form, .parts = std::move(parts), .policy = policy});
  }
  CodeId constant(Term value) { return add({.form = Form::Constant, .constant = value}); }
  CodeId cellOf(const Program::Var& var) {
    const auto number = static_cast<std::uint32_t>(&var - program_.vars.data());
    return constant(terms_.make(Tag::Var, {number}));
  }

  /// A boolean var of this very level if there is one, or else of a level that `permits` accepts.
  template <typename Permits>
  const Program::Var* booleanVar(LevelId level, const Permits& permits) const {
    const Program::Var* found = nullptr;
    for (const Program::Var& var : program_.vars) {
      if (var.shape != Terms::kFalse) continue;
      if (var.level == level) return &var;
      if (found == nullptr && permits(var.level)) found = &var;
    }
    return found;
  }

  /// Functions that do nothing, and for each item of the bound one that does only that.
  Term functionsWithin(const TypeExpr& arrow, Term result) {
    if (example(result, false) == kNone) return terms_.make(Tag::Samples);
    const CodeId first = constant(example(result, false));
    const CodeId second = constant(example(result, true));
    const CodeId slower = add(Form::Sequence, {constant(Terms::kUnit), second});
    std::vector<Term> closures;
    const auto offer = [&](CodeId body, const std::string& does) {
      const CodeId fun = add({.form = Form::Fun, .parts = {body}, .patterns = {kNone}});
      program_.madeUp[fun] = does;
      closures.push_back(terms_.make(Tag::Closure, {fun}));
    };
    offer(first, "returns at once");
    for (std::uint32_t index = 0; index < arrow.bound.count; ++index) {
      const BoundItem& item = decl_.boundItems[arrow.bound.first + index];
      offerFor(item, first, slower, result == Terms::kFalse, offer);
    }
    offer(slower, "returns a step later");
    return terms_.make(Tag::Samples, {}, closures);
  }

  template <typename Offer>
  void offerFor(const BoundItem& item, CodeId quick, CodeId slow, bool givesBool,
                const Offer& offer) {
    using Kind = BoundItem::Kind;
    if (item.kind == Kind::Requires) return;
    if (item.kind == Kind::Declares) {
      // A destination that infers effects needs source text, which a made-up function lacks.
      if (program_.mechanism == Mechanism::Dynamic) return;
      const PolicyId policy = program_.workspace.policyOf(ref_, item.policy).value();
      offer(add(Form::Flow, {slow}, policy), "declares " + lattice_.showPolicy(policy));
      return;
    }
    if (item.kind == Kind::Position) {
      for (const Program::Domain& domain : program_.domains) {
        if (domain.allows == kNoPolicy) continue;
        offer(add(Form::Allowed, {slow, quick}, domain.allows), "tests its domain");
        break;
      }
      return;
    }
    const LevelId level = levelOf(item.level);
    const Program::Var* var = booleanVar(level, [&](LevelId own) {
      return item.kind == Kind::Writes ? lattice_.flowsTo(level, own)
                                       : lattice_.flowsTo(own, level);
    });
    if (var == nullptr) return;
    if (item.kind == Kind::Writes) {
      const CodeId write = add(Form::Assign, {cellOf(*var), constant(Terms::kTrue)});
      offer(add(Form::Sequence, {write, quick}), fmt::format("writes `{}`", var->name));
    } else if (item.kind == Kind::Termination) {
      offer(add(Form::If, {add(Form::Deref, {cellOf(*var)}), slow, quick}),
            fmt::format("takes longer if `{}` is true", var->name));
    } else if (givesBool) {
      offer(add(Form::Deref, {cellOf(*var)}), fmt::format("returns what is in `{}`", var->name));
    }
  }

  Program& program_;
  Terms& terms_;
  Lattice& lattice_;
  DeclRef ref_;
  const Decl& decl_;
};

/// A value can be far larger than the memory that it takes, since its parts are shared.
constexpr std::size_t kMaxShapeNodes = 4096;

Term boundedShapeOf(Program& program, Term value, std::size_t& nodes) {
  if (++nodes > kMaxShapeNodes) throw TooLarge();
  Terms& terms = program.terms;
  const std::span<const Term> parts = terms.parts(value);
  const auto part = [&](std::size_t index) { return boundedShapeOf(program, parts[index], nodes); };
  switch (terms.tag(value)) {
    case Tag::Unit: return value;
    case Tag::Bool: return Terms::kFalse;
    case Tag::Int: return terms.integer(0);
    case Tag::String: return terms.string("");
    case Tag::Cons: return terms.make(Tag::ListOf, {}, {part(0)});
    case Tag::Tuple:
      return terms.make(Tag::Tuple, {}, {part(0), parts[1] == Terms::kNil ? parts[1] : part(1)});
    case Tag::Var:
    case Tag::Cell:
      if (const Term content = contentShapeOf(program, value); isExactShape(terms, content)) {
        return terms.make(Tag::Cell, {0, levelOfCell(program, value)}, {content, Terms::kNil});
      }
      [[fallthrough]];
    default: return terms.make(Tag::Samples, {}, {terms.anonymous(value)});
  }
}

}  // namespace

void assignVarShapes(Program& program) {
  // Made-up functions use the boolean vars, so these come first.
  for (Program::Var& var : program.vars) {
    const Decl& decl = program.workspace.decl(var.decl);
    if (decl.types[decl.type].kind == TypeExpr::Kind::Bool) var.shape = Terms::kFalse;
  }
  for (Program::Var& var : program.vars) var.shape = VarShapes(program, var).shape();
}

Term shapeOfValue(Program& program, Term value) {
  std::size_t nodes = 0;
  return boundedShapeOf(program, value, nodes);
}

Term outlineOf(Terms& terms, Term shape) {
  const Tag tag = terms.tag(shape);
  if (tag == Tag::ListOf || tag == Tag::Samples) return Terms::kNil;
  if (tag != Tag::Tuple) return shape;
  const std::span<const Term> parts = terms.parts(shape);
  return terms.make(Tag::Tuple, {}, {outlineOf(terms, parts[0]), outlineOf(terms, parts[1])});
}

LevelId levelOfCell(const Program& program, Term cell) {
  const Terms& terms = program.terms;
  return terms.tag(cell) == Tag::Var ? std::uint32_t{program.vars[terms.datum(cell, 0)].level}
                                     : terms.datum(cell, 1);
}

Term contentShapeOf(const Program& program, Term cell) {
  const Terms& terms = program.terms;
  return terms.tag(cell) == Tag::Var ? program.vars[terms.datum(cell, 0)].shape
                                     : terms.parts(cell)[0];
}

}  // namespace dsec::verify
