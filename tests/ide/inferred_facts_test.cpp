// The features that show what was inferred: hover, inlay hints, effects and the network.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "core/ide/effects.h"
#include "core/ide/fixes/quick_fixes.h"
#include "core/ide/hover/hover.h"
#include "core/ide/inlay_hints.h"
#include "core/ide/network.h"
#include "tests/generator/generator.h"
#include "tests/ide/fixtures.h"

namespace dsec::test {
namespace {

/// A comment with a `^` asks about the character above that.
std::string describeHovers(Project& project) {
  const SourceFile& source = project.workspace.source(project.main);
  std::string text;
  std::uint32_t code = 0;
  for (std::uint32_t number = 0; number < source.lineCount(); ++number) {
    const std::string line = source.line(number);
    const bool asks = line.starts_with("//") && line.find('^') != std::string::npos;
    if (!asks) code = number;
    for (std::uint32_t column = 0; asks && column < line.size(); ++column) {
      if (line[column] != '^') continue;
      const auto hover = ide::hoverAt(project.workspace, project.main, {code, column});
      text += hover ? fmt::format("[{}]\n{}\n", source.textIn(hover->range), renderMarkdown(*hover))
                    : "[nothing]\n";
    }
  }
  return text;
}

std::string withHints(Project& project, Range range, ide::InlayHintOptions options = {}) {
  std::vector<TextEdit> edits;
  for (const auto& hint : ide::inlayHints(project.workspace, project.main, range, options)) {
    const bool isEffect = hint.kind == ide::InlayHint::Kind::Effect;
    edits.push_back({{hint.position, hint.position}, (isEffect ? " ‹" : "‹") + hint.label + "›"});
  }
  return withEdits(project.workspace.source(project.main).text(), edits);
}

std::string describeEffects(Project& project) {
  std::string text;
  for (const ide::EffectEntry& entry : ide::listEffects(project.workspace, project.main)) {
    text += fmt::format("{} {}: {}; admitted by [", nameOf(entry.kind), entry.name,
                        showEffect(project.workspace, entry));
    for (const Symbol domain : entry.admittedBy) {
      text +=
          fmt::format("{}{}", text.ends_with('[') ? "" : ", ", project.workspace.nameOf(domain));
    }
    text += ']';
    if (entry.effect && entry.guarded != kNoPolicy) {
      text += "; under allowed: " + project.workspace.showPolicy(project.main, entry.guarded);
    }
    text += '\n';
  }
  return text;
}

std::string describeNetwork(Project& project) {
  const auto under = [&](Mechanism mechanism) {
    return ide::networkOf(project.workspace, project.main, mechanism).value_or(ide::Network());
  };
  const ide::Network network = under(Mechanism::Static);
  const ide::Network open = under(Mechanism::Annotated);
  std::string text;
  for (const auto& domain : network.domains) {
    text += fmt::format("{} allows {}\n", domain.name, domain.allows.value_or("?"));
  }
  for (const auto& thread : network.threads) {
    text += fmt::format("{} at {} declares {}{}\n", thread.name, thread.domain, thread.effect,
                        thread.admitted ? "" : ", not admitted");
  }
  for (std::size_t index = 0; index < network.migrations.size(); ++index) {
    const ide::Network::Move& move = network.migrations[index];
    text += fmt::format("{}: {} -> {} at line {} declares {}, lacks {}{}{}\n", move.thread,
                        move.from, move.to, move.location.range.start.line + 1, move.effect,
                        move.lacking, move.refused ? ", refused under static" : "",
                        open.migrations.at(index).refused ? " and annotated" : "");
  }
  return text;
}

TEST(Hover, DescribesEachKindOfNameAndConstruct) { expectCases("hover", describeHovers); }
TEST(Hover, SaysWhatValuesCarry) { expectCases("secrets", describeHovers); }
TEST(Effects, AreListedForDefsThreadsAndSpawns) { expectCases("effects", describeEffects); }
TEST(Network, ShowsDomainsThreadsAndMigrations) { expectCases("network", describeNetwork); }
TEST(InlayHints, ShowTypesAndEffects) {
  expectCases("hints", [](Project& project) { return withHints(project, kWholeFile); });
}

TEST(Effects, AreKnownWhereThoseOfEachCallWouldBeTooMany) {
  constexpr int kCount = 1200;
  std::string text = "domain d\ndef id x = x\n";
  std::string writes;
  std::string calls;
  for (int index = 0; index < kCount; ++index) {
    text += fmt::format("principal p{0}\nvar v{0} : int @ p{0} = 0\n", index);
    writes += fmt::format("v{} := 1; ", index);
    calls += "id (";
  }
  Project project(fmt::format("{}def big () = {}()\nthread t at d = {}big (){}", text, writes,
                              calls, std::string(kCount, ')')));
  EXPECT_THAT(describeEffects(project), testing::EndsWith("thread t: {}; admitted by [d]\n"));
}

TEST(Hover, NamesOnlyTheLevelAtTheEndOfALongChainOfCalls) {
  std::string code = "import \"prelude.dsec\"\ndef f0 x = vault := x\n";
  for (int link = 1; link <= 40; ++link) code += fmt::format("def f{} x = f{} x\n", link, link - 1);
  Project project(code);
  const auto hoverOn = [&](std::uint32_t link) {
    const auto hover = ide::hoverAt(project.workspace, project.main, {link + 1, 4});
    return hover ? renderPlainText(*hover) : "";
  };
  EXPECT_THAT(hoverOn(8), testing::HasSubstr("`x` goes into `vault`"));
  EXPECT_THAT(hoverOn(40), testing::HasSubstr("`x` may show in a cell (seen by admin)"));
}

TEST(Hover, DocumentationIsNeverMarkup) {
  const std::vector<std::pair<std::string, std::string>> lines{
      {"A plain_name (and more), 3.5 + 1!", "A plain_name (and more), 3.5 + 1!"},
      {"*a* _b_ `c` ~d~ $e$", R"(\*a\* \_b\_ \`c\` \~d\~ \$e\$)"},
      {"![a](b) <img> &lt; \\", R"(!\[a\](b) \<img\> \&lt; \\)"},
      {"http://a.example www.example a@b", R"(http\://a.example www\.example a\@b)"},
      {"# a\n  - b\n12. c\n===\n    d | e", "\\# a\n\\- b\n12\\. c\n\\===\nd \\| e"},
      {"\x1B[2J", R"(\<U+001B\>\[2J)"}};
  for (const auto& [written, shown] : lines) {
    EXPECT_EQ(renderMarkdown(ide::Hover{.signature = "def f", .documentation = written}),
              "```dsec\ndef f\n```\n\n---\n\n" + shown);
  }
}

TEST(Hover, PlainTextHasNoMarkup) {
  EXPECT_EQ(renderPlainText(ide::Hover{{}, "def f", {"One", "Two"}, "*a*\n<b>"}),
            "def f\n\nOne\nTwo\n\n*a*\n<b>");
}

TEST(InlayHints, KeepToTheRangeAndTheOptions) {
  Project project("def a = 1\ndef f x =\n  let y = x + 1 in\n  let z = y in z\ndef b = 2\n");
  EXPECT_EQ(withHints(project, {{2, 0}, {3, 0}}),
            "def a = 1\ndef f x =\n  let y‹: int› = x + 1 in\n  let z = y in z\ndef b = 2\n");
  EXPECT_THAT(withHints(project, kWholeFile, {.effects = false}),
              testing::AllOf(testing::HasSubstr("int"), testing::Not(testing::HasSubstr("decl"))));
  EXPECT_THAT(withHints(project, kWholeFile, {.types = false}),
              testing::AllOf(testing::HasSubstr("decl"), testing::Not(testing::HasSubstr("int"))));
}

TEST(InferredFacts, AreGivenAfterEveryKeystroke) {
  const std::string text =
      "level L = {admin}\npolicy P = Audit + {}\ndomain d allows P\nvar v : int @ L = 1\n"
      "def f x (y, z) : int requires P = let rec g n = g n in match x with | [a] -> !v end\n"
      "thread t at d @ L = allowed P then spawn at lax do flow P in notice := secret\n";
  Project project("import \"prelude.dsec\"\ndef first = 1\n");
  Workspace& workspace = project.workspace;
  for (const char key : text) {
    const std::uint32_t line = workspace.source(project.main).lineCount() - 1;
    const Position end{
        line, static_cast<std::uint32_t>(workspace.source(project.main).line(line).size())};
    workspace.edit(project.main, {end, end}, {&key, 1});
    const std::string typed = workspace.source(project.main).text();
    SCOPED_TRACE(typed);
    ide::quickFixes(workspace, project.main, {{line, 0}, end}, [](FileId) { return CheckRules(); });
    workspace.update(project.main);
    ASSERT_EQ(workspace.source(project.main).text(), typed);
    for (const std::uint32_t column : {0U, 4U, 7U, end.column}) {
      const auto hover = ide::hoverAt(workspace, project.main, {line, column});
      ASSERT_TRUE(!hover || hover->range.start.line == line);
    }
    ASSERT_GE(withHints(project, kWholeFile).size(), typed.size());
    ASSERT_THAT(describeNetwork(project) + describeEffects(project), testing::StartsWith("lax"));
  }
}

TEST(InferredFacts, AreGivenWithinHalfTypedPrograms) {
  std::size_t answers = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    std::string text = generateProgram(seed, {.maxDepth = 3});
    text.erase(text.size() - 1 - seed * 37 % (text.size() / 2), seed % 12);
    Project project(text);
    const SourceFile& source = project.workspace.source(project.main);
    for (std::uint32_t line = 0; line < source.lineCount(); ++line) {
      for (std::uint32_t column = seed % 13; column < source.line(line).size(); column += 13) {
        const auto hover = ide::hoverAt(project.workspace, project.main, {line, column});
        if (!hover) continue;
        ++answers;
        const Position asked{line, column};
        ASSERT_TRUE(hover->range.start <= asked && asked <= hover->range.end) << text;
      }
    }
    EXPECT_GE(withHints(project, kWholeFile).size(), text.size());
    EXPECT_NE(describeNetwork(project) + describeEffects(project), "");
  }
  EXPECT_GT(answers, 1000);
}

}  // namespace
}  // namespace dsec::test
