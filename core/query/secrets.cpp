#include "core/query/secrets.h"

#include <algorithm>
#include <functional>
#include <memory>
#include <utility>

#include "core/database/detailed_group.h"
#include "core/diagnostics/cell_names.h"
#include "core/diagnostics/story.h"
#include "core/query/part_namer.h"
#include "core/security/carried.h"

namespace dsec {
namespace {

/// Keeps the cost of a hover from growing with the program.
constexpr std::uint32_t kDeepestDefs = 12;

using ReadsQuestion = std::function<std::vector<CarriedRead>(Analysis&, std::size_t member)>;

/// The checker's answer to one question, with what it takes to say where each read is from.
class TracedReads {
 public:
  /// Throws TooLarge.
  TracedReads(const Workspace& workspace, DeclRef ref, const ReadsQuestion& ask)
      : workspace_(workspace),
        ref_(ref),
        decl_(workspace.decl(ref)),
        group_(workspace.database(), ref, {.isTracing = true, .keepsEffectsOfParts = false}),
        member_(group_.typed.indexOf(ref.decl)),
        teller_(workspace, kDeepestDefs) {
    if (member_ == kNone) return;
    reads_ = ask(*group_.analysis, member_);
    trace_ = group_.typed.traceFrom(*group_.analysis);
    namer_.emplace(workspace.database().catalogue.paths, *group_.typed.shapes,
                   group_.typed.typings[member_]);
  }

  template <typename Fact>
  std::optional<std::vector<Fact>> each(
      std::optional<Fact> (TracedReads::*describe)(const CarriedRead&)) {
    if (member_ == kNone) return std::nullopt;
    std::vector<Fact> facts;
    for (const CarriedRead& read : reads_) {
      if (std::optional<Fact> fact = (this->*describe)(read)) facts.push_back(std::move(*fact));
    }
    return facts;
  }

  std::optional<CarriedSecret> secretOf(const CarriedRead& read) {
    const Item& item = read.item;
    std::optional<ValuePart> at = namer_->partAt(item.at);
    if (!at) return std::nullopt;
    CarriedSecret secret{.at = std::move(*at)};
    const Story& story = teller_.tell(*trace_, read.trails.source);
    if (read.parameterOf != kNone) {
      const std::optional<ParameterPart> parameter = parameterOf(read);
      if (!parameter) return std::nullopt;
      // The read or the call says enough of which cell or function it is.
      const ShapeKind shape = shapeOf(*parameter);
      const bool isUsed = parameter->isOutermost && shape == ShapeKind::Arrow;
      if (isUsed || (shape == ShapeKind::Ref && isReadOnTheWay(story))) return std::nullopt;
      secret.kind = CarriedSecret::Kind::Parameter;
      secret.parameter = *parameter;
      return secret;
    }
    secret.origin = originIn(story);
    secret.cell = nameOfCell(workspace_, story, ref_);
    if (item.source.isPlaceholder()) secret.kind = CarriedSecret::Kind::Result;
    if (item.source.kind() == Atom::Kind::Position) secret.kind = CarriedSecret::Kind::Position;
    if (item.source.isLevel()) {
      secret.readers = workspace_.lattice().readers(item.inForce, item.source.id());
    }
    if (secret.readers == kPublic) return std::nullopt;
    return secret;
  }

