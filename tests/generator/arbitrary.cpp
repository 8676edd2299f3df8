#include "tests/generator/arbitrary.h"

#include <memory>

#include "tests/generator/program_writer.h"

namespace dsec::test {
namespace {

struct Specimen {
  std::string text;
  Recording recording;
};

Specimen specimenFrom(Choices choices, const GeneratorOptions& options) {
  std::string text = writeProgram(choices, options);
  return {std::move(text), choices.recording()};
}

rc::Seq<Specimen> smallerSpecimens(const Specimen& specimen, const GeneratorOptions& options) {
  auto candidates = rc::seq::map(rc::seq::fromContainer(simplifications(specimen.recording)),
                                 [options](std::vector<std::uint32_t> picks) {
                                   return specimenFrom(Choices(std::move(picks)), options);
                                 });
  // A changed pick can make the rest mean something larger; shrinking must end.
  return rc::seq::filter(
      std::move(candidates), [picks = specimen.recording.picks](const Specimen& candidate) {
        const auto& other = candidate.recording.picks;
        return other.size() == picks.size() ? other < picks : other.size() < picks.size();
      });
}

}  // namespace

rc::Gen<std::string> programs(const GeneratorOptions& options) {
  return [options](rc::Random random, int /*size*/) {
    auto specimens = rc::shrinkable::shrinkRecur(
        specimenFrom(Choices(random.next()), options),
        [options](const Specimen& specimen) { return smallerSpecimens(specimen, options); });
    return rc::shrinkable::map(std::move(specimens),
                               [](const Specimen& specimen) { return specimen.text; });
  };
}

}  // namespace dsec::test
