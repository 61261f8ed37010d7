#include "qdlab/core/methods/fast/informed_draw.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "qdlab/core/local/subproblem.h"
#include "qdlab/core/test_functions.h"

namespace qdlab {
namespace {

// A problem at x = 0 with its descent direction, as `fast` holds them when it draws.
class HeldAtZero {
 public:
  HeldAtZero(const Problem& problem, Metric in) : metric(std::move(in)) {
    point = MakePoint(problem.shape(), Vector(problem.shape().variables, 0));
    problem.Evaluate(point);
    model.Build(problem, point, kInfinity);
    subproblem_.Load(model, metric);
    held.tuple.assign(model.choices().size(), 0);
    held.direction = subproblem_.Solve(held.tuple, model.gaps());
    subproblem_.Multipliers(held.multipliers);
  }

  // By solving the tuple's QP.
  double GainOverHeld(const Tuple& tuple) {
    Proposal other;
    other.direction = subproblem_.Solve(tuple, model.gaps());
    return other.Gain() - held.Gain();
  }
  double GainOverHeld(const InformedDraw::Flip& flip) {
    Tuple tuple = held.tuple;
    tuple[flip.choice] = flip.position;
    return GainOverHeld(tuple);
  }

  Metric metric;
  Point point;
  LocalModel model;
  Proposal held;

