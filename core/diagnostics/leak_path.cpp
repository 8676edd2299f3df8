// The related locations of a leak: its read, each name, field, call and test that the value goes
// through, and its write.

#include <fmt/format.h>

#include "core/diagnostics/delays.h"
#include "core/diagnostics/leak.h"
#include "core/diagnostics/wording.h"

namespace dsec {
namespace {

class LeakPath {
 public:
  LeakPath(const Explainer& explainer, const TracedLeak& leak, Diagnostic& words)
      : explainer_(explainer),
        workspace_(explainer.workspace),
        teller_(explainer.teller),
        leak_(leak),
        words_(words) {}

  void relate() {
    relateRead();
    for (const Moment& moment : leak_.source.moments) {
      if (&moment == leak_.guard) break;
      relateStep(moment);
    }
    if (leak_.guard != nullptr) relateGuard(*leak_.guard);
    relateWrite();
    relateIdleFlow();
    if (leak_.source.isAbridged) Explainer::noteAbridged(words_);
  }

 private:
  [[nodiscard]] std::string secrecy() const {
    if (leak_.readers == kNobody) return "nobody may know it";
    std::string known =
        fmt::format("only {} may know it", showReaders(explainer_.lattice(), leak_.readers));
    if (leak_.facts.inForce == kNoPolicy) return known;
    return known + ", even under " + ticked(explainer_.policyText(leak_.facts.inForce));
  }

  void relateRead() {
    if (leak_.source.moments.empty()) return;
    const Moment* read = leak_.source.moments.data();
    const std::string level = ticked(explainer_.levelText(leak_.facts.read));
    std::string deed = "this depends on level " + level;
    if (read->kind == Step::Kind::Position) {
      deed = "asks where the thread is";
    } else if (read->kind == Step::Kind::Read) {
      const Place operand{read->decl, workspace_.decl(read->decl).children(read->expr)[0]};
      deed = leak_.facts.readName == operand ? "read here" : leak_.secret + " is read here";
    } else if (read->isCall() && !leak_.source.isAbridged) {
      read = leak_.source.find(Step::Kind::Call) ? leak_.source.find(Step::Kind::Call) : read;
      deed = "by its type, this reads level " + level;
    }
    // Also where it coincides with the mark, since no other place says who may know it.
    words_.related.push_back({teller_.locate(*read), deed + "; " + secrecy(), RelatedRole::Read});
  }

  void relateStep(const Moment& moment) {
    if (&moment == leak_.wait) {
      return relateTest(moment, describeDelay(explainer_, moment.place()));
    }
    // The call that enters the library says enough of what happens there.
    if (workspace_.isLibrary(moment.decl.file)) return;
    const std::string message = describeStep(moment);
    if (message.empty()) return;
    if (!explainer_.startsTheMark(words_, moment)) {
      Explainer::relate(words_, teller_.locate(moment), message, role_);
    } else if (moment.kind == Step::Kind::Passed &&
               leak_.sink.start() != Place{explainer_.ref, leak_.mark}) {
      role_ = RelatedRole::TowardsWrite;
    }
  }

  /// Empty for what is no step of the value.
  [[nodiscard]] std::string describeStep(const Moment& moment) const {
    switch (moment.kind) {
      case Step::Kind::Named: return teller_.textOf(moment) + " carries it";
      case Step::Kind::Part: return fmt::format("the field {} carries it", teller_.textOf(moment));
      case Step::Kind::Passed: return "passed to " + nameOfCallee(workspace_, moment.place());
      case Step::Kind::Call: return "this call leads to the read";
      case Step::Kind::Chosen:
        if (leak_.wait != nullptr && leak_.wait->place() == moment.place()) return "";
        return fmt::format("the result of this {} depends on it",
                           nameOfConstruct(workspace_, moment.place()));
      case Step::Kind::Join:
      case Step::Kind::Read:
      case Step::Kind::Position:
      case Step::Kind::Write:
      case Step::Kind::Spawn:
      case Step::Kind::Flow:
      case Step::Kind::Requires:
      case Step::Kind::Cell:
      case Step::Kind::Wait:
      case Step::Kind::Guard:
      case Step::Kind::Endless:
      case Step::Kind::Name:
      case Step::Kind::IntoSource:
      case Step::Kind::IntoSink: break;
    }
    return "";
  }

  /// A test says more than any other step in its place, so it joins what was said there.
  void relateTest(const Moment& test, const std::string& message) {
    const Location location = teller_.locate(test);
    for (Related& known : words_.related) {
      if (known.location != location) continue;
      if (known.role == RelatedRole::Read) {
        known.message += "; " + message;
      } else {
        known = {location, message, RelatedRole::Test};
      }
      return;
    }
    Explainer::relate(words_, location, message, RelatedRole::Test);
  }

  void relateGuard(const Moment& guard) {
    if (kindOf(guard.demand) != LeakKind::Control || explainer_.startsTheMark(words_, guard))
      return;
    if (guard.demand == Demand::ApplyFunction) {
      relateTest(guard, "the function that it chose is called here");
    } else if (guard.demand == Demand::BoundArgument) {
      relateTest(guard, "passed to a function of which only the type is known");
    } else if (guard.demand == Demand::BoundClosure) {
      relateTest(guard, "this calls a function that holds it, of which only the type is known");
    } else if (guard.demand == Demand::SpawnCode) {
      relateTest(guard, "this sends the function that it chose");
    } else if (const Place read = leak_.facts.readAt;
               read.expr == kNone || read.decl != guard.decl ||
               !teller_.exprOf(guard).span.contains(teller_.exprOf(read).span)) {
      relateTest(guard, "tested here");
    }
  }

  void relateWrite() {
    const bool spawns = leak_.isIntoSpawn();
    explainer_.relateCalls(words_, leak_.sink,
                           spawns ? "leads to the `spawn`" : "leads to the write",
                           RelatedRole::TowardsWrite);
    if (!spawns && !leak_.sink.startsWith(Step::Kind::Write)) return;
    Explainer::relate(words_, teller_.locate(leak_.sink.moments[0]),
                      spawns ? "the thread is started here" : leak_.target + " is written here",
                      RelatedRole::Write);
  }

  void relateIdleFlow() {
    const Place flow = leak_.facts.idleFlow;
    if (flow.expr == kNone) return;
    Explainer::relate(words_, workspace_.locate(flow.decl, teller_.exprOf(flow).head),
                      leak_.miss == TracedLeak::Miss::ReadInSpawn
                          ? "this releases only what its own thread reads"
                          : "this releases only what is read while it is in force",
                      RelatedRole::Context);
  }

  const Explainer& explainer_;
  const Workspace& workspace_;
  Storyteller& teller_;
  const TracedLeak& leak_;
  Diagnostic& words_;
  RelatedRole role_ = RelatedRole::Passage;  ///< Changes once the value is inside the marked call.
};

}  // namespace

void relatePathOf(const Explainer& explainer, const TracedLeak& leak, Diagnostic& words) {
  LeakPath(explainer, leak, words).relate();
}

}  // namespace dsec
