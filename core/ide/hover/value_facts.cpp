#include "core/ide/hover/value_facts.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>
#include <utility>

#include "core/diagnostics/wording.h"
#include "core/ide/as_written.h"
#include "core/ide/cursor.h"

namespace dsec::ide {
namespace {

constexpr std::size_t kMostLines = 12;

void addOnce(std::vector<std::string>& phrases, std::string phrase) {
  if (std::count(phrases.begin(), phrases.end(), phrase) == 0) phrases.push_back(std::move(phrase));
}

std::string capitalised(std::string text) {
  if (text[0] >= 'a' && text[0] <= 'z') text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text;
}

std::vector<std::string> fewOf(std::vector<std::string> lines) {
  if (lines.size() <= kMostLines + 1) return lines;
  const std::size_t omitted = lines.size() - kMostLines;
  lines.resize(kMostLines);
  lines.push_back(fmt::format("And {} more", omitted));
  return lines;
}

std::string showStep(const PartStep& step) {
  switch (step.kind) {
    case PartStep::Kind::Component: return fmt::format("part {}", step.index + 1);
    case PartStep::Kind::Element: return "an element";
    case PartStep::Kind::Field: return "the field " + ticked(step.name);
    case PartStep::Kind::Payload: return "the payload of " + ticked(step.name);
    case PartStep::Kind::Captured:
      return step.name.empty() ? "a captured value" : "the captured " + ticked(step.name);
  }
  throw std::logic_error("not a kind of part");
}

/// "part 2 of an element of `whole`".
std::string showPart(const ValuePart& part, std::string whole) {
  for (const PartStep& step : part) {
    const char* link = step.kind == PartStep::Kind::Payload ? " in " : " of ";
    whole = whole.empty() ? showStep(step) : showStep(step) + link + whole;
  }
  return whole;
}

std::string showParameter(const Decl& decl, const ParameterPart& parameter) {
  std::string name = condensedText(decl, decl.patterns[parameter.pattern].span);
  auto step = parameter.part.begin();
  for (; step != parameter.part.end() && step->kind == PartStep::Kind::Field; ++step) {
    name += "." + step->name;
  }
  return showPart({step, parameter.part.end()}, ticked(name));
}

/// "line 3", with the file's name if that is not the one of `ref`.
std::string showLine(const Workspace& workspace, DeclRef ref, Place place) {
  const Span span = workspace.decl(place.decl).exprs[place.expr].span;
  std::string line =
      fmt::format("line {}", workspace.locate(place.decl, span).range.start.line + 1);
  if (place.decl.file == ref.file) return line;
  const std::string& path = workspace.path(place.decl.file);
  return line + " of " + path.substr(path.rfind('/') + 1);
}

std::string showSource(const Workspace& workspace, DeclRef ref, const CarriedSecret& secret) {
  const bool isPlaced = secret.origin.expr != kNone;
  const std::string where = isPlaced ? " (" + showLine(workspace, ref, secret.origin) + ")" : "";
  const std::string callee = isPlaced ? nameOfCallee(workspace, secret.origin) : "a function";
  switch (secret.kind) {
    case CarriedSecret::Kind::Position: return "the thread's position" + where;
    case CarriedSecret::Kind::Parameter:
      return "what is passed for " + showParameter(workspace.decl(ref), secret.parameter);
    case CarriedSecret::Kind::Result: return fmt::format("what {} returns", callee);
    case CarriedSecret::Kind::Read: break;
  }
  if (secret.cell.expr != kNone) {
    const std::string cell = codeAt(workspace, secret.cell);
    return isPlaced ? fmt::format("{} (read on {})", cell, showLine(workspace, ref, secret.origin))
                    : cell;
  }
  const bool isCall =
      isPlaced &&
      workspace.decl(secret.origin.decl).exprs[secret.origin.expr].kind == ExprKind::Apply;
  return (isCall ? fmt::format("what {} reads", callee) : "the content of a cell") + where;
}

std::string subjectFor(const ValuePart& part, ShapeKind kind) {
  if (!part.empty()) return capitalised(showPart(part, "")) + " carries";
  if (kind == ShapeKind::Arrow) return "Which function it is depends on";
  return kind == ShapeKind::Ref ? "Which cell it is depends on" : "Carries";
}

class ArgumentWords {
 public:
  ArgumentWords(const Workspace& workspace, DeclRef ref, const Inspection& inspection)
      : workspace_(workspace), decl_(workspace.decl(ref)), inspection_(inspection) {}

