#pragma once

#include <set>
#include <string>
#include <vector>

#include "tests/generator/setting.h"

namespace dsec::test {

struct ScopeEntry {
  std::string name;
  SketchType type;
  bool isPlainlySecret = false;

  [[nodiscard]] bool isLocal() const { return name[0] == 'x'; }
};

/// Writes expressions of a given type. No two binders share a name, and that of a recursive
/// function starts with `again`.
class ExpressionWriter {
 public:
  ExpressionWriter(Choices& choices, Setting& setting, const GeneratorOptions& options);

  Phrase expression(const SketchType& type, int depth);
  /// An expression that often starts by naming some secrets.
  Phrase body(const SketchType& type, int depth);
  /// A value without names in it, except under a `fun`; a cell must be in scope for a Ref.
  Phrase literal(const SketchType& type, int depth);
  /// The type of a def or a local function: several parameters, perhaps cells of any level.
  SketchType signature(bool polymorphic);
  /// Writes " p1 p2", adds them to the scope, and leaves in `type` what the body must give.
  std::string parameters(SketchType& type);
  /// A function type for `walker`: it takes a list or a tree, and one more argument.
  SketchType walkerType(const SketchType& result);
  /// Writes " p1 p2 = BODY", where the body calls `callee`, of the same type, on a part of `p1`.
  std::string walker(const ScopeEntry& callee, int depth);
  std::string freshName(const std::string& stem) { return stem + std::to_string(++names_); }

  std::vector<ScopeEntry> scope;
  std::set<std::string> helpersUsed;  ///< Their declarations.

 private:
  using Rule = Phrase (ExpressionWriter::*)(const SketchType&, int);
  struct Alternative {
    Rule rule;
    unsigned weight;
  };

  [[nodiscard]] unsigned weightOf(const Alternative& alternative, const SketchType& type,
                                  int depth) const;
  std::string atom(const SketchType& type, int depth);
  std::string statement(const SketchType& type, int depth);
  /// An expression that is likelier than others to read a secret.
  Phrase sensitive(const SketchType& type, int depth);
  /// Whether to steer away from a leak that is plain to see in `code`. What leaks there are will
  /// then go by longer ways.
  bool avoidsLeakOf(const std::string& code);

  // Names and cells: expression_writer.cpp.
  [[nodiscard]] bool isPlainlySecret(const std::string& code) const;
  [[nodiscard]] bool hasLocal(const SketchType& type) const;
  [[nodiscard]] std::vector<ScopeEntry> cellsHolding(const SketchType* content) const;
  ScopeEntry pickCell(const std::vector<ScopeEntry>& cells, unsigned secretWeight, int depth);
  Phrase nameOrLiteral(const SketchType& type, unsigned literalWeight, int depth);
  Phrase leaf(const SketchType& type, int depth);
  Phrase local(const SketchType& type, int depth);
  Phrase read(const SketchType& type, int depth);
  Phrase write(const SketchType& type, int depth);
  Phrase binding(const SketchType& type, int depth);
  Phrase localCell(const SketchType& type, int depth);

  // Data: expression_writer_data.cpp.
  std::string pattern(const SketchType& type);
  std::string refutablePattern(const SketchType& type);
  std::string arms(const SketchType& subject, const SketchType& type, int depth);
  Phrase construct(const SketchType& type, int depth);
  Phrase declared(const SketchType& type, int depth, Rule part);
  Phrase operation(const SketchType& type, int depth);
  Phrase match(const SketchType& type, int depth);
  Phrase field(const SketchType& type, int depth);

  // Control: expression_writer_control.cpp.
  std::string condition(int depth);
  std::string branches(const SketchType& type, int depth);
  Phrase sequence(const SketchType& type, int depth);
  Phrase conditional(const SketchType& type, int depth);
  Phrase evenTest(const SketchType& type, int depth);
  Phrase test(const SketchType& type, int depth);
  Phrase flow(const SketchType& type, int depth);
  Phrase spawn(const SketchType& type, int depth);
  Phrase loop(const SketchType& type, int depth);
  Phrase atomic(const SketchType& type, int depth);

  // Functions: expression_writer_functions.cpp.
  std::string arguments(const std::vector<SketchType>& types, int depth);
  Phrase function(const SketchType& type, int depth);
  Phrase localFunction(const SketchType& type, int depth);
  Phrase recursion(const SketchType& type, int depth);
  Phrase walk(const SketchType& type, int depth);
  Phrase application(const SketchType& type, int depth);
  Phrase callByName(const SketchType& type, int depth);
  Phrase callHelper(const SketchType& type, int depth);
  Phrase annotation(const SketchType& type, int depth);

  using Kind = SketchType::Kind;
  using Form = Phrase::Form;

  Choices& choices_;
  Setting& setting_;
  const GeneratorOptions& options_;
  unsigned secretReadWeight_;
  unsigned secretWriteWeight_;
  unsigned carePercent_;
  std::vector<Alternative> alternatives_;
  bool isInAtomic_ = false;
  int names_ = 0;
};

}  // namespace dsec::test
