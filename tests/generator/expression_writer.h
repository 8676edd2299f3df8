#pragma once

#include <map>
#include <string>
#include <vector>

#include "tests/generator/setting.h"

namespace dsec::test {

struct ScopeEntry {
  std::string name;
  SketchType type;
};

/// Writes expressions of a given type. No two binders share a name.
class ExpressionWriter {
 public:
  ExpressionWriter(Choices& choices, Setting& setting, const GeneratorOptions& options);

  Phrase expression(const SketchType& type, int depth);
  /// A value without names in it, except under a `fun`; a cell must be in scope for a Ref.
  Phrase literal(const SketchType& type, int depth);
  /// The type of a def or a local function: several parameters, perhaps cells of any level.
  SketchType signature(bool polymorphic);
  /// Writes " p1 p2", adds them to the scope, and leaves in `type` what the body must give.
  std::string parameters(SketchType& type);
  std::string freshName(const std::string& stem) { return stem + std::to_string(++names_); }

  std::vector<ScopeEntry> scope;
  std::map<std::string, std::string> helpersUsed;  ///< Declarations, by name.

 private:
  using Rule = Phrase (ExpressionWriter::*)(const SketchType&, int);
  struct Alternative {
    Rule rule;
    unsigned weight;
    bool firstOrder;
    bool givesUnitOnly;
  };

  std::string atom(const SketchType& type, int depth);
  std::string statement(const SketchType& type, int depth);
  std::string branches(const SketchType& type, int depth);
  std::string pattern(const SketchType& type);
  std::vector<ScopeEntry> cellsHolding(const SketchType* content);
  ScopeEntry pickCell(const std::vector<ScopeEntry>& cells, unsigned secretWeight, int depth);
  std::string arguments(const std::vector<SketchType>& types, int depth);

  Phrase leaf(const SketchType& type, int depth);
  Phrase read(const SketchType& type, int depth);
  Phrase write(const SketchType& type, int depth);
  Phrase construct(const SketchType& type, int depth);
  Phrase operation(const SketchType& type, int depth);
  Phrase sequence(const SketchType& type, int depth);
  Phrase conditional(const SketchType& type, int depth);
  Phrase test(const SketchType& type, int depth);
  Phrase flow(const SketchType& type, int depth);
  Phrase spawn(const SketchType& type, int depth);
  Phrase loop(const SketchType& type, int depth);
  Phrase binding(const SketchType& type, int depth);
  Phrase localCell(const SketchType& type, int depth);
  Phrase localFunction(const SketchType& type, int depth);
  Phrase recursion(const SketchType& type, int depth);
  Phrase match(const SketchType& type, int depth);
  Phrase application(const SketchType& type, int depth);
  Phrase callByName(const SketchType& type, int depth);
  Phrase callHelper(const SketchType& type, int depth);
  Phrase annotation(const SketchType& type, int depth);

  Choices& choices_;
  Setting& setting_;
  bool firstOrder_;
  unsigned secretReadWeight_;
  unsigned secretWriteWeight_;
  std::vector<Alternative> alternatives_;
  int names_ = 0;
};

}  // namespace dsec::test
