// What the client says of documents and files.

#include "host/config.h"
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
  dropRequestsAbout(uriIn(params));
  const FileId file = document->file;
  publisher_.noteEdit(file);
  project_.noteEdit(*document, versionIn(params, document->version));
  try {
    for (const Json& change : params.at("contentChanges").get_ref<const Json::array_t&>()) {
      const std::string& text = stringOf(change.at("text"));
      const Json& range = valueAt(change, {"range"});
      if (range.is_null()) {
        project_.workspace().replaceAll(file, text);
        document->outOfSync = false;
      } else {
        project_.workspace().edit(file, Translator(project_, client_.can()).readRange(file, range),
                                  text);
      }
    }
  } catch (...) {
    document->outOfSync = true;
    throw;
  }
}

void Session::closeDocument(const Json& params) {
  const std::string& uri = uriIn(params);
  const Document* document = project_.document(uri);
  if (document == nullptr) return;
  dropRequestsAbout(uri);
  publisher_.noteClose(document->file);
  project_.close(uri);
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

// Their positions are in the text as it was.
void Session::dropRequestsAbout(const std::string& uri) {
  requests_.dropIf([&](const Message& message) { return message.documentUri() == uri; },
                   ErrorCode::ContentModified, kDocumentChanged);
}

}  // namespace dsec::server
