#include <gtest/gtest.h>

#include <cmath>

#include "qdlab/core/method.h"
#include "qdlab/core/test_functions.h"

namespace qdlab {
namespace {

constexpr double kCap = 3;

// The sum of min(sqrt(1 + (x - centre)^2), kCap).
LambdaProblem CappedDistances(const Vector& centres) {
  std::vector<MaxTerm> terms;
  for (const double centre : centres) {
    const auto distance = [=](ConstSpan x) { return std::hypot(1, x[0] - centre); };
    const Smooth negated = {[=](ConstSpan x) { return -distance(x); },
                            [=](ConstSpan x, Span g) { g[0] = (centre - x[0]) / distance(x); }};
    terms.push_back({-1, {negated, Along(0, 0, -kCap)}});
  }
  return {1, terms};
}

TEST(Detour, ReachesTermsThatTheirCapsHide) {
  const LambdaProblem problem = CappedDistances({0, 10, 10, 10});
  const Summary without = Minimize(problem, Vector{0.5}, {.settings = {{"detour", 0}}});
  EXPECT_NEAR(without.f, 1 + 3 * kCap, 1e-9);
  const Summary with = Minimize(problem, Vector{0.5});
  EXPECT_EQ(with.status, Status::kStationary);
  EXPECT_NEAR(with.f, 3 + kCap, 1e-9);
  EXPECT_NEAR(with.x[0], 10, 1e-4);
}

TEST(Detour, KeepsTheFirstMinimumIfItEndsHigherAndStillCountsItsWork) {
  const LambdaProblem problem = CappedDistances({0, 0, 50, 100, 150});
  const Summary without = Minimize(problem, Vector{0.5}, {.settings = {{"detour", 0}}});
  const Summary with = Minimize(problem, Vector{0.5});
  EXPECT_EQ(with.status, Status::kStationary);
  EXPECT_EQ(with.x, without.x);
  EXPECT_GT(with.counts.f_evals, without.counts.f_evals);
  // A budget that ends on the way reports the first minimum too.
  for (auto evals = without.counts.f_evals; evals < with.counts.f_evals; ++evals) {
    EXPECT_NEAR(Minimize(problem, Vector{0.5}, {.budget = {.evals = evals}}).f, 2 + 3 * kCap, 1e-9);
  }
}

// Here the constant piece holds for the terms that are not capped, and f without it is constant.
TEST(Detour, CostsOneQpWhereTheConstantPieceIsNoPlateau) {
  std::vector<MaxTerm> terms;
  for (const double centre : {0.0, 0.3, 1.1, 20.0}) {
    terms.push_back({1, Abs(Along(0, 1, -centre))});
    terms.push_back({-1, {Along(0, 0), Along(0, 1, -centre - kCap), Along(0, -1, centre - kCap)}});
  }
  const LambdaProblem problem(1, terms);
  const Summary without = Minimize(problem, Vector{2}, {.settings = {{"detour", 0}}});
  const Summary with = Minimize(problem, Vector{2});
  EXPECT_EQ(with.status, Status::kStationary);
  EXPECT_NEAR(with.f, 1.1 + kCap, 1e-12);
  EXPECT_EQ(with.counts.qps, without.counts.qps + 1);
  EXPECT_EQ(with.counts.f_evals, without.counts.f_evals);
  EXPECT_EQ(with.counts.grad_evals, without.counts.grad_evals);
}

TEST(Detour, CostsNothingWhereNoCapHolds) {
  const LambdaProblem problem = CappedDistances({0, 1});
  const Counts without = Minimize(problem, Vector{2}, {.settings = {{"detour", 0}}}).counts;
  const Counts with = Minimize(problem, Vector{2}).counts;
  for (const CountField& field : kCountFields) {
    EXPECT_EQ(with.*field.member, without.*field.member) << field.name;
  }
}

}  // namespace
}  // namespace qdlab
