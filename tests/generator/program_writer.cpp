#include "tests/generator/program_writer.h"

#include "tests/generator/expression_writer.h"

namespace dsec::test {
namespace {

class ProgramWriter {
 public:
  ProgramWriter(Choices& choices, const GeneratorOptions& options)
      : choices_(choices),
        options_(options),
        setting_(choices, options),
        writer_(choices, setting_, options) {}

  std::string write() {
    declareBooleans();
    if (!options_.firstOrder) {
      repeat(2, 30, [&] { declareRichVar(); });
      repeat(3, 40, [&] { declareDef(); });
    }
    declareThread();
    repeat(options_.maxThreads - 1, 25, [&] { declareThread(); });

    std::string text = setting_.declarations() + "\n";
    for (const auto& [name, declaration] : booleans_) {
      if (body_.find(name) != std::string::npos) text += declaration;
    }
    for (const auto& [name, declaration] : writer_.helpersUsed) text += declaration;
    return text + body_;
  }

 private:
  // The pick that asks for one more is part of what it asks for, so shrinking can drop both.
  template <typename Declare>
  void repeat(int most, unsigned percent, const Declare& declare) {
    for (int count = 0; count < most; ++count) {
      const std::size_t begin = choices_.position();
      if (!choices_.percent(percent)) continue;
      declare();
      choices_.closePart(begin);
    }
  }

  void declareBooleans() {
    const auto declare = [&](const std::string& name, const std::string& level) {
      writer_.scope.push_back({name, SketchType::ref({SketchType::Kind::Bool, {}, ""}, level)});
      booleans_.emplace_back(name, "var " + name + " : bool @ " + level + " = false\n");
    };
    declare("notice", "public");
    declare("secret", "High");
    declare("board", "public");
    declare("vault", "High");
    if (!setting_.isWide()) return;
    declare("ledger", "b");
    declare("diary", "c");
    declare("shared", "{a, b}");
    declare("sealed", "{}");
  }

  void declareRichVar() {
    SketchType content = choices_.percent(60) ? setting_.functionType() : setting_.type();
    // A var starts as a value, and the only cells that are values are other vars.
    if (!hasValues(content)) content = SketchType::arrow({}, {});
    content = setting_.bounded(content);
    const std::string name = writer_.freshName("slot");
    const std::string level = setting_.level();
    const int depth = choices_.percent(30) ? 0 : -3;
    body_ += "var " + name + " : " + (content.parts.empty() ? "" : "(") + content.text() +
             (content.parts.empty() ? "" : ")") + " @ " + level + " = " +
             writer_.literal(content, depth).text + "\n";
    writer_.scope.push_back({name, SketchType::ref(content, level)});
  }

  static bool hasValues(const SketchType& type) {
    if (type.is(SketchType::Kind::Arrow)) return true;
    if (type.is(SketchType::Kind::Ref)) return type.parts[0].is(SketchType::Kind::Bool);
    for (const SketchType& part : type.parts) {
      if (!hasValues(part)) return false;
    }
    return true;
  }

  void declareDef() {
    // Recursion is monomorphic, so a recursive def takes no cell of an open level.
    const bool recursive = choices_.percent(8);
    const ScopeEntry def{writer_.freshName("f"), writer_.signature(!recursive)};
    const std::size_t outer = writer_.scope.size();
    if (recursive) writer_.scope.push_back(def);
    SketchType result = def.type;
    body_ += joined({"\ndef ", def.name, writer_.parameters(result),
                     choices_.percent(20) ? " requires " + setting_.policy() : "", " =\n  ",
                     writer_.expression(result, depth() - 1).text, "\n"});
    writer_.scope.resize(outer);
    writer_.scope.push_back(def);
  }

  void declareThread() {
    const std::string head =
        joined({"\nthread ", writer_.freshName("t"), " at ", setting_.place()});
    const int most = depth();
    const SketchType type = choices_.percent(15) ? setting_.type() : SketchType{};
    body_ += head + " =\n  " + writer_.expression(type, most).text + "\n";
  }

  int depth() { return options_.maxDepth - static_cast<int>(choices_.weighted({1, 3, 4, 1})); }

  Choices& choices_;
  const GeneratorOptions& options_;
  Setting setting_;
  ExpressionWriter writer_;
  std::vector<std::pair<std::string, std::string>> booleans_;
  std::string body_;
};

}  // namespace

std::string writeProgram(Choices& choices, const GeneratorOptions& options) {
  return ProgramWriter(choices, options).write();
}

std::string generateProgram(std::uint64_t seed, const GeneratorOptions& options) {
  Choices choices(seed);
  return writeProgram(choices, options);
}

}  // namespace dsec::test
