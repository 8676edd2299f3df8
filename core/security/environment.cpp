#include "core/security/environment.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "core/security/value_parts.h"

namespace dsec {
namespace {

/// A closure that uses a local function takes over so many of that function's captured names.
/// Otherwise helpers that call each other would hold one name along exponentially many paths.
constexpr std::size_t kMostNamesTakenOver = 16;

}  // namespace

std::vector<Label> labelsOfNames(const Decl& decl) {
  constexpr std::size_t kFewPatterns = 16;
  std::vector<Label> labels(decl.patterns.size(), Label::code());
  std::unordered_map<std::string_view, std::uint32_t> counts;
  const auto nameAt = [&](std::size_t id) { return decl.textOf(decl.patterns[id].span); };
  for (std::size_t id = 0; id < labels.size(); ++id) {
    if (decl.patterns[id].kind != Pattern::Kind::Name) continue;
    std::uint32_t earlier = 0;
    if (labels.size() > kFewPatterns) {
      earlier = counts[nameAt(id)]++;
    } else {
      for (std::size_t other = 0; other < id; ++other)
        earlier += nameAt(other) == nameAt(id) ? 1 : 0;
    }
    labels[id] = Label::captured(nameAt(id), earlier);
  }
  return labels;
}

Environment::Environment(EffectTypes& types, const Typing& typing)
    : types_(types),
      sets_(types.solver().sets()),
      typing_(typing),
      bindings_(typing.decl().patterns.size()) {}

Label Environment::labelOf(PatternId name) {
  if (labels_.empty()) labels_ = labelsOfNames(typing_.decl());
  return labels_[name];
}

void Environment::bind(PatternId name, Reads reads) {
  bindings_[name] = {reads, static_cast<std::uint32_t>(captured_.size())};
}

void Environment::bindFunction(PatternId name, std::vector<PatternId> captured) {
  if (captured.empty() || captured.size() > kMostNamesTakenOver)
    return bind(name, closureOf(captured));
  // The function around it holds those names too, even if it never uses this one.
  for (const PatternId each : captured) {
    if (bindings_[each].depth < captured_.size()) captured_.back().push_back(each);
  }
  bindings_[name].function = static_cast<std::uint32_t>(functions_.size());
  functions_.push_back(std::move(captured));
}

Reads Environment::valueOf(PatternId name) {
  const Binding binding = bindings_[name];
  if (binding.function != kNone) return closureOf(functions_[binding.function]);
  if (binding.reads == kNone || binding.depth == captured_.size()) return binding.reads;
  captured_.back().push_back(name);
  const bool hasParts = mayHaveParts(types_.shapes(), typing_.patterns[name]);
  return sets_.single({.extent = hasParts ? Extent::Whole : Extent::All,
                       .source = Atom::Kind::Closure,
                       .part = types_.solver().catalogue().paths.of(labelOf(name))});
}

std::vector<PatternId> Environment::capturedSoFar() const {
  std::vector<PatternId> names = captured_.back();
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

std::vector<PatternId> Environment::leave() {
  std::vector<PatternId> names = capturedSoFar();
  captured_.pop_back();
  return names;
}

Reads Environment::closureOf(std::span<const PatternId> names) {
  Reads closure = kNone;
  Reads code = kNone;
  for (const PatternId name : names) {
    const Reads value = valueOf(name);
    closure = sets_.unite(closure, sets_.place(labelOf(name), value));
    code = sets_.unite(code, codeIn(types_, value, typing_.patterns[name]));
  }
  return sets_.unite(closure, sets_.place(Label::code(), code));
}

}  // namespace dsec
