// What the client says of documents and files.

#include "host/config.h"
#include "server/protocol/uri.h"
#include "server/session/session.h"

namespace dsec::server {
namespace {

std::int32_t versionIn(const Json& params, std::int32_t otherwise) {
  const Json& version = valueAt(params, {"textDocument", "version"});
  return version.is_number_integer() ? version.get<std::int32_t>() : otherwise;
}

const std::string& uriIn(const Json& params) {
  return stringOf(params.at("textDocument").at("uri"));
}

}  // namespace

void Session::openDocument(const Json& params) {
  const std::string& uri = uriIn(params);
  const std::string& text = stringOf(params.at("textDocument").at("text"));
  if (uri.ends_with("/" + std::string(host::kConfigName))) return;
  dropRequestsAbout(uri);
  publisher_.noteEdit(project_.open(uri, versionIn(params, 0), text).file);
}

void Session::changeDocument(const Json& params) {
  Document* document = project_.document(uriIn(params));
  if (document == nullptr) return;
  // An edited copy of the library is a file like any other.
  if (project_.workspace().isLibrary(document->file)) publisher_.reopen(*document);
  disk_.followLinks(*document);
  const std::int32_t oldVersion = document->version;
  publisher_.noteEdit(document->file);
  project_.noteEdit(*document, versionIn(params, oldVersion));
  if (document->outOfSync) dropRequestsAbout(document->uri);
  try {
    for (const Json& change : params.at("contentChanges").get_ref<const Json::array_t&>()) {
      applyChange(*document, oldVersion, change);
    }
  } catch (...) {
    document->outOfSync = true;
    throw;
  }
}

void Session::applyChange(Document& document, std::int32_t oldVersion, const Json& change) {
  Workspace& workspace = project_.workspace();
  const SourceFile& source = workspace.source(document.file);
  const std::string& text = stringOf(change.at("text"));
  const Json& range = valueAt(change, {"range"});
  const bool isAwaited = requests_.isWaitingOn(document);
  if (range.is_null()) {
    if (isAwaited) requests_.noteChange(document, oldVersion, linesThatDiffer(text, source.text()));
    workspace.replaceAll(document.file, text);
    document.outOfSync = false;
  } else {
    const Range place = Translator(project_, client_.can()).readRange(document.file, range);
    if (isAwaited) requests_.noteChange(document, oldVersion, linesAround(source, place));
    workspace.edit(document.file, place, text);
  }
}

void Session::closeDocument(const Json& params) {
  const std::string& uri = uriIn(params);
  const Document* document = project_.document(uri);
  if (document == nullptr) return;
  const std::string path = document->path;
  const bool wasSeenByImporters = !project_.isSecondBuffer(document->file);
  dropRequestsAbout(uri);
  publisher_.noteClose(document->file);
  project_.close(uri);
  if (wasSeenByImporters) publisher_.promoteBufferAt(path);
}

// A first save creates the file, and a client that cannot watch says no more than this.
void Session::saveDocument(const Json& params) {
  const Document* document = project_.document(uriIn(params));
  if (document == nullptr || !project_.isMember(document->file)) disk_.noteChange(uriIn(params));
}

void Session::changeFiles(const Json& params) {
  for (const char* list : {"changes", "files"}) {
    for (const Json& change : valueAt(params, {list})) {
      for (const char* key : {"uri", "oldUri", "newUri"}) {
        const Json& uri = valueAt(change, {key});
        if (uri.is_string()) disk_.noteChange(stringOf(uri));
      }
    }
  }
}

// The text that they were asked about is gone.
void Session::dropRequestsAbout(const std::string& uri) {
  const auto isAbout = [path = pathOfUri(uri)](const Message& message) {
    const Json& asked = message.documentUri();
    return asked.is_string() && pathOfUri(stringOf(asked)) == path;
  };
  requests_.dropIf(isAbout, ErrorCode::ContentModified, kDocumentChanged);
}

}  // namespace dsec::server
