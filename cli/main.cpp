#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <new>

#include "cli/command.h"
#include "cli/session.h"
#include "core/text/printable.h"
#include "host/large_stack.h"

namespace dsec::cli {

std::vector<CommandEntry>& registeredCommands() {
  static std::vector<CommandEntry> commands;
  return commands;
}

namespace {

std::string listOfChoices(const std::vector<std::string>& choices) {
  std::string text;
  for (const std::string& choice : choices) {
    if (!text.empty()) text += &choice == &choices.back() ? " or " : ", ";
    text += choice;
  }
  return text;
}

class ParserOptions : public Options {
 public:
  explicit ParserOptions(CLI::App& parser) : parser_(parser) {}

  void argument(const char* name, std::string& value, const char* help) override {
    parser_.add_option(name, value, help)->type_name("")->required();
  }

  void arguments(const char* name, std::vector<std::string>& values, const char* help) override {
    collect(name, values, help)->type_name("")->expected(-1)->allow_extra_args();
  }

  void flag(const char* name, bool& value, const char* help) override {
    parser_.add_flag(name, value, help);
  }

  void number(const char* name, std::uint64_t& value, const char* help) override {
    single(name, "N", help, [name, &value](const std::string& given) {
      const char* last = given.data() + given.size();
      const auto [end, error] = std::from_chars(given.data(), last, value);
      if (error == std::errc() && end == last) return;
      throw UsageError(
          fmt::format("{} takes a whole number from 0 to {}, not `{}`", name, UINT64_MAX, given));
    });
  }

  void text(const char* name, const char* valueName, std::string& value,
            const char* help) override {
    single(name, valueName, help, [&value](const std::string& given) { value = given; });
  }

  void choice(const char* name, std::vector<std::string> choices, std::string& value,
              const char* help) override {
    single(name, CLI::detail::join(choices, "|"), help,
           [name, choices, &value](const std::string& given) {
             if (std::find(choices.begin(), choices.end(), given) == choices.end()) {
               throw UsageError(
                   fmt::format("{} takes {}, not `{}`", name, listOfChoices(choices), given));
             }
             value = given;
           });
  }

  void repeated(const char* name, const char* valueName, std::vector<std::string>& values,
                const char* help) override {
    collect(name, values, help)->type_name(valueName);
  }

 private:
  void single(const char* name, const std::string& valueName, const char* help,
              const std::function<void(const std::string&)>& store) {
    parser_.add_option_function<std::string>(name, store, help)->type_name(valueName)->take_last();
  }

  CLI::Option* collect(const char* name, std::vector<std::string>& values, const char* help) {
    const CLI::callback_t store = [&values](const CLI::results_t& given) {
      values = given;
      return true;
    };
    return parser_.add_option(name, store, help)->take_all();
  }

  CLI::App& parser_;
};

/// The options of every command, which may also stand before its name.
struct CommonOptions {
  void declare(Options& options) {
    options.choice("--mechanism", {"static", "dynamic", "annotated"}, mechanism,
                   "How spawns are confined (default: the nearest dsec.json, else static)");
    options.choice(
        "--timing", {"error", "warn"}, timing,
        "What a leak through time alone is (default: the nearest dsec.json, else error)");
    options.choice("--color", {"auto", "always", "never"}, colour,
                   "When to use colour (default: on a terminal, unless NO_COLOR is set)");
  }

  [[nodiscard]] std::unique_ptr<Session> startSession() const {
    const Session::Colour forced =
        colour == "always" ? Session::Colour::Always : Session::Colour::Never;
    return std::make_unique<Session>(
        host::RuleSettings{mechanismNamed(mechanism), timingNamed(timing)},
        colour == "auto" ? Session::Colour::Auto : forced);
  }

