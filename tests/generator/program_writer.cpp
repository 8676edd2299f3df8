#include "tests/generator/program_writer.h"

#include <algorithm>
#include <set>

#include "tests/generator/expression_writer.h"

namespace dsec::test {
namespace {

/// Whether `name` is a whole word of `text`.
bool mentions(const std::string& text, const std::string& name) {
  const auto isLetter = [](char each) { return (each | 0x20) >= 'a' && (each | 0x20) <= 'z'; };
  for (std::size_t at = text.find(name); at != std::string::npos; at = text.find(name, at + 1)) {
    if ((at == 0 || !isLetter(text[at - 1])) && !isLetter(text[at + name.size()])) return true;
  }
  return false;
}

class ProgramWriter {
 public:
  ProgramWriter(Choices& choices, const GeneratorOptions& options)
      : choices_(choices),
        options_(options),
        setting_(choices, options),
        writer_(choices, setting_, options),
        spare_(setting_.typeDeclarations()) {}

  std::string write() {
    declareBooleans();
    std::string library;
    if (!options_.firstOrder) {
      repeat(2, 30, [&] { declareRichVar(); });
      repeat(2, 40, [&] { declareDef(); });
      repeat(1, 12, [&] { declareConstant(); });
      if (options_.severalFiles && choices_.percent(35)) library.swap(body_);
      repeat(1, 12, [&] { declareWalkers(); });
      repeat(1, 40, [&] { declareDef(); });
    }
    for (int count = 0; count < options_.minThreads; ++count) declareThread();
    repeat(options_.maxThreads - options_.minThreads, 25, [&] { declareThread(); });
    return assembled(library);
  }

 private:
  [[nodiscard]] std::string assembled(const std::string& library) const {
    std::set<std::string> used = writer_.helpersUsed;
    std::string named = library + body_;
    for (std::size_t known = 0; known != named.size();) {
      known = named.size();
      for (const SpareDeclaration& spare : spare_) {
        const bool isNamed = std::any_of(spare.names.begin(), spare.names.end(),
                                         [&](const auto& name) { return mentions(named, name); });
        if (isNamed && used.insert(spare.text).second) named += spare.text;
      }
    }
    const std::string imports = used.erase(kImportOfLibrary) != 0 ? kImportOfLibrary : "";
    std::string setting = imports + setting_.declarations() + "\n";
    for (const std::string& declaration : used) setting += declaration;
    if (library.empty()) return setting + body_;
    const std::string head = imports + "import \"setting.dsec\"\n";
    return head + "import \"library.dsec\"\n" + body_ + "//- /library.dsec\n" + head + library +
           "//- /setting.dsec\n" + setting;
  }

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
      writer_.scope.push_back({name, SketchType::ref(SketchType::boolean(), level)});
      spare_.push_back({{name}, "var " + name + " : bool @ " + level + " = false\n"});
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
    SketchType content = choices_.percent(50) ? setting_.functionType() : setting_.type();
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

  /// A var starts as a value, and the only cells that are values are other vars.
  [[nodiscard]] bool hasValues(const SketchType& type) const {
    using Kind = SketchType::Kind;
    if (type.is(Kind::Arrow)) return true;
    if (type.is(Kind::Ref)) return type.parts[0].is(Kind::Bool);
    if (type.is(Kind::Declared)) return !setting_.holds(type, {Kind::Ref});
    return std::all_of(type.parts.begin(), type.parts.end(),
                       [&](const SketchType& part) { return hasValues(part); });
  }

  void declareConstant() {
    ScopeEntry constant{writer_.freshName("x"), setting_.type(2)};
    if (!hasValues(constant.type)) constant.type = SketchType::arrow({}, {});
    body_ += "\ndef " + constant.name + " = " + writer_.literal(constant.type, 1).text + "\n";
    writer_.scope.push_back(constant);
  }

  void declareDef() {
    // Recursion is monomorphic, so a recursive def takes no cell of an open level.
    const bool recursive = choices_.percent(8);
    const ScopeEntry def{writer_.freshName(recursive ? "again" : "f"),
                         writer_.signature(!recursive)};
    const std::size_t outer = writer_.scope.size();
    if (recursive) writer_.scope.push_back(def);
    SketchType result = def.type;
    body_ +=
        joined({"\ndef ", def.name, writer_.parameters(result),
                options_.hasFlows && choices_.percent(15) ? " requires " + setting_.policy() : "",
                " =\n  ", writer_.expression(result, depth() - 1).text, "\n"});
    writer_.scope.resize(outer);
    writer_.scope.push_back(def);
  }

  /// Two defs that call each other on the parts of their argument.
  void declareWalkers() {
    const SketchType type =
        writer_.walkerType(choices_.percent(50) ? setting_.type() : SketchType{});
    const ScopeEntry first{writer_.freshName("again"), type};
    const ScopeEntry second{writer_.freshName("again"), type};
    body_ += "\ndef " + first.name + writer_.walker(second, depth() - 2) + "\n";
    body_ += "def " + second.name + writer_.walker(first, 0) + "\n";
    writer_.scope.push_back(first);
  }

  void declareThread() {
    const std::string head =
        joined({"\nthread ", writer_.freshName("t"), " at ", setting_.place()});
    const int most = depth();
    const SketchType type = choices_.percent(10) ? setting_.type() : SketchType{};
    body_ += head + " =\n  " + writer_.body(type, most).text + "\n";
  }

  int depth() { return options_.maxDepth - static_cast<int>(choices_.weighted({2, 4, 3, 1})); }

  Choices& choices_;
  const GeneratorOptions& options_;
  Setting setting_;
  ExpressionWriter writer_;
  std::vector<SpareDeclaration> spare_;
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