  std::optional<ArgumentUse> useOf(const CarriedRead& read) {
    const Item& item = read.item;
    const std::optional<ParameterPart> parameter =
        read.parameterOf == kNone ? std::nullopt : parameterOf(read);
    if (!parameter || item.via.kind() == Atom::Kind::ClosureOf) return std::nullopt;
    const Story& source = teller_.tell(*trace_, read.trails.source);
    ArgumentUse use{.parameter = *parameter,
                    .isOfContent = isReadOnTheWay(source),
                    .isIndirect = item.hasVia()};
    if (item.kind == Item::Kind::Feeds) return passingOf(item, source, std::move(use));
    // That a call depends on which function it is goes without saying.
    const bool isFunction = shapeOf(*parameter) == ShapeKind::Arrow;
    if (isFunction && (parameter->isOutermost || item.hasVia())) return std::nullopt;
    // So does that a function which is given a value may let it decide its own writes and time.
    if (item.hasVia() && (item.kind == Item::Kind::Wait || item.sink.isPlaceholder()))
      return std::nullopt;
    if (item.kind == Item::Kind::Returns) return use;
    if (item.kind == Item::Kind::Wait) {
      use.kind = ArgumentUse::Kind::DecidesTime;
      return use;
    }
    if (item.kind != Item::Kind::Demand) return std::nullopt;
    const Story& sink = teller_.tell(*trace_, read.trails.sink);
    use.kind = kindOfDemand(item, source);
    use.at = sink.start();
    use.cell = nameOfCell(workspace_, sink, ref_);
    if (item.sink.isLevel()) use.written = item.sink.id();
    return use;
  }

 private:
  /// The read; or the call that enters the library, whose lines would tell the user little.
  [[nodiscard]] Place originIn(const Story& story) const {
    const Place start = story.start();
    if (start.expr == kNone || !workspace_.isLibrary(start.decl.file)) return start;
    for (const Moment& moment : story.moments) {
      if (moment.kind == Step::Kind::Call && !workspace_.isLibrary(moment.decl.file)) {
        return moment.place();
      }
    }
    return start;
  }

  static ArgumentUse::Kind kindOfDemand(const Item& item, const Story& source) {
    if (item.isTiming) return ArgumentUse::Kind::Delays;
    const Moment* guard = source.find(Step::Kind::Guard);
    if (guard == nullptr && source.isAbridged) return ArgumentUse::Kind::Reaches;
    if (guard == nullptr || kindOf(guard->demand) != LeakKind::Direct) {
      return ArgumentUse::Kind::Decides;
    }
    return guard->demand == Demand::AssignCell ? ArgumentUse::Kind::WrittenTo
                                               : ArgumentUse::Kind::Stored;
  }

  static std::optional<ArgumentUse> passingOf(const Item& item, const Story& source,
                                              ArgumentUse use) {
    if (item.hasVia()) return std::nullopt;
    const bool isCalled = item.sink.kind() == Atom::Kind::ClosureOf;
    use.kind = isCalled ? ArgumentUse::Kind::Called : ArgumentUse::Kind::PassedOn;
    if (const Moment* call = source.find(Step::Kind::Passed)) use.at = call->place();
    return use;
  }

  [[nodiscard]] std::optional<ParameterPart> parameterOf(const CarriedRead& read) const {
    auto parameter = namer_->parameterAt(decl_.exprs[read.parameterOf].pattern, read.item.part);
    if (parameter) parameter->isOutermost = read.item.extent == Extent::Own && !read.item.hasVia();
    return parameter;
  }

  [[nodiscard]] ShapeKind shapeOf(const ParameterPart& parameter) const {
    const ShapeId shape = group_.typed.typings[member_].patterns[parameter.pattern];
    return group_.typed.shapes->kind(shape);
  }

  bool isReadOnTheWay(const Story& story) {
    return std::any_of(story.moments.begin(), story.moments.end(), [&](const Moment& moment) {
      if (moment.kind != Step::Kind::Named && moment.kind != Step::Kind::Part) return false;
      const ExprId read = teller_.enclosing(moment.place(), {ExprKind::Deref});
      return read != kNone && workspace_.decl(moment.decl).children(read)[0] == moment.expr;
    });
  }