  std::string mechanism;
  std::string timing;
  std::string colour = "auto";
};

std::vector<CommandEntry> commandsInHelpOrder() {
  static constexpr std::array<std::string_view, 6> kFirst{"check", "effects", "annotate",
                                                          "run",   "verify",  "fmt"};
  std::vector<CommandEntry> commands = registeredCommands();
  std::stable_sort(commands.begin(), commands.end(), [](const auto& left, const auto& right) {
    return std::find(kFirst.begin(), kFirst.end(), left.name) <
           std::find(kFirst.begin(), kFirst.end(), right.name);
  });
  return commands;
}

/// Says in our own words what CLI11 refused.
std::string describeMistake(const CLI::App& parser, const CLI::ParseError& error) {
  const std::vector<CLI::App*> chosen = parser.get_subcommands();
  const std::string advice =
      fmt::format("see `dsec {}--help`", chosen.empty() ? "" : chosen[0]->get_name() + " ");
  const std::vector<std::string> extra = parser.remaining(true);
  const auto unknown =
      std::find_if(extra.begin(), extra.end(), [](const auto& word) { return word != "--"; });
  if (unknown == extra.end()) return fmt::format("{}; {}", error.what(), advice);
  const char* kind = chosen.empty() ? "unknown command" : "unexpected argument";
  if (unknown->size() > 1 && unknown->starts_with('-')) kind = "unknown option";
  return fmt::format("{} `{}`; {}", kind, *unknown, advice);
}

/// The session outlives this, so that nobody waits while a large workspace is taken apart.
Exit parseAndRun(int argc, char** argv, std::unique_ptr<Session>& session) {
  CLI::App parser("Checks, runs and verifies programs in the dsec language.", "dsec");
  parser.set_help_flag("-h,--help", "Show this help");
  parser.set_version_flag("-V,--version", "dsec " DSEC_VERSION, "Show the version");
  parser.footer(
      "Exit status: 0 all is well; 1 the program has a fault; 2 the call was wrong, or a file\n"
      "could not be read; 3 `verify` could not decide.");
  parser.group("Commands")->require_subcommand(0, 1);
  parser.get_formatter()->label("SUBCOMMAND", "COMMAND");
  parser.get_formatter()->label("Positionals", "Arguments");
  parser.get_formatter()->column_width(26);
  CommonOptions common;
  ParserOptions topOptions(parser);
  common.declare(topOptions);

  std::vector<std::pair<CLI::App*, std::unique_ptr<Command>>> commands;
  for (const CommandEntry& entry : commandsInHelpOrder()) {
    commands.emplace_back(parser.add_subcommand(entry.name, entry.summary), entry.create());
    ParserOptions options(*commands.back().first);
    commands.back().second->declare(options);
    common.declare(options);
  }

  try {
    parser.parse(argc, argv);
  } catch (const CLI::CallForVersion& version) {
    print(fmt::format("{}\n", version.what()));
    return Exit::Success;
  } catch (const CLI::Success&) {
    print(parser.help());
    return Exit::Success;
  } catch (const CLI::ParseError& error) {
    throw UsageError(describeMistake(parser, error));
  }
  for (const auto& [subparser, command] : commands) {
    if (!subparser->parsed()) continue;
    session = common.startSession();
    return command->run(*session);
  }
  print(parser.help(), Stream::Err);
  return Exit::Unusable;
}

/// A file opened later would otherwise take the number of a closed stream, and get its output.
void occupyClosedStreams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Opened the wrong way round, so that using the stream still fails.
    if (fcntl(stream, F_GETFD) == -1)
      open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

constexpr std::string_view kOutOfMemory = "error: out of memory; the work was not finished\n";

/// Turns whatever `body` throws into one line and `Exit::Unusable`.
int reportingFailures(const std::function<int()>& body) {
  try {
    return body();
  } catch (const UsageError& error) {
    print(fmt::format("error: {}\n", printable(error.what())), Stream::Err);
  } catch (const std::bad_alloc&) {
    print(kOutOfMemory, Stream::Err);
  } catch (const std::exception& error) {
    print(fmt::format("error: the work was not finished: {}\n", printable(error.what())),
          Stream::Err);
  }
  return static_cast<int>(Exit::Unusable);
}

// LeakSanitizer and coverage do their work at an ordinary exit.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || !defined(NDEBUG)
constexpr bool kTearDown = true;
#elif defined(__has_feature)
constexpr bool kTearDown = __has_feature(address_sanitizer) || __has_feature(thread_sanitizer);
#else
constexpr bool kTearDown = false;
#endif

int runProgram(int argc, char** argv) {
  std::unique_ptr<Session> session;
  const int status = reportingFailures([&] {
    const Exit exit = parseAndRun(argc, argv, session);
    flushOutput();
    return static_cast<int>(exit);
  });
  if (!kTearDown) std::_Exit(status);
  return status;
}

}  // namespace
}  // namespace dsec::cli

int main(int argc, char** argv) {
  dsec::cli::occupyClosedStreams();
  return dsec::cli::reportingFailures([&] {
    return dsec::host::runWithLargeStacks([&] { return dsec::cli::runProgram(argc, argv); });
  });
}
