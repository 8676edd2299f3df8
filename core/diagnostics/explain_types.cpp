#include "core/diagnostics/explain_types.h"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "core/diagnostics/explain_mismatch.h"
#include "core/names/spelling.h"
#include "core/text/phrases.h"

namespace dsec {
namespace {

std::string listedCode(std::vector<std::string> words, std::string_view conjunction = "and") {
  for (std::string& word : words) word = ticked(word);
  return listed(words, conjunction);
}

std::vector<std::string> memberNames(const TypeDefinition& type) {
  std::vector<std::string> names;
  names.reserve(type.members.size());
  for (const TypeDefinition::Member& member : type.members) names.push_back(member.name);
  return names;
}

std::string typeArguments(std::uint32_t count) {
  if (count == 0) return "no type argument";
  return count == 1 ? "one type argument" : fmt::format("{} type arguments", count);
}

/// One function for each kind of error. The code is `type-mismatch` unless it says otherwise.
class TypeErrorWords {
 public:
  TypeErrorWords(const Workspace& workspace, Span span, Problem& problem)
      : workspace_(workspace),
        decl_(workspace.decl(problem.decl)),
        marked_(decl_.textOf(span)),
        problem_(problem),
        words_(problem.diagnostic) {}

  void operator()(const TypeError::Mismatch& error) {
    explainMismatch(workspace_, error, problem_);
  }

  void operator()(const TypeError::MissingCases& error) {
    words_.code = DiagnosticCode::IncompleteMatch;
    const std::vector<std::string>& missing = error.patterns;
    const bool hasRest = missing.back() == "_";
    std::string cases = hasRest ? "some values" : listedCode(missing);
    if (hasRest && missing.size() > 2) {
      cases = fmt::format("{}, {} and many others", ticked(missing[0]), ticked(missing[1]));
    }
    if (error.match == kNone) {
      words_.title = "this pattern misses " + cases;
      words_.help = "bind a name here, and `match` on it with an arm for each case";
      return;
    }
    words_.title = "this `match` misses " + cases;
    words_.help = missing[0] == "_" ? "add a last arm, `| _ -> …`"
                                    : "add an arm for each, or a last `| _ -> …`";
    problem_.facts = Problem::MissingArms{error.match, missing};
  }

  void operator()(TypeError::NotConstant /*error*/) {
    words_.code = DiagnosticCode::NotAValue;
    words_.title = ticked(decl_.name()) + " must be given a value";
    words_.label = "this would have to be computed, and only threads compute";
    words_.help = decl_.kind == DeclKind::Var
                      ? "start with a literal, and assign this in a thread"
                      : "write the result, or make it a function: " +
                            ticked("def " + std::string(decl_.name()) + " () = …");
  }

  void operator()(TypeError::RequiresWithoutFunction /*error*/) {
    words_.title = ticked(decl_.name()) + " is no function, so it cannot have `requires`";
    words_.help = "remove the `requires`, or give it a parameter, such as `()`";
  }

  void operator()(TypeError::VariableInVar /*error*/) {
    words_.title = "a `var` cannot have the type variable " + ticked(marked_);
    words_.label = "what one thread stores, another could read at a different type";
    words_.help = "write the one type that the cell holds";
  }

  void operator()(const TypeError::Cycle& error) {
    words_.code = DiagnosticCode::NotAValue;
    words_.title = ticked(marked_) + " is defined in terms of itself";
    if (!error.others.empty()) words_.label = "by way of " + listedCode(error.others);
    if (decl_.kind == DeclKind::Type) {
      words_.code = DiagnosticCode::TypeMismatch;
      words_.help =
          "an alias only stands for its text; to be recursive, make it a variant or a record";
    } else if (decl_.kind == DeclKind::Def || decl_.kind == DeclKind::Var) {
      words_.help = "only a function can refer to itself; give one of these a parameter";
    } else {
      words_.help = "write out one of these in full";
    }
  }

  void operator()(TypeError::Oversized error) {
    words_.code = DiagnosticCode::LimitExceeded;
    if (decl_.kind == DeclKind::Type) {
      words_.title = fmt::format("the type {} is too large to check", ticked(marked_));
      words_.help = "look for aliases that double at each step, and make one of them a record";
      return;
    }
    words_.title =
        fmt::format("{} in {} is too large to check",
                    error.isMatch ? "a `match`" : "a type or effect", ticked(decl_.name()));
    words_.help = error.isMatch
                      ? "split the `match` into smaller ones"
                      : "look for a type, or a choice of `flow`s, that doubles at each step";
  }

  void operator()(TypeError::NoSuchField error) {
    const std::vector<std::string> fields = memberNames(*error.record);
    pointAt(*error.record);
    if (std::find(fields.begin(), fields.end(), marked_) != fields.end()) {
      words_.title = fmt::format("the field {} of {} is not imported here", ticked(marked_),
                                 ticked(error.record->name));
      words_.help = "import the file that declares the type";
      return;
    }
    words_.title = fmt::format("{} has no field {}", ticked(error.record->name), ticked(marked_));
    words_.label = "this is a field of another record";
    words_.help = "it has " + listedCode(fields);
  }

  void operator()(const TypeError::MissingFields& error) {
    Problem::MissingFields facts{error.expr};
    for (const std::uint32_t index : error.indices) {
      facts.names.push_back(error.record->members[index].name);
    }
    words_.title = fmt::format("this {} lacks the field{} {}", ticked(error.record->name),
                               facts.names.size() == 1 ? "" : "s", listedCode(facts.names));
    words_.help = "give every field, or copy the rest from another record with `{other with …}`";
    problem_.facts = std::move(facts);
  }

