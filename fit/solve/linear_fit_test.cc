#include <gtest/gtest.h>

#include <cmath>

#include "qdlab/core/error.h"
#include "qdlab/fit/fit.h"
#include "qdlab/fit/solve/near_kinks.h"
#include "qdlab/fit/test_tables.h"

namespace qdlab {
namespace {

// Some line through two of the points is a global minimum of these losses.
double BestLineThroughTwo(const Vector& x, const Vector& y, const Loss& loss,
                          const Vector& weights = {}) {
  double best = kInfinity;
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (x[i] == x[j]) continue;
      Vector line = x;
      for (double& value : line) value = y[i] + (value - x[i]) * (y[j] - y[i]) / (x[j] - x[i]);
      best = std::min(best, LossValue(loss, y, line, weights));
    }
  }
  return best;
}

std::vector<Loss> NonconvexLosses(int rows) {
  using enum Loss::Kind;
  return {{.kind = kCapped, .cap = 1},
          {.kind = kTrimmed, .keep = 2 * rows / 3},
          {.kind = kCensored, .tau = 0.7, .censor_at = 1},
          {.kind = kCensored, .tau = 0.4, .censor_at = -1, .censor = Loss::Side::kRight}};
}

// y = the sum of the predictors + noise. With `whole`, all are rounded, so that many rows tie.
FitData NoisyPlane(std::size_t rows, std::size_t predictors, const Loss& loss, bool whole,
                   Rng& rng) {
  const auto draw = [&] { return whole ? std::round(2 * rng.Normal()) : 2 * rng.Normal(); };
  std::vector<Vector> columns(predictors);
  Vector y(rows);
  for (double& value : y) {
    for (Vector& column : columns) value += column.emplace_back(draw());
    value = loss.Observed(value + draw());
  }
  return TableOf(columns, y);
}

TEST(LinearFits, MatchAnExhaustiveSearchOnTiedAndBadlyScaledData) {
  for (int seed = 0; seed < 40; ++seed) {
    Rng rng(seed);
    Vector x(10 + 2 * seed);
    Vector y(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double step = std::round(3 * rng.Normal());
      x[i] = seed % 2 == 0 ? step : 1e9 + 1024 * step;
      y[i] = std::round(step + 2 * rng.Normal()) * (seed % 3 == 0 ? 1e-6 : 1);
    }
    std::vector<Loss> losses = {{}, {.kind = Loss::Kind::kQuantile, .tau = 0.9}};
    if (seed < 9) losses.push_back({.kind = Loss::Kind::kCapped, .cap = seed % 3 == 0 ? 2e-6 : 2});
    for (const Loss& loss : losses) {
      const FitResult fit = Fit(TableOf({x}, y), {.loss = loss}, {.starts = 80});
      EXPECT_NEAR(fit.objective / BestLineThroughTwo(x, y, loss), 1, 1e-10)
          << Name(loss.kind) << ", seed " << seed;
    }
  }
}

