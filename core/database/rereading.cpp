// Parses again the declarations that guessed wrong what a word means. See core/syntax/reading.h.

#include <algorithm>
#include <optional>
#include <utility>

#include "core/database/database.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

std::optional<Reading> readingByDefiners(const NameTable& table, const NameTable::Name& name) {
  if (name.definers.empty() || name.space != Namespace::Values) return std::nullopt;
  const bool isConstructor = std::any_of(
      name.definers.begin(), name.definers.end(),
      [&](NameTable::Definer definer) { return table.decl(definer.decl).kind == DeclKind::Type; });
  return isConstructor ? Reading::Constructor : Reading::Ordinary;
}

Reading readingIn(const Database& database, const FileState& file, std::string_view text) {
  std::optional<Reading> found;
  const auto lookIn = [&](const FileState& each) {
    const NameId id = each.names.find(text);
    if (id == kNone || !each.names[id].reading || (found && each.isLibrary)) return;
    if (found != Reading::Constructor) found = each.names[id].reading;
  };
  lookIn(file);
  for (const FileId provider : file.providers) lookIn(database[provider]);
  return found.value_or(readingOfUndeclared(text, file.isLibrary));
}

/// A name with no capital is first taken for an ordinary one, and leaves no assumption.
bool mayMissConstructor(const Decl& decl, const ScopeReader& scope) {
  const auto isConstructor = [&](Span name) {
    return scope(decl.textOf(name)) == Reading::Constructor;
  };
  return std::any_of(decl.exprs.begin(), decl.exprs.end(),
                     [&](const Expr& expr) {
                       return expr.kind == ExprKind::Global && isConstructor(expr.span);
                     }) ||
         std::any_of(decl.patterns.begin(), decl.patterns.end(), [&](const Pattern& pattern) {
           return pattern.kind == Pattern::Kind::Name && isConstructor(pattern.span);
         });
}

}  // namespace

void Database::noteReadings(FileState& file) {
  for (const NameId id : file.names.touched()) {
    NameTable::Name& name = file.names[id];
    const std::optional<Reading> now = readingByDefiners(file.names, name);
    if (now == name.reading) continue;
    const bool was = std::exchange(name.reading, now) == Reading::Constructor;
    const bool is = now == Reading::Constructor;
    if (!was && !is && guessReading(name.text) == Reading::Ordinary) continue;
    if (was != is && !startsWithCapital(name.text)) file.smallConstructors += is ? 1 : -1;
    file.readingsAreStale = true;
    for (const FileId importer : file.importers) files[importer]->readingsAreStale = true;
  }
}

void Database::reread(FileState& file) {
  noteReadings(file);
  const ScopeReader scope = [&](std::string_view text) { return readingIn(*this, file, text); };
  bool seesSmallConstructors = file.smallConstructors > 0;
  for (const FileId provider : file.providers) {
    seesSmallConstructors |= files[provider]->smallConstructors > 0;
  }
  const auto isMisread = [&](DeclId id) {
    if (!file.names.has(id)) return false;
    const Decl& decl = file.names.decl(id);
    return std::any_of(
               decl.assumptions.begin(), decl.assumptions.end(),
               [&](Assumption each) { return scope(decl.textOf(each.name)) != each.reading; }) ||
           (seesSmallConstructors && mayMissConstructor(decl, scope));
  };

  // A new declaration is stale until it is checked.
  const bool looksAtAll = std::exchange(file.readingsAreStale, false);
  std::vector<DeclId> misread;
  for (const DeclId id :
       looksAtAll ? file.source.declarations() : std::span(std::as_const(file.stale))) {
    if (isMisread(id)) misread.push_back(id);
  }
  for (const DeclId id : misread) {
    forget(file, id);
    file.source.reread(id, scope);
    learn(file, id);
  }
  noteReadings(file);
}

}  // namespace dsec
