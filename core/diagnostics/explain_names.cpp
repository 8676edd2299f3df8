#include "core/diagnostics/explain_names.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "core/database/library.h"
#include "core/database/typed_group.h"
#include "core/names/components.h"
#include "core/names/spelling.h"
#include "core/syntax/tokens.h"
#include "core/text/phrases.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

constexpr std::array<std::string_view, 5> kBuiltInTypes{"unit", "bool", "int", "string", "list"};

std::string_view wordFor(const Workspace& workspace, Symbol symbol) {
  const Decl& decl = workspace.decl(symbol.owner);
  switch (decl.kind) {
    case DeclKind::Principal: return "principal";
    case DeclKind::Level: return "level";
    case DeclKind::Policy: return "policy";
    case DeclKind::Domain: return "domain";
    case DeclKind::Var: return "var";
    case DeclKind::Def: return "def";
    case DeclKind::Thread: return "thread";
    case DeclKind::Type:
      if (symbol.index == 0) return "type";
      return decl.typeForm == TypeForm::Record ? "field" : "constructor";
    case DeclKind::Blank:
    case DeclKind::Import: break;
  }
  throw std::logic_error("a symbol of a declaration that has no names");
}

std::string_view wordFor(Role role) {
  switch (role) {
    case Role::Value: return "value";
    case Role::Level: return "level";
    case Role::Principal: return "principal";
    case Role::Policy: return "policy";
    case Role::Domain: return "domain";
    case Role::Type: return "type";
    case Role::Field: return "field";
  }
  throw std::logic_error("not a role");
}

std::string fileNameOf(const Workspace& workspace, FileId file) {
  const std::string& path = workspace.path(file);
  return ticked(path.substr(path.rfind('/') + 1));
}

Location locateName(const Workspace& workspace, Symbol symbol) {
  return workspace.locate(symbol.owner, workspace.decl(symbol.owner).names[symbol.index]);
}

bool hasFailed(const Workspace& workspace, const Import& import) {
  return import.target == kNone || import.isCyclic ||
         workspace.status(import.target) != FileSystem::Contents::Status::Ok;
}

Problem explainImport(const Workspace& workspace, FileId file, const Import& import) {
  const DeclRef ref{file, import.decl};
  const Decl& decl = workspace.decl(ref);
  const std::string written = ticked(decl.strings[0]);
  Diagnostic words{.code = DiagnosticCode::ImportError,
                   .location = workspace.locate(ref, decl.names[0])};
  if (import.target == kNone) {
    words.title = fmt::format("cannot import {}: this file is in no folder", written);
    words.help = "save the file first, since the path is relative to it";
  } else if (import.target == file) {
    words.title = "a file cannot import itself";
    words.help = "remove this `import`";
  } else if (import.isCyclic) {
    words.title = fmt::format("importing {} forms a cycle", written);
    words.label = "its imports lead back to this file";
    words.help = "move what both need into a third file, and import that from each";
  } else {
    words.title = fmt::format("cannot import {}: {}", written, workspace.failure(import.target));
    words.help = "give the path of a `.dsec` file of at most 32 MiB, relative to this file";
  }
  return {std::move(words), ref, {}};
}

void explainClash(const Workspace& workspace, const FileState& file, NameId id,
                  std::vector<Problem>& problems) {
  const NameTable::Name& name = file.names[id];
  Symbol first = workspace.resolve(file.id, name.text, name.space).value();
  for (auto provider = file.providers.rbegin(); provider != file.providers.rend(); ++provider) {
    if (workspace.isLibrary(*provider)) continue;
    const std::optional<Symbol> imported = workspace.resolve(*provider, name.text, name.space);
    if (imported && imported->owner.file == *provider) first = *imported;
  }
  for (const NameTable::Definer definer : name.definers) {
    const Symbol symbol{{file.id, definer.decl}, definer.index};
    if (symbol == first) continue;
    const bool isImported = first.owner.file != file.id;
    Diagnostic words{
        .code = DiagnosticCode::DuplicateName,
        .location = locateName(workspace, symbol),
        .title = isImported ? fmt::format("{} is already imported from {}", ticked(name.text),
                                          fileNameOf(workspace, first.owner.file))
                            : ticked(name.text) + " is declared twice",
        .related = {{locateName(workspace, first),
                     fmt::format("first declared here, as a {}", wordFor(workspace, first))}},
        .help = "rename one of them"};
    if (name.space == Namespace::Values && workspace.decl(first.owner).kind != DeclKind::Type) {
      words.help += "; all kinds of top-level name share one namespace";
    }
    problems.push_back({std::move(words), symbol.owner, {}});
  }
}