  /// A line for each part of the parameter that goes its own way.
  [[nodiscard]] std::vector<std::string> describe(const std::vector<ArgumentUse>& uses,
                                                  PatternId name) const {
    std::map<std::string, std::vector<const ArgumentUse*>> bySubject;
    const Span span = decl_.patterns[name].span;
    for (const ArgumentUse& use : uses) {
      if (!decl_.patterns[use.parameter.pattern].span.contains(span)) continue;
      if (use.parameter.pattern == name || use.parameter.part.empty()) {
        bySubject[subjectOf(use, name)].push_back(&use);
      }
    }
    std::vector<std::string> lines;
    for (auto& [subject, own] : bySubject) {
      lines.push_back(capitalised(subject) + " " + predicateOf(std::move(own)));
    }
    if (lines.empty()) lines.push_back(ticked(decl_.textOf(span)) + " goes nowhere");
    return lines;
  }

 private:
  [[nodiscard]] std::string subjectOf(const ArgumentUse& use, PatternId name) const {
    std::string part = showParameter(decl_, {name, use.parameter.part});
    if (use.isOfContent) return fmt::format("what {} holds", part);
    const std::optional<TypeTree> shape = inspection_.shapeOfPattern(name);
    if (!use.parameter.isOutermost || !use.parameter.part.empty() || !shape) return part;
    if (shape->kind == ShapeKind::List) return "the length of " + part;
    const bool isVariant = shape->definition != nullptr && !shape->definition->isRecord;
    return isVariant ? "the constructor of " + part : part;
  }

  [[nodiscard]] std::string predicateOf(std::vector<const ArgumentUse*> uses) const {
    std::stable_sort(uses.begin(), uses.end(), [](const auto* left, const auto* right) {
      return std::pair(left->isIndirect, left->kind) < std::pair(right->isIndirect, right->kind);
    });
    using enum ArgumentUse::Kind;
    const auto has = [&](ArgumentUse::Kind kind) {
      return std::any_of(uses.begin(), uses.end(),
                         [&](const auto* use) { return use->kind == kind; });
    };
    const bool decidesTime = has(DecidesTime);
    const bool isCalled = has(Called);
    std::vector<std::string> sure;
    std::vector<std::string> perhaps;
    for (const ArgumentUse* use : uses) {
      if ((decidesTime && use->kind == Delays) || (isCalled && use->kind == PassedOn)) continue;
      const std::string clause = clauseOf(*use);
      const bool isSaid = std::count(sure.begin(), sure.end(), clause) > 0;
      if (!isSaid) addOnce(use->isIndirect ? perhaps : sure, clause);
    }
    if (perhaps.empty()) return listed(sure);
    return fmt::format("{}{}if that function lets it through, {}", listed(sure),
                       sure.empty() ? "" : "; and, ", listed(perhaps));
  }

  [[nodiscard]] std::string clauseOf(const ArgumentUse& use) const {
    switch (use.kind) {
      case ArgumentUse::Kind::Called: return "is called";
      case ArgumentUse::Kind::PassedOn:
        return "is passed to " +
               (use.at.expr == kNone ? "another argument" : nameOfCallee(workspace_, use.at));
      case ArgumentUse::Kind::Returned: return "goes into the result";
      case ArgumentUse::Kind::Stored: return "goes into " + cellOf(use);
      case ArgumentUse::Kind::WrittenTo:
        return use.written == kNone ? "is written to"
                                    : "decides which cell is written" + audienceOf(use);
      case ArgumentUse::Kind::Decides: return "decides " + eventOf(use, "whether");
      case ArgumentUse::Kind::Reaches: return "may show in " + cellOf(use);
      case ArgumentUse::Kind::Delays: return "decides " + eventOf(use, "when");
      case ArgumentUse::Kind::DecidesTime: return "decides how long the call takes";
    }
    throw std::logic_error("not a use of an argument");
  }

