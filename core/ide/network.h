#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

/// The domains of a program, and the code that starts in them and moves between them. Policies are
/// source text, and the empty one is `{}`.
struct Network {
  struct Domain {
    std::string name;                   ///< Unique: a second domain of one name gets a suffix.
    std::optional<std::string> allows;  ///< Absent where it is unknown until run time.
    Location location;
  };
  struct Thread {
    std::string name;
    std::string domain;
    std::string effect;  ///< `?` where an error leaves it unknown; it is then not admitted.
    bool admitted = false;
    Location location;
  };
  struct Move {
    std::string thread;
    std::string from;
    std::string to;
    std::string effect;
    bool refused = false;
    /// What `to` would also have to allow. Not `{}` and yet not refused: the run will decide.
    std::string lacking;
    Location location;
  };

  std::vector<Domain> domains;
  std::vector<Thread> threads;
  std::vector<Move> migrations;
};

/// Of the program of an up-to-date file. Costs one check of each thread; absent if stopped.
std::optional<Network> networkOf(const Workspace& workspace, FileId file, Mechanism mechanism,
                                 const StopRequested& stop = {});

}  // namespace dsec::ide
