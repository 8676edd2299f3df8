#include "core/database/signatures.h"

#include <algorithm>
#include <utility>

#include "core/security/analysis.h"

namespace dsec {
namespace {

MeaningPtr meaningOfDomain(Catalogue& catalogue, const FileState& file, const Resolved& names) {
  const Decl& decl = names.decl();
  PolicyId allows = names.policy(decl.policy);
  if (decl.policy != kNone && allows == kNone) return nullptr;
  if (const auto found = file.overriddenAllows.find(decl.name());
      found != file.overriddenAllows.end()) {
    allows = found->second;
  }
  const Domain domain{file.id, std::string(decl.name()), allows == kNone ? kNoPolicy : allows,
                      allows != kNone};
  return std::make_shared<Meaning>(
      Meaning{.kind = DeclKind::Domain, .policy = allows, .domain = catalogue.domain(domain)});
}

/// A var whose initial value has an error is still a cell of its written type.
bool hasSoundHeader(const Resolved& var) {
  const Decl& decl = var.decl();
  if (decl.type == kNone || decl.level == kNone || (decl.broken && decl.body == kNone))
    return false;
  const Span header{0, decl.levels[decl.level].span.end};
  const auto isInHeader = [&](const SyntaxFault& each) {
    return infoOf(each.code()).severity == Severity::Error && each.span.begin < header.end;
  };
  if (std::any_of(decl.faults.begin(), decl.faults.end(), isInHeader)) return false;
  for (const TypeExpr& type : decl.types) {
    const bool isKnown =
        type.kind != TypeExpr::Kind::Error && type.kind != TypeExpr::Kind::Variable;
    const Meaning* named = type.use == kNone ? nullptr : var.meaningOf(type.use);
    const bool fits = named == nullptr || named->parameterCount == type.parts.count;
    if (header.contains(type.span) && !(isKnown && fits)) return false;
  }
  for (UseId use = 0; use < decl.uses.size(); ++use) {
    if (header.contains(decl.uses[use].span) && var.meaningOf(use) == nullptr) return false;
  }
  return var.level(decl.level) != kNone;
}

MeaningPtr meaningOfVar(Catalogue& catalogue, const Resolved& names) {
  if (!hasSoundHeader(names)) return nullptr;
  const LevelId level = names.level(names.decl().level);
  try {
    Shapes shapes(names.decl().types.size());
    const Typing typing = inferCellShape(names, shapes);
    if (shapes.isPlain(typing.shape)) {
      std::vector<CellLevelId> none;
      return meaningWith(DeclKind::Var, {shapes.quantify(typing.shape, none), {.parts = {{}}}},
                         level);
    }
    Analysis analysis(catalogue, shapes, {&typing, 1}, {});
    const TypeId cell =
        analysis.types.cell(analysis.types.written(typing, names.decl().type, true));
    return meaningWith(DeclKind::Var, analysis.summarise(cell, typing.shape), level);
  } catch (const TooLarge&) {
    return std::make_shared<Meaning>(Meaning{DeclKind::Var, Meaning::State::TooLarge});
  }
}

MeaningPtr soundSignatureOf(Catalogue& catalogue, const FileState& file, const Resolved& names) {
  const Decl& decl = names.decl();
  if (decl.kind == DeclKind::Var) return meaningOfVar(catalogue, names);
  if (decl.broken) return nullptr;
  if (decl.kind == DeclKind::Domain) return meaningOfDomain(catalogue, file, names);
  Meaning meaning{decl.kind};
  if (decl.kind == DeclKind::Policy) {
    meaning.policy = names.policy(decl.policy);
  } else {
    meaning.level = decl.level == kNone ? kPublic : names.level(decl.level);
  }
  return meaning.level == kNone && meaning.policy == kNone ? nullptr
                                                           : std::make_shared<Meaning>(meaning);
}

}  // namespace

MeaningPtr signatureOf(Catalogue& catalogue, const FileState& file, const Resolved& names) {
  MeaningPtr meaning = soundSignatureOf(catalogue, file, names);
  return meaning ? meaning : brokenMeaning(names.decl().kind);
}

MeaningPtr meaningWith(DeclKind kind, Scheme scheme, LevelId level) {
  auto meaning = std::make_shared<Meaning>(Meaning{.kind = kind, .level = level});
  meaning->scheme = std::make_shared<Scheme>(std::move(scheme));
  meaning->type = &meaning->scheme->type;
  return meaning;
}

}  // namespace dsec
