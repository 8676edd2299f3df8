#include "core/types/declared_types.h"

#include <algorithm>
#include <memory>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "core/names/components.h"
#include "core/names/limits.h"
#include "core/syntax/tokens.h"

namespace dsec {
namespace {

/// Of all the fields or payloads of one type, with their aliases written out.
constexpr std::size_t kMaxDefinitionSize = 10 * kMaxTypeSize;

bool isBuiltInType(std::string_view name) {
  const TokenKind word = contextualWordKind(name);
  return word == TokenKind::UnitType || word == TokenKind::BoolType || word == TokenKind::IntType ||
         word == TokenKind::StringType || word == TokenKind::ListType;
}

/// `('a, 'b) t`, as it is written inside the declaration of `t`.
WrittenTypePtr withOwnParameters(const TypeDefinition* definition, std::uint32_t count) {
  WrittenType named{.kind = ShapeKind::Named, .definition = definition};
  for (std::uint32_t index = 0; index < count; ++index) {
    named.parts.push_back(finished({.variable = index}));
  }
  return finished(std::move(named));
}

bool sayTheSame(const TypeDefinition& left, const TypeDefinition& right) {
  return left.isRecord == right.isRecord && left.parameterCount == right.parameterCount &&
         left.isRecursive == right.isRecursive &&
         std::equal(
             left.members.begin(), left.members.end(), right.members.begin(), right.members.end(),
             [](const auto& one, const auto& other) {
               return one.name == other.name &&
                      (one.type && other.type ? *one.type == *other.type : one.type == other.type);
             });
}

class GroupDeclarer {
 public:
  GroupDeclarer(std::span<const TypeDeclaration> group, DefinitionStore& store, Lattice& lattice)
      : group_(group), store_(store), meanings_(group.size()), results_(group.size()) {
    for (std::uint32_t member = 0; member < group.size(); ++member) {
      meanings_[member].kind = DeclKind::Type;
      meanings_[member].parameterCount =
          static_cast<std::uint32_t>(declOf(member).typeParameters.size());
      if (!isAlias(member)) nominal_.push_back(member);
      std::vector<Resolved::Target> targets = group[member].targets;
      for (Resolved::Target& target : targets) {
        isRecursive_ |= target.peer != kNone;
        if (target.peer != kNone) target = {&meanings_[target.peer]};
      }
      names_.emplace_back(declOf(member), std::move(targets), lattice);
    }
    std::sort(nominal_.begin(), nominal_.end(), [&](std::uint32_t left, std::uint32_t right) {
      return declOf(left).name() < declOf(right).name();
    });
  }

  std::vector<DeclaredType> run() && {
    for (std::uint32_t member = 0; member < group_.size(); ++member) checkText(member);
    orderAliases();
    try {
      if (isSound_ && !keepsDefinitions()) makeDefinitions();
    } catch (const TooLarge&) {
      report(current_, declOf(current_).names[0], TypeError::Oversized{});
    }
    for (std::uint32_t member = 0; isSound_ && member < group_.size(); ++member) {
      results_[member].written = meanings_[member].written;
      if (!isAlias(member)) results_[member].definition = meanings_[member].written->definition;
    }
    return std::move(results_);
  }

 private:
  using Addresses = std::vector<const TypeDefinition*>;

  [[nodiscard]] const Decl& declOf(std::uint32_t member) const { return *group_[member].decl; }
  [[nodiscard]] bool isAlias(std::uint32_t member) const {
    return declOf(member).typeForm == TypeForm::Alias;
  }

  void report(std::uint32_t member, Span span, TypeError::What what) {
    results_[member].errors.push_back({span, std::move(what)});
    isSound_ = false;
  }

  void requireDistinct(std::uint32_t member, std::span<const Span> names, bool areFields) {
    std::unordered_map<std::string_view, Span> seen;
    for (const Span name : names) {
      const auto [first, isNew] = seen.try_emplace(declOf(member).textOf(name), name);
      if (!isNew) report(member, name, TypeError::Repeated{first->second, areFields});
    }
  }

  void checkText(std::uint32_t member) {
    const Decl& decl = declOf(member);
    const Resolved& names = names_[member];
    results_[member].unknown = names.unknown();
    isSound_ &= names.unknown().empty() && !names.usesBroken();
    if (isBuiltInType(decl.name())) report(member, decl.names[0], TypeError::BuiltInTypeName{});
    requireDistinct(member, decl.typeParameters, false);
    if (decl.typeForm == TypeForm::Record) {
      requireDistinct(member, std::span(decl.names).subspan(1), true);
    }
    bool lacksParameter = false;
    for (TypeExprId id = 0; id < decl.types.size(); ++id) {
      const TypeExpr& type = decl.types[id];
      if (type.kind == TypeExpr::Kind::Variable && !lacksParameter && names.variable(id) == kNone) {
        lacksParameter = true;
        report(member, type.span, TypeError::UnknownParameter{});
      }
      const Meaning* named = type.use == kNone ? nullptr : names.meaningOf(type.use);
      if (named == nullptr || named->parameterCount == type.parts.count) continue;
      report(member, type.span,
             TypeError::WrongArgumentCount{type.use, named->parameterCount, type.parts.count});
    }
  }

