// Fixes for names, types and matches, and for `unused-flow`.

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/ide/as_written.h"
#include "core/ide/fixes/editing.h"
#include "core/ide/fixes/proposal.h"
#include "core/ide/wording.h"
#include "core/query/inspection.h"

namespace dsec::ide::fixes {
namespace {

bool declaresName(const SourceFile& source, std::string_view name) {
  for (const DeclId id : source.declarations()) {
    const Decl& decl = source.decl(id);
    const auto isName = [&](Span span) { return decl.textOf(span) == name; };
    if (std::any_of(decl.names.begin(), decl.names.end(), isName)) return true;
  }
  return false;
}

/// After the last import; or else after a comment that heads the file, and apart from the rest.
TextEdit insertImport(const SourceFile& source, const std::string& line) {
  const std::string lineEnd = lineEndOf(source);
  const std::span<const DeclId> ids = source.declarations();
  for (auto id = ids.rbegin(); id != ids.rend(); ++id) {
    if (source.decl(*id).kind != DeclKind::Import) continue;
    Position end = source.rangeOf(*id, source.decl(*id).span).end;
    end.column = static_cast<std::uint32_t>(source.line(end.line).size());
    return {{end, end}, lineEnd + line};
  }
  const Decl& first = source.decl(ids[0]);
  const bool isHeading = first.kind == DeclKind::Blank && first.text.ends_with(lineEnd + lineEnd);
  const Position start = isHeading && ids.size() > 1 ? source.startOf(ids[1]) : Position{};
  return {{start, start}, line + lineEnd + lineEnd};
}

std::vector<Proposal> importName(const Subject& subject, std::string_view name) {
  constexpr std::size_t kMostFiles = 5;
  const Workspace& workspace = subject.workspace;
  const std::filesystem::path folder =
      std::filesystem::path(workspace.path(subject.ref.file)).parent_path();
  std::vector<std::string> paths;
  for (FileId file = 0; folder.is_absolute() && file < workspace.fileCount(); ++file) {
    if (file == subject.ref.file || !workspace.path(file).starts_with('/')) continue;
    if (workspace.status(file) != FileSystem::Contents::Status::Ok) continue;
    if (!declaresName(workspace.source(file), name)) continue;
    paths.push_back(std::filesystem::path(workspace.path(file)).lexically_relative(folder));
  }
  const auto distance = [](const std::string& path) {
    return std::pair(std::count(path.begin(), path.end(), '/'), std::string_view(path));
  };
  std::sort(paths.begin(), paths.end(),
            [&](const auto& left, const auto& right) { return distance(left) < distance(right); });
  paths.resize(std::min(paths.size(), kMostFiles));

  std::vector<Proposal> proposals;
  for (const std::string& path : paths) {
    const std::string line = fmt::format("import \"{}\"", escapedForString(path));
    proposals.push_back(
        {{"Add " + ticked(line),
          paths.size() == 1 ? Candidate::Standing::Likely : Candidate::Standing::Choice,
          subject.ref.file,
          {insertImport(workspace.source(subject.ref.file), line)}}});
  }
  return proposals;
}

/// The parts of a type, in source syntax, between the `separator`s outside any brackets.
std::vector<std::string_view> splitType(std::string_view type, std::string_view separator) {
  std::vector<std::string_view> parts;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t at = 0; at < type.size(); ++at) {
    if (type[at] == '(') ++depth;
    if (type[at] == ')') --depth;
    if (depth > 0 || !type.substr(at).starts_with(separator)) continue;
    parts.push_back(type.substr(start, at - start));
    start = at + separator.size();
  }
  parts.push_back(type.substr(start));
  return parts;
}

std::optional<std::string> plainestValueOf(std::string_view type) {
  if (splitType(type, " -> ").size() > 1) return std::nullopt;
  if (const auto parts = splitType(type, " * "); parts.size() > 1) {
    std::string tuple;
    for (const std::string_view part : parts) {
      const std::optional<std::string> value = plainestValueOf(part);
      if (!value) return std::nullopt;
      tuple += (tuple.empty() ? "(" : ", ") + *value;
    }
    return tuple + ")";
  }
  if (type.ends_with(" list") && !type.ends_with("@ list")) return "[]";
  if (type.starts_with('(') && type.ends_with(')')) {
    return plainestValueOf(type.substr(1, type.size() - 2));
  }
  if (type == "unit") return "()";
  if (type == "bool") return "false";
  if (type == "int") return "0";
  if (type == "string") return "\"\"";
  return std::nullopt;
}

TextEdit insertArms(const Subject& subject, ExprId match, const std::vector<std::string>& arms) {
  const Decl& decl = subject.decl;
  const SourceFile& source = subject.workspace.source(subject.ref.file);
  const Span end = tokenBefore(decl, decl.exprs[match].span.end).span;
  const Position keyword = subject.rangeOf(end).start;
  const std::optional<std::string> indentation = indentationBefore(source, keyword);
  std::string text;
  if (!indentation) {
    for (const std::string& arm : arms) text += arm + " ";
    return {{keyword, keyword}, text};
  }
  const Position lastArm = subject.rangeOf(decl.exprs[decl.children(match).back()].span).start;
  const std::string lead = indentationBefore(source, lastArm).value_or(*indentation);
  for (const std::string& arm : arms) text += lead + arm + lineEndOf(source);
  return {{{keyword.line, 0}, {keyword.line, 0}}, text};
}

}  // namespace

