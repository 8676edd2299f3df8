#include "core/diagnostics/cell_names.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "core/database/typed_group.h"

namespace dsec {
namespace {

/// The first expression after `start` that `matches`, or kNone. Parents come after their children.
template <typename Test>
ExprId firstAfter(const Decl& decl, ExprId start, Test matches) {
  for (ExprId id = start + 1; id < decl.exprs.size(); ++id) {
    if (matches(id)) return id;
  }
  return kNone;
}

/// The `Fun`, `Let`, `LetRec` or `Arm` that binds the name that `local` uses.
ExprId binderOf(const Decl& decl, ExprId local) {
  const Span name = decl.patterns[decl.exprs[local].pattern].span;
  return firstAfter(decl, local, [&](ExprId id) {
    const Expr& expr = decl.exprs[id];
    return expr.kind != ExprKind::Local && expr.pattern != kNone &&
           decl.patterns[expr.pattern].span.contains(name);
  });
}

/// The argument that is written for the parameter `index` of `callee`, or kNone.
ExprId argumentOf(const Decl& decl, ExprId callee, std::uint32_t index) {
  ExprId call = callee;
  for (std::uint32_t count = 0; count <= index && call != kNone; ++count) {
    call = firstAfter(decl, call, [&](ExprId id) {
      return decl.exprs[id].kind == ExprKind::Apply && decl.children(id)[0] == call;
    });
  }
  return call == kNone ? kNone : decl.children(call)[1];
}

/// What the fields of `a.b.c` are taken from.
ExprId rootOf(const Decl& decl, ExprId expr) {
  while (decl.exprs[expr].kind == ExprKind::Field) expr = decl.children(expr)[0];
  return expr;
}

/// Follows the operand of a read or write back through names, tuples, records and arguments, for
/// as long as the text leaves no doubt which cell it is.
class CellTracer {
 public:
  CellTracer(const Workspace& workspace, const Story& story, DeclRef reader, Sources* consulted)
      : workspace_(workspace), story_(story), reader_(reader), consulted_(consulted) {}

  struct Names {
    Place var;
    Place local;  ///< The first that means something to the reader.
  };

  Names from(Place place) {
    constexpr int kMostSteps = 64;
    Names names;
    for (int step = 0; step < kMostSteps && place.expr != kNone; ++step) {
      if (consulted_ != nullptr) consulted_->add(place.decl);
      if (pending_.empty() && isVar(place)) return {place, names.local};
      if (pending_.empty() && names.local.expr == kNone && isTelling(place)) names.local = place;
      place = originOf(place);
    }
    return names;
  }

 private:
  /// A component of a tuple, or a field.
  struct Part {
    std::size_t index = 0;
    std::string_view field;
  };

  [[nodiscard]] std::optional<DeclRef> namedBy(Place place) const {
    const Expr& expr = workspace_.decl(place.decl).exprs[place.expr];
    if (expr.kind != ExprKind::Global) return std::nullopt;
    const std::optional<Symbol> symbol = workspace_.resolve(place.decl, expr.use);
    return symbol ? std::optional(symbol->owner) : std::nullopt;
  }

  [[nodiscard]] bool isVar(Place place) const {
    const std::optional<DeclRef> named = namedBy(place);
    return named && workspace_.decl(*named).kind == DeclKind::Var;
  }

  [[nodiscard]] bool isTelling(Place place) const {
    const Decl& decl = workspace_.decl(place.decl);
    const ExprId root = rootOf(decl, place.expr);
    if (decl.exprs[root].kind == ExprKind::Global) return true;
    if (decl.exprs[root].kind != ExprKind::Local) return false;
    if (place.decl == reader_) return true;
    const ExprId binder = binderOf(decl, root);
    return binder != kNone && decl.exprs[binder].kind != ExprKind::Fun;
  }

  /// One step back; kNone where the text does not say.
  Place originOf(Place place) {
    const Decl& decl = workspace_.decl(place.decl);
    const Expr& expr = decl.exprs[place.expr];
    const auto parts = decl.children(place.expr);
    if (expr.kind == ExprKind::Local) return boundTo(place);
    if (const std::optional<DeclRef> named = namedBy(place)) {
      const Decl& def = workspace_.decl(*named);
      return def.kind == DeclKind::Def && !def.broken ? Place{*named, def.body} : Place();
    }
    if (expr.kind == ExprKind::Field) pending_.push_back({.field = decl.nameOf(expr.use)});
    if (expr.kind == ExprKind::Field || expr.kind == ExprKind::Annotated) {
      return {place.decl, parts[0]};
    }
    if (pending_.empty()) return {};
    const Part wanted = pending_.back();
    pending_.pop_back();
    if (expr.kind == ExprKind::Tuple && wanted.index < parts.size()) {
      return {place.decl, parts[wanted.index]};
    }
    if (expr.kind != ExprKind::Record) return {};
    const auto fields = decl.linked(expr.fields);
    for (std::size_t index = 0; index < fields.size(); ++index) {
      if (decl.nameOf(fields[index]) == wanted.field) return {place.decl, parts[index]};
    }
    return {};
  }