 private:
  Subproblem subproblem_;
};

SmoothPieces RandomAffinePieces(int count, int n, Rng& rng) {
  SmoothPieces pieces;
  for (int j = 0; j < count; ++j) {
    Vector slopes(n);
    for (double& slope : slopes) slope = rng.Normal() / std::sqrt(n);
    const double offset = rng.Normal();
    pieces.push_back({[=](ConstSpan x) { return offset + Dot(slopes, x); },
                      [=](ConstSpan, Span g) { std::ranges::copy(slopes, g.begin()); }});
  }
  return pieces;
}

Metric RandomMetric(int n, bool dense, Rng& rng) {
  Metric metric;
  if (!dense) {
    for (int k = 0; k < n; ++k) metric.diagonal.push_back(rng.Uniform(0.3, 1));
    return metric;
  }
  for (int k = 0; k < n * n; ++k)
    metric.dense.push_back(0.1 * rng.Normal() + (k % (n + 1) == 0 ? 0.7 : 0));
  return metric;
}

std::vector<MaxTerm> ConcaveTerms(int groups, int n, Rng& rng) {
  std::vector<MaxTerm> terms(groups);
  for (MaxTerm& term : terms) term = {-rng.Uniform(0.5, 1), RandomAffinePieces(3, n, rng)};
  return terms;
}

TEST(InformedDraw, BoundsAreTheGainsWhereNothingIsConvex) {
  for (int seed = 0; seed < 8; ++seed) {
    Rng rng(seed);
    const int n = seed % 2 == 0 ? 4 : 12;
    std::vector<MaxTerm> terms = ConcaveTerms(6, n, rng);
    terms.push_back({-0.8, RandomAffinePieces(7, n, rng), {3}});
    const LambdaProblem problem(n, terms);
    HeldAtZero at(problem, RandomMetric(n, seed < 4, rng));
    InformedDraw informed;
    informed.Rank(at.model, at.metric, at.held);
    ASSERT_EQ(informed.flips().size(), 6 * 2 + 3 * 4U);
    EXPECT_TRUE(
        std::ranges::is_sorted(informed.flips(), std::greater<>(), &InformedDraw::Flip::bound));
    for (const InformedDraw::Flip& flip : informed.flips()) {
      EXPECT_NEAR(flip.bound, at.GainOverHeld(flip), 1e-10) << "seed " << seed;
    }
  }
}

TEST(InformedDraw, NoFlipGainsMoreThanItsBound) {
  int loose = 0;
  for (int seed = 0; seed < 20; ++seed) {
    Rng rng(seed);
    std::vector<MaxTerm> terms = ConcaveTerms(4, 5, rng);
    terms.push_back({3, RandomAffinePieces(9, 5, rng)});
    terms.push_back({seed % 2 == 0 ? 2.0 : -2.0, RandomAffinePieces(9, 5, rng), {4, false}});
    const LambdaProblem problem(5, terms);
    HeldAtZero at(problem, RandomMetric(5, true, rng));
    InformedDraw informed;
    informed.Rank(at.model, at.metric, at.held);
    EXPECT_GT(informed.flips().size(), 4 * 2U);
    for (const InformedDraw::Flip& flip : informed.flips()) {
      EXPECT_LE(at.GainOverHeld(flip), flip.bound + 1e-10) << "seed " << seed;
      loose += at.GainOverHeld(flip) < flip.bound - 1e-3 ? 1 : 0;
    }
  }
  EXPECT_GT(loose, 20);
}

TEST(InformedDraw, TheBestOfManyFlipsSurviveTheEstimate) {
  Rng rng(1);
  const LambdaProblem problem(30, ConcaveTerms(600, 30, rng), {});
  HeldAtZero at(problem, RandomMetric(30, true, rng));
  InformedDraw informed;
  informed.Rank(at.model, at.metric, at.held);
  ASSERT_EQ(informed.flips().size(), InformedDraw::kFlipsKept);
  Vector gains;
  for (int c = 0; c < 600; ++c) {
    for (const int position : {1, 2})
      gains.push_back(at.GainOverHeld(InformedDraw::Flip{.choice = c, .position = position}));
  }
  std::ranges::sort(gains, std::greater<>());
  for (int k = 0; k < 16; ++k) EXPECT_NEAR(informed.flips()[k].bound, gains[k], 1e-7) << k;
}

TEST(InformedDraw, AChainPassesThroughALossToAGain) {
  // Each of four kinks costs 0.7 to reach, and j of them together gain j^2 / 2.
  const LambdaProblem problem(1, std::vector<MaxTerm>(4, {-1, PositivePart(Along(0, 1, -0.7))}));
  HeldAtZero at(problem, {});
  InformedDraw informed;
  informed.Rank(at.model, at.metric, at.held);
  Rng rng(1);
  Tuple tuple;
  EXPECT_FALSE(informed.DrawFlip(rng, tuple));
  EXPECT_FALSE(informed.Ahead(at.model, at.held, tuple));
  ASSERT_TRUE(informed.Chain(5.19, tuple));
  EXPECT_EQ(tuple, Tuple(4, 1));
  EXPECT_FALSE(informed.Chain(5.21, tuple));
}

// With few flips a dense metric has products of its own, and with many it shares the others'.
TEST(InformedDraw, AChainsBoundIsItsGainWhereNothingIsConvex) {
  int longer_than_one = 0;
  for (int seed = 0; seed < 16; ++seed) {
    Rng rng(seed);
    const int n = seed % 2 == 0 ? 4 : 12;
    const bool few = seed % 4 < 2;
    const LambdaProblem problem(n, ConcaveTerms(few ? 16 : 17, n, rng));
    HeldAtZero at(problem, RandomMetric(n, seed < 8, rng));
    EXPECT_EQ(HasFewFlips(at.model), few);
    InformedDraw informed;
    informed.Rank(at.model, at.metric, at.held);
    Tuple tuple;
    ASSERT_TRUE(informed.Chain(0, tuple)) << "seed " << seed;
    longer_than_one += std::ssize(tuple) - std::ranges::count(tuple, 0) > 1 ? 1 : 0;
    const double gain = at.GainOverHeld(tuple);
    EXPECT_TRUE(informed.Chain(gain - 1e-7, tuple)) << "seed " << seed;
    EXPECT_FALSE(informed.Chain(gain + 1e-7, tuple)) << "seed " << seed;
  }
  EXPECT_GT(longer_than_one, 8);
}

TEST(InformedDraw, ALongChainFollowsARowOfNeighbours) {
  // The flip of term i gains 1, and 1 more after that of term i - 1, but costs 2. The first is
  // cheaper and the last is a little cheaper, and only the whole row of 400 gains.
  constexpr int kTerms = 400;
  std::vector<MaxTerm> terms;
  for (int i = 0; i < kTerms; ++i) {
    const double cost = i == 0 ? 1.1 : i == kTerms - 1 ? 1.5 : 2;
    const Smooth pair = {[=](ConstSpan x) { return x[i] + x[i + 1] - cost; },
                         [](ConstSpan, Span g) { g[0] = g[1] = 1; },
                         {i, i + 1}};
    terms.push_back({-1, PositivePart(pair)});
  }
  const LambdaProblem problem(kTerms + 1, terms);
  HeldAtZero at(problem, {});
  InformedDraw informed;
  informed.Rank(at.model, at.metric, at.held);
  Tuple tuple;
  EXPECT_FALSE(informed.Chain(0, tuple));
  ASSERT_TRUE(informed.LongChain(0, tuple));
  EXPECT_EQ(tuple, Tuple(kTerms, 1));
  EXPECT_NEAR(at.GainOverHeld(tuple), 0.4, 1e-10);
}

TEST(InformedDraw, AheadTakesThePiecesThatTheStepReaches) {
  // The descent direction is d = 2, where the first kink is passed and the second is not.
  const LambdaProblem problem(1,
                              {{-1e-3, PositivePart(Along(0, 1, -1.5))},
                               {-1e-3, PositivePart(Along(0, 1, -2.5))},
                               {-1e-3, {Along(0, 0, 9), Along(0, 0, 1), Along(0, 1)}, {2}}},
                              Along(0, -2));
  HeldAtZero at(problem, {});
  Tuple tuple;
  ASSERT_TRUE(InformedDraw().Ahead(at.model, at.held, tuple));
  EXPECT_EQ(tuple, (Tuple{1, 0, 1, 0}));
}

TEST(InformedDraw, DrawsFavourHighBoundsAndNeverTakeALoss) {
  std::vector<MaxTerm> terms;
  terms.reserve(4);
  for (int i = 0; i < 4; ++i) terms.push_back({-1, PositivePart(Along(i, 1, -0.15 * (i + 1)))});
  const LambdaProblem problem(4, terms);
  HeldAtZero at(problem, {});
  InformedDraw informed;
  informed.Rank(at.model, at.metric, at.held);
  Rng rng(2);
  Vector shares(4);
  Tuple tuple;
  for (int k = 0; k < 10'000; ++k) {
    ASSERT_TRUE(informed.DrawFlip(rng, tuple));
    shares[std::ranges::find(tuple, 1) - tuple.begin()] += 1e-4;
  }
  // Of three useful flips, rank r has the chance (1/r + ... + 1/3) / 3.
  EXPECT_NEAR(shares[0], 11.0 / 18, 0.02);
  EXPECT_NEAR(shares[1], 5.0 / 18, 0.02);
  EXPECT_NEAR(shares[2], 2.0 / 18, 0.02);
  EXPECT_EQ(shares[3], 0);
}

}  // namespace
}  // namespace qdlab
