#include "server/project/translator.h"

#include <algorithm>

namespace dsec::server {
namespace {

// Clients say "the end" with -1, with 2^53 and with 1e308.
std::uint32_t readCoordinate(const Json& number) {
  return static_cast<std::uint32_t>(std::clamp(number.get<double>(), 0.0, double{kNone}));
}

// The library's initialiser lists build each member as an array first, at three times the cost.
Json objectOf(const char* firstKey, Json first, const char* secondKey, Json second) {
  Json::object_t object;
  object.emplace(firstKey, std::move(first));
  object.emplace(secondKey, std::move(second));
  return object;
}

}  // namespace

Position Translator::readPosition(FileId file, const Json& position) {
  const std::uint32_t line = readCoordinate(position.at("line"));
  const std::uint32_t character = readCoordinate(position.at("character"));
  const std::uint32_t lastLine = project_.workspace().source(file).lineCount() - 1;
  goToLine(file, std::min(line, lastLine));
  return {line_, columnToBytes(text_, line > lastLine ? kNone : character, can_.columns)};
}

Range Translator::readRange(FileId file, const Json& range) {
  const Position start = readPosition(file, range.at("start"));
  const Position end = readPosition(file, range.at("end"));
  return {std::min(start, end), std::max(start, end)};
}

std::uint32_t Translator::column(FileId file, Position position) {
  if (can_.columns == ColumnUnit::Utf8 || position.column == 0) return position.column;
  goToLine(file, position.line);
  const std::string_view text = text_;
  const std::uint32_t bytes = std::min(position.column, static_cast<std::uint32_t>(text.size()));
  const auto width = [&](std::uint32_t from, std::uint32_t to) {
    return columnFromBytes(text.substr(from), to - from, can_.columns);
  };
  columnsPassed_ = bytes >= bytesPassed_ ? columnsPassed_ + width(bytesPassed_, bytes)
                                         : columnsPassed_ - width(bytes, bytesPassed_);
  bytesPassed_ = bytes;
  return columnsPassed_;
}

Json Translator::position(FileId file, Position position) {
  return objectOf("line", position.line, "character", column(file, position));
}

Json Translator::range(FileId file, Range range) {
  Json start = position(file, range.start);
  return objectOf("start", std::move(start), "end", position(file, range.end));
}

Json Translator::location(Location location) {
  return objectOf("uri", project_.uriOf(location.file), "range",
                  range(location.file, location.range));
}

const std::string& Translator::serialisedUri(FileId file) {
  std::string& uri = serialisedUris_[file];
  if (uri.empty()) uri = jsonString(project_.uriOf(file));
  return uri;
}

Json Translator::edit(FileId file, const TextEdit& edit) {
  return objectOf("range", range(file, edit.range), "newText", edit.text);
}

Json Translator::edits(FileId file, std::span<const TextEdit> edits) {
  return arrayOf(edits, [&](const TextEdit& each) { return edit(file, each); });
}

Json Translator::workspaceEdit(std::span<const ide::EditsToFile> files) {
  for (const ide::EditsToFile& each : files) project_.requireInSync(each.file);
  if (can_.versionedEdits) {
    return {{"documentChanges", arrayOf(files, [&](const ide::EditsToFile& each) {
               const Document* opened = project_.documentOf(each.file);
               const Json version = opened != nullptr ? Json(opened->version) : Json();
               return objectOf("textDocument",
                               objectOf("uri", project_.uriOf(each.file), "version", version),
                               "edits", edits(each.file, each.edits));
             })}};
  }
  Json changes = Json::object();
  for (const ide::EditsToFile& each : files) {
    changes[project_.uriOf(each.file)] = edits(each.file, each.edits);
  }
  return {{"changes", std::move(changes)}};
}

void Translator::goToLine(FileId file, std::uint32_t line) {
  if (file == file_ && line == line_) return;
  file_ = file;
  line_ = line;
  text_ = project_.workspace().source(file).line(line);
  bytesPassed_ = 0;
  columnsPassed_ = 0;
}

}  // namespace dsec::server
