#include <fmt/format.h>

#include <algorithm>

#include "core/diagnostics/explainer.h"
#include "core/diagnostics/remedy.h"
#include "core/diagnostics/wording.h"
#include "core/text/phrases.h"

namespace dsec {
namespace {

class LeakWords {
 public:
  LeakWords(const Explainer& explainer, const Finding& finding)
      : explainer_(explainer),
        teller_(explainer.teller),
        lattice_(explainer.lattice()),
        source_(explainer.tell(finding.trails.source)),
        sink_(explainer.tell(finding.trails.sink)),
        mark_(explainer.exprAt(finding.item.site)),
        guard_(source_.find(Step::Kind::Guard)),
        leak_{.read = finding.item.source.id(),
              .inForce = finding.item.inForce,
              .written = finding.item.sink.id(),
              .readAt = startOf(source_),
              .readName = explainer.nameOfCell(source_),
              .writeAt = startOf(sink_),
              .readPath = explainer.localPath(source_),
              .writePath = explainer.localPath(sink_),
              .readVar = explainer.cellVar(source_),
              .writtenVar = explainer.cellVar(sink_)} {
    if (guard_ != nullptr && guard_->decl == explainer.ref) leak_.guard = guard_->expr;
    leak_.kind = guard_ != nullptr ? kindOf(guard_->demand) : LeakKind::Position;
    if (startsWith(sink_, Step::Kind::Spawn)) leak_.kind = LeakKind::Migration;
    leak_.domain = domainOfRead();
    allows_ =
        leak_.domain ? explainer.workspace.policyOf(*leak_.domain).value_or(kNoPolicy) : kNoPolicy;
    leak_.remedy = remedyFor(explainer.workspace, explainer.ref.file, leak_, allows_);
    readers_ = lattice_.readers(leak_.inForce, leak_.read);
    learners_ = showReaders(lattice_, lattice_.newReaders(readers_, leak_.written));
    secret_ = nameOfSecret(explainer.workspace, explainer.ref.file, leak_);
    target_ = nameOfTarget();
  }

  Problem write() {
    Diagnostic words{.code = DiagnosticCode::IllegalFlow, .location = explainer_.mark(mark_)};
    words.leak = leak_.kind;
    if (guard_ == nullptr && !source_.isAbridged) {
      describeHiddenCaller(words);
    } else {
      const bool spawns = leak_.kind == LeakKind::Migration;
      words.title = fmt::format("{} leaks {} {}", secret_, spawns ? "through" : "into", target_);
      words.label = label();
      words.notes.push_back(fmt::format("{} leak: {}", nameOf(leak_.kind), reason(leak_.kind)));
      if (spawns && isSurprising(cause())) words.notes.push_back(reason(cause()));
      noteResultOfCall(words);
      noteIdleFlow(words);
      words.help = help();
      relateSteps(words);
    }
    return {std::move(words), explainer_.ref, leak_};
  }

 private:
  static bool startsWith(const Story& story, Step::Kind kind) {
    return !story.moments.empty() && story.moments[0].kind == kind;
  }

  /// The start of a story that is too long to tell is not known.
  static Place startOf(const Story& story) {
    if (story.moments.empty() || (story.moments[0].isPassage() && story.isAbridged)) return {};
    return story.moments[0].kind == Step::Kind::Name ? Place() : story.moments[0].place();
  }

  static bool isSurprising(LeakKind kind) {
    return kind == LeakKind::Binding || kind == LeakKind::Termination;
  }

  /// The kind of leak that it would be if the write were no `spawn`.
  [[nodiscard]] LeakKind cause() const {
    return guard_ == nullptr ? leak_.kind : kindOf(guard_->demand);
  }

  [[nodiscard]] bool isMark(const Moment& moment) const {
    return moment.decl == explainer_.ref && moment.expr == mark_;
  }

  [[nodiscard]] ExprKind kindAt(const Moment* moment) const {
    return moment == nullptr ? ExprKind::Error : teller_.exprOf(*moment).kind;
  }

  /// The outermost step to the read that this declaration could put under a `flow`, or kNone.
  [[nodiscard]] ExprId reachableStep() const {
    ExprId step = kNone;
    for (const Moment& moment : source_.moments) {
      if (!moment.isPassage() && &moment != source_.moments.data()) continue;
      const bool isLocal = moment.decl == explainer_.ref;
      if (isLocal && moment.kind != Step::Kind::Name &&
          (step == kNone || moment.kind == Step::Kind::Call)) {
        step = moment.expr;
      }
      if (teller_.enclosing(moment.decl, moment.expr, ExprKind::Spawn) != kNone) {
        return isLocal ? step : kNone;
      }
    }
    return step;
  }

