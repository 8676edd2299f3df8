#include "server/project/diagnostic_writer.h"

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
  append(diagnostic, wordsOf(diagnostic), translator, json);
  return json;
}

DiagnosticWriter::Words DiagnosticWriter::wordsOf(const Diagnostic& diagnostic) {
  Words words{jsonString(diagnostic.message())};
  for (const Related& related : diagnostic.related) {
    words.related.push_back(jsonString(related.message));
  }
  return words;
}

void DiagnosticWriter::append(const Diagnostic& diagnostic, const Words& words,
                              Translator& translator, std::string& json) const {
  json += R"({"range":)";
  translator.appendRange(diagnostic.location, json);
  json += diagnostic.isError() ? R"(,"severity":1)" : R"(,"severity":2)";
  json.append(R"(,"source":"dsec","code":")").append(infoOf(diagnostic.code).name);
  json.append(R"(","message":")").append(withoutQuotes(words.message));
  if (!can_.showsRelatedInformation) appendRelatedLines(diagnostic, words, json);
  json += '"';
  if (can_.relatedInformation && !diagnostic.related.empty()) {
    json += R"(,"relatedInformation":[)";
    for (std::size_t index = 0; index < diagnostic.related.size(); ++index) {
      json += index == 0 ? R"({"location":)" : R"(,{"location":)";
      translator.appendLocation(diagnostic.related[index].location, json);
      json.append(R"(,"message":)").append(words.related[index]).append("}");
    }
    json += ']';
  }
  const bool isUnnecessary = diagnostic.code == DiagnosticCode::UnusedFlow;
  if (can_.unnecessaryTag && isUnnecessary) json += R"(,"tags":[1])";
  json += '}';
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
