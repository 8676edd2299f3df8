#include "core/types/fields.h"

#include <algorithm>
#include <iterator>
#include <string_view>
#include <unordered_map>
#include <utility>

namespace dsec {

FieldChooser::FieldChooser(Typing& typing, Shapes& shapes, ErrorLog& log, bool repeatsChoices)
    : typing_(typing),
      decl_(typing.decl()),
      shapes_(shapes),
      log_(log),
      repeatsChoices_(repeatsChoices),
      budget_(decl_.uses.size(), "type") {}

std::vector<ShapeId> FieldChooser::shapesOf(FieldMention mention) {
  Records candidates = namesKnownFieldsOnce(mention) ? candidatesFor(mention) : Records();
  const bool mustWait =
      candidates.size() > 1 && shapes_.kind(mention.record) == ShapeKind::Variable;
  std::vector<ShapeId> fieldShapes;
  if (!candidates.empty() && !mustWait) fieldShapes = choose(mention, *candidates[0]);
  while (fieldShapes.size() < mention.fields.size()) fieldShapes.push_back(shapes_.variable());
  if (mustWait) waiting_.push_back({std::move(mention), fieldShapes, std::move(candidates)});
  return fieldShapes;
}

bool FieldChooser::namesKnownFieldsOnce(const FieldMention& mention) {
  bool isSound = !mention.fields.empty();
  std::unordered_map<std::string_view, Span> seen;
  for (const UseId field : mention.fields) {
    isSound &= typing_.names->meaningOf(field) != nullptr;
    if (mention.fields.size() == 1) break;
    const auto [first, isNew] = seen.try_emplace(decl_.nameOf(field), decl_.uses[field].span);
    if (!isNew) log_.report(decl_.uses[field].span, TypeError::Repeated{first->second});
    isSound &= isNew;
  }
  return isSound;
}

std::uint32_t FieldChooser::indexIn(const TypeDefinition* record, UseId field) const {
  const std::vector<MemberRef>& members = typing_.names->meaningOf(field)->members;
  auto next = std::partition_point(members.begin(), members.end(), [&](MemberRef member) {
    return member.definition->name < record->name;
  });
  for (; next != members.end() && next->definition->name == record->name; ++next) {
    if (next->definition == record) return next->index;
  }
  return kNone;
}

/// The records that have all the fields. If there is none: one that has many, for the error.
FieldChooser::Records FieldChooser::candidatesFor(const FieldMention& mention) {
  const MemberRef chosen = typing_.names->chosenMember(mention.fields[0]);
  if (repeatsChoices_ && chosen.definition != nullptr) return {chosen.definition};

  const std::vector<MemberRef>* fewest = nullptr;
  for (const UseId field : mention.fields) {
    const std::vector<MemberRef>& members = typing_.names->meaningOf(field)->members;
    typing_.hasSharedFields |= members.size() > 1;
    if (fewest == nullptr || members.size() < fewest->size()) fewest = &members;
  }
  const TypeDefinition* known = shapes_.definitionOf(mention.record);
  if (known != nullptr && known->isRecord) return {known};

  Records records;
  std::ptrdiff_t most = 0;
  for (const MemberRef member : *fewest) {
    budget_.spend(mention.fields.size());
    const std::ptrdiff_t count =
        std::count_if(mention.fields.begin(), mention.fields.end(),
                      [&](UseId field) { return indexIn(member.definition, field) != kNone; });
    if (count > most) records.clear();
    most = std::max(most, count);
    if (count == most) records.push_back(member.definition);
  }
  if (most < std::ssize(mention.fields)) return {records[0]};
  const auto hasMore = [&](const TypeDefinition* record) {
    return record->members.size() > mention.fields.size();
  };
  if (mention.form == FieldMention::Form::Whole &&
      !std::all_of(records.begin(), records.end(), hasMore)) {
    std::erase_if(records, hasMore);
  }
  return records;
}

std::vector<ShapeId> FieldChooser::choose(const FieldMention& mention,
                                          const TypeDefinition& likeliest) {
  const TypeDefinition* record = shapes_.definitionOf(mention.record);
  const bool isKnown = record != nullptr && record->isRecord;
  if (!isKnown) record = &likeliest;
  for (const UseId field : mention.fields) {
    if (indexIn(record, field) != kNone) continue;
    log_.report(decl_.uses[field].span, TypeError::NoSuchField{record});
    return {};
  }
  if (!isKnown) {
    const ShapeId own = shapes_.instanceOf(*record);
    Agreement place{mention.span, mention.expr,     kNone, mention.record, own,
                    Need::Record, mention.fields[0]};
    if (mention.expr == kNone || mention.form == FieldMention::Form::Whole) {
      std::swap(place.found, place.needed);
      place.need = mention.expr == kNone ? Need::Pattern : Need::Written;
    }
    if (!log_.agree(place)) return {};
  }
  std::vector<ShapeId> fieldShapes;
  for (const UseId field : mention.fields) {
    typing_.members[field] = {record, indexIn(record, field)};
    fieldShapes.push_back(shapes_.memberOf(mention.record, typing_.members[field].index));
  }
  if (mention.form == FieldMention::Form::Whole) requireAllFields(mention, *record);
  return fieldShapes;
}

void FieldChooser::requireAllFields(const FieldMention& mention, const TypeDefinition& record) {
  if (mention.fields.size() == record.members.size() || decl_.broken) return;
  budget_.spend(record.members.size());
  std::vector<bool> isGiven(record.members.size());
  for (const UseId field : mention.fields) isGiven[typing_.members[field].index] = true;
  TypeError::MissingFields missing{mention.expr, &record};
  for (std::uint32_t index = 0; index < isGiven.size(); ++index) {
    if (!isGiven[index]) missing.indices.push_back(index);
  }
  log_.report(mention.span, std::move(missing));
}

void FieldChooser::chooseAtLast(const Waiting& waiting) {
  const FieldMention& mention = waiting.mention;
  const std::vector<ShapeId> declared = choose(mention, *waiting.candidates[0]);
  for (std::size_t index = 0; index < declared.size(); ++index) {
    const UseId field = mention.fields[index];
    const bool fits = log_.agree({decl_.uses[field].span, kNone, kNone, waiting.fieldShapes[index],
                                  declared[index], Need::Member, field});
    if (!fits) typing_.members[field] = {};
  }
}

void FieldChooser::retrySince(std::size_t mark) {
  const auto chooseIfKnown = [&](const Waiting& each) {
    budget_.spend();
    if (shapes_.kind(each.mention.record) == ShapeKind::Variable) return false;
    chooseAtLast(each);
    return true;
  };
  for (std::size_t before = kNone; waiting_.size() < before;) {
    before = waiting_.size();
    const auto first = waiting_.begin() + static_cast<std::ptrdiff_t>(mark);
    waiting_.erase(std::remove_if(first, waiting_.end(), chooseIfKnown), waiting_.end());
  }
}

void FieldChooser::settleSince(std::size_t mark) {
  retrySince(mark);
  for (; mark < waiting_.size(); ++mark) {
    shapes_.unify(shapes_.outermostVariable(), waiting_[mark].mention.record);
    for (const ShapeId field : waiting_[mark].fieldShapes) {
      shapes_.unify(shapes_.outermostVariable(), field);
    }
  }
}

void FieldChooser::finish() {
  retrySince(0);
  // After another error the type may be unknown for that reason alone, and one annotation often
  // decides all the rest.
  const Resolved& names = *typing_.names;
  if (waiting_.empty() || typing_.isIllTyped || names.usesBroken() || !names.unknown().empty()) {
    return;
  }
  log_.report(decl_.uses[waiting_[0].mention.fields[0]].span,
              TypeError::AmbiguousField{waiting_[0].candidates});
}

}  // namespace dsec