  void operator()(const TypeError::AmbiguousField& error) {
    std::vector<std::string> names;
    for (const TypeDefinition* record : error.records) names.push_back(record->name);
    words_.title =
        fmt::format("{} could be a field of {}", ticked(marked_), listedCode(names, "or"));
    words_.label = "nothing here says which";
    std::string parameters = error.records[0]->parameterCount == 0 ? "" : "… ";
    words_.help = fmt::format("give the record a type annotation, as in {}",
                              ticked("(r : " + parameters + names[0] + ")"));
  }

  void operator()(TypeError::Repeated error) {
    words_.code = DiagnosticCode::DuplicateName;
    words_.title = fmt::format("the {} {} is written twice", error.isField ? "field" : "parameter",
                               ticked(marked_));
    words_.related = {{workspace_.locate(problem_.decl, error.first), "first written here"}};
    words_.help = "remove or rename one of them";
  }

  void operator()(TypeError::NoSuchConstructor error) {
    words_.code = DiagnosticCode::UnknownName;
    const std::vector<std::string> constructors = memberNames(*error.variant);
    NearestName nearest(marked_);
    for (const std::string& name : constructors) nearest.offer(name);
    words_.title =
        fmt::format("{} is not a constructor of {}", ticked(marked_), ticked(error.variant->name));
    words_.label = "as a new name it would match every value";
    if (nearest.best() == marked_) {
      words_.title = fmt::format("the constructor {} is hidden, or not imported", ticked(marked_));
      words_.help = workspace_.isLibrary(error.variant->file)
                        ? "add `import std`, and give no declaration this name"
                        : "import the file that declares the type";
    } else if (nearest.best().empty()) {
      words_.help = fmt::format("it has {}; to bind the value, start the name with a small letter",
                                listedCode(constructors));
    } else {
      words_.help = fmt::format("did you mean {}?", ticked(nearest.best()));
    }
    problem_.facts = Problem::MisspeltConstructor{error.pattern,
                                                  nearest.best() == marked_ ? "" : nearest.best()};
  }

  void operator()(TypeError::NotAConstructor /*error*/) {
    words_.code = DiagnosticCode::UnknownName;
    words_.title = ticked(marked_) + " is not a constructor";
    words_.label = "in a pattern, only a constructor can be applied";
    words_.help = "write the parts of a payload as a tuple: `Put (key, value)`";
  }

  void operator()(TypeError::WrongPayload error) {
    const bool takesOne = error.constructor.member().type != nullptr;
    words_.title = ticked(marked_) + (takesOne ? " has a payload" : " takes no payload");
    words_.label = takesOne ? "this pattern leaves it out" : "yet something follows it";
    words_.help = takesOne ? "to ignore it, write " + ticked(std::string(marked_) + " _")
                           : "write it alone, or declare it with `of` and a type";
    pointAt(*error.constructor.definition);
  }

  void operator()(TypeError::WrongArgumentCount error) {
    const std::string name(decl_.nameOf(error.type));
    words_.title = fmt::format("{} takes {}", ticked(name), typeArguments(error.takes));
    words_.label =
        fmt::format("it is given {}", error.given == 0 ? "none" : std::to_string(error.given));
    if (error.takes == 0) {
      words_.help = "write " + ticked(name) + " alone";
    } else {
      words_.help =
          "arguments come first, as in " + ticked((error.takes == 1   ? "int "
                                                   : error.takes == 2 ? "(int, string) "
                                                                      : "(int, string, …) ") +
                                                  name);
    }
  }

  void operator()(TypeError::UnknownParameter /*error*/) {
    words_.code = DiagnosticCode::UnknownName;
    words_.title =
        fmt::format("{} is not a parameter of {}", ticked(marked_), ticked(decl_.name()));
    words_.help = "list it before the type's name, as in " +
                  ticked(fmt::format("type {} {} = …", marked_, decl_.name()));
  }

  void operator()(TypeError::IrregularRecursion /*error*/) {
    words_.title = "a recursive type must pass on its parameters unchanged";
    words_.label = fmt::format("this leads back to {} with other arguments", ticked(decl_.name()));
    words_.help = "give the types that use each other the same parameters, in the same order";
  }

  void operator()(TypeError::BuiltInTypeName /*error*/) {
    words_.code = DiagnosticCode::DuplicateName;
    words_.title = ticked(marked_) + " is a built-in type";
    words_.help = "give this one another name";
  }

 private:
  void pointAt(const TypeDefinition& type) {
    const std::optional<DeclRef> ref = workspace_.declarationOf(type);
    if (!ref || workspace_.isLibrary(ref->file)) return;
    words_.related.push_back({workspace_.locate(*ref, workspace_.decl(*ref).names[0]),
                              ticked(type.name) + " is declared here"});
  }

  const Workspace& workspace_;
  const Decl& decl_;
  std::string_view marked_;
  Problem& problem_;
  Diagnostic& words_;
};

}  // namespace

Problem explainTypeError(const Workspace& workspace, DeclRef decl, const TypeError& error) {
  Problem problem{
      {.code = DiagnosticCode::TypeMismatch, .location = workspace.locate(decl, error.span)}, decl};
  std::visit(TypeErrorWords(workspace, error.span, problem), error.what);
  return problem;
}

}  // namespace dsec
