#include "core/ide/hover/behaviour_facts.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/diagnostics/wording.h"
#include "core/ide/hover/named_reads.h"
#include "core/query/guarded_releases.h"

namespace dsec::ide {
namespace {

class BehaviourWords {
 public:
  BehaviourWords(const Workspace& workspace, FileId file)
      : workspace_(workspace), lattice_(workspace.lattice()), file_(file) {}

  std::vector<std::string> write(const DescribedCode& code) && {
    addBehaviour(code);
    return std::move(lines_);
  }

 private:
  void addBehaviour(const DescribedCode& code) {
    const Behaviour& behaviour = *code.behaviour;
    const PolicyId declares = lattice_.allPairs(behaviour.declares);
    if (declares != kNoPolicy) {
      add("Declares " + policyCode(declares));
      add(describeAdmitting(workspace_, file_, "Admitted by", behaviour.declares));
    } else if (!behaviour.callsArguments) {
      add("Declares nothing that needs permission, so every domain admits it");
    }
    if (const PolicyId guarded = GuardedReleases(workspace_).of(code.ref, code.expr, behaviour);
        guarded != kNoPolicy) {
      add(fmt::format("Releases {} under `allowed`: where the domain agrees, {}",
                      policyCode(guarded), showReleases(lattice_, guarded)));
    }
    if (code.domain) addRefusal(*code.domain, behaviour.declares);
    if (behaviour.required != kNoPolicy) {
      add(fmt::format("Requires {} to be in force", policyCode(behaviour.required)));
    }
    addAccesses(code, behaviour);
    if (!behaviour.termination.empty()) {
      add("Whether and when it ends depends on " + levels(behaviour.termination, false));
    }
    if (behaviour.mayNotEnd) add("Is not sure to end, so `atomic` cannot hold it");
    if (behaviour.testsPosition) add("Tests which domain it is in");
    if (behaviour.callsArguments) add("Has the effects of the functions that it is given");
  }

  void addAccesses(const DescribedCode& code, const Behaviour& behaviour) {
    std::vector<LevelId> reads = levelsReadByName(workspace_, code.ref, code.expr);
    reads.insert(reads.end(), behaviour.reads.begin(), behaviour.reads.end());
    const bool readsAny = !reads.empty() || behaviour.readsArguments;
    const bool writesAny = !behaviour.writes.empty() || behaviour.writesArguments;
    if (!readsAny && !writesAny && behaviour.callsArguments) return;
    // A cell that is passed on, and released to everyone there, is in neither list.
    const bool mayRelease =
        !behaviour.declares.empty() || behaviour.required != kNoPolicy || behaviour.testsPosition;
    const char* none = mayRelease ? "nothing that stays secret" : "no secret";
    add(fmt::format("Reads {}; writes {}",
                    readsAny ? levels(reads, behaviour.readsArguments) : none,
                    writesAny ? levels(behaviour.writes, behaviour.writesArguments) : "nothing"));
  }

  void addRefusal(Symbol domain, const Declassification& effect) {
    const std::optional<PolicyId> allows = workspace_.policyOf(domain);
    const PolicyId lacking = lattice_.lacking(allows.value_or(kNoPolicy), effect);
    if (lacking == kNoPolicy) return;
    add(fmt::format("{} {} {}", ticked(workspace_.nameOf(domain)),
                    allows ? "does not allow" : "would have to allow", policyCode(lacking)));
  }

  void add(std::string line) { lines_.push_back(std::move(line)); }

  [[nodiscard]] std::string levels(const std::vector<LevelId>& known, bool ofArguments) const {
    std::vector<std::string> names;
    names.reserve(known.size() + 1);
    for (const LevelId level : known) {
      names.push_back(ticked(workspace_.showLevel(file_, level)));
    }
    std::sort(names.begin(), names.end());
    names.erase(std::unique(names.begin(), names.end()), names.end());
    if (ofArguments) names.emplace_back("what it is given");
    return listed(names);
  }

  [[nodiscard]] std::string policyCode(PolicyId policy) const {
    return ticked(workspace_.showPolicy(file_, policy));
  }

  const Workspace& workspace_;
  Lattice& lattice_;
  FileId file_;
  std::vector<std::string> lines_;
};

}  // namespace

std::vector<std::string> describeBehaviour(const Workspace& workspace, FileId file,
                                           const DescribedCode& code) {
  return BehaviourWords(workspace, file).write(code);
}

std::string describeAdmitting(const Workspace& workspace, FileId file, std::string_view verb,
                              const Declassification& effect) {
  std::vector<std::string> names;
  if (workspace.lattice().allPairs(effect) == kNoPolicy) {
    names.emplace_back("every domain");
  } else {
    for (const Symbol domain : workspace.admitting(file, effect)) {
      names.push_back(ticked(workspace.nameOf(domain)));
    }
  }
  return fmt::format("{} {}", verb, names.empty() ? "no known domain" : listed(names));
}

}  // namespace dsec::ide
