#include "core/security/carried.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "core/security/environment.h"

namespace dsec {
namespace {

/// Replaces each part of a Closure by what the name that it stands for carries.
class CaptureResolver {
 public:
  CaptureResolver(Analysis& analysis, std::size_t member)
      : solver_(analysis.solver),
        decl_(analysis.group[member].decl()),
        details_(analysis.members[member].details) {}

  void addValue(Analysis::Details::Value value) {
    const NodeId node = solver_.sets().nodeOf(value.reads);
    solver_.solve();
    solver_.forEachFact(node, [&](const Solver::Fact& fact) { add(fact, value.function); });
  }

  void add(const Solver::Fact& fact, ExprId function) {
    const Atom::Kind source = fact.item.source.kind();
    if (source == Atom::Kind::Closure) {
      pending_.push_back({fact.item, fact.trails});
      return;
    }
    CarriedRead read{fact.item, fact.trails, source == Atom::Kind::Argument ? function : kNone};
    read.item.viaCall = read.item.sinkCall = kNoCall;  // A hover says each thing once.
    solver_.budget().spend(found_.size());
    const bool isKnown = std::any_of(found_.begin(), found_.end(), [&](const CarriedRead& each) {
      return each.item == read.item && each.parameterOf == read.parameterOf;
    });
    if (!isKnown) found_.push_back(read);
  }

  std::vector<CarriedRead> resolve() {
    // A name's value mentions only names that were bound before it, so this ends.
    while (!pending_.empty()) {
      CarriedRead read = pending_.back();
      pending_.pop_back();
      const Paths& paths = solver_.catalogue().paths;
      const PatternId name =
          read.item.part == kWholeValue ? kNone : nameWith(paths.first(read.item.part));
      if (name == kNone) continue;
      read.item.part = paths.rest(read.item.part);
      const Analysis::Details::Value value = details_.patternValues[name];
      const NodeId node = solver_.node();
      solver_.sets().fill(solver_.sets().meantBy(read.item, value.reads), node, read.item,
                          read.trails);
      solver_.solve();
      solver_.forEachFact(node, [&](const Solver::Fact& fact) { add(fact, value.function); });
    }
    return std::move(found_);
  }

 private:
  PatternId nameWith(Label label) {
    if (names_.empty()) {
      const std::vector<Label> labels = labelsOfNames(decl_);
      for (PatternId id = 0; id < labels.size(); ++id) {
        if (labels[id].kind() == Label::Kind::Captured) names_.emplace(labels[id].bits(), id);
      }
    }
    const auto found = names_.find(label.bits());
    return found == names_.end() ? kNone : found->second;
  }

  Solver& solver_;
  const Decl& decl_;
  const Analysis::Details& details_;
  std::unordered_map<std::uint32_t, PatternId> names_;
  std::vector<CarriedRead> pending_;
  std::vector<CarriedRead> found_;
};

}  // namespace

std::vector<CarriedRead> carriedByExpr(Analysis& analysis, std::size_t member, ExprId expr) {
  CaptureResolver resolver(analysis, member);
  resolver.addValue(analysis.members[member].details.exprValues[expr]);
  return resolver.resolve();
}

std::vector<CarriedRead> carriedByPattern(Analysis& analysis, std::size_t member,
                                          PatternId pattern) {
  CaptureResolver resolver(analysis, member);
  resolver.addValue(analysis.members[member].details.patternValues[pattern]);
  return resolver.resolve();
}

std::vector<CarriedRead> usesOfParameters(Analysis& analysis, std::size_t member, ExprId fun) {
  const Decl& decl = analysis.group[member].decl();
  while (decl.exprs[decl.children(fun)[0]].kind == ExprKind::Fun) fun = decl.children(fun)[0];
  const TypeId type = analysis.members[member].details.exprs[fun];
  CaptureResolver resolver(analysis, member);
  analysis.solver.forEachFact(analysis.types[type].node, [&](const Solver::Fact& fact) {
    if (fact.item.source.isInput() || fact.item.kind == Item::Kind::Returns)
      resolver.add(fact, fun);
  });
  return resolver.resolve();
}

}  // namespace dsec
