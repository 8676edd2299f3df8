// How a construct is chosen, and the constructs for names and cells.

#include "tests/generator/expression_writer.h"

#include <algorithm>
#include <utility>

namespace dsec::test {

ExpressionWriter::ExpressionWriter(Choices& choices, Setting& setting,
                                   const GeneratorOptions& options)
    : choices_(choices),
      setting_(setting),
      options_(options),
      secretReadWeight_(choices.bias({2, 4, 20, 60})),
      secretWriteWeight_(choices.bias({2, 6, 30})),
      carePercent_(choices.bias({10, 75, 95})) {
  using Self = ExpressionWriter;
  const unsigned rich = options.firstOrder ? 0 : 1;
  const unsigned recent = options.releasedSyntax ? 0 : rich;
  alternatives_ = {
      {&Self::leaf, 3},
      {&Self::local, 16},
      {&Self::read, 12},
      {&Self::write, 14},
      {&Self::binding, 10},
      {&Self::localCell, 3},
      {&Self::construct, 14},
      {&Self::operation, 3 * rich},
      {&Self::match, 5 * rich},
      {&Self::field, 2 * recent},
      {&Self::sequence, 9},
      {&Self::conditional, 5},
      {&Self::evenTest, 3},
      {&Self::test, 3},
      {&Self::flow, options.hasFlows ? 4U : 0U},
      {&Self::spawn, options.hasSpawns ? 4U : 0U},
      {&Self::loop, 2},
      {&Self::atomic, 5 * recent},
      {&Self::localFunction, 4 * rich},
      {&Self::recursion, rich},
      {&Self::walk, rich},
      {&Self::application, 3 * rich},
      {&Self::callByName, 18 * rich},
      {&Self::callHelper, 6 * rich},
      {&Self::annotation, 2 * rich},
  };
  // A program that dwells on a few constructs combines them in more ways than an even mix does.
  for (Alternative& alternative : alternatives_) alternative.weight *= choices.bias({1, 4, 4, 12});
}

unsigned ExpressionWriter::weightOf(const Alternative& alternative, const SketchType& type,
                                    int depth) const {
  using Self = ExpressionWriter;
  const auto isAny = [&](std::initializer_list<Rule> rules) {
    return std::find(rules.begin(), rules.end(), alternative.rule) != rules.end();
  };
  const bool isShallow = isAny({&Self::leaf, &Self::local}) ||
                         (depth > -2 && isAny({&Self::read, &Self::write, &Self::callByName}));
  if (depth <= 0 && !isShallow) return 0;
  const bool isCompound = type.kind >= Kind::Pair;
  if (isAny({&Self::write, &Self::spawn, &Self::loop}) && !type.is(Kind::Unit)) return 0;
  if (isAny({&Self::local}) && !hasLocal(type)) return 0;
  if (isAny({&Self::read}) && cellsHolding(&type).empty()) return 0;
  if (isAny({&Self::construct}) && !isCompound) return 0;
  if (isAny({&Self::operation}) && (isCompound || type.is(Kind::Unit))) return 0;
  const bool mayNotEnd = isAny({&Self::spawn, &Self::loop, &Self::recursion, &Self::annotation});
  return isInAtomic_ && mayNotEnd ? (alternative.weight + 7) / 8 : alternative.weight;
}

Phrase ExpressionWriter::expression(const SketchType& type, int depth) {
  if (type.is(Kind::Ref) && type.label.empty()) {
    return {pickCell(cellsHolding(type.parts.data()), 10, depth).name};
  }
  // A function's body is no shallower than the function, so the depth alone ends nothing.
  constexpr std::size_t kMostPicks = 1'000;
  if (choices_.position() > kMostPicks) depth = -2;
  std::vector<unsigned> weights;
  for (const Alternative& each : alternatives_) weights.push_back(weightOf(each, type, depth));
  const std::size_t begin = choices_.position();
  const std::size_t outer = scope.size();
  Phrase phrase = (this->*alternatives_[choices_.weighted(weights)].rule)(type, depth - 1);
  scope.resize(outer);
  choices_.closePart(begin);
  return phrase;
}

std::string ExpressionWriter::atom(const SketchType& type, int depth) {
  return expression(type, depth).within(Form::Atom);
}

std::string ExpressionWriter::statement(const SketchType& type, int depth) {
  return expression(type, depth).within(Form::Statement);
}

Phrase ExpressionWriter::sensitive(const SketchType& type, int depth) {
  const unsigned usual = std::exchange(secretReadWeight_, 80);
  Phrase phrase = expression(type, depth);
  secretReadWeight_ = usual;
  return phrase;
}

Phrase ExpressionWriter::body(const SketchType& type, int depth) {
  if (!choices_.percent(50)) return expression(type, depth);
  const std::size_t outer = scope.size();
  Phrase phrase = binding(type, depth - 1);
  scope.resize(outer);
  return phrase;
}

bool ExpressionWriter::isPlainlySecret(const std::string& code) const {
  return std::any_of(scope.begin(), scope.end(), [&](const ScopeEntry& entry) {
    const bool isSecretCell = entry.type.is(Kind::Ref) && entry.type.label != "public";
    return code == (isSecretCell ? "!" : "") + entry.name &&
           (isSecretCell || entry.isPlainlySecret);
  });
}

bool ExpressionWriter::avoidsLeakOf(const std::string& code) {
  return isPlainlySecret(code) && choices_.percent(carePercent_);
}

bool ExpressionWriter::hasLocal(const SketchType& type) const {
  return !type.is(Kind::Unit) && std::any_of(scope.begin(), scope.end(), [&](const auto& entry) {
    return entry.isLocal() && entry.type.fits(type) && !entry.type.hasOpenLevel();
  });
}

Phrase ExpressionWriter::nameOrLiteral(const SketchType& type, unsigned literalWeight, int depth) {
  std::vector<std::string> names;
  std::vector<unsigned> weights{literalWeight};
  for (const ScopeEntry& entry : scope) {
    if (!entry.type.fits(type) || entry.type.hasOpenLevel()) continue;
    names.push_back(entry.name);
    // The later a name was bound, the further its value may have come.
    weights.push_back(entry.isLocal() ? 20 * static_cast<unsigned>(names.size()) : 20);
  }
  const std::size_t pick = choices_.weighted(weights);
  return pick == 0 ? literal(type, depth) : Phrase{names[pick - 1]};
}

Phrase ExpressionWriter::leaf(const SketchType& type, int depth) {
  return nameOrLiteral(type, 15, depth);
}

Phrase ExpressionWriter::local(const SketchType& type, int depth) {
  return nameOrLiteral(type, 1, depth);
}

std::vector<ScopeEntry> ExpressionWriter::cellsHolding(const SketchType* content) const {
  std::vector<ScopeEntry> cells;
  for (const ScopeEntry& entry : scope) {
    if (entry.type.is(Kind::Ref) && (content == nullptr || entry.type.parts[0].fits(*content))) {
      cells.push_back(entry);
    }
  }
  return cells;
}

// The entry's name is an atom: usually the cell's own name, at times an expression of its type.
ScopeEntry ExpressionWriter::pickCell(const std::vector<ScopeEntry>& cells, unsigned secretWeight,
                                      int depth) {
  std::vector<unsigned> weights;
  for (const ScopeEntry& cell : cells) {
    weights.push_back(cell.isLocal() ? 40 : cell.type.label == "public" ? 10 : secretWeight);
  }
  ScopeEntry cell = cells[choices_.weighted(weights)];
  if (choices_.percent(depth > 0 ? 15 : 0) && !cell.type.label.empty()) {
    cell.name = atom(cell.type, depth);
  }
  return cell;
}

Phrase ExpressionWriter::read(const SketchType& type, int depth) {
  return {"!" + pickCell(cellsHolding(&type), secretReadWeight_, depth).name};
}

Phrase ExpressionWriter::write(const SketchType& /*type*/, int depth) {
  const ScopeEntry cell = pickCell(cellsHolding(nullptr), secretWriteWeight_, depth);
  // Where finding the cell takes steps, their order against those of the content matters.
  if (cell.name.starts_with('(') && choices_.percent(50)) {
    return {cell.name + " := (" + sequence(cell.type.parts[0], depth).text + ")", Form::Closed};
  }
  // A plain value half of the time, or nearly every public write would be a direct leak.
  const Phrase content = choices_.percent(55) ? expression(cell.type.parts[0], depth)
                                              : leaf(cell.type.parts[0], depth);
  const bool isRedirected = cell.type.parts[0].is(Kind::Bool) && cell.type.label == "public" &&
                            avoidsLeakOf(content.text);
  return {(isRedirected ? "vault" : cell.name) + " := " + content.within(Form::Closed),
          Form::Closed};
}

Phrase ExpressionWriter::binding(const SketchType& type, int depth) {
  const SketchType bound = choices_.percent(25) ? SketchType::boolean() : setting_.type();
  const bool isBuilt = bound.kind >= Kind::Pair && choices_.percent(50);
  const std::string value =
      (isBuilt ? construct(bound, depth - 1) : sensitive(bound, depth - 1)).within(Form::Statement);
  const std::string head = "let " + pattern(bound) + " = " + value + " in ";
  if (bound.is(Kind::Bool)) scope.back().isPlainlySecret = isPlainlySecret(value);
  return {head + (choices_.percent(35) ? sequence(type, depth) : expression(type, depth + 1)).text,
          Form::Open};
}

Phrase ExpressionWriter::localCell(const SketchType& type, int depth) {
  const unsigned rich = options_.firstOrder ? 0 : 1;
  const std::size_t kind = choices_.weighted({4, 4 * rich, 2 * rich});
  const SketchType content = kind == 0   ? SketchType::boolean()
                             : kind == 1 ? setting_.functionType(0)
                                         : setting_.type();
  const SketchType cell = SketchType::ref(content, setting_.level());
  const std::string value = construct(cell, depth - 2).text;
  return {joined({"let ", pattern(cell), " = ", value, " in ", sequence(type, depth).text}),
          Form::Open};
}

}  // namespace dsec::test
