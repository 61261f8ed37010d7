#include "qdlab/testproblems/generated.h"

#include <fmt/format.h>

#include <utility>

#include "qdlab/core/error.h"

namespace qdlab {

std::vector<Family> GeneratedFamilies() {
  std::vector<Family> families;
  for (const auto part : {ShowcaseFamilies, AffineMaximaFamilies, RandomFitFamilies, RankedFamilies,
                          BlackBoxFamilies}) {
    for (Family& family : part()) families.push_back(std::move(family));
  }
  return families;
}

Family Generated(Family family, DrawInstance (*declare)(OptionReader& option)) {
  if (family.source.empty()) family.source = "qdlab";
  family.parameters = ParametersOf(declare);
  family.make = [owner = fmt::format("problem '{}'", family.name), parameters = family.parameters,
                 declare](const Settings& given, const InstanceSeeds& seeds) {
    const Settings settings = Resolve(parameters, given, owner);
    OptionReader reader(settings);
    Rng rng(seeds.instance);
    return declare(reader)(rng);
  };
  return family;
}

void RequireDataSize(std::string_view family, double numbers) {
  constexpr double kMostNumbers = 1e8;
  if (numbers > kMostNumbers) {
    throw InputError(fmt::format("problem '{}': these sizes need {:g} numbers; the limit is {:g}",
                                 family, numbers, kMostNumbers));
  }
}

Instance InBox(std::shared_ptr<const Problem> problem, Vector start, double reach) {
  const std::size_t n = start.size();
  return {.problem = std::move(problem),
          .start = std::move(start),
          .lower = Vector(n, -reach),
          .upper = Vector(n, reach)};
}

Vector NormalVector(std::size_t size, double deviation, Rng& rng) {
  Vector values(size);
  for (double& value : values) value = deviation * rng.Normal();
  return values;
}

}  // namespace qdlab
