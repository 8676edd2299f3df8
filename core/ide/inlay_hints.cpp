#include "core/ide/inlay_hints.h"

#include <algorithm>

#include "core/diagnostics/show_type.h"
#include "core/diagnostics/wording.h"
#include "core/ide/effects.h"
#include "core/ide/header_end.h"
#include "core/ide/unknown_effects.h"
#include "core/query/inspection.h"

namespace dsec::ide {
namespace {

/// The hints of one declaration. With them, its text reads as if the types had been written.
class HintCollector {
 public:
  HintCollector(const Workspace& workspace, DeclRef ref, Span window, std::vector<InlayHint>& hints)
      : workspace_(workspace),
        ref_(ref),
        decl_(workspace.decl(ref)),
        inspection_(workspace, ref),
        window_(window),
        hints_(hints) {}

  void addTypes() {
    std::vector<Binder> binders(decl_.patterns.size(), Binder::Plain);
    for (const Pattern& pattern : decl_.patterns) {
      // A field's type is declared, and a hint in `{owner}` would read as a field of a type.
      if (pattern.kind != Pattern::Kind::Annotated && pattern.kind != Pattern::Kind::Record)
        continue;
      for (const PatternId part : decl_.linked(pattern.parts)) binders[part] = Binder::Evident;
    }
    for (ExprId id = 0; id < decl_.exprs.size(); ++id) {
      const Expr& expr = decl_.exprs[id];
      if (expr.pattern == kNone) continue;
      if (expr.kind == ExprKind::Fun) binders[expr.pattern] = Binder::Parameter;
      const bool isLet = expr.kind == ExprKind::Let || expr.kind == ExprKind::LetRec;
      if (isLet && showsItsType(decl_.children(id).front()))
        binders[expr.pattern] = Binder::Evident;
    }
    for (PatternId id = 0; id < decl_.patterns.size(); ++id) {
      const Pattern& pattern = decl_.patterns[id];
      if (pattern.kind != Pattern::Kind::Name || binders[id] == Binder::Evident) continue;
      if (!window_.touches(pattern.span.begin) && !window_.touches(pattern.span.end)) continue;
      addType(pattern.span, inspection_.shapeOfPattern(id), binders[id] == Binder::Parameter);
    }
    if (decl_.kind == DeclKind::Def) addResultType();
  }

  void addEffects(GuardedReleases& guarded) {
    const std::optional<std::uint32_t> headerEnd = endOfHeader(decl_);
    const bool isValue = decl_.kind == DeclKind::Def && !inspection_.declarationBehaviour();
    for (const EffectEntry& entry : effectsIn(workspace_, ref_, inspection_, guarded)) {
      if (!entry.effect) continue;
      if (entry.kind == EffectEntry::Kind::Spawn) {
        const Position end = entry.location.range.end;
        if (window_.touches(workspace_.source(ref_.file).placeAt(end).offset))
          addEffect(end, entry);
      } else if (headerEnd && !isValue && window_.touches(*headerEnd)) {
        addEffect(positionOf(*headerEnd), entry);
      }
    }
  }

 private:
  enum class Binder : std::uint8_t { Plain, Parameter, Evident };
  static constexpr std::size_t kLongestLabel = 40;

  /// A function's parameters get hints of their own.
  [[nodiscard]] bool showsItsType(ExprId value) const {
    const ExprKind kind = decl_.exprs[value].kind;
    return kind == ExprKind::Fun || kind == ExprKind::Annotated;
  }

  void addResultType() {
    if (decl_.names.empty() || decl_.body == kNone || decl_.broken) return;
    Span last = decl_.names[0];
    ExprId result = decl_.body;
    for (std::uint32_t index = 0; index < decl_.parameterCount; ++index) {
      last = decl_.exprs[result].head;
      result = decl_.children(result).front();
    }
    if (!showsItsType(result)) addType(last, inspection_.shapeOfExpr(result), false);
  }

  void addType(Span name, const std::optional<TypeTree>& shape, bool inParentheses) {
    if (!shape || shape->kind == ShapeKind::Variable) return;
    const std::string type = showType(workspace_, ref_.file, *shape, TypeVariables::Blank);
    if (inParentheses && window_.touches(name.begin)) {
      hints_.push_back({InlayHint::Kind::Type, positionOf(name.begin), "(", ""});
    }
    if (!window_.touches(name.end)) return;
    hints_.push_back({InlayHint::Kind::Type, positionOf(name.end),
                      ": " + clipped(type, kLongestLabel) + (inParentheses ? ")" : ""),
                      type.size() > kLongestLabel ? type : ""});
  }

  void addEffect(Position position, const EffectEntry& entry) {
    const PolicyId pairs = workspace_.lattice().allPairs(*entry.effect);
    std::string effect = clipped(workspace_.showPolicy(ref_.file, pairs), kLongestLabel);
    std::string tooltip = pairs == kNoPolicy ? "It needs no permission from its domain."
                                             : "Its domain must allow that " +
                                                   showReleases(workspace_.lattice(), pairs) + ".";
    if (entry.callsArguments) {
      effect = pairs == kNoPolicy ? "…" : effect + " + …";
      tooltip = (pairs == kNoPolicy ? "" : tooltip + " ") +
                "It declares whatever the functions that it is given do.";
    }
    if (entry.guarded != kNoPolicy) {
      effect += ", and " + clipped(workspace_.showPolicy(ref_.file, entry.guarded), kLongestLabel) +
                " if allowed";
      tooltip +=
          " Where the domain allows it, " + showReleases(workspace_.lattice(), entry.guarded) + ".";
    }
    hints_.push_back({InlayHint::Kind::Effect, position, "declares " + effect, std::move(tooltip)});
  }

  [[nodiscard]] Position positionOf(std::uint32_t offset) const {
    return workspace_.locate(ref_, {offset, offset}).range.start;
  }

  const Workspace& workspace_;
  DeclRef ref_;
  const Decl& decl_;
  Inspection inspection_;
  Span window_;
  std::vector<InlayHint>& hints_;
};

}  // namespace

std::vector<InlayHint> inlayHints(const Workspace& workspace, FileId file, Range range,
                                  InlayHintOptions options, const StopRequested& stop) {
  std::vector<InlayHint> hints;
  if ((!options.types && !options.effects) || range.end < range.start) return hints;
  const SourceFile& source = workspace.source(file);
  const SourceFile::Place first = source.placeAt(range.start);
  const SourceFile::Place last = source.placeAt(range.end);
  const std::set<DeclRef> ofUnknownEffect = declarationsOfUnknownEffect(workspace, file);
  GuardedReleases guarded(workspace);
  const std::span<const DeclId> ids = source.declarations();
  for (auto id = std::find(ids.begin(), ids.end(), first.decl); id != ids.end(); ++id) {
    if (stop && stop()) break;
    if (source.decl(*id).body != kNone) {
      const Span window{*id == first.decl ? first.offset : 0,
                        *id == last.decl ? last.offset : kNone};
      HintCollector collector(workspace, {file, *id}, window, hints);
      if (options.types) collector.addTypes();
      if (options.effects && !ofUnknownEffect.contains({file, *id})) collector.addEffects(guarded);
    }
    if (*id == last.decl) break;
  }
  std::stable_sort(hints.begin(), hints.end(), [](const auto& left, const auto& right) {
    return left.position < right.position;
  });
  return hints;
}

}  // namespace dsec::ide
