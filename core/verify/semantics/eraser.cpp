#include "core/verify/semantics/eraser.h"

#include <algorithm>

#include "core/verify/semantics/shapes.h"

namespace dsec::verify {

Term Eraser::eraseValue(Term value, std::uint32_t depth) {
  const Tag tag = terms_.tag(value);
  const std::span<const Term> parts = terms_.parts(value);
  if (parts.empty() && tag != Tag::Closure) return value;
  if (const auto known = erased_.find(value); known != erased_.end()) return known->second;
  Term erased = kNone;
  if (tag == Tag::Closure) {
    Closure closure{program_.code[terms_.datum(value, 0)], parts, {}};
    erased = eraseCode(closure.fun, closure, depth);
  } else if (tag == Tag::Cell) {
    erased = terms_.make(tag, terms_.data(value), {outlineOf(terms_, parts[0]), Terms::kNil});
  } else {
    erased =
        terms_.make(tag, {}, {eraseValue(parts[0], depth + 1), eraseValue(parts[1], depth + 1)});
  }
  return erased_[value] = erased;
}

Term Eraser::eraseName(PatternId name, const Closure& closure, std::uint32_t depth) {
  const auto binder = std::find(closure.binders.rbegin(), closure.binders.rend(), name);
  if (binder != closure.binders.rend()) {
    return terms_.make(Tag::Bound, {static_cast<std::uint32_t>(binder - closure.binders.rbegin())});
  }
  const std::vector<PatternId>& free = closure.fun.free;
  const auto index = std::lower_bound(free.begin(), free.end(), name) - free.begin();
  return eraseValue(closure.captured[static_cast<std::size_t>(index)], depth);
}

Term Eraser::erasePattern(const Decl& decl, PatternId id) {
  if (id == kNone) return Terms::kNil;
  const Pattern& pattern = decl.patterns[id];
  std::vector<Term> parts;
  for (const PatternId part : decl.linked(pattern.parts)) parts.push_back(erasePattern(decl, part));
  switch (pattern.kind) {
    case Pattern::Kind::Annotated: return parts[0];
    case Pattern::Kind::Wildcard:
    case Pattern::Kind::Unit: return Terms::kNil;
    case Pattern::Kind::Bool:
    case Pattern::Kind::Int: return terms_.integer(pattern.value);
    case Pattern::Kind::String:
      return terms_.string(decl.strings[static_cast<std::size_t>(pattern.value)]);
    default:
      return terms_.make(Tag::Syntax, {kNone, static_cast<std::uint32_t>(pattern.kind)}, parts);
  }
}

Term Eraser::eraseCode(const Code& code, Closure& closure, std::uint32_t depth) {
  if (depth > kMaxTermDepth) throw TooLarge();
  if (code.form == Form::Constant) return eraseValue(code.constant, depth + 1);
  if (code.form == Form::Local) return eraseName(code.name, closure, depth + 1);

  const std::size_t firstArm = code.parts.size() - code.patterns.size();
  std::vector<Term> parts;
  for (std::size_t index = 0; index < code.parts.size(); ++index) {
    const std::size_t outer = closure.binders.size();
    if (index >= firstArm) {
      const PatternId pattern = code.patterns[index - firstArm];
      parts.push_back(erasePattern(program_.workspace.decl(code.decl), pattern));
      if (code.name != kNone) closure.binders.push_back(code.name);
      for (const PatternId name : program_.namesIn(code.decl, pattern)) {
        closure.binders.push_back(name);
      }
    }
    parts.push_back(eraseCode(program_.code[code.parts[index]], closure, depth + 1));
    closure.binders.resize(outer);
  }
  if (code.form == Form::Tuple) return terms_.make(Tag::Tuple, {}, parts);
  if (code.form == Form::Cons) return terms_.make(Tag::Cons, {}, parts);
  // No form has both a level and a policy, or both an operator and a target.
  const std::uint32_t label =
      code.form == Form::Flow || code.form == Form::Allowed ? code.policy : code.level;
  const std::uint32_t detail = code.form == Form::Def || code.form == Form::Spawn
                                   ? code.target
                                   : static_cast<std::uint32_t>(code.op);
  return terms_.make(Tag::Syntax, {static_cast<std::uint32_t>(code.form), label, detail}, parts);
}

}  // namespace dsec::verify
