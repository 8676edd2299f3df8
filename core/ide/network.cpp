#include "core/ide/network.h"

#include <fmt/format.h>

#include <map>

#include "core/ide/effects.h"
#include "core/ide/unknown_effects.h"
#include "core/query/inspection.h"

namespace dsec::ide {
namespace {

class NetworkBuilder {
 public:
  NetworkBuilder(const Workspace& workspace, FileId root, Mechanism mechanism)
      : workspace_(workspace),
        root_(root),
        mechanism_(mechanism),
        ofUnknownEffect_(declarationsOfUnknownEffect(workspace, root)) {
    std::map<std::string_view, int> timesNamed;
    for (const Symbol domain : workspace.domains(root)) {
      const std::string_view name = workspace.nameOf(domain);
      const int times = ++timesNamed[name];
      names_[domain] = times == 1 ? std::string(name) : fmt::format("{} ({})", name, times);
      std::optional<std::string> allows;
      if (const auto policy = workspace.policyOf(domain)) {
        allows = workspace.showPolicy(domain.owner.file, *policy);
      }
      network_.domains.push_back({names_[domain], std::move(allows), placeOfName(domain.owner)});
    }
  }

  void addThread(DeclRef ref) {
    const Decl& decl = workspace_.decl(ref);
    const std::optional<Symbol> home = domainNamed(workspace_, ref, decl.domain);
    if (decl.name().empty() || !home || !names_.contains(*home)) return;
    const std::string name(decl.name());
    const bool hasUnknownEffect = ofUnknownEffect_.contains(ref);
    const auto behaviour =
        hasUnknownEffect ? std::nullopt : Inspection(workspace_, ref).declarationBehaviour();
    network_.threads.push_back(
        {.name = name,
         .domain = names_[*home],
         .effect = behaviour ? showEffect(workspace_, ref.file, behaviour->declares) : "?",
         .admitted = behaviour && lackingAt(*home, behaviour->declares) == kNoPolicy,
         .location = placeOfName(ref)});

    for (const Migration& migration : migrationsOf(workspace_, ref)) {
      const PolicyId lacking = lackingAt(migration.to, migration.effect);
      const bool isDecided = mechanism_ == Mechanism::Static || workspace_.policyOf(migration.to);
      network_.migrations.push_back(
          {.thread = name,
           .from = names_[migration.from],
           .to = names_[migration.to],
           .effect = hasUnknownEffect ? "?" : showEffect(workspace_, ref.file, migration.effect),
           .refused = lacking != kNoPolicy && isDecided,
           .lacking = workspace_.showPolicy(root_, lacking),
           .location = migration.spawn});
    }
  }

  Network take() { return std::move(network_); }

 private:
  [[nodiscard]] Location placeOfName(DeclRef ref) const {
    return workspace_.locate(ref, workspace_.decl(ref).names[0]);
  }

  [[nodiscard]] PolicyId lackingAt(Symbol domain, const Declassification& effect) const {
    return workspace_.lattice().lacking(workspace_.policyOf(domain).value_or(kNoPolicy), effect);
  }

  const Workspace& workspace_;
  FileId root_;
  Mechanism mechanism_;
  std::set<DeclRef> ofUnknownEffect_;
  std::map<Symbol, std::string> names_;
  Network network_;
};

}  // namespace

std::optional<Network> networkOf(const Workspace& workspace, FileId file, Mechanism mechanism,
                                 const StopRequested& stop) {
  NetworkBuilder builder(workspace, file, mechanism);
  for (const FileId each : workspace.program(file)) {
    for (const DeclId id : workspace.source(each).declarations()) {
      if (workspace.decl({each, id}).kind != DeclKind::Thread) continue;
      if (stop && stop()) return std::nullopt;
      builder.addThread({each, id});
    }
  }
  return builder.take();
}

}  // namespace dsec::ide