  [[nodiscard]] std::optional<Symbol> domainOfRead() const {
    const Decl& decl = explainer_.decl();
    const ExprId step = reachableStep();
    if (step == kNone) return std::nullopt;
    const ExprId spawn = teller_.enclosing(explainer_.ref, step, ExprKind::Spawn);
    const UseId use = spawn != kNone ? decl.exprs[spawn].use : decl.domain;
    if (use == kNone) return std::nullopt;
    const auto domain = explainer_.workspace.resolve(explainer_.ref.file, decl.nameOf(use));
    const bool isDomain =
        domain && explainer_.workspace.decl(domain->owner).kind == DeclKind::Domain;
    return isDomain ? domain : std::nullopt;
  }

  [[nodiscard]] std::string nameOfTarget() const {
    if (leak_.kind == LeakKind::Migration) {
      const Moment& spawn = sink_.moments[0];
      const Decl& decl = explainer_.workspace.decl(spawn.decl);
      return "the `spawn` at " + ticked(decl.nameOf(teller_.exprOf(spawn).use));
    }
    if (std::string name = explainer_.cellName(sink_); !name.empty()) return name;
    if (startsWith(sink_, Step::Kind::Call) && !sink_.isAbridged) {
      return fmt::format("what {} writes", teller_.textOf(sink_.moments[0]));
    }
    const bool isNew = !sink_.moments.empty() && kindAt(sink_.moments.data()) == ExprKind::Ref;
    return fmt::format("a {}cell of level {}", isNew ? "new " : "",
                       ticked(explainer_.levelText(leak_.written)));
  }

  /// Completes "happens" or "writes `x`".
  [[nodiscard]] std::string circumstance() const {
    switch (guard_ == nullptr ? Demand::SequenceOrder : guard_->demand) {
      case Demand::IfCondition: return "only on this branch";
      case Demand::WhileCondition: return "only while the loop goes on";
      case Demand::MatchSubject: return "only in this arm";
      case Demand::BoundArgument: return "in a function that is given the secret";
      case Demand::ApplyFunction: return "in a function that the secret selects";
      case Demand::AllowedPosition: return "only on one answer of `allowed`";
      case Demand::WhileBody: return "again only after a round that the secret can delay";
      default: return "only after code that the secret can delay";
    }
  }

  [[nodiscard]] std::string audience() const {
    if (leak_.kind == LeakKind::Migration) return learners_ + " can see the new thread";
    return fmt::format("{} can read {}", learners_, target_.starts_with('`') ? target_ : "that");
  }

  [[nodiscard]] std::string label() const {
    const bool marksTheWrite =
        !sink_.moments.empty() && !sink_.moments[0].isPassage() && isMark(sink_.moments[0]);
    std::string deed = leak_.kind == LeakKind::Migration ? "spawns" : "writes";
    if (!marksTheWrite && guard_ != nullptr && guard_->decl != explainer_.ref) {
      deed += (leak_.kind == LeakKind::Direct ? " what depends on " : " depending on ") + secret_;
    } else if (leak_.kind != LeakKind::Direct) {
      deed = (marksTheWrite ? "happens" : deed) + " " + circumstance();
    } else {
      deed = guard_->demand == Demand::AssignCell ? "which cell is written depends on it"
                                                  : "the value written depends on it";
    }
    return deed + ", and " + audience();
  }

  [[nodiscard]] std::string reason(LeakKind kind) const {
    switch (kind) {
      case LeakKind::Direct:
        return guard_->demand == Demand::AssignCell ? "the cell that changes gives the secret away"
                                                    : "what is stored is computed from the secret";
      case LeakKind::Control: return "whether the write happens tells how the test came out";
      case LeakKind::Binding:
        if (guard_->demand == Demand::ApplyFunction) {
          return "what the call writes tells which function was chosen";
        }
        return "code that has a name for a secret can use it anywhere, so each of its writes "
               "counts, "
               "even one that does not mention the name";
      case LeakKind::Termination:
        return "the write comes after code whose running time depends on the secret, so whether "
               "and when it happens tells something";
      case LeakKind::Position:
        return "the answer of `allowed` tells where the thread is, and its position is secret";
      default: return "whether, when and where a thread starts is visible at the thread's level";
    }
  }