void explainImportClashes(const Workspace& workspace, const FileState& file,
                          std::vector<Problem>& problems) {
  std::map<FileId, std::vector<const ImportClash*>> byImport;
  for (const ImportClash& clash : file.importClashes) byImport[clash.later].push_back(&clash);
  for (const Import& import : file.imports) {
    const auto found = byImport.extract(import.target);
    if (found.empty()) continue;
    std::vector<std::string> names;
    for (const ImportClash* clash : found.mapped()) names.push_back(ticked(clash->name));
    const ImportClash& first = *found.mapped()[0];
    const DeclRef ref{file.id, import.decl};
    Diagnostic words{
        .code = DiagnosticCode::DuplicateName,
        .location = workspace.locate(ref, workspace.decl(ref).names[0]),
        .title =
            fmt::format("{} {} already imported from {}", listed(names),
                        names.size() == 1 ? "is" : "are", fileNameOf(workspace, first.earlier)),
        .help = "rename one of them, or move the declaration into a file that both import"};
    for (const FileId each : {first.earlier, first.later}) {
      words.related.push_back(
          {locateName(workspace, workspace.resolve(each, first.name, first.space).value()),
           ticked(first.name) + " is declared here"});
    }
    problems.push_back({std::move(words), ref, {}});
  }
}

/// Offers the local names that are bound before `span`, in a construct that contains it.
void offerLocals(const Decl& decl, Span span, NearestName& nearest) {
  std::vector<PatternId> pending;
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    const Expr& expr = decl.exprs[id];
    if (expr.pattern == kNone || expr.kind == ExprKind::Local) continue;
    const Span scope =
        expr.kind == ExprKind::LetRec ? expr.span : decl.exprs[decl.children(id).back()].span;
    if (scope.contains(span)) pending.push_back(expr.pattern);
  }
  while (!pending.empty()) {
    const Pattern& pattern = decl.patterns[pending.back()];
    pending.pop_back();
    if (pattern.kind == Pattern::Kind::Name) nearest.offer(decl.textOf(pattern.span));
    for (const PatternId part : decl.linked(pattern.parts)) pending.push_back(part);
  }
}

std::string nearestTo(const Workspace& workspace, DeclRef ref, UseId use) {
  const Decl& decl = workspace.decl(ref);
  const Role role = decl.uses[use].role;
  NearestName nearest(decl.nameOf(use));
  std::vector<FileId> files = workspace.database()[ref.file].providers;
  files.push_back(ref.file);
  for (const FileId file : files) {
    workspace.database()[file].names.forEachDeclared(
        nearest.wanted(), nearest.tolerance(), [&](const NameTable::Name& name) {
          if (name.space == namespaceOf(role) && canPlay(name.kind, role)) nearest.offer(name.text);
        });
  }
  if (role == Role::Value) {
    offerLocals(decl, decl.uses[use].span, nearest);
    nearest.offer("true");
    nearest.offer("false");
  }
  if (role == Role::Type) {
    for (const std::string_view word : kBuiltInTypes) nearest.offer(word);
  }
  if (role == Role::Level) nearest.offer("public");
  if (role == Role::Policy) nearest.offer("all");
  return nearest.best();
}

bool hasCombiningMark(std::string_view name) {
  for (std::size_t offset = 0; offset < name.size(); offset += codePointAt(name, offset).size) {
    if (isCombiningMark(codePointAt(name, offset).value)) return true;
  }
  return false;
}

std::string helpForWrongKind(const Workspace& workspace, Symbol symbol, Role role) {
  const DeclKind kind = workspace.decl(symbol.owner).kind;
  if (kind == DeclKind::Level && role == Role::Principal) {
    std::string text = "pairs and sets are made of principals, not levels";
    const std::optional<LevelId> level = workspace.levelOf(symbol);
    if (!level || *level == kPublic || *level == kNobody) return text;
    std::vector<std::string> members;
    for (const PrincipalId member : workspace.lattice().membersByName(*level)) {
      members.push_back(ticked(workspace.lattice().nameOf(member)));
    }
    return fmt::format("{}; this one has {}", text, listed(members));
  }
  if (role == Role::Policy) return "write a policy's name, `all`, or pairs such as `{a < b}`";
  if (role == Role::Level)
    return "write `public`, a level's or principal's name, or a set such as `{a, b}`";
  if (role == Role::Value)
    return "only a `var`, a `def` or a local name can stand in an expression";
  return fmt::format("name a {} here", wordFor(role));
}

/// What the library calls OCaml's `module.member`; empty if it has no such function.
std::string libraryNameFor(std::string_view module, std::string_view member) {
  if (module == "String") return member == "length" ? "string_length" : "";
  if (module == "Option") return "";
  if (member == "fold_left") return "fold";
  if (member == "rev") return "reverse";
  return libraryDeclares(member) ? std::string(member) : "";
}

