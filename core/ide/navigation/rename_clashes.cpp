#include "core/ide/navigation/rename_clashes.h"

#include <fmt/format.h>

#include "core/ide/as_written.h"
#include "core/ide/cursor.h"
#include "core/ide/stop_poll.h"
#include "core/query/fields.h"
#include "core/query/inspection.h"
#include "core/syntax/tokens.h"
#include "core/text/printable.h"

namespace dsec::ide {
namespace {

using MaybeRefusal = std::optional<RenameRefusal>;

/// For each expression, the innermost local that is called `name` once `renamed` is too; or kNone.
std::vector<PatternId> localsCalled(const Decl& decl, std::string_view name, PatternId renamed) {
  std::vector<PatternId> visible(decl.exprs.size(), kNone);
  for (auto id = static_cast<ExprId>(decl.exprs.size()); id-- > 0;) {
    if (decl.children(id).empty()) continue;
    PatternId own = kNone;
    for (const PatternId bound : namesBoundBy(decl, decl.exprs[id].pattern)) {
      if (bound == renamed || decl.textOf(decl.patterns[bound].span) == name) own = bound;
    }
    for (const ExprId child : decl.children(id)) {
      visible[child] = own != kNone && bindsIn(decl, id, child) ? own : visible[id];
    }
  }
  return visible;
}

/// Finds what would go wrong if the referent had the new name.
class RenameJudge {
 public:
  RenameJudge(const Workspace& workspace, const Referent& referent, std::string_view newName,
              const StopRequested& stop)
      : workspace_(workspace), referent_(referent), newName_(newName), stop_(stop) {}

  [[nodiscard]] MaybeRefusal judge(const std::vector<Occurrence>& occurrences) const {
    if (referent_.kind == Referent::Kind::TypeVariable) return judgeTypeVariable();
    if (MaybeRefusal refusal = judgeSpelling()) return refusal;
    if (referent_.kind == Referent::Kind::Local) {
      if (MaybeRefusal refusal = findSibling()) return refusal;
      if (MaybeRefusal refusal = judgeAsPattern()) return refusal;
      if (MaybeRefusal refusal = findCapturedAtomic(referent_.asked)) return refusal;
      return findChangedLocal();
    }
    if (MaybeRefusal refusal = findTopLevelClash()) return refusal;
    if (MaybeRefusal refusal = findChangedReading()) return refusal;
    if (MaybeRefusal refusal = findUndecidedField()) return refusal;
    return findHiddenUse(occurrences);
  }

 private:
  /// `line 3`, or `line 3 of a.dsec` for another file than the one that the user is in.
  [[nodiscard]] std::string place(DeclRef ref, Span span) const {
    const std::uint32_t line = workspace_.locate(ref, span).range.start.line + 1;
    if (ref.file == referent_.asked.file) return fmt::format("line {}", line);
    return fmt::format("line {} of {}", line, fileName(ref.file));
  }

  [[nodiscard]] std::string fileName(FileId file) const {
    const std::string_view path = workspace_.path(file);
    return printable(path.substr(path.rfind('/') + 1));
  }

  [[nodiscard]] MaybeRefusal judgeSpelling() const {
    if (referent_.space == Namespace::Types && typeWordKind(newName_) != TokenKind::Name) {
      return RenameRefusal{
          fmt::format("`{}` has a meaning of its own in types. Choose another name.", newName_)};
    }
    if (isValidName(newName_)) return std::nullopt;
    if (newName_.empty()) return RenameRefusal{"The new name is empty."};
    if (isReservedWord(newName_)) {
      return RenameRefusal{fmt::format("`{}` is a reserved word. Choose another name.", newName_)};
    }
    return RenameRefusal{fmt::format(
        "`{}` is not a name. Use letters, digits and `_`, with no digit first and not `_` alone.",
        printable(newName_))};
  }

  [[nodiscard]] MaybeRefusal judgeTypeVariable() const {
    const Token token = nextToken(newName_, 0);
    if (token.kind != TokenKind::TypeVariable || token.span.size() != newName_.size()) {
      return RenameRefusal{fmt::format("`{}` is not a type variable. Write a name after the quote.",
                                       printable(newName_))};
    }
    const Decl& decl = workspace_.decl(referent_.asked);
    for (const Mention& mention : mentionsIn(decl)) {
      if (decl.textOf(mention.span) != newName_) continue;
      return RenameRefusal{
          fmt::format("`{}` already stands for another type, on {}. Choose another name.", newName_,
                      place(referent_.asked, mention.span))};
    }
    return std::nullopt;
  }