  /// A function's result depends on all that it reads, whatever it returns.
  void noteResultOfCall(Diagnostic& words) const {
    if (cause() != LeakKind::Binding || guard_ == nullptr || guard_ == source_.moments.data())
      return;
    const Moment& last = *(guard_ - 1);
    if (last.kind != Step::Kind::Call || &last == source_.moments.data()) return;
    words.notes.push_back(fmt::format("the result of {} counts as depending on all that it reads",
                                      teller_.textOf(last)));
  }

  /// A `flow` that looks as if it should have helped.
  void noteIdleFlow(Diagnostic& words) const {
    const ExprId read = reachableStep();
    if (mark_ == kNone || read == kNone || leak_.inForce != kNoPolicy) return;
    const DeclRef ref = explainer_.ref;
    const ExprId flow = teller_.enclosing(ref, mark_, ExprKind::Flow);
    if (flow == kNone) return;
    const Span scope = explainer_.decl().exprs[flow].span;
    const ExprId spawn = teller_.enclosing(ref, read, ExprKind::Spawn);
    if (!scope.contains(explainer_.decl().exprs[read].span)) {
      words.notes.emplace_back(
          "a `flow` releases only what is read inside it, and this read is outside");
    } else if (spawn != kNone && scope.contains(explainer_.decl().exprs[spawn].span)) {
      words.notes.emplace_back("a `flow` does not reach into a `spawn`");
    }
  }

  [[nodiscard]] std::string placeForFlow() const {
    const Decl& decl = explainer_.decl();
    const ExprId step = reachableStep();
    if (step == kNone) return "around the read";
    if (leak_.guard != kNone && decl.exprs[leak_.guard].span.contains(decl.exprs[step].span)) {
      const Expr& guard = decl.exprs[leak_.guard];
      if (guard.kind == ExprKind::Assign) return "before the assignment";
      if (guard.kind == ExprKind::If) return "before the `if`";
      if (guard.kind == ExprKind::While) return "before the `while`";
      if (guard.kind == ExprKind::Match) return "before the `match`";
    }
    if (decl.exprs[step].kind == ExprKind::Allowed) return "before the `allowed`";
    if (decl.exprs[step].kind != ExprKind::Apply) return "around the read";
    return "before the call of " + teller_.textOf({.decl = explainer_.ref, .expr = step});
  }

  [[nodiscard]] std::string waysAround() const {
    const std::string level = explainer_.levelText(leak_.read);
    switch (isSurprising(cause()) ? cause() : leak_.kind) {
      case LeakKind::Termination:
        return fmt::format("write first, or move the secret part into a {}, which nobody waits for",
                           ticked("spawn at … @ " + level));
      case LeakKind::Binding:
        if (guard_->demand != Demand::BoundArgument) return "";
        return fmt::format(
            "write first, read the secret only where it is needed, or move its use "
            "into a {}",
            ticked("spawn at … @ " + level));
      case LeakKind::Migration:
        return "hide the new thread with " + ticked("spawn at … @ " + level);
      case LeakKind::Position: return "give the thread a public position";
      default: return "";
    }
  }

  [[nodiscard]] std::string help() const {
    std::string text = waysAround();
    if (!text.empty()) text += "; ";
    if (leak_.remedy == kNoPolicy) return text + "no `flow` can release what has level `{}`";
    const std::string policy = explainer_.policyText(leak_.remedy);
    text += fmt::format("if this is intended, put {} {}", ticked("flow " + policy + " in"),
                        placeForFlow());
    if (leak_.domain) {
      const std::string_view domain = explainer_.workspace.nameOf(*leak_.domain);
      if (lattice_.covers(allows_, leak_.remedy)) {
        return text + fmt::format("; domain {} allows {}", domain,
                                  policy.starts_with('{') ? "that" : policy);
      }
      if (explainer_.workspace.policyOf(*leak_.domain)) {
        return text + fmt::format("; but domain {} does not allow that", domain);
      }
      return text + fmt::format(", after asking domain {} with {}", domain,
                                ticked("allowed " + policy + " then"));
    }
    const Decl& decl = explainer_.decl();
    if (decl.kind != DeclKind::Def || reachableStep() == kNone) return text;
    return text +
           fmt::format(", or leave that to the callers with {}", ticked("requires " + policy));
  }

  [[nodiscard]] std::string secrecy() const {
    if (readers_ == kNobody) return "nobody may know it";
    std::string known = fmt::format("only {} may know it", showReaders(lattice_, readers_));
    if (leak_.inForce == kNoPolicy) return known;
    return known + ", even under " + ticked(explainer_.policyText(leak_.inForce));
  }