std::vector<Proposal> proposeFor(const Subject& subject, const Problem::UnknownName& facts) {
  if (facts.use == kNone) return {};
  std::vector<Proposal> proposals = importName(subject, subject.decl.nameOf(facts.use));
  if (facts.nearest.empty()) return proposals;
  // A guess at a level, a policy or a domain decides who may know what.
  const Use& use = subject.decl.uses[facts.use];
  proposals.push_back(
      {{"Change to " + ticked(facts.nearest),
        use.role == Role::Value ? Candidate::Standing::Likely : Candidate::Standing::Choice,
        subject.ref.file,
        {{subject.rangeOf(use.span), facts.nearest}}}});
  return proposals;
}

std::vector<Proposal> proposeFor(const Subject& subject, const Problem::MissingDeref& facts) {
  const Expr& cell = subject.decl.exprs[facts.cell];
  const Span enclosed = withParentheses(subject.decl, cell.span);
  const bool isName = cell.kind == ExprKind::Local || cell.kind == ExprKind::Global;
  std::vector<TextEdit> edits;
  if (isName || cell.kind == ExprKind::Deref) {
    edits = {subject.insertAt(cell.span.begin, "!")};
  } else if (enclosed != cell.span) {
    edits = {subject.insertAt(enclosed.begin, "!")};
  } else {
    edits = {subject.insertAt(cell.span.begin, "!("), subject.insertAt(cell.span.end, ")")};
  }
  const std::string what = isName ? ticked(subject.decl.textOf(cell.span)) : "the cell";
  return {{{fmt::format("Read {} with `!`", what), Candidate::Standing::Certain, subject.ref.file,
            std::move(edits)}}};
}

std::vector<Proposal> proposeFor(const Subject& subject, const Problem::MissingArms& facts) {
  if (facts.match == kNone || subject.decl.exprs[facts.match].kind != ExprKind::Match) return {};
  // Nothing can fail at run time, so the only code of every type is code that never returns.
  constexpr std::string_view kEndless = "let rec todo () = todo () in todo ()";
  const auto value =
      plainestValueOf(Inspection(subject.workspace, subject.ref).exprShape(facts.match));
  const std::string body = value.value_or(std::string(kEndless));

  Proposal proposal;
  std::vector<std::string> arms;
  const auto propose = [&] {
    proposal.push_back({fmt::format("Add the missing {}, {}", arms.size() == 1 ? "arm" : "arms",
                                    value ? "giving " + ticked(body) : "left as `todo`"),
                        Candidate::Standing::Choice,
                        subject.ref.file,
                        {insertArms(subject, facts.match, arms)}});
  };
  for (const std::string& pattern : facts.patterns) {
    arms.push_back(fmt::format("| {} -> {}", pattern, body));
  }
  if (!arms.empty()) propose();
  // The patterns may be only examples of what is missing.
  arms = {"| _ -> " + body};
  propose();
  return {proposal};
}

std::vector<Proposal> proposeFor(const Subject& subject, const Problem::UnusedFlow& facts) {
  const Decl& decl = subject.decl;
  const SourceFile& source = subject.workspace.source(subject.ref.file);
  const Expr& flow = decl.exprs[facts.flow];
  const Token next = nextToken(decl.text, nextCodeToken(decl.text, flow.head.end).span.end);
  const Range removed = subject.rangeOf({flow.span.begin, next.span.begin});
  std::vector<TextEdit> edits{{removed, ""}};

  const bool movesLeft = removed.end.line > removed.start.line &&
                         removed.end.column > removed.start.column &&
                         indentationBefore(source, removed.start);
  const std::uint32_t shift = removed.end.column - removed.start.column;
  const std::uint32_t lastLine = subject.rangeOf(flow.span).end.line;
  for (std::uint32_t line = removed.end.line + 1; movesLeft && line <= lastLine; ++line) {
    const std::size_t indent = source.line(line).find_first_not_of(" \t");
    if (indent != std::string::npos && indent >= shift) {
      edits.push_back({{{line, 0}, {line, shift}}, ""});
    }
  }
  return {{{"Remove the unused `flow`", Candidate::Standing::Certain, subject.ref.file,
            std::move(edits)}}};
}

}  // namespace dsec::ide::fixes
