#pragma once

#include <map>
#include <span>
#include <string>

#include "core/ide/file_edits.h"
#include "server/project/project.h"
#include "server/protocol/capabilities.h"

namespace dsec::server {

/// Between the core's places and the protocol's. Valid until the workspace changes: it remembers
/// the last line and column, so that places taken in order cost what lies between them.
class Translator {
 public:
  Translator(const Project& project, const Capabilities& can) : project_(project), can_(can) {}

  /// What lies past the end of a line or of the file is taken to that end.
  Position readPosition(FileId file, const Json& position);
  Range readRange(FileId file, const Json& range);

  std::uint32_t column(FileId file, Position position);
  Json position(FileId file, Position position);
  Json range(FileId file, Range range);
  Json location(Location location);
  const std::string& serialisedUri(FileId file);
  Json edit(FileId file, const TextEdit& edit);
  Json edits(FileId file, std::span<const TextEdit> edits);
  Json workspaceEdit(std::span<const ide::EditsToFile> files);

 private:
  void goToLine(FileId file, std::uint32_t line);

  const Project& project_;
  const Capabilities& can_;
  FileId file_ = kNone;
  std::uint32_t line_ = 0;
  std::string text_;
  std::uint32_t bytesPassed_ = 0;
  std::uint32_t columnsPassed_ = 0;
  std::map<FileId, std::string> serialisedUris_;
};

}  // namespace dsec::server
