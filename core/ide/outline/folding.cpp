#include "core/ide/outline/folding.h"

#include <algorithm>

#include "core/ide/stop_poll.h"
#include "core/syntax/tokens.h"

namespace dsec::ide {
namespace {

/// Goes through the declarations in order, and notes every fold that might be wanted.
class FoldFinder {
 public:
  explicit FoldFinder(const SourceFile& source) : source_(source) {}

  std::vector<Fold> run(const StopRequested& stop) && {
    StopPoll mustStop(stop);
    for (const DeclId id : source_.declarations()) {
      if (mustStop()) return {};
      id_ = id;
      decl_ = &source_.decl(id);
      addDeclaration();
      addComments();
      for (ExprId expr = 0; expr < decl_->exprs.size(); ++expr) addExpression(expr);
    }
    return std::move(folds_);
  }

 private:
  [[nodiscard]] std::uint32_t lineOf(std::uint32_t offset) const {
    return source_.rangeOf(id_, {offset, offset}).start.line;
  }
  [[nodiscard]] std::uint32_t endOf(ExprId expr) const { return decl_->exprs[expr].span.end; }

  void addCode(std::uint32_t begin, std::uint32_t end) {
    const Range range = source_.rangeOf(id_, {begin, end});
    if (range.start.line < range.end.line) folds_.push_back({range.start.line, range.end.line});
  }

  void addDeclaration() {
    if (decl_->kind != DeclKind::Import) {
      imports_ = kNone;
      if (decl_->kind != DeclKind::Blank) addCode(decl_->span.begin, decl_->span.end);
      return;
    }
    if (imports_ == kNone) {
      imports_ = static_cast<std::uint32_t>(folds_.size());
      folds_.push_back({lineOf(decl_->span.begin), 0, Fold::Kind::Imports});
    }
    folds_[imports_].lastLine = lineOf(decl_->span.end);
  }

  /// Runs of lines that hold only comments of one kind.
  void addComments() {
    Token previous;
    std::uint32_t run = kNone;
    for (Token token = nextToken(decl_->text, 0); token.kind != TokenKind::EndOfText;
         previous = token, token = nextToken(decl_->text, token.span.end)) {
      if (!token.isComment()) continue;
      const std::uint32_t line = lineOf(token.span.begin);
      if (previous.kind != TokenKind::EndOfText && lineOf(previous.span.end) == line) continue;
      if (run != kNone && previous.kind == token.kind && folds_[run].lastLine + 1 == line) {
        folds_[run].lastLine = line;
      } else {
        run = static_cast<std::uint32_t>(folds_.size());
        folds_.push_back({line, line, Fold::Kind::Comment});
      }
    }
  }

  /// A fold ends with the last part, so that a closing bracket or `end` stays in sight.
  void addExpression(ExprId id) {
    const Expr& expr = decl_->exprs[id];
    const auto parts = decl_->children(id);
    if (parts.empty()) return;
    if (expr.kind == ExprKind::If) return addBranches(expr, parts.subspan(1));
    if (expr.kind == ExprKind::Allowed) return addBranches(expr, parts);
    // These have no first line of their own to fold under.
    if (expr.kind == ExprKind::Sequence || expr.kind == ExprKind::Binary ||
        expr.kind == ExprKind::Annotated || expr.kind == ExprKind::Field) {
      return;
    }
    const bool isLet = expr.kind == ExprKind::Let || expr.kind == ExprKind::LetRec;
    addCode(expr.span.begin, endOf(isLet ? parts.front() : parts.back()));
  }

  void addBranches(const Expr& conditional, std::span<const ExprId> branches) {
    addCode(conditional.span.begin, endOf(branches.front()));
    if (branches.size() < 2) return;
    Token word = nextCodeToken(decl_->text, endOf(branches.front()));
    while (word.kind != TokenKind::Else && word.kind != TokenKind::EndOfText) {
      word = nextCodeToken(decl_->text, word.span.end);
    }
    // In a chain of `else if`, each link folds by itself.
    const Expr& other = decl_->exprs[branches.back()];
    const bool chains = other.kind == ExprKind::If || other.kind == ExprKind::Allowed;
    if (chains && lineOf(other.span.begin) == lineOf(word.span.begin)) return;
    addCode(word.span.begin, other.span.end);
  }

  const SourceFile& source_;
  DeclId id_ = kNone;
  const Decl* decl_ = nullptr;
  std::vector<Fold> folds_;
  std::uint32_t imports_ = kNone;  ///< The fold of the run of imports that is being read.
};

}  // namespace

std::vector<Fold> folds(const Workspace& workspace, FileId file, const StopRequested& stop) {
  std::vector<Fold> wanted = FoldFinder(workspace.source(file)).run(stop);
  std::stable_sort(wanted.begin(), wanted.end(), [](const Fold& left, const Fold& right) {
    return left.firstLine != right.firstLine ? left.firstLine < right.firstLine
                                             : left.lastLine > right.lastLine;
  });
  std::vector<Fold> kept;
  std::vector<std::size_t> open;
  for (const Fold& fold : wanted) {
    if (fold.lastLine <= fold.firstLine) continue;
    if (!kept.empty() && kept.back().firstLine == fold.firstLine) continue;
    // One that ends on the line where this starts gives that line up.
    for (; !open.empty() && kept[open.back()].lastLine < fold.lastLine; open.pop_back()) {
      kept[open.back()].lastLine = std::min(kept[open.back()].lastLine, fold.firstLine - 1);
    }
    open.push_back(kept.size());
    kept.push_back(fold);
  }
  std::erase_if(kept, [](const Fold& fold) { return fold.lastLine <= fold.firstLine; });
  return kept;
}

}  // namespace dsec::ide