  [[nodiscard]] ExprKind kindAt(Place place) const {
    return place.expr == kNone ? ExprKind::Error
                               : workspace_.decl(place.decl).exprs[place.expr].kind;
  }

  [[nodiscard]] std::string audienceOf(const ArgumentUse& use) const {
    if (use.written == kNone) return "";
    return fmt::format(" (seen by {})", showReaders(workspace_.lattice(), use.written));
  }

  [[nodiscard]] std::string cellOf(const ArgumentUse& use) const {
    if (use.cell.expr != kNone) return codeAt(workspace_, use.cell) + audienceOf(use);
    return (kindAt(use.at) == ExprKind::Ref ? "a new cell" : "a cell") + audienceOf(use);
  }

  [[nodiscard]] std::string eventOf(const ArgumentUse& use, const char* question) const {
    if (kindAt(use.at) == ExprKind::Spawn) {
      return fmt::format("{} a thread starts{}", question, audienceOf(use));
    }
    if (kindAt(use.at) == ExprKind::Apply) {
      return fmt::format("{} {} writes{}", question, nameOfCallee(workspace_, use.at),
                         audienceOf(use));
    }
    return fmt::format("{} {} is written", question, cellOf(use));
  }

  const Workspace& workspace_;
  const Decl& decl_;
  const Inspection& inspection_;
};

}  // namespace

std::vector<std::string> describeSecrets(const Workspace& workspace, DeclRef ref, ShapeKind kind,
                                         const std::vector<CarriedSecret>& secrets) {
  if (secrets.empty() && kind != ShapeKind::Unit && kind != ShapeKind::Arrow) {
    return {"Carries no secret"};
  }
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> sources;
  std::set<std::pair<LevelId, std::string>> ofWhole;
  for (const CarriedSecret& secret : secrets) {
    if (secret.at.empty()) ofWhole.emplace(secret.readers, showSource(workspace, ref, secret));
  }
  for (const CarriedSecret& secret : secrets) {
    std::string source = showSource(workspace, ref, secret);
    // A part carries what the whole does, so that goes without saying.
    if (!secret.at.empty() && ofWhole.contains({secret.readers, source})) continue;
    std::string secrecy;
    if (secret.readers != kNone) {
      secrecy = fmt::format(", which {}{} may know", secret.readers == kNobody ? "" : "only ",
                            showReaders(workspace.lattice(), secret.readers));
    }
    addOnce(sources[{subjectFor(secret.at, kind), secrecy}], std::move(source));
  }
  std::vector<std::string> lines;
  for (auto& [line, names] : sources) {
    std::sort(names.begin(), names.end());
    lines.push_back(line.first + " " + listed(names) + line.second);
  }
  return fewOf(std::move(lines));
}

std::vector<std::string> describeArguments(const Workspace& workspace, Place fun,
                                           const Inspection& inspection, PatternId only) {
  const Decl& decl = workspace.decl(fun.decl);
  std::vector<PatternId> names;
  for (ExprId id = fun.expr; decl.exprs[id].kind == ExprKind::Fun; id = decl.children(id)[0]) {
    for (const PatternId name : namesBoundBy(decl, decl.exprs[id].pattern)) {
      if (only == kNone || name == only) names.push_back(name);
    }
  }
  const auto uses = names.empty() ? std::nullopt : usesOfArguments(workspace, fun);
  if (!uses) return {};
  const ArgumentWords words(workspace, fun.decl, inspection);
  std::vector<std::string> lines;
  for (const PatternId name : names) {
    for (std::string& line : words.describe(*uses, name)) lines.push_back(std::move(line));
  }
  return fewOf(std::move(lines));
}

}  // namespace dsec::ide
