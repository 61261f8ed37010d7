// The constrained and Moré-Wild sets against values from their authors' programs, and what `fast`
// makes of them.

#include <gtest/gtest.h>

#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

#include "qdlab/core/method.h"
#include "qdlab/testproblems/catalogue.h"

namespace qdlab {
namespace {

// Checks every instance of the class, and returns how many of them one run of `fast` solves.
int CheckAndSolve(const std::string& problem_class, std::size_t instances) {
  const nlohmann::json references = nlohmann::json::parse(
      std::ifstream(QDLAB_SOURCE_DIR "/testproblems/reference/" + problem_class + ".json"));
  EXPECT_EQ(references.size(), instances);
  int solved = 0;
  for (const nlohmann::json& reference : references) {
    SCOPED_TRACE(reference["name"].dump() + reference["set"].dump());
    const Family& family = *FindInCatalogue(reference["name"].get<std::string>());
    EXPECT_EQ(family.problem_class, problem_class);
    Settings settings;
    for (const auto& entry : reference["set"].items()) settings[entry.key()] = entry.value();
    const Instance instance = family.make(settings, {});
    const auto expect_values = [&](const Vector& x, double f, double violation) {
      const Summary at = Minimize(*instance.problem, x, {.budget = {.iterations = 0}});
      EXPECT_NEAR(at.f, f, 1e-10 * (1 + std::abs(f)));
      EXPECT_NEAR(at.violation, violation, 1e-10 * (1 + violation));
    };
    expect_values(instance.start, reference["f_start"], reference["violation_start"]);
    if (reference.contains("probe")) {
      const nlohmann::json& probe = reference["probe"];
      expect_values(probe["x"], probe["f"], probe["violation"]);
    }
    const double best = reference["best_known"];
    EXPECT_NEAR(instance.best_known.value_or(kNan), best, 1e-8 * (1 + std::abs(best)));
    const Summary summary = Minimize(*instance.problem, instance.start);
    EXPECT_LE(summary.violation, kFeasibility);
    solved += summary.f <= best + 1e-6 * (1 + std::abs(best)) ? 1 : 0;
  }
  return solved;
}

TEST(PublishedSets, Constrained) { EXPECT_GE(CheckAndSolve("constrained", 53), 51); }

TEST(PublishedSets, MoreWild) { EXPECT_GE(CheckAndSolve("more-wild", 99), 90); }

}  // namespace
}  // namespace qdlab
