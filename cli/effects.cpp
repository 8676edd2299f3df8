#include "cli/effects.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/diagnostics_json.h"
#include "cli/dot.h"
#include "cli/session.h"
#include "cli/table.h"
#include "core/text/phrases.h"
#include "core/text/printable.h"

namespace dsec::cli {
namespace {

using EffectKind = ide::EffectEntry::Kind;

nlohmann::ordered_json pairsJson(Lattice& lattice, PolicyId policy) {
  auto pairs = nlohmann::ordered_json::array();
  for (const auto [from, to] : lattice.pairsByName(policy)) {
    pairs.push_back(
        nlohmann::ordered_json::array({from == kEveryone ? "*" : lattice.nameOf(from),
                                       to == kEveryone ? "public" : lattice.nameOf(to)}));
  }
  return pairs;
}

nlohmann::ordered_json effectJson(const Workspace& workspace, const ide::EffectEntry& entry) {
  Lattice& lattice = workspace.lattice();
  nlohmann::ordered_json json;
  json["kind"] = nameOf(entry.kind);
  // A script that looks a def up by name must not find one of its spawns.
  json["name"] = entry.kind == EffectKind::Spawn ? "spawn in " + entry.name : entry.name;
  json["line"] = entry.location.range.start.line + 1;
  json["effect"] = nullptr;
  if (entry.effect) json["effect"] = pairsJson(lattice, lattice.allPairs(*entry.effect));
  json["admittedBy"] = nlohmann::ordered_json::array();
  for (const Symbol domain : entry.admittedBy)
    json["admittedBy"].push_back(workspace.nameOf(domain));
  json["domain"] = nullptr;
  if (entry.domain) json["domain"] = workspace.nameOf(*entry.domain);
  json["callsArguments"] = entry.callsArguments;
  json["guarded"] = nullptr;
  if (entry.effect) json["guarded"] = pairsJson(lattice, entry.guarded);
  return json;
}

TableRow effectRow(const Workspace& workspace, const ide::EffectEntry& entry,
                   std::size_t domainCount) {
  std::string what = entry.kind == EffectKind::Spawn
                         ? "  spawn"
                         : fmt::format("{} {}", nameOf(entry.kind), entry.name);
  if (entry.domain) what += fmt::format(" at {}", workspace.nameOf(*entry.domain));

  std::string admitting;
  for (const Symbol domain : entry.admittedBy) {
    admitting += fmt::format("{}{}", admitting.empty() ? "" : ", ", workspace.nameOf(domain));
  }
  if (admitting.empty()) admitting = entry.effect ? "no domain" : "?";
  if (domainCount > 1 && entry.admittedBy.size() == domainCount) admitting = "every domain";
  if (entry.callsArguments && !entry.admittedBy.empty()) admitting += ", arguments permitting";
  if (entry.effect && entry.domain &&
      std::count(entry.admittedBy.begin(), entry.admittedBy.end(), *entry.domain) == 0) {
    const std::string_view name = workspace.nameOf(*entry.domain);
    admitting += workspace.policyOf(*entry.domain)
                     ? fmt::format(" (not {})", name)
                     : fmt::format(" (the policy of {} is unknown)", name);
  }
  return {std::to_string(entry.location.range.start.line + 1), std::move(what),
          ide::showEffect(workspace, entry), std::move(admitting),
          entry.effect && entry.guarded != kNoPolicy
              ? workspace.showPolicy(entry.location.file, entry.guarded)
              : ""};
}

std::string effectTable(const Workspace& workspace, FileId file,
                        const std::vector<ide::EffectEntry>& entries) {
  const std::size_t domainCount = workspace.domains(file).size();
  std::vector<TableRow> rows{{"line", "code", "declares", "admitted by", "releases under allowed"}};
  for (const ide::EffectEntry& entry : entries) {
    rows.push_back(effectRow(workspace, entry, domainCount));
    for (const ide::EffectEntry& reached : ide::spawnsReachedBy(workspace, entry)) {
      TableRow& row = rows.emplace_back(effectRow(workspace, reached, domainCount));
      row[0].clear();
      row[1] += ", in " + reached.name;
    }
  }
  if (std::all_of(rows.begin() + 1, rows.end(),
                  [](const TableRow& row) { return row.back().empty(); })) {
    for (TableRow& row : rows) row.pop_back();
  }
  return rows.size() > 1 ? renderTable(rows) : "This file has no def, thread or spawn.\n";
}

class EffectsCommand : public Command {
 public:
  void declare(Options& options) override {
    options.argument("FILE", file_, "The program, or - for stdin");
    options.choice("--format", {"text", "json", "dot"}, format_,
                   "How to print them; dot draws the domains and migrations");
  }

  Exit run(Session& session) override {
    const Root root = session.load(file_);
    const Workspace& workspace = session.workspace();
    const std::vector<ide::EffectEntry> entries = ide::listEffects(workspace, root.file);
    if (format_ == "dot") {
      print(
          renderDot(ide::networkOf(workspace, root.file, root.mechanism).value_or(ide::Network())));
    } else if (format_ == "json") {
      auto list = nlohmann::ordered_json::array();
      for (const auto& entry : entries) {
        list.push_back(effectJson(workspace, entry));
      }
      printJson({{"effects", std::move(list)}});
    } else {
      print(effectTable(workspace, root.file, entries));
    }
    return statusOfEffects(session, root, entries);
  }

 private:
  std::string file_;
  std::string format_ = "text";
};

const Registration<EffectsCommand> kEffectsCommand(
    "effects", "Show what code declassifies, and the domains that admit it");

}  // namespace

Exit statusOfEffects(Session& session, const Root& root,
                     const std::vector<ide::EffectEntry>& entries) {
  if (const Exit status = session.mentionErrors(root); status != Exit::Success) return status;
  const auto unknown = std::find_if(entries.begin(), entries.end(),
                                    [](const ide::EffectEntry& entry) { return !entry.effect; });
  if (unknown == entries.end()) return Exit::Success;
  print(printable(fmt::format(
            "error: {}:{}: the effects in {} are too large to work out; move parts of it into defs",
            session.fileName(unknown->location.file), unknown->location.range.start.line + 1,
            ticked(unknown->name))) +
            "\n",
        Stream::Err);
  return Exit::Failure;
}

}  // namespace dsec::cli