  Place boundTo(Place local) {
    const Decl& decl = workspace_.decl(local.decl);
    const ExprId binder = binderOf(decl, local.expr);
    if (binder == kNone) return {};
    const Expr& expr = decl.exprs[binder];
    if (!descend(decl, expr.pattern, decl.exprs[local.expr].pattern)) return {};
    if (expr.kind == ExprKind::Let) return {local.decl, decl.children(binder)[0]};
    return expr.kind == ExprKind::Fun ? argumentFor({local.decl, binder}) : Place();
  }

  /// Notes the way from `pattern` to the `name` in it, if it goes through tuples and records alone.
  bool descend(const Decl& decl, PatternId pattern, PatternId name) {
    std::vector<Part> way;
    while (pattern != name) {
      const Pattern& outer = decl.patterns[pattern];
      const auto parts = decl.linked(outer.parts);
      const auto inner = std::find_if(parts.begin(), parts.end(), [&](PatternId part) {
        return decl.patterns[part].span.contains(decl.patterns[name].span);
      });
      if (inner == parts.end()) return false;
      const auto index = static_cast<std::size_t>(inner - parts.begin());
      if (outer.kind == Pattern::Kind::Tuple) {
        way.push_back({.index = index});
      } else if (outer.kind == Pattern::Kind::Record) {
        way.push_back({.field = decl.nameOf(decl.linked(outer.fields)[index])});
      } else if (outer.kind != Pattern::Kind::Annotated) {
        return false;
      }
      pattern = *inner;
    }
    pending_.insert(pending_.end(), way.rbegin(), way.rend());
    return true;
  }

  /// What the call on the story's way gives to `fun`, if that is a parameter of a def.
  Place argumentFor(Place fun) {
    if (fun.decl == reader_ || story_.isAbridged) return {};
    const Decl& def = workspace_.decl(fun.decl);
    std::uint32_t index = 0;
    for (ExprId id = def.body; id != fun.expr; id = def.children(id)[0], ++index) {
      if (def.exprs[id].kind != ExprKind::Fun) return {};
    }
    if (!isSameOnEveryRound(fun, index)) return {};
    for (; next_ < story_.moments.size(); ++next_) {
      const Moment& use = story_.moments[next_];
      if (use.kind == Step::Kind::Name && namedBy(use.place()) == fun.decl) {
        return {use.decl, argumentOf(workspace_.decl(use.decl), use.expr, index)};
      }
    }
    return {};
  }

  [[nodiscard]] bool isSameOnEveryRound(Place fun, std::uint32_t index) const {
    if (groupOf(workspace_.database()[fun.decl.file], fun.decl.decl).size() > 1) return false;
    const Decl& def = workspace_.decl(fun.decl);
    for (ExprId id = 0; id < def.exprs.size(); ++id) {
      if (def.exprs[id].kind != ExprKind::Global || def.nameOf(def.exprs[id].use) != def.name()) {
        continue;
      }
      const ExprId given = argumentOf(def, id, index);
      if (given == kNone || def.exprs[given].kind != ExprKind::Local ||
          def.exprs[given].pattern != def.exprs[fun.expr].pattern) {
        return false;
      }
    }
    return true;
  }

  const Workspace& workspace_;
  const Story& story_;
  DeclRef reader_;
  Sources* consulted_;
  std::vector<Part> pending_;  ///< What is still to be taken out of the value, the next one last.
  std::size_t next_ = 0;       ///< The moments before it are of defs that have been left.
};

}  // namespace

Place nameOfCell(const Workspace& workspace, const Story& story, DeclRef reader,
                 Sources* consulted) {
  CellTracer::Names names;
  if (story.startsWith(Step::Kind::Read) || story.startsWith(Step::Kind::Write)) {
    const Moment& access = story.moments[0];
    const Decl& decl = workspace.decl(access.decl);
    if (decl.exprs[access.expr].kind == ExprKind::Ref) return {};
    const Place operand{access.decl, decl.children(access.expr)[0]};
    if (decl.exprs[operand.expr].kind == ExprKind::Global) return operand;
    names = CellTracer(workspace, story, reader, consulted).from(operand);
  }
  if (names.var.expr != kNone) return names.var;
  // The var that gave the cell its type: one of those that it may be.
  const Moment* typed = story.find(Step::Kind::Cell);
  return typed != nullptr ? typed->place() : names.local;
}

}  // namespace dsec
