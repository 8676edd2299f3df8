#pragma once

#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/database/file_system.h"
#include "core/lattice/lattice.h"
#include "core/names/symbol.h"
#include "core/names/type_definition.h"
#include "core/security/demand.h"
#include "core/security/detail.h"
#include "core/security/mechanism.h"
#include "core/security/timing.h"
#include "core/syntax/source_file.h"
#include "core/text/encoding.h"
#include "core/text/executor.h"

namespace dsec {

class Database;

/// The library is built in, so its path is no place on any disk.
inline constexpr std::string_view kLibraryPath = "dsec:/std.dsec";

struct WorkspaceOptions {
  // For tests; no program sets them.
  Demand weakened = Demand::None;
  Detail firstDetail = Detail::Full;
};

/// The text of a program and how its imports resolve: a file system from which another thread can
/// build a workspace of its own.
struct Snapshot {
  std::string root;
  std::unique_ptr<FileSystem> files;
};

/// Every file that is known, and what checking found in it. For one thread at a time.
///
/// Changes only record what is stale. `update` does the work, and the queries below it answer for a
/// file whose last `update` returned true. core/diagnostics says what is wrong.
class Workspace {
 public:
  Workspace(FileSystem& files, Executor& executor, WorkspaceOptions options = {});
  ~Workspace();

  // Files. A FileId lasts as long as the workspace, also while its file is missing. A path that is
  // not absolute, such as `untitled:1`, names a buffer with no folder.

  /// Reads the file unless it is known already.
  FileId load(const std::string& path);
  /// Like `load`, for many files, parsed on all of the executor's threads.
  std::vector<FileId> loadAll(std::span<const std::string> paths);
  /// Like `load`, for a file that another thread has read and parsed.
  FileId adopt(const std::string& path, SourceFile source, Encoding encoding);
  /// From now until `close`, `text` stands in for what is on disk.
  FileId open(const std::string& path, std::string_view text);
  void edit(FileId file, Range range, std::string_view replacement);
  void replaceAll(FileId file, std::string_view text);
  void close(FileId file);
  /// The file was created, changed or deleted on disk. An open buffer is left as it is.
  void reload(FileId file);
  /// The file of `import std`, up to date. Its path is `kLibraryPath`.
  FileId library();
  /// Replaces a domain's `allows` for one run.
  void overrideAllows(Symbol domain, PolicyId policy);

  [[nodiscard]] std::optional<FileId> find(const std::string& path) const;
  /// Ids run from 0 to here.
  [[nodiscard]] FileId fileCount() const;
  [[nodiscard]] const std::string& path(FileId file) const;  ///< Canonical.
  [[nodiscard]] bool isLibrary(FileId file) const { return path(file) == kLibraryPath; }
  [[nodiscard]] bool isOpen(FileId file) const;
  /// Why the file has no text. One that is too large also has a `limit-exceeded` problem.
  [[nodiscard]] FileSystem::Contents::Status status(FileId file) const;
  [[nodiscard]] const std::string& failure(FileId file) const;
  [[nodiscard]] Encoding encoding(FileId file) const;
  [[nodiscard]] const SourceFile& source(FileId file) const;
  [[nodiscard]] const Decl& decl(DeclRef ref) const { return source(ref.file).decl(ref.decl); }
  [[nodiscard]] Location locate(DeclRef ref, Span span) const {
    return {ref.file, source(ref.file).rangeOf(ref.decl, span)};
  }

  // Checking.

  /// Brings a file and all that it imports up to date. False if stopped; no work is lost.
  bool update(FileId file, const StopRequested& stop = {});
  /// Files whose problems may differ since the last call, by a change to them or to what they
  /// import. The caller is to `update` each.
  std::vector<FileId> takeAffectedFiles();
  /// How many declarations have been checked so far: the measure of what an edit cost.
  [[nodiscard]] std::size_t checkCount() const;

  // Names.

  /// `file` and all that it imports, however indirectly; imported files come first.
  [[nodiscard]] std::vector<FileId> program(FileId file) const;
  [[nodiscard]] std::vector<FileId> imports(FileId file) const;
  [[nodiscard]] std::vector<FileId> importers(FileId file) const;
  [[nodiscard]] std::optional<FileId> importedBy(DeclRef import) const;
  /// What `name` means at the top level of `file`; with two meanings, the file's own or first.
  [[nodiscard]] std::optional<Symbol> resolve(FileId file, std::string_view name,
                                              Namespace space = Namespace::Values) const;
  /// What a use refers to. Unlike `resolve`, it knows which record a field was found to be of.
  [[nodiscard]] std::optional<Symbol> resolve(DeclRef ref, UseId use) const;
  /// The constructor or field that a use refers to, as the last check found. Costs no inference.
  [[nodiscard]] MemberRef memberOf(DeclRef ref, UseId use) const;
  /// Null unless `type` declares a record or a variant, and is sound.
  [[nodiscard]] const TypeDefinition* definitionOf(DeclRef type) const;
  /// The declaration of a type. Member `i` is `Symbol{declaration, i + 1}`.
  [[nodiscard]] std::optional<DeclRef> declarationOf(const TypeDefinition& definition) const;
  [[nodiscard]] std::string_view nameOf(Symbol symbol) const;
  /// Declarations that mention the symbol, in its file and in the known files that import it.
  [[nodiscard]] std::vector<DeclRef> usersOf(Symbol symbol) const;
  /// Does what the first `namesStartingWith` would, which costs what the files do. False if
  /// stopped.
  bool sortNames(FileId file, const StopRequested& stop) const;
  /// Up to `limit` names of these kinds that `file` can see, by name. Costs what it returns.
  /// Constructors and fields are of DeclKind::Type.
  [[nodiscard]] std::vector<Symbol> namesStartingWith(FileId file, std::string_view prefix,
                                                      std::initializer_list<DeclKind> kinds,
                                                      std::size_t limit,
                                                      Namespace space = Namespace::Values) const;

  // Levels, policies and domains. Nothing is returned for what is broken or unknown.

  [[nodiscard]] Lattice& lattice() const;
  [[nodiscard]] std::optional<LevelId> levelOf(DeclRef ref, LevelExprId level) const;
  [[nodiscard]] std::optional<PolicyId> policyOf(DeclRef ref, PolicyExprId policy) const;
  /// What a principal or level names, or the level of a var or of a thread's position.
  [[nodiscard]] std::optional<LevelId> levelOf(Symbol symbol) const;
  /// What a policy names, or what a domain allows.
  [[nodiscard]] std::optional<PolicyId> policyOf(Symbol symbol) const;
  /// Evaluates policy text in the scope of `file`.
  [[nodiscard]] std::optional<PolicyId> parsePolicy(FileId file, std::string_view text) const;
  /// The domains of the program of `file`, in source order.
  [[nodiscard]] std::vector<Symbol> domains(FileId file) const;
  /// Those of them that admit `effect`; one of unknown policy counts as allowing nothing.
  [[nodiscard]] std::vector<Symbol> admitting(FileId file, const Declassification& effect) const;
  /// In source syntax, by a name that `file` can see where one fits.
  [[nodiscard]] std::string showLevel(FileId file, LevelId level) const;
  [[nodiscard]] std::string showPolicy(FileId file, PolicyId policy) const;

  [[nodiscard]] Snapshot snapshot(FileId file) const;
  /// For the other files of this folder.
  [[nodiscard]] Database& database() const { return *database_; }

 private:
  std::unique_ptr<Database> database_;
};

}  // namespace dsec
