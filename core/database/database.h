#pragma once

// What the workspace knows. An edit replaces declarations; `update` then visits the unsettled
// files, imports first, and in each checks the stale declarations by rank. A declaration publishes
// a Meaning, and only one that differs from the last makes its users stale.

#include <map>
#include <memory>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/database/workspace.h"
#include "core/names/check_order.h"
#include "core/names/name_index.h"
#include "core/security/scheme.h"
#include "core/types/declared_types.h"

namespace dsec {

/// An error of the security rules, under one mechanism at least.
struct Finding {
  Item item;
  Trails trails;
};

/// Where the items of one group come from. It holds no position, and names other defs only by their
/// items, so it lasts until the group is checked again.
struct Trace {
  std::vector<DeclRef> members;
  std::vector<GroupExprId> firstSites;
  TrailStore trails;
  std::vector<EffectScheme> schemes;

  [[nodiscard]] std::uint32_t memberAt(GroupExprId site) const;
  [[nodiscard]] std::pair<DeclRef, ExprId> exprAt(GroupExprId site) const;
};

/// What checking found wrong with a declaration. The words are chosen when they are asked for.
struct CheckResult {
  std::vector<UseId> unknown;
  std::vector<TypeError> errors;
  std::vector<Finding> findings;
  std::vector<ExprId> unusedFlows;
  std::vector<MemberRef> chosenMembers;  ///< On its way to `FileState::chosenMembers`.

  [[nodiscard]] bool isClean() const {
    return unknown.empty() && errors.empty() && findings.empty() && unusedFlows.empty();
  }
};

struct DeclState {
  bool isStale = false;
  bool awaitsBodyCheck = false;
  Detail detail = Detail::Full;  ///< Of its last check.
  std::uint32_t member = 0;      ///< Its index in `trace`.
  /// Present with findings; otherwise made when an explanation leads here.
  std::shared_ptr<const Trace> trace;
  /// Made when an editor asks; see core/query/secrets.h.
  std::shared_ptr<const std::vector<PatternId>> confidentialLocals;
  const TypeDefinition* definition = nullptr;  ///< Of a sound record or variant.
};

struct Import {
  DeclId decl = kNone;
  FileId target = kNone;  ///< None for a syntax error, or a relative path with no folder.
  std::string path;       ///< As it was asked of the file system.
  bool isCyclic = false;
};

/// A name that `later` brings in, and `earlier` too.
struct ImportClash {
  FileId earlier = kNone;
  FileId later = kNone;
  std::string name;
  Namespace space = Namespace::Values;
};

struct FileState {
  FileState(FileId id, std::string path, SourceFile source)
      : id(id),
        path(std::move(path)),
        isLibrary(this->path == kLibraryPath),
        source(std::move(source)),
        definitions{id} {}

  const FileId id;
  const std::string path;
  const bool isLibrary;
  SourceFile source;
  FileSystem::Contents::Status status = FileSystem::Contents::Status::Ok;
  std::string failure;
  Encoding encoding = Encoding::Utf8;
  bool isOpen = false;
  bool hasBecomeLink = false;  ///< It then counts as missing, and its path leads to another file.

  bool isSettled = false;  ///< It and all that it imports are up to date.
  bool isAffected = false;

  std::set<DeclId> importDecls;
  bool importsAreStale = true;
  std::vector<Import> imports;  ///< In source order.
  std::vector<FileId> importers;
  bool hasLookedAtImports = false;
  /// The imports that bring names, each once. The library comes last, since the others hide it.
  std::vector<FileId> providers;
  bool importClashesAreStale = false;
  std::vector<ImportClash> importClashes;

  NameTable names;
  CheckOrder order;
  NameIndex index;
  std::set<NameId> clashes;  ///< Declared here, and with a second meaning.
  std::map<std::string, PolicyId, std::less<>> overriddenAllows;
  bool readingsAreStale = false;  ///< A constructor, or a name that could be one, came or went.
  int smallConstructors = 0;      ///< How many start with no capital.

  DefinitionStore definitions;
  std::set<NameId> staleFields;  ///< A record that has the field has changed.
  /// `Typing::members`, for the declarations that name a field of several records.
  std::unordered_map<DeclId, std::vector<MemberRef>> chosenMembers;

  std::vector<DeclState> decls;
  std::vector<DeclId> stale;
  std::vector<DeclId> staleBodies;
  /// Also has an entry for each declaration with a syntax fault.
  std::unordered_map<DeclId, CheckResult> results;

  void markStale(DeclId decl);
  [[nodiscard]] bool isEarlier(DeclId left, DeclId right) const {
    return source.startOf(left) < source.startOf(right);
  }
};

class Database {
 public:
  Database(FileSystem& files, Executor& executor, WorkspaceOptions options)
      : fileSystem(files), executor(executor), options(options) {}

  // database.cpp: files and changes.
  FileState& operator[](FileId file) const { return *files[file]; }
  std::vector<FileId> loadAll(std::span<const std::string> paths);
  FileState& add(std::string canonicalPath, SourceFile source);
  void read(FileState& file);
  void apply(FileState& file, const SourceFile::Change& change);
  void unsettle(FileState& file);
  [[nodiscard]] std::string canonical(const std::string& path) const;

  // imports.cpp: the graph of files.
  bool update(FileId root, const StopRequested& stop);

  // scope.cpp: what names mean.
  void refreshScope(FileState& file);
  void publish(FileState& file, NameId name, MeaningPtr meaning);
  /// Publishes the stale fields. Each may be of several records, so it waits for them all.
  void publishFields(FileState& file);

  // checking.cpp: declarations.
  bool checkStale(FileState& file, const StopRequested& stop);
  /// Null for a declaration whose effects could not be inferred.
  const Trace* traceOf(DeclRef decl);

  FileSystem& fileSystem;
  Executor& executor;
  const WorkspaceOptions options;
  Catalogue catalogue;
  std::vector<std::unique_ptr<FileState>> files;
  std::unordered_map<std::string, FileId> byPath;
  std::vector<FileId> affected;
  std::size_t checkCount = 0;

 private:
  FileSystem::Contents contentsOf(const std::string& canonicalPath);
  static void forget(FileState& file, DeclId decl);
  static void learn(FileState& file, DeclId decl);
  void noteReadings(FileState& file);
  void reread(FileState& file);
  void resolveImports(FileState& file);
  void refreshProviders(FileState& file);
  void refreshVisible(FileState& file, NameId name);
  void findImportClashes(FileState& file);
};

/// The meaning of a name whose declaration has an error.
const MeaningPtr& brokenMeaning(DeclKind kind);

/// A declaration with the present meanings of its names.
Resolved resolveIn(const FileState& file, DeclId decl, Lattice& lattice);

}  // namespace dsec