  /// Each after those that it names. A cycle must pass through a record or a variant.
  void orderAliases() {
    const auto aliasesIn = [&](std::uint32_t member, std::vector<std::uint32_t>& list) {
      for (const Resolved::Target& target : group_[member].targets) {
        if (target.peer != kNone && isAlias(target.peer)) list.push_back(target.peer);
      }
    };
    const auto place = [&](std::span<const std::uint32_t> component) {
      std::vector<std::uint32_t> cycle;
      aliasesIn(component[0], cycle);
      aliases_.push_back(component[0]);
      if (component.size() == 1 && std::count(cycle.begin(), cycle.end(), component[0]) == 0)
        return;
      cycle.assign(component.begin(), component.end());
      std::sort(cycle.begin(), cycle.end());
      TypeError::Cycle error;
      for (const std::uint32_t other : std::span(cycle).subspan(1)) {
        error.others.emplace_back(declOf(other).name());
      }
      report(cycle[0], declOf(cycle[0]).names[0], std::move(error));
    };
    ComponentFinder finder;
    for (std::uint32_t member = 0; member < group_.size(); ++member) {
      if (isAlias(member)) finder.search(member, aliasesIn, place);
    }
  }

  /// Writes out the group as if its records and variants were at `addresses`.
  std::vector<TypeDefinition> expand(const Addresses& addresses) {
    for (std::size_t index = 0; index < nominal_.size(); ++index) {
      Meaning& meaning = meanings_[nominal_[index]];
      meaning.written = withOwnParameters(addresses[index], meaning.parameterCount);
    }
    for (const std::uint32_t alias : aliases_) {
      current_ = alias;
      meanings_[alias].written = names_[alias].type(declOf(alias).type);
    }
    std::vector<TypeDefinition> definitions;
    for (const std::uint32_t member : nominal_) definitions.push_back(definitionOf(member));
    return definitions;
  }

  TypeDefinition definitionOf(std::uint32_t member) {
    current_ = member;
    const Decl& decl = declOf(member);
    TypeDefinition made{.file = store_.file,
                        .name = std::string(decl.name()),
                        .isRecord = decl.typeForm == TypeForm::Record,
                        .parameterCount = meanings_[member].parameterCount,
                        .isRecursive = isRecursive_};
    std::size_t size = 0;
    for (std::size_t index = 0; index < decl.memberTypes.size(); ++index) {
      const TypeExprId type = decl.memberTypes[index];
      made.members.push_back({std::string(decl.textOf(decl.names[index + 1])),
                              type == kNone ? nullptr : names_[member].type(type)});
      size += type == kNone ? 0 : made.members.back().type->size;
      if (size > kMaxDefinitionSize) throw TooLarge("type");
    }
    return made;
  }

  bool keepsDefinitions() {
    Addresses former;
    for (const std::uint32_t member : nominal_) {
      const auto found = store_.latest.find(declOf(member).name());
      if (found == store_.latest.end()) return false;
      former.push_back(found->second);
    }
    if (!former.empty() && *former[0]->group != former) return false;
    const std::vector<TypeDefinition> now = expand(former);
    for (std::size_t index = 0; index < now.size(); ++index) {
      if (!sayTheSame(now[index], *former[index])) return false;
    }
    return true;
  }

  void makeDefinitions() {
    const std::size_t first = store_.all.size();
    const auto addresses = std::make_shared<Addresses>();
    while (addresses->size() < nominal_.size()) addresses->push_back(&store_.all.emplace_back());
    std::vector<TypeDefinition> definitions = expand(*addresses);
    for (std::size_t index = 0; index < definitions.size() && isSound_; ++index) {
      survey(nominal_[index], definitions[index]);
    }
    for (std::size_t index = 0; index < definitions.size() && isSound_; ++index) {
      TypeDefinition& kept = store_.all[first + index] = std::move(definitions[index]);
      kept.group = addresses;
      kept.holdsFunction = holdsFunction_;
      kept.holdsCell = holdsCell_;
      store_.latest[kept.name] = &kept;
    }
  }

  void survey(std::uint32_t member, const TypeDefinition& definition) {
    const Decl& decl = declOf(member);
    for (std::size_t index = 0; index < definition.members.size() && isSound_; ++index) {
      const WrittenTypePtr& type = definition.members[index].type;
      if (!type || survey(*type, definition.parameterCount)) continue;
      report(member, decl.types[decl.memberTypes[index]].span, TypeError::IrregularRecursion{});
    }
    if (isSound_ && definition.parameterCount != meanings_[nominal_[0]].parameterCount) {
      report(member, decl.names[0], TypeError::IrregularRecursion{});
    }
  }

  /// Notes the functions and cells in `type`. False if it changes the parameters of the group.
  bool survey(const WrittenType& type, std::uint32_t parameterCount) {
    const TypeDefinition* named = type.definition;
    holdsFunction_ |= type.kind == ShapeKind::Arrow || (named != nullptr && named->holdsFunction);
    holdsCell_ |= type.kind == ShapeKind::Ref || (named != nullptr && named->holdsCell);
    const bool isInThisGroup = named != nullptr && !named->group;
    if (isInThisGroup) return type == *withOwnParameters(named, parameterCount);
    return std::all_of(type.parts.begin(), type.parts.end(),
                       [&](const WrittenTypePtr& part) { return survey(*part, parameterCount); });
  }

  std::span<const TypeDeclaration> group_;
  DefinitionStore& store_;
  std::vector<Meaning> meanings_;  ///< Of the members, as they see each other.
  std::vector<Resolved> names_;
  std::vector<DeclaredType> results_;
  std::vector<std::uint32_t> nominal_;  ///< The records and variants, by name.
  std::vector<std::uint32_t> aliases_;
  std::uint32_t current_ = 0;  ///< The member that is to blame if a type grows too large.
  bool isSound_ = true;
  bool isRecursive_ = false;
  bool holdsFunction_ = false;
  bool holdsCell_ = false;
};

}  // namespace

std::vector<DeclaredType> declareTypes(std::span<const TypeDeclaration> group,
                                       DefinitionStore& store, Lattice& lattice) {
  return GroupDeclarer(group, store, lattice).run();
}

}  // namespace dsec