Problem explainModule(const Workspace& workspace, DeclRef ref, UseId use, UseId member) {
  const Decl& decl = workspace.decl(ref);
  const std::string name = libraryNameFor(decl.nameOf(use), decl.nameOf(member));
  Diagnostic words{.code = DiagnosticCode::UnknownName,
                   .location = workspace.locate(ref, decl.uses[use].span),
                   .title = fmt::format("there is no module {}", ticked(decl.nameOf(use))),
                   .label = "`.` only takes a field of a record",
                   .help = "write a function's name alone; `import std` brings the library's"};
  if (!name.empty()) {
    words.help = fmt::format(
        "write {} alone{}", ticked(name),
        workspace.resolve(ref.file, name) ? "" : ", with `import std` at the top of the file");
  }
  return {std::move(words), ref, Problem::UnknownName{use, name}};
}

/// With the right number of arguments, such a word would not have been read as a name.
bool isBuiltInType(const Decl& decl, UseId use) {
  return decl.uses[use].role == Role::Type &&
         std::count(kBuiltInTypes.begin(), kBuiltInTypes.end(), decl.nameOf(use)) > 0;
}

Problem explainBuiltInType(const Workspace& workspace, DeclRef ref, UseId use) {
  const Decl& decl = workspace.decl(ref);
  const bool isList = decl.nameOf(use) == "list";
  return {{.code = DiagnosticCode::TypeMismatch,
           .location = workspace.locate(ref, decl.uses[use].span),
           .title = fmt::format("{} takes {} type argument", ticked(decl.nameOf(use)),
                                isList ? "one" : "no"),
           .help = "a type's argument comes before its name: `int list`, `(string * int) list`"},
          ref};
}

bool isAppliedInPattern(const Decl& decl, UseId use) {
  return std::any_of(decl.patterns.begin(), decl.patterns.end(),
                     [&](const Pattern& pattern) { return pattern.use == use; });
}

/// Help for a name that is declared somewhere, but not so that this use can see it.
std::string helpFromElsewhere(const Workspace& workspace, DeclRef ref, UseId use) {
  const Decl& decl = workspace.decl(ref);
  const std::string_view name = decl.nameOf(use);
  const Role role = decl.uses[use].role;
  for (const FileId provider : workspace.database()[ref.file].providers) {
    const std::optional<Symbol> beyond = workspace.resolve(provider, name, namespaceOf(role));
    if (!beyond || workspace.isLibrary(beyond->owner.file)) continue;
    return fmt::format("import {} here too; {} does not pass on what it imports",
                       fileNameOf(workspace, beyond->owner.file), fileNameOf(workspace, provider));
  }
  if (role == Role::Field && libraryDeclares(name)) {
    return fmt::format("there are no methods: call a function as `{} x`", name);
  }
  if ((role == Role::Value || role == Role::Type) && libraryDeclares(name, namespaceOf(role))) {
    return "the library has it; add `import std` at the top of the file";
  }
  if (const std::string ours = libraryNameFor("", name); role == Role::Value && !ours.empty()) {
    return "the library calls it " + ticked(ours);
  }
  if (role == Role::Type && decl.kind == DeclKind::Type && startsWithCapital(name) &&
      decl.types[decl.type == kNone ? 0 : decl.type].span == decl.uses[use].span &&
      decl.typeForm == TypeForm::Alias) {
    return "a lone name makes an alias; for a variant of one case, write " +
           ticked("| " + std::string(name));
  }
  return "";
}

}  // namespace

UseId memberAfter(const Decl& decl, UseId use) {
  const UseId next = use + 1;
  if (next == decl.uses.size() || decl.uses[next].role != Role::Field) return kNone;
  if (decl.uses[use].role != Role::Value || !startsWithCapital(decl.nameOf(use))) return kNone;
  const Token dot = nextCodeToken(decl.text, decl.uses[use].span.end);
  return dot.kind == TokenKind::Dot ? next : kNone;
}

bool continuesUnknownName(const Workspace& workspace, DeclRef ref, UseId use) {
  const Decl& decl = workspace.decl(ref);
  if (use == 0 || workspace.resolve(ref, use - 1)) return false;
  return memberAfter(decl, use - 1) == use ||
         (isBuiltInType(decl, use - 1) && isBuiltInType(decl, use) &&
          nextCodeToken(decl.text, decl.uses[use - 1].span.end).span == decl.uses[use].span);
}

