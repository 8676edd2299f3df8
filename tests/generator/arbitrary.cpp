#include "tests/generator/arbitrary.h"

#include <functional>
#include <utility>

#include "tests/generator/program_writer.h"

namespace dsec::test {
namespace {

template <typename Made>
rc::Gen<Made> shrinkingByPicks(const std::function<Made(Choices&)>& write) {
  struct Specimen {
    Made made;
    Recording recording;
  };
  const auto specimenFrom = [write](Choices choices) {
    Made made = write(choices);
    return Specimen{std::move(made), choices.recording()};
  };
  const auto smaller = [specimenFrom](const Specimen& specimen) {
    auto candidates = rc::seq::map(rc::seq::fromContainer(simplifications(specimen.recording)),
                                   [specimenFrom](std::vector<std::uint32_t> picks) {
                                     return specimenFrom(Choices(std::move(picks)));
                                   });
    // A changed pick can make the rest mean something larger; shrinking must end.
    return rc::seq::filter(
        std::move(candidates), [picks = specimen.recording.picks](const Specimen& candidate) {
          const auto& other = candidate.recording.picks;
          return other.size() == picks.size() ? other < picks : other.size() < picks.size();
        });
  };
  return [specimenFrom, smaller](rc::Random random, int /*size*/) {
    return rc::shrinkable::map(
        rc::shrinkable::shrinkRecur(specimenFrom(Choices(random.next())), smaller),
        [](const Specimen& specimen) { return specimen.made; });
  };
}

}  // namespace

rc::Gen<std::string> programs(const GeneratorOptions& options) {
  return shrinkingByPicks<std::string>(
      [options](Choices& choices) { return writeProgram(choices, options); });
}

rc::Gen<Relay> relays() { return shrinkingByPicks<Relay>(writeRelay); }

}  // namespace dsec::test
