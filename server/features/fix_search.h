#pragma once

#include <optional>
#include <vector>

#include "core/ide/fixes/quick_fixes.h"
#include "server/features/request.h"

namespace dsec::server {

struct FixQuery {
  FileId file = kNone;
  Range range;
  bool wantsEach = false;
  bool wantsAll = false;
  bool isAutomatic = false;  ///< The editor asked because the cursor rests on a diagnostic.
};

struct FoundFixes {
  std::vector<ide::QuickFix> each;
  std::optional<ide::QuickFix> all;
};

/// Each fix is tried by editing the workspace, and the next edit has to check again all that the
/// trial reached. So trying stops early. If the user asked, it then starts anew as the request's
/// errand, on a copy of the files.
FoundFixes findFixes(Request& request, const FixQuery& query);

}  // namespace dsec::server