TEST(NonconvexFits, MatchAnExhaustiveSearchWithAndWithoutWeights) {
  for (int seed = 0; seed < 8; ++seed) {
    const int rows = 15 + 6 * seed;
    for (const Loss& loss : NonconvexLosses(rows)) {
      Rng rng(seed);
      FitData data = NoisyPlane(rows, 1, loss, seed % 2 == 0, rng);
      Vector x;
      for (int i = 0; i < rows; ++i) {
        x.push_back(data.x(i, 1));
        if (seed % 4 >= 2) data.weights.push_back(rng.Uniform(0.2, 5));
      }
      const FitResult fit = Fit(data, {.loss = loss}, {.jobs = 1});
      EXPECT_NEAR(fit.objective, BestLineThroughTwo(x, data.y, loss, data.weights), 1e-9)
          << Name(loss.kind) << ", seed " << seed;
      EXPECT_EQ(fit.status, Status::kStationary) << Name(loss.kind) << ", seed " << seed;
      // Seed 1 has a censored loss with a gentle valley, along which a run could creep.
      EXPECT_LT(fit.counts.iterations, 20'000) << Name(loss.kind) << ", seed " << seed;
    }
  }
}

// The screened problems hold a few of the rows, but their claim is about all of them.
TEST(NonconvexFits, NoShortMoveLowersTheLossWhereScreeningSaysStationary) {
  for (int seed = 0; seed < 6; ++seed) {
    for (const Loss& loss : NonconvexLosses(600)) {
      Rng rng(seed);
      FitData data = NoisyPlane(600, 2, loss, seed % 2 == 0, rng);
      const KinkedLoss kinked(data.x, data.y, loss, {});
      Candidate end = {{rng.Normal(), 1 + rng.Normal() / 2, 1}};
      const double first = kinked.ValueAt(end.x);
      DescendNearKinks(kinked, seed, end);
      SCOPED_TRACE(testing::Message() << Name(loss.kind) << ", seed " << seed);
      ASSERT_TRUE(end.status == Status::kStationary || end.status == Status::kStationarySampled);
      EXPECT_LT(end.f, first);
      EXPECT_EQ(end.f, kinked.ValueAt(end.x));
      for (int probe = 0; probe < 200 && end.status == Status::kStationary; ++probe) {
        Vector x = end.x;
        for (double& value : x) value += 1e-7 * rng.Normal();
        ASSERT_GE(kinked.ValueAt(x), end.f - 1e-8);
      }
    }
  }
}

TEST(WeightedFits, EqualFitsToRowsThatAreRepeated) {
  using enum Loss::Kind;
  for (const Loss& loss : {Loss{kL1},
                           {.kind = kQuantile, .tau = 0.8},
                           {.kind = kCapped, .cap = 3},
                           {kCensored},
                           {.kind = kKmeans, .k = 3}}) {
    Rng rng(4);
    FitData data = NoisyPlane(loss.convex() ? 2000 : 60, 2, loss, false, rng);
    std::vector<std::size_t> repeats;
    for (std::size_t i = 0; i < data.x.rows; ++i) {
      data.weights.push_back(static_cast<double>(1 + rng.Below(4)));
      repeats.insert(repeats.end(), static_cast<std::size_t>(data.weights[i]), i);
    }
    const FitData repeated = {Gather(data.x, repeats), data.names, Gather(data.y, repeats)};
    const double objective = Fit(data, {.loss = loss}, {.jobs = 1}).objective;
    EXPECT_NEAR(objective / Fit(repeated, {.loss = loss}, {.jobs = 1}).objective, 1, 1e-10)
        << Name(loss.kind);
    for (double& weight : data.weights) weight *= 1e-20;
    EXPECT_NEAR(Fit(data, {.loss = loss}, {.jobs = 1}).objective / objective * 1e20, 1, 1e-10)
        << Name(loss.kind);
  }
}

// 3 |0 - c| and |4 - c| are both 3 at c = 1.
TEST(WeightedFits, BalanceTheLargestWeightedResiduals) {
  FitData data = TableOf({{1, 1, 1}}, {0, 2, 4}, false);
  data.weights = {3, 1, 1};
  const FitResult fit = Fit(data, {.loss = {Loss::Kind::kLinf}, .intercept = false});
  EXPECT_NEAR(fit.coefficients[0], 1, 1e-12);
  EXPECT_NEAR(fit.objective, 3, 1e-12);
}

TEST(TrimmedFits, RecoverAPlaneUnderOutliersOfHighLeverageThatBreakL1) {
  Rng rng(5);
  FitData data = NoisyPlane(2000, 5, {}, false, rng);
  for (std::size_t i = 0; i < 400; ++i) {
    data.x(i, 1) += 40;
    data.y[i] = rng.Normal() - 40;
  }
  EXPECT_LT(Fit(data, {}).coefficients[1], 0);
  const FitResult fit = Fit(data, {.loss = {.kind = Loss::Kind::kTrimmed, .keep = 1550}});
  for (std::size_t j = 1; j <= 5; ++j) EXPECT_NEAR(fit.coefficients[j], 1, 0.15);
  EXPECT_EQ(fit.status, Status::kStationary);
}

TEST(TrimmedFits, FindAnExactFitBesideGrossOutliersAsALineAndAsAFormula) {
  const FitData data = TableOf({{1, 2, 3, 4, 5, 6, 7, 8}}, {3, 5, 7, 1e3, 11, -50, 15, 17});
  const Loss loss = {.kind = Loss::Kind::kTrimmed, .keep = 5};
  for (const FitSpec& spec :
       {FitSpec{.loss = loss},
        {.loss = loss, .formula = "a + b * c1", .start_names = {"a", "b"}, .start = {3, 1}}}) {
    const FitResult fit = Fit(data, spec);
    EXPECT_NEAR(fit.coefficients[1], 2, 1e-9) << spec.formula;
    EXPECT_NEAR(fit.objective, 0, 1e-9) << spec.formula;
  }
}

TEST(NonconvexFits, DoNotDependOnTheThreads) {
  for (const Loss& loss :
       {Loss{.kind = Loss::Kind::kCapped}, {.kind = Loss::Kind::kKmeans, .k = 7}}) {
    Rng rng(6);
    const FitData data = NoisyPlane(300, 3, loss, false, rng);
    const FitResult one = Fit(data, {.loss = loss}, {.jobs = 1});
    const FitResult many = Fit(data, {.loss = loss}, {.jobs = 3});
    EXPECT_EQ(one.coefficients, many.coefficients);
    EXPECT_EQ(one.starts, many.starts);
    EXPECT_EQ(one.counts.qps, many.counts.qps);
    EXPECT_EQ(one.passes, many.passes);
  }
}

TEST(NonconvexFits, RefuseDataThatTheLossRulesOut) {
  FitData data = TableOf({{1, 2, 3}}, {4, -2, 6});
  const auto fault = [&](const Loss& loss) -> std::string {
    try {
      static_cast<void>(Fit(data, {.loss = loss}));
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  using enum Loss::Kind;
  EXPECT_EQ(fault({kCensored}),
            "row 2: the response -2 is below 0, the level at which it is censored; see --censor-at "
            "and --censor");
  EXPECT_EQ(fault({.kind = kCensored, .censor_at = -2}), "");
  EXPECT_EQ(fault({.kind = kCensored, .censor_at = 5, .censor = Loss::Side::kRight}).substr(0, 32),
            "row 3: the response 6 is above 5");
  EXPECT_EQ(fault({.kind = kTrimmed, .keep = 4}), "--keep is 4, but the fit has only 3 rows");
  data.weights = {1, kNan, 1};
  EXPECT_EQ(fault({}), "row 2: a weight must be positive and finite, got nan");
}

}  // namespace
}  // namespace qdlab
