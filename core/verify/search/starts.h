#pragma once

#include <vector>

#include "core/verify/search/leak.h"

namespace dsec::verify {

/// A declared thread and the domains to start it at; its own comes first.
struct Starts {
  const DeclaredThread* thread;
  std::vector<DomainId> domains;
};

/// Non-disclosure is about threads that start anywhere, and the other properties about the
/// declared domains. Of the domains that no `allowed` tells apart, one stands for all.
std::vector<Starts> possibleStarts(Model& model, Property property);

/// The declared placement comes first. With `mayDiffer`, the two runs may start at two domains.
std::vector<Placement> placementsOf(const Starts& starts, bool mayDiffer);

}  // namespace dsec::verify
