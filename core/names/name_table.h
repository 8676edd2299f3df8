#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/names/meaning.h"
#include "core/names/spelling.h"
#include "core/names/symbol.h"

namespace dsec {

using NameId = std::uint32_t;

/// Every top-level name that one file declares or mentions, with who declares it and who uses it.
/// Adding or removing a declaration costs its own size.
class NameTable {
 public:
  struct Definer {
    DeclId decl = kNone;
    std::uint32_t index = 0;
  };
  struct User {
    DeclId decl = kNone;
    std::uint32_t stamp = 0;  ///< Tells a declaration from an earlier one with its id.
  };
  struct Name {
    std::string text;
    Namespace space = Namespace::Values;
    std::vector<Definer> definers;
    std::vector<User> users;  ///< Some may be gone; see `forEachUser`.
    std::uint32_t goneUsers = 0;
    /// Of its definer, if it has exactly one. A field may have several.
    DeclKind kind = DeclKind::Blank;
    std::optional<Reading> reading;  ///< How its definers make it read, if it has any.
    bool isTouched = false;
    MeaningPtr own;      ///< What importers get.
    MeaningPtr visible;  ///< What this file's declarations get.
  };

  void add(DeclId id, const Decl& decl);
  void remove(DeclId id);
  /// Frees a name that nothing declares or uses, so that typing does not grow the table.
  bool releaseIfUnused(NameId id);

  [[nodiscard]] NameId find(std::string_view text, Namespace space = Namespace::Values) const;
  [[nodiscard]] NameId size() const { return static_cast<NameId>(names_.size()); }
  Name& operator[](NameId id) { return names_[id]; }
  const Name& operator[](NameId id) const { return names_[id]; }

  [[nodiscard]] const Decl& decl(DeclId id) const { return *decls_[id].decl; }
  [[nodiscard]] bool has(DeclId id) const { return id < decls_.size() && decls_[id].stamp != 0; }
  /// Parallel to `Decl::names`, and empty for an import.
  [[nodiscard]] std::span<const NameId> declaredBy(DeclId id) const {
    return std::span(decls_[id].names).first(decls_[id].declaredCount);
  }
  /// Parallel to `Decl::uses`.
  [[nodiscard]] std::span<const NameId> usedBy(DeclId id) const {
    return std::span(decls_[id].names).subspan(decls_[id].declaredCount);
  }

  template <typename Visit>
  void forEachUser(NameId id, Visit visit) const {
    for (const User user : names_[id].users) {
      if (isPresent(user)) visit(user.decl);
    }
  }

  /// Visits at least the declared names that are within so many slips of `text`.
  template <typename Visit>
  void forEachDeclared(std::string_view text, std::size_t slips, Visit visit) const {
    const Silhouette wanted(text);
    for (NameId id = 0; id < silhouettes_.size(); ++id) {
      if (wanted.mayBeWithin(slips, silhouettes_[id]) && !names_[id].definers.empty())
        visit(names_[id]);
    }
  }

  void touch(NameId id);
  /// The names that are new, or lost or gained a definer or their last user, since the last call.
  std::vector<NameId> takeTouched();
  [[nodiscard]] const std::vector<NameId>& touched() const { return touched_; }

 private:
  struct Known {
    const Decl* decl = nullptr;
    std::vector<NameId> names;
    std::uint32_t declaredCount = 0;
    std::uint32_t stamp = 0;
  };
  struct Bucket {
    std::uint32_t hash = 0;
    NameId name = kNone;
  };

  [[nodiscard]] bool isPresent(User user) const { return decls_[user.decl].stamp == user.stamp; }
  [[nodiscard]] std::size_t bucketOf(std::string_view text, std::uint32_t hash) const;
  NameId intern(std::string_view text, Namespace space);
  void noteDefiners(NameId id);

  std::deque<Name> names_;
  std::vector<Silhouette> silhouettes_;
  std::vector<NameId> free_;
  std::vector<Bucket> buckets_ = std::vector<Bucket>(16);
  std::vector<Known> decls_;
  std::vector<NameId> touched_;
  std::uint32_t lastStamp_ = 0;
};

}  // namespace dsec
