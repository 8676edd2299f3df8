#pragma once

// A command is one file that defines a `Command` and a `Registration` for it:
//
//   const Registration<ExplainCommand> kExplainCommand("explain", "Show the manual's entry");

#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace dsec::cli {

class Session;

enum class Exit : std::uint8_t {
  Success = 0,
  Failure = 1,    ///< Errors, an unfinished run, a violated property, or a file to format.
  Unusable = 2,   ///< The call was wrong, or a file could not be read or written.
  Undecided = 3,  ///< `verify` could not decide.
};

/// Ends the program with `error: MESSAGE` on one line of stderr, and `Exit::Unusable`.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Binds a command's arguments to its members, whose values at that time are the defaults. Every
/// command also gets `--mechanism`, `--timing` and `--color`, which the `Session` holds.
class Options {
 public:
  virtual ~Options() = default;
  /// A required positional argument.
  virtual void argument(const char* name, std::string& value, const char* help) = 0;
  /// Any number of positional arguments.
  virtual void arguments(const char* name, std::vector<std::string>& values, const char* help) = 0;
  virtual void flag(const char* name, bool& value, const char* help) = 0;
  virtual void number(const char* name, std::uint64_t& value, const char* help) = 0;
  virtual void text(const char* name, const char* valueName, std::string& value,
                    const char* help) = 0;
  virtual void choice(const char* name, std::vector<std::string> choices, std::string& value,
                      const char* help) = 0;
  /// An option that may be given many times, with one value each time.
  virtual void repeated(const char* name, const char* valueName, std::vector<std::string>& values,
                        const char* help) = 0;
};

class Command {
 public:
  virtual ~Command() = default;
  virtual void declare(Options& options) = 0;
  virtual Exit run(Session& session) = 0;
};

struct CommandEntry {
  const char* name;
  const char* summary;
  std::unique_ptr<Command> (*create)();
};

std::vector<CommandEntry>& registeredCommands();

template <typename Kind>
struct Registration {
  Registration(const char* name, const char* summary) noexcept {
    registeredCommands().push_back(
        {name, summary, []() -> std::unique_ptr<Command> { return std::make_unique<Kind>(); }});
  }
};

}  // namespace dsec::cli