  const Workspace& workspace_;
  DeclRef ref_;
  const Decl& decl_;
  DetailedGroup group_;
  std::uint32_t member_;
  Storyteller teller_;
  std::vector<CarriedRead> reads_;
  std::shared_ptr<const Trace> trace_;
  std::optional<PartNamer> namer_;
};

template <typename Fact>
std::optional<std::vector<Fact>> askChecker(
    const Workspace& workspace, DeclRef ref, const ReadsQuestion& ask,
    std::optional<Fact> (TracedReads::*describe)(const CarriedRead&)) {
  if (workspace.decl(ref).broken) return std::nullopt;
  try {
    return TracedReads(workspace, ref, ask).each(describe);
  } catch (const TooLarge&) {
    return std::nullopt;
  }
}

/// A parameter holds whatever each call gives it, so it is the names of `let` and `match` that
/// count.
bool bindsValues(const Decl& decl) {
  return !decl.broken && std::any_of(decl.exprs.begin(), decl.exprs.end(), [](const Expr& expr) {
    return expr.kind == ExprKind::Let || expr.kind == ExprKind::LetRec ||
           expr.kind == ExprKind::Arm;
  });
}

std::vector<PatternId> confidentialIn(Analysis& analysis, std::size_t member) {
  Lattice& lattice = analysis.solver.catalogue().lattice;
  const auto isSecret = [&](const CarriedRead& read) {
    const Item& item = read.item;
    return item.source.isLevel() && lattice.readers(item.inForce, item.source.id()) != kPublic;
  };
  const Decl& decl = analysis.group[member].decl();
  std::vector<PatternId> names;
  for (PatternId id = 0; id < decl.patterns.size(); ++id) {
    if (decl.patterns[id].kind != Pattern::Kind::Name) continue;
    const std::vector<CarriedRead> reads = carriedByPattern(analysis, member, id);
    if (std::any_of(reads.begin(), reads.end(), isSecret)) names.push_back(id);
  }
  return names;
}

}  // namespace

std::optional<std::vector<CarriedSecret>> secretsOfExpr(const Workspace& workspace, Place expr) {
  return askChecker(
      workspace, expr.decl,
      [&](Analysis& analysis, std::size_t member) {
        return carriedByExpr(analysis, member, expr.expr);
      },
      &TracedReads::secretOf);
}

std::optional<std::vector<CarriedSecret>> secretsOfPattern(const Workspace& workspace, DeclRef ref,
                                                           PatternId pattern) {
  return askChecker(
      workspace, ref,
      [&](Analysis& analysis, std::size_t member) {
        return carriedByPattern(analysis, member, pattern);
      },
      &TracedReads::secretOf);
}

std::optional<std::vector<ArgumentUse>> usesOfArguments(const Workspace& workspace, Place fun) {
  return askChecker(
      workspace, fun.decl,
      [&](Analysis& analysis, std::size_t member) {
        return usesOfParameters(analysis, member, fun.expr);
      },
      &TracedReads::useOf);
}

const std::vector<PatternId>& confidentialLocals(const Workspace& workspace, DeclRef ref) {
  static const std::vector<PatternId> kNoLocals;
  if (!bindsValues(workspace.decl(ref))) return kNoLocals;
  FileState& file = workspace.database()[ref.file];
  if (const auto& known = file.decls[ref.decl].confidentialLocals) return *known;

  // The whole group is answered at once, since one analysis serves it all.
  for (const DeclId member : groupOf(file, ref.decl)) {
    file.decls[member].confidentialLocals = std::make_shared<std::vector<PatternId>>();
  }
  try {
    DetailedGroup group(workspace.database(), ref, {.keepsEffectsOfParts = false});
    for (std::size_t index = 0; index < group.typed.members.size(); ++index) {
      file.decls[group.typed.members[index]].confidentialLocals =
          std::make_shared<std::vector<PatternId>>(confidentialIn(*group.analysis, index));
    }
  } catch (const TooLarge&) {
    // What was not followed stays unmarked.
  }
  return *file.decls[ref.decl].confidentialLocals;
}

}  // namespace dsec