  [[nodiscard]] std::string describeWait(const Moment& wait) const {
    switch (kindAt(&wait)) {
      case ExprKind::While: return "whether and when this loop ends depends on it";
      case ExprKind::Let: return "what follows here may take time that depends on it";
      case ExprKind::Apply: return "how long this call takes may depend on it";
      default: return "the branches of this " + teller_.textOf(wait) + " may take different times";
    }
  }

  void relateGuard(Diagnostic& words) const {
    if (guard_->demand == Demand::BoundArgument) {
      Explainer::relate(words, teller_.locate(*guard_), "given to this function",
                        RelatedRole::Passage);
    } else if (kindOf(guard_->demand) == LeakKind::Control &&
               guard_->decl != source_.moments[0].decl) {
      Explainer::relate(words, teller_.locate(*guard_), "tested here", RelatedRole::Test);
    }
  }

  void relateSteps(Diagnostic& words) const {
    if (!source_.moments.empty()) {
      const Moment& read = source_.moments[0];
      std::string deed = "read here";
      if (read.kind == Step::Kind::Position) deed = "asks where the thread is";
      if (read.isPassage()) {
        deed = fmt::format("{} reads level {}", source_.isAbridged ? "this" : "by its type, this",
                           ticked(explainer_.levelText(leak_.read)));
      } else if (read.kind == Step::Kind::Read &&
                 teller_.textOf(read) != "`!" + secret_.substr(1)) {
        deed = secret_ + " is read here";
      }
      // Also where it coincides with the mark, since no other place says who may know it.
      words.related.push_back({teller_.locate(read), deed + "; " + secrecy(), RelatedRole::Read});
    }
    // The calls around the guard lead to the write as well, and are told with it.
    Story toGuard = source_;
    if (guard_ != nullptr) toGuard.moments.resize(guard_ - source_.moments.data());
    explainer_.relateCalls(words, toGuard, "leads to the read", RelatedRole::Passage);
    if (const Moment* wait = source_.find(Step::Kind::Wait);
        wait != nullptr && kindAt(wait) != ExprKind::Allowed) {
      Explainer::relate(words, teller_.locate(*wait), describeWait(*wait), RelatedRole::Test);
    }
    if (guard_ != nullptr) relateGuard(words);
    const bool spawns = leak_.kind == LeakKind::Migration;
    explainer_.relateCalls(words, sink_, spawns ? "leads to the `spawn`" : "leads to the write",
                           RelatedRole::TowardsWrite);
    if (!sink_.moments.empty() && !sink_.moments[0].isPassage()) {
      Explainer::relate(words, teller_.locate(sink_.moments[0]),
                        spawns ? "the thread is started here" : target_ + " is written here",
                        RelatedRole::Write);
    }
  }

  /// A function whose type has `position L`, called in a thread that is more secret than L.
  void describeHiddenCaller(Diagnostic& words) const {
    const std::string bound = ticked("position " + explainer_.levelText(leak_.written));
    const std::string position = explainer_.levelText(leak_.read);
    words.title = "the thread's position leaks through a function that may use `allowed`";
    words.label =
        fmt::format("its type says {}, but this thread's level is {}", bound, ticked(position));
    words.notes.push_back(
        fmt::format("position leak: the function may tell {} what `allowed` answers, and so where "
                    "the thread is",
                    learners_));
    words.help =
        fmt::format("call it in a thread whose level flows to {}, or write {} in its type",
                    ticked(explainer_.levelText(leak_.written)), ticked("position " + position));
    explainer_.relateCalls(words, source_, "leads to the function", RelatedRole::Passage);
  }

  const Explainer& explainer_;
  Storyteller& teller_;
  Lattice& lattice_;
  const Story& source_;
  const Story& sink_;
  ExprId mark_;
  const Moment* guard_;
  Problem::Leak leak_;
  PolicyId allows_ = kNoPolicy;
  LevelId readers_ = kPublic;
  std::string learners_;
  std::string secret_;
  std::string target_;
};

}  // namespace

Problem explainLeak(const Explainer& explainer, std::span<const Finding* const> findings) {
  // A write may leak in several ways at once; the most tangible is the one to tell.
  const auto direct = std::find_if(findings.begin(), findings.end(),
                                   [](const Finding* each) { return each->item.isDirect; });
  return LeakWords(explainer, direct == findings.end() ? *findings[0] : **direct).write();
}

}  // namespace dsec