  /// A local of the new name in the same pattern, or among the same parameters.
  [[nodiscard]] MaybeRefusal findSibling() const {
    const Decl& decl = workspace_.decl(referent_.asked);
    std::vector<ExprId> groups(decl.exprs.size(), kNone);
    for (auto id = static_cast<ExprId>(decl.exprs.size()); id-- > 0;) {
      if (groups[id] == kNone) groups[id] = id;
      if (decl.exprs[id].kind != ExprKind::Fun) continue;
      const ExprId body = decl.children(id).front();
      if (decl.exprs[body].kind == ExprKind::Fun) groups[body] = groups[id];
    }
    const std::vector<ExprId> binders = bindersOf(decl);
    for (PatternId id = 0; id < decl.patterns.size(); ++id) {
      if (binders[id] == kNone || decl.textOf(decl.patterns[id].span) != newName_ ||
          groups[binders[id]] != groups[binders[referent_.local]]) {
        continue;
      }
      return RenameRefusal{
          fmt::format("`{}` is already bound beside `{}`, on {}. Choose another name.", newName_,
                      referent_.name, place(referent_.asked, decl.patterns[id].span))};
    }
    return std::nullopt;
  }

  [[nodiscard]] MaybeRefusal findChangedLocal() const {
    const Decl& decl = workspace_.decl(referent_.asked);
    const std::vector<PatternId> visible = localsCalled(decl, newName_, referent_.local);
    for (const Mention& mention : mentionsIn(decl)) {
      if (mention.expr == kNone) continue;
      const PatternId after = visible[mention.expr];
      if (mention.kind == Mention::Kind::Local && mention.id == referent_.local) {
        if (after != referent_.local) return hidden(referent_.asked, mention.span, after);
      } else if (after == referent_.local && decl.textOf(mention.span) == newName_) {
        return captured(referent_.asked, mention.span);
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] MaybeRefusal findTopLevelClash() const {
    const std::vector<FileId> files = filesThatSee(workspace_, referent_.symbol.owner.file);
    for (const FileId file : files) {
      const std::optional<Symbol> other = workspace_.resolve(file, newName_, referent_.space);
      if (!other || workspace_.isLibrary(other->owner.file)) continue;
      const std::string where =
          place(other->owner, workspace_.decl(other->owner).names[other->index]);
      const bool plainlyMeet =
          workspace_.resolve(referent_.asked.file, newName_, referent_.space) == other ||
          other->owner.file == file;
      return RenameRefusal{
          fmt::format("`{}` is already declared on {}{}. Choose another name.", newName_, where,
                      plainlyMeet ? "" : fmt::format(", and {} sees both", fileName(file)))};
    }
    // A use that means nothing now, or a name of the library, would silently come to mean this.
    for (const FileId file : files) {
      const std::vector<Occurrence> uses = allOccurrences(
          workspace_, {.asked = {file}, .name = newName_, .space = referent_.space}, stop_);
      if (!uses.empty()) return captured(uses.front().decl, uses.front().mention.span);
    }
    return std::nullopt;
  }

  /// In a pattern, a constructor's name is no new name; nor is any capital against a variant.
  [[nodiscard]] MaybeRefusal judgeAsPattern() const {
    const std::optional<Symbol> other = workspace_.resolve(referent_.asked.file, newName_);
    bool isConstructor = other && workspace_.decl(other->owner).kind == DeclKind::Type;
    if (!isConstructor && guessReading(newName_) == Reading::Constructor) {
      const auto shape = Inspection(workspace_, referent_.asked).shapeOfPattern(referent_.local);
      isConstructor = shape && shape->definition != nullptr && !shape->definition->isRecord;
    }
    if (!isConstructor) return std::nullopt;
    return RenameRefusal{fmt::format(
        "In a pattern, `{}` would be read as a constructor. Choose another name.", newName_)};
  }

  [[nodiscard]] MaybeRefusal findCapturedAtomic(DeclRef ref) const {
    if (newName_ != kAtomicWord) return std::nullopt;
    const Decl& decl = workspace_.decl(ref);
    const bool isLocal = referent_.kind == Referent::Kind::Local;
    const std::vector<PatternId> visible = localsCalled(decl, newName_, referent_.local);
    for (ExprId id = 0; id < decl.exprs.size(); ++id) {
      if (decl.exprs[id].kind == ExprKind::Atomic && (!isLocal || visible[id] != kNone)) {
        return captured(ref, decl.exprs[id].head);
      }
    }
    return std::nullopt;
  }

  /// Looks in each declaration that sees the referent, and has `word` in its text.
  template <typename Find>
  [[nodiscard]] MaybeRefusal findWhereSpelt(std::string_view word, Find find) const {
    StopPoll mustStop(stop_);
    for (const FileId file : filesThatSee(workspace_, referent_.symbol.owner.file)) {
      for (const DeclId id : workspace_.source(file).declarations()) {
        if (mustStop()) return std::nullopt;
        if (workspace_.decl({file, id}).text.find(word) == std::string::npos) continue;
        if (MaybeRefusal refusal = find(DeclRef{file, id})) return refusal;
      }
    }
    return std::nullopt;
  }

  /// A new value called `atomic` takes over that word, and a constructor any pattern of its name.
  [[nodiscard]] MaybeRefusal findChangedReading() const {
    if (referent_.space != Namespace::Values) return std::nullopt;
    const bool isConstructor = workspace_.decl(referent_.symbol.owner).kind == DeclKind::Type;
    if (!isConstructor && newName_ != kAtomicWord) return std::nullopt;
    return findWhereSpelt(newName_, [&](DeclRef ref) -> MaybeRefusal {
      const Decl& decl = workspace_.decl(ref);
      for (const Pattern& pattern : decl.patterns) {
        const bool isTaken = isConstructor && pattern.kind == Pattern::Kind::Name &&
                             decl.textOf(pattern.span) == newName_;
        if (isTaken) return captured(ref, pattern.span);
      }
      return findCapturedAtomic(ref);
    });
  }

  /// Where several records have the field, only a declaration without errors shows which is meant.
  [[nodiscard]] MaybeRefusal findUndecidedField() const {
    if (referent_.space != Namespace::Fields) return std::nullopt;
    return findWhereSpelt(referent_.name, [&](DeclRef ref) -> MaybeRefusal {
      if (fieldsCalled(workspace_, ref.file, referent_.name).size() < 2) return std::nullopt;
      const Decl& decl = workspace_.decl(ref);
      for (const Mention& mention : mentionsIn(decl)) {
        if (mention.role != Role::Field || decl.textOf(mention.span) != referent_.name) continue;
        if (mention.id != kNone && workspace_.memberOf(ref, mention.id).definition != nullptr)
          continue;
        return RenameRefusal{
            fmt::format("An error hides which record the `{}` on {} belongs to. Mend that first.",
                        referent_.name, place(ref, mention.span))};
      }
      return std::nullopt;
    });
  }

  [[nodiscard]] MaybeRefusal findHiddenUse(const std::vector<Occurrence>& occurrences) const {
    DeclRef current;
    std::vector<PatternId> visible;
    for (const auto& [ref, mention, introduces] : occurrences) {
      if (mention.expr == kNone) continue;
      if (ref != current) visible = localsCalled(workspace_.decl(ref), newName_, kNone);
      current = ref;
      if (visible[mention.expr] != kNone) return hidden(ref, mention.span, visible[mention.expr]);
    }
    return std::nullopt;
  }

  [[nodiscard]] RenameRefusal hidden(DeclRef ref, Span use, PatternId local) const {
    return {fmt::format(
        "The `{}` on {} would then mean the local `{}` of {}. Choose another name, or rename that "
        "one first.",
        referent_.name, place(ref, use), newName_,
        place(ref, workspace_.decl(ref).patterns[local].span))};
  }

  [[nodiscard]] RenameRefusal captured(DeclRef ref, Span use) const {
    return {fmt::format("The `{}` on {} would then mean what is now `{}`. Choose another name.",
                        newName_, place(ref, use), referent_.name)};
  }

  const Workspace& workspace_;
  const Referent& referent_;
  std::string_view newName_;
  const StopRequested& stop_;
};

}  // namespace

std::optional<RenameRefusal> findClash(const Workspace& workspace, const Referent& referent,
                                       const std::vector<Occurrence>& occurrences,
                                       std::string_view newName, const StopRequested& stop) {
  return RenameJudge(workspace, referent, newName, stop).judge(occurrences);
}

}  // namespace dsec::ide
