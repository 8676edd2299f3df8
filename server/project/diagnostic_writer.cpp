#include "server/project/diagnostic_writer.h"

#include <fmt/format.h>

#include <string_view>
#include <utility>

#include "server/protocol/uri.h"

namespace dsec::server {
namespace {

std::string_view withoutQuotes(std::string_view json) { return json.substr(1, json.size() - 2); }

}  // namespace

std::string DiagnosticWriter::write(const SharedProblems& problems) {
  Translator translator(project_, can_);
  std::unordered_map<std::uint64_t, Words> words;
  words.reserve(problems.size());
  std::string json = "[";
  if (!problems.empty()) json.reserve(lastSize_ + lastSize_ / 8);
  for (const auto& problem : problems) {
    auto known = lastWords_.extract(problem->wordsId);
    const auto entry = known ? words.insert(std::move(known)).position
                             : words.emplace(problem->wordsId, wordsOf(problem->diagnostic)).first;
    if (json.size() > 1) json += ',';
    append(problem->diagnostic, entry->second, translator, json);
  }
  json += ']';
  lastWords_ = std::move(words);
  lastSize_ = json.size();
  return json;
}

std::string DiagnosticWriter::write(const Diagnostic& diagnostic) const {
  Translator translator(project_, can_);
  std::string json;
  Words words = wordsOf(diagnostic);
  append(diagnostic, words, translator, json);
  return json;
}

DiagnosticWriter::Words DiagnosticWriter::wordsOf(const Diagnostic& diagnostic) {
  Words words{jsonString(diagnostic.message())};
  for (const Related& related : diagnostic.related) {
    words.related.push_back(jsonString(related.message));
  }
  words.columns.resize(diagnostic.related.size() + 1);
  return words;
}

void DiagnosticWriter::append(const Diagnostic& diagnostic, Words& words, Translator& translator,
                              std::string& json) const {
  json += R"({"range":)";
  appendRange(diagnostic.location, words.columns.back(), translator, json);
  json += diagnostic.isError() ? R"(,"severity":1)" : R"(,"severity":2)";
  json.append(R"(,"source":"dsec","code":")").append(infoOf(diagnostic.code).name);
  json.append(R"(","message":")").append(withoutQuotes(words.message));
  if (!can_.showsRelatedInformation) appendRelatedLines(diagnostic, words, json);
  json += '"';
  if (can_.relatedInformation && !diagnostic.related.empty()) {
    json += R"(,"relatedInformation":[)";
    for (std::size_t index = 0; index < diagnostic.related.size(); ++index) {
      const Location& place = diagnostic.related[index].location;
      if (index > 0) json += ',';
      json.append(R"({"location":{"uri":)").append(translator.serialisedUri(place.file));
      json += R"(,"range":)";
      appendRange(place, words.columns[index], translator, json);
      json.append(R"(},"message":)").append(words.related[index]).append("}");
    }
    json += ']';
  }
  const bool isUnnecessary = diagnostic.code == DiagnosticCode::UnusedFlow;
  if (can_.unnecessaryTag && isUnnecessary) json += R"(,"tags":[1])";
  json += '}';
}

void DiagnosticWriter::appendRange(const Location& location, Columns& columns,
                                   Translator& translator, std::string& json) const {
  const auto [start, end] = location.range;
  if (const Span inBytes{start.column, end.column}; inBytes != columns.inBytes) {
    columns.forClient = {translator.column(location.file, start),
                         translator.column(location.file, end)};
    // Another declaration on the same line could change without the problem changing.
    const SourceFile& source = project_.workspace().source(location.file);
    const bool ownsItsLines = source.startOf(source.placeAt(start).decl).column == 0;
    columns.inBytes = ownsItsLines ? inBytes : Span{kNone, kNone};
  }
  const auto add = [&](std::string_view before, std::uint32_t number) {
    const fmt::format_int digits(number);
    json.append(before).append(digits.data(), digits.size());
  };
  add(R"({"start":{"line":)", start.line);
  add(R"(,"character":)", columns.forClient.begin);
  add(R"(},"end":{"line":)", end.line);
  add(R"(,"character":)", columns.forClient.end);
  json += "}}";
}

// For a client that would otherwise never show where the read is.
void DiagnosticWriter::appendRelatedLines(const Diagnostic& diagnostic, const Words& words,
                                          std::string& json) const {
  for (std::size_t index = 0; index < diagnostic.related.size(); ++index) {
    const Location& place = diagnostic.related[index].location;
    json += "\\n";
    if (place.file != diagnostic.location.file) {
      json += withoutQuotes(jsonString(baseName(project_.workspace().path(place.file))));
      json += ", ";
    }
    json.append("line ").append(std::to_string(place.range.start.line + 1)).append(": ");
    json += withoutQuotes(words.related[index]);
  }
}

}  // namespace dsec::server
