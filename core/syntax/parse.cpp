#include "core/syntax/parse.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/syntax/lower.h"
#include "core/syntax/recovery/repair.h"
#include "core/syntax/source_file.h"
#include "core/text/lines.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

/// Reads the `///` lines and the keyword. Gives the first token that is no comment.
Token readOpening(Decl& decl) {
  Token token = nextToken(decl.text, 0);
  std::string doc;
  for (; token.isComment(); token = nextToken(decl.text, token.span.end)) {
    if (token.kind != TokenKind::DocComment) continue;
    std::string_view line = token.textIn(decl.text).substr(3);
    if (line.starts_with(' ')) line.remove_prefix(1);
    doc.append(line.substr(0, line.find_last_not_of(" \t") + 1)).append("\n");
  }
  if (startsDeclaration(token.kind)) {
    decl.kind =
        static_cast<DeclKind>(static_cast<int>(DeclKind::Import) + static_cast<int>(token.kind) -
                              static_cast<int>(TokenKind::Import));
    if (!doc.empty()) doc.pop_back();
    decl.doc = std::move(doc);
  }
  return token;
}

Span spanOfTokensFrom(std::string_view text, Token token) {
  if (token.kind == TokenKind::EndOfText) return {};
  Span span = token.span;
  for (; token.kind != TokenKind::EndOfText; token = nextCodeToken(text, token.span.end)) {
    span.end = token.span.end;
  }
  return span;
}

/// Without a tree the name is still declared, so that its uses are not reported as well.
void declareNameAfter(Token keyword, Decl& decl) {
  const Token name = nextCodeToken(decl.text, keyword.span.end);
  if (decl.kind > DeclKind::Import && name.kind == TokenKind::Name) decl.names.push_back(name.span);
}

bool looksLikeLineEnd(char32_t value) {
  return value == 0x85 || value == 0x2028 || value == 0x2029;
}

/// One warning a line: such characters come in groups.
void warnOfHiddenCharacters(Decl& decl) {
  const std::string_view text = decl.text;
  for (std::uint32_t offset = 0; offset < text.size(); ++offset) {
    if (isAscii(text[offset])) continue;
    const CodePoint point = codePointAt(text, offset);
    const bool reorders = isBidirectionalControl(point.value);
    if (!reorders && !looksLikeLineEnd(point.value)) continue;
    decl.diagnostics.push_back(
        {.code = DiagnosticCode::HiddenCharacter,
         .span = {offset, offset + point.size},
         .title = fmt::format("the invisible character U+{:04X} can make this line look different "
                              "from what it is",
                              static_cast<std::uint32_t>(point.value)),
         .label = reorders ? "it changes the direction in which text is shown"
                           : "some editors show it as a line end, which it is not",
         .help = "delete it, and any others on this line"});
    offset = endOfLine(text, offset);
  }
}

/// The runtime corrupts its heap when one node gets 65,536 children, which only comments can cause.
/// Our trees leave them out anyway.
std::string withoutManyComments(std::string text) {
  constexpr std::size_t kTooShortForThat = std::size_t{1} << 16U;
  if (text.size() < kTooShortForThat || text.find("//") == std::string::npos) return text;
  for (Token token = nextToken(text, 0); token.kind != TokenKind::EndOfText;
       token = nextToken(text, token.span.end)) {
    if (token.isComment()) std::fill_n(text.begin() + token.span.begin, token.span.size(), ' ');
  }
  return text;
}

SyntaxTree treeOf(std::string_view text, const std::vector<Repair>& repairs, TreeParser& parser) {
  const RepairedText repaired(text, repairs);
  SyntaxTree tree = parser.parse(withoutManyComments(repaired.text()));
  if (repairs.empty()) return tree;
  for (SyntaxNode& node : tree) {
    node.span = {repaired.originalOffset(node.span.begin), repaired.originalOffset(node.span.end)};
  }
  return tree;
}

}  // namespace

std::shared_ptr<const Decl> reparseDeclaration(std::string text, TreeParser& parser) {
  auto made = std::make_shared<Decl>();
  Decl& decl = *made;
  decl.text = std::move(text);
  const Token first = readOpening(decl);

  Diagnosis diagnosis = diagnose(decl.text);
  const SyntaxTree tree =
      diagnosis.parsable ? treeOf(decl.text, diagnosis.repairs, parser) : SyntaxTree();
  if (tree.empty()) {
    declareNameAfter(first, decl);
  } else {
    lowerDeclaration(tree.front(), decl);
  }
  if (diagnosis.errors.empty() && !tree.empty()) {
    decl.span = tree.front().span;
  } else {
    decl.span = spanOfTokensFrom(decl.text, first);
    // What lowering found in a repaired text may be the fault of the repair.
    decl.diagnostics = std::move(diagnosis.errors);
    if (decl.diagnostics.empty() && decl.kind != DeclKind::Blank) {
      decl.diagnostics.push_back(
          {.span = first.span, .title = "this declaration cannot be parsed"});
    }
  }
  decl.broken = std::any_of(decl.diagnostics.begin(), decl.diagnostics.end(), [](const auto& each) {
    return each.code != DiagnosticCode::DuplicateName;
  });
  warnOfHiddenCharacters(decl);
  return made;
}

std::shared_ptr<const Decl> parseDeclaration(std::string text) {
  TreeParser parser;
  return reparseDeclaration(std::move(text), parser);
}

SyntaxTree syntaxTreeOf(const Decl& decl) {
  TreeParser parser;
  return treeOf(decl.text, {}, parser);
}

}  // namespace dsec
