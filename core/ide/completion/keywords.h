#pragma once

#include <vector>

#include "core/ide/completion/completion.h"
#include "core/ide/completion/unfinished_code.h"

namespace dsec::ide {

/// The words that start a declaration, each with its outline as a snippet.
std::vector<CompletionItem> declarationKeywords();

/// The other reserved words and words of types that may come next, and the snippets that start
/// with them. The word that the open construct waits for, such as `then`, comes first.
std::vector<CompletionItem> continuingKeywords(const UnfinishedCode& unfinished,
                                               const Continuation& continuation);

CompletionItem atomicKeyword();
/// The `std` of `import std`.
CompletionItem libraryKeyword();

}  // namespace dsec::ide
