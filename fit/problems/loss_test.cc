#include "qdlab/fit/problems/loss.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "qdlab/fit/problems/fit_problem.h"
#include "qdlab/fit/problems/regression.h"
#include "qdlab/fit/solve/kinked_loss.h"
#include "qdlab/fit/test_tables.h"

namespace qdlab {
namespace {

TEST(Losses, HaveTheirDefinedValues) {
  using enum Loss::Kind;
  const Vector y = {0, 1, 5};
  const Vector z = {-1, 3, 1};
  EXPECT_EQ(LossValue({kL1}, y, z), 7);
  EXPECT_EQ(LossValue({kLinf}, y, z), 4);
  EXPECT_EQ(LossValue({.kind = kQuantile, .tau = 0.25}, y, z), 2.75);
  EXPECT_EQ(LossValue({kCensored}, y, z), 6);
  EXPECT_EQ(LossValue({.kind = kCapped, .cap = 1.5}, y, z), 4);
  EXPECT_EQ(LossValue({.kind = kTrimmed, .keep = 2}, y, z), 3);
  // The observed predictions are -1, 3 and 1 below 5, and 0, 3 and 1 above 0.
  EXPECT_EQ(LossValue({.kind = kCensored, .tau = 0.25}, y, z), 5);
  EXPECT_EQ(
      LossValue({.kind = kCensored, .tau = 0.25, .censor_at = 5, .censor = Loss::Side::kRight}, y,
                z),
      5.5);
  const Vector weights = {8, 1, 0.25};
  EXPECT_EQ(LossValue({kL1}, y, z, weights), 11);
  EXPECT_EQ(LossValue({kLinf}, y, z, weights), 8);
  EXPECT_EQ(LossValue({.kind = kCapped, .cap = 1.5}, y, z, weights), 9.875);
  EXPECT_EQ(LossValue({.kind = kTrimmed, .keep = 2}, y, z, weights), 3);
}

TEST(Losses, LoseNoDigitsToAGrossOutlier) {
  const Vector y = {0.1, 1e30};
  const Vector z = {0, 0};
  EXPECT_EQ(LossValue({.kind = Loss::Kind::kCapped, .cap = 0.5}, y, z), 0.6);
  EXPECT_EQ(LossValue({.kind = Loss::Kind::kTrimmed, .keep = 1}, y, z), 0.1);
}

TEST(Losses, TheShortcutForACapHasTheBitsOfItsRamps) {
  Rng rng(1);
  const Loss loss = {.kind = Loss::Kind::kCapped, .cap = 0.7};
  for (int k = 0; k < 1000; ++k) {
    const Vector y = {rng.Normal()};
    const Vector z = {k % 4 == 0 ? y[0] + loss.cap : rng.Normal()};
    const Vector weight = {rng.Uniform(0, 3)};
    ASSERT_EQ(LossValue(loss, y, z), LossOfRow(loss, y[0]).At(z[0]));
    ASSERT_EQ(LossValue(loss, y, z, weight), LossOfRow(loss, y[0], weight[0]).At(z[0]));
  }
}

// The losses as the manual writes them.
double TermByTheBook(const Loss& loss, double y, double z) {
  const auto check = [&](double r) { return std::max(loss.tau * r, (loss.tau - 1) * r); };
  const double observed =
      loss.censor == Loss::Side::kLeft ? std::max(loss.censor_at, z) : std::min(loss.censor_at, z);
  if (loss.kind == Loss::Kind::kCensored) return 2 * check(y - observed);
  if (loss.kind == Loss::Kind::kQuantile) return check(y - z);
  return std::min(std::abs(y - z), loss.kind == Loss::Kind::kCapped ? loss.cap : kInfinity);
}

double LossByTheBook(const Loss& loss, const FitData& data, const Vector& z) {
  Vector terms;
  for (std::size_t i = 0; i < z.size(); ++i) {
    terms.push_back(data.weights[i] * TermByTheBook(loss, data.y[i], z[i]));
  }
  std::ranges::sort(terms);
  if (loss.kind == Loss::Kind::kLinf) return terms.back();
  if (loss.kind == Loss::Kind::kTrimmed) terms.resize(loss.keep);
  return std::accumulate(terms.begin(), terms.end(), 0.0);
}

std::vector<Loss> OneOfEachLoss() {
  using enum Loss::Kind;
  return {{kL1},
          {kLinf},
          {.kind = kQuantile, .tau = 0.8},
          {.kind = kCapped, .cap = 0.7},
          {.kind = kTrimmed, .keep = 7},
          {.kind = kTrimmed, .keep = 12},
          {.kind = kCensored, .tau = 0.3, .censor_at = -0.5},
          {.kind = kCensored, .tau = 0.3, .censor_at = 0.5, .censor = Loss::Side::kRight}};
}

TEST(Losses, AreTheSameAsValuesAsLinearProblemsAndAsFormulas) {
  Rng rng(1);
  for (const Loss& loss : OneOfEachLoss()) {
    Vector t(12);
    for (double& value : t) value = rng.Normal();
    FitData data = TableOf({t}, t);
    for (double& value : data.y) value = loss.Observed(value + rng.Normal());
    while (data.weights.size() < t.size()) data.weights.push_back(rng.Uniform(0.1, 3));
    const auto linear = RegressionProblem(data.x, data.y, loss, data.weights);
    const FitSpec spec = {
        .loss = loss, .formula = "a + b * c1", .start_names = {"a", "b"}, .start = {1, 1}};
    const auto formula = MakeFitProblem(data, spec)->instance().problem;
    for (int trial = 0; trial < 20; ++trial) {
      const Vector x = {rng.Normal(), rng.Normal()};
      const Vector z = Multiply(data.x, x);
      const double expected = LossByTheBook(loss, data, z);
      EXPECT_NEAR(LossValue(loss, data.y, z, data.weights), expected, 1e-12) << Name(loss.kind);
      for (const Problem* problem : {linear.get(), formula.get()}) {
        Point point = MakePoint(problem->shape(), x);
        problem->Evaluate(point);
        EXPECT_NEAR(point.objective, expected, 1e-12) << Name(loss.kind);
        point.lifted = true;  // Now the value comes from the groups.
        problem->Evaluate(point);
        EXPECT_NEAR(point.objective, expected, 1e-12) << Name(loss.kind);
      }
    }
  }
}

TEST(Losses, HaveTheSlopesThatTheirKinksSay) {
  for (const Loss& loss : OneOfEachLoss()) {
    for (const double y : {-0.5, 0.125, 0.5}) {
      const RowKinks row = KinkedLoss(Matrix(1, 1), {y}, loss, {3}).rows[0];
      for (const double z : {-2.0, -0.4, 0.0, 0.3, 0.7, 2.0}) {
        const double slope = row.SlopeOfConcavePart(z) + (z > y ? row.kinks[0].jump : 0);
        const double rise = TermByTheBook(loss, y, z + 0.01) - TermByTheBook(loss, y, z);
        EXPECT_NEAR(slope, 3 * rise / 0.01, 1e-10) << Name(loss.kind) << " " << y << " " << z;
      }
    }
  }
}

}  // namespace
}  // namespace qdlab