void explainScope(const Workspace& workspace, FileId id, std::vector<Problem>& problems) {
  const FileState& file = workspace.database()[id];
  for (const Import& import : file.imports) {
    if (hasFailed(workspace, import) && !file.source.decl(import.decl).broken) {
      problems.push_back(explainImport(workspace, id, import));
    }
  }
  for (const NameId name : file.clashes) explainClash(workspace, file, name, problems);
  if (!file.importClashes.empty()) explainImportClashes(workspace, file, problems);
}

bool hasFailedImport(const Workspace& workspace, FileId file) {
  const std::vector<Import>& imports = workspace.database()[file].imports;
  return std::any_of(imports.begin(), imports.end(),
                     [&](const Import& import) { return hasFailed(workspace, import); });
}

Problem explainUnknownName(const Workspace& workspace, DeclRef ref, UseId use, bool suggests) {
  const Decl& decl = workspace.decl(ref);
  const std::string_view name = decl.nameOf(use);
  const Role role = decl.uses[use].role;
  Diagnostic words{.code = DiagnosticCode::UnknownName,
                   .location = workspace.locate(ref, decl.uses[use].span)};
  if (const std::optional<Symbol> other = workspace.resolve(ref, use)) {
    words.title = fmt::format("{} is a {}, not a {}", ticked(name), wordFor(workspace, *other),
                              wordFor(role));
    words.related = {{locateName(workspace, *other), "declared here"}};
    words.help = helpForWrongKind(workspace, *other, role);
    return {std::move(words), ref, Problem::UnknownName{use}};
  }
  if (const UseId member = memberAfter(decl, use); member != kNone) {
    return explainModule(workspace, ref, use, member);
  }
  if (isBuiltInType(decl, use)) return explainBuiltInType(workspace, ref, use);
  words.title = role == Role::Value ? ticked(name) + " is not declared"
                                    : fmt::format("there is no {} {}", wordFor(role), ticked(name));
  const std::string nearest = suggests ? nearestTo(workspace, ref, use) : "";
  words.help = nearest.empty() ? "declare it, or import the file that does"
                               : fmt::format("did you mean {}?", ticked(nearest));
  if (!nearest.empty() && hasCombiningMark(name) != hasCombiningMark(nearest)) {
    words.notes.emplace_back("one of the two writes an accent as a character of its own");
  }
  if (suggests && !startsWithCapital(name) && isAppliedInPattern(decl, use)) {
    words.title = ticked(name) + " is not a constructor";
    words.help = "write the parts of a payload as a tuple: `Put (key, value)`";
    return {std::move(words), ref, Problem::UnknownName{use}};
  }
  if (std::string help = suggests ? helpFromElsewhere(workspace, ref, use) : ""; !help.empty()) {
    words.help = std::move(help);
  }
  return {std::move(words), ref, Problem::UnknownName{use, nearest}};
}

// A well-typed var may name itself, through a recursive type. So this is asked only of one with a
// type error.
std::optional<std::vector<TypeError>> explainCycleOfVar(const Workspace& workspace, DeclRef var) {
  constexpr std::size_t kMostVisited = 256;
  const FileState& file = workspace.database()[var.file];
  std::vector<DeclId> visited{var.decl};
  const auto bareUses = [&](std::uint32_t vertex, std::vector<std::uint32_t>& list) {
    const DeclId id = visited[vertex];
    const Decl& decl = file.source.decl(id);
    std::vector<UseId> uses;
    if (!decl.broken) collectBareUses(decl, decl.body, uses);
    for (const UseId use : uses) {
      const NameTable::Name& name = file.names[file.names.usedBy(id)[use]];
      if (name.kind != DeclKind::Var && name.kind != DeclKind::Def) continue;
      const auto known = std::find(visited.begin(), visited.end(), name.definers[0].decl);
      if (known == visited.end() && visited.size() == kMostVisited) continue;
      list.push_back(static_cast<std::uint32_t>(known - visited.begin()));
      if (known == visited.end()) visited.push_back(name.definers[0].decl);
    }
  };
  std::vector<std::uint32_t> cycle;
  ComponentFinder().search(0, bareUses,
                           [&](auto found) { cycle.assign(found.begin(), found.end()); });
  std::vector<std::uint32_t> direct;
  bareUses(0, direct);
  if (cycle.size() == 1 && std::count(direct.begin(), direct.end(), 0) == 0) return std::nullopt;

  std::vector<std::string> others;
  for (const std::uint32_t vertex : cycle) {
    const Decl& other = file.source.decl(visited[vertex]);
    if (other.kind == DeclKind::Var && file.isEarlier(visited[vertex], var.decl)) {
      return std::vector<TypeError>();
    }
    if (vertex != 0) others.emplace_back(other.name());
  }
  return std::vector{cycleError(workspace.decl(var), others)};
}

}  // namespace dsec
