#include <gtest/gtest.h>

#include <cmath>

#include "qdlab/core/constrained_problem.h"
#include "qdlab/core/method.h"
#include "qdlab/core/methods/fast/planted_problem.h"
#include "qdlab/core/test_functions.h"

namespace qdlab {
namespace {

// weight max(0, x) - sum max(0, x_i). At 0, with a weight of n - 1/2, one tuple of 2^n descends.
LambdaProblem Needle(int n, double weight) {
  std::vector<MaxTerm> terms = {{weight, {Along(0, 0)}}};
  for (int i = 0; i < n; ++i) {
    terms[0].pieces.push_back(Along(i));
    terms.push_back({-1, PositivePart(Along(i))});
  }
  return {n, terms};
}

TEST(Fast, ClaimsStationarityOnlyAfterAllOfBx) {
  EXPECT_EQ(Minimize(Needle(12, 11.5), Vector(12)).status, Status::kUnbounded);
  EXPECT_EQ(Minimize(Needle(12, 11.5), Vector(12), {.settings = {{"stop_check", 0}}}).status,
            Status::kUnbounded);
  const Summary whole = Minimize(Needle(10, 10.5), Vector(10));
  EXPECT_EQ(whole.status, Status::kStationary);
  EXPECT_EQ(whole.certificate, Certificate::kAll);
  EXPECT_GE(whole.counts.qps + whole.counts.stop_qps, 1024);
  const Summary sampled = Minimize(Needle(30, 30.5), Vector(30));
  EXPECT_EQ(sampled.status, Status::kStationarySampled);
  EXPECT_EQ(sampled.certificate, Certificate::kSample);
}

// Each kink is worth passing by itself, so a chain passes them all, where one flip passes one.
TEST(Fast, ItsFirstDrawIsAChainUnlessItIsUniform) {
  constexpr int kSeeds = 200;
  const LambdaProblem problem = Jam(6);
  int passed_all = 0;
  for (std::uint64_t seed = 0; seed < kSeeds; ++seed) {
    const Summary summary =
        Minimize(problem, Vector(6, 0.1),
                 {.settings = {{"metric", 0}}, .budget = {.iterations = 1}, .seed = seed});
    passed_all += std::ranges::max(summary.x) < 0 ? 1 : 0;
  }
  EXPECT_NEAR(passed_all, kSeeds * 7.0 / 8, 15);  // Three standard deviations.
}

TEST(Fast, IsBlindToTheUnitsOfXAndF) {
  for (const double x_unit : {1e-5, 1.0, 1e5}) {
    for (const double f_unit : {1e-8, 1.0, 1e8}) {
      const Smooth valley = {
          [=](ConstSpan x) { return x[1] / x_unit - x[0] * x[0] / x_unit / x_unit; },
          [=](ConstSpan x, Span g) {
            g[0] = -2 * x[0] / x_unit / x_unit;
            g[1] = 1 / x_unit;
          }};
      const LambdaProblem problem(
          2, {{10 * f_unit, Abs(valley)}, {f_unit, Abs(Along(0, 1 / x_unit, -1))}});
      const Summary summary = Minimize(problem, Vector{-1.2 * x_unit, x_unit});
      EXPECT_EQ(summary.status, Status::kStationary);
      EXPECT_NEAR(summary.x[1] / x_unit, 1, 1e-8) << x_unit << " " << f_unit;
      EXPECT_LT(summary.counts.f_evals, 60);
    }
  }
}

// The steps all go along x_2, so the metric never learns how flat f is in x_1.
TEST(Fast, DoesNotStopInADirectionThatItsMetricHasNotSeen) {
  const Smooth flat = {[](ConstSpan x) { return 1e-12 * x[0] * x[0] + 1e3 * x[1] * x[1]; },
                       [](ConstSpan x, Span g) {
                         g[0] = 2e-12 * x[0];
                         g[1] = 2e3 * x[1];
                       }};
  EXPECT_LT(Minimize(LambdaProblem(2, {}, flat), Vector{1e4, 1}).f, 1e-9);
}

TEST(Fast, DoesNotTakeATinyStartForTheScaleOfX) {
  EXPECT_NEAR(Minimize(LambdaProblem(1, {{1, Abs(Along(0, 1, -1000))}}), Vector{1e-14}).x[0], 1000,
              1e-6);
}

// A curved, kinked valley in x_0 and x_1, beside a jam in each of the other variables.
LambdaProblem ValleyAndJams(int n) {
  const Smooth valley = {[](ConstSpan x) { return x[1] - x[0] * x[0]; },
                         [](ConstSpan x, Span g) {
                           g[0] = -2 * x[0];
                           g[1] = 1;
                         }};
  std::vector<MaxTerm> terms = {{50, Abs(valley)}, {1, Abs(Along(0, 1, -1))}};
  for (int i = 2; i < n; ++i) {
    terms.push_back({-0.5, PositivePart(Along(i, -1))});
    terms.push_back({1,
                     {{[=](ConstSpan x) { return x[i] * x[i] / 2; },
                       [=](ConstSpan x, Span g) { g[i] = x[i]; }}}});
  }
  return {n, terms};
}

TEST(Fast, EachIngredientChangesThePathAndNoneIsNeededForTheMinimum) {
  const LambdaProblem problem = ValleyAndJams(8);
  const Vector start = {-1.2, 1.44, 1, 2, 3, -1, 0.1, 5};
  const Summary whole = Minimize(problem, start);
  EXPECT_NEAR(whole.f, -0.75, 1e-9);
  for (const char* off : {"metric", "separate_searches", "informed_draws", "correction"}) {
    const Summary summary = Minimize(problem, start, {.settings = {{off, 0}}});
    EXPECT_NEAR(summary.f, -0.75, 1e-8) << off;
    EXPECT_NE(std::pair(summary.counts.qps, summary.counts.f_evals),
              std::pair(whole.counts.qps, whole.counts.f_evals))
        << off;
  }
}

Options WithHessian(std::string_view word) {
  const Parameter& hessian = *FindParameter(FastMethod().parameters, "hessian");
  return {.settings = {{"hessian", WordValue(hessian, word, "fast")}}};
}

TEST(Fast, GivesTheRightVerdictOnPlantedProblemsInAnyUnits) {
  constexpr int kProblems = 200;  // The benchmarks run 10,000.
  for (const char* hessian : {"auto", "exact", "bfgs"}) {
    int right = 0;
    for (int seed = 0; seed < kProblems; ++seed) {
      const PlantedProblem planted(seed, PlantedProblem::KindOf(seed));
      const Summary summary = Minimize(planted.problem(), planted.start(), WithHessian(hessian));
      EXPECT_FALSE(planted.IsFalseClaim(summary))
          << hessian << " " << seed << " " << Name(summary.status);
      right += planted.IsRightVerdict(summary) ? 1 : 0;
    }
    EXPECT_GE(right, 0.99 * kProblems) << hessian;
  }
}

// On these, multipliers run away, or a constraint's curvature looks like noise in f.
TEST(Fast, SolvesTheHardestPlantedProblems) {
  for (const int seed : {274, 342, 3463, 5729, 8439}) {
    const PlantedProblem planted(seed);
    const Summary summary = Minimize(planted.problem(), planted.start(), WithHessian("bfgs"));
    EXPECT_LE(planted.Error(summary.x, summary.f), PlantedProblem::kSolved) << seed;
    EXPECT_FALSE(planted.IsFalseClaim(summary)) << seed;
  }
}

// Its floor falls for a long way, to a kink whose multiplier makes the Lagrangian look level.
TEST(Fast, FollowsAValleyToAFarKink) {
  const PlantedProblem planted(108'666, PlantedProblem::Kind::kValley);
  EXPECT_TRUE(
      planted.IsRightVerdict(Minimize(planted.problem(), planted.start(), WithHessian("bfgs"))));
}

// An early probe goes where the measured curvature has cancelled to rounding, or promises a gain
// that is lost in noise.
TEST(Fast, GoesOnProbingForAValleyAfterAProbeThatShowsLittle) {
  for (const int seed : {1'036'256, 4'012'696, 4'016'626}) {
    const PlantedProblem planted(seed, PlantedProblem::Kind::kValley);
    EXPECT_TRUE(
        planted.IsRightVerdict(Minimize(planted.problem(), planted.start(), WithHessian("bfgs"))))
        << seed;
  }
}

// Rounding far out hides a slope or a contradiction, or a row in tiny units is worth nothing in f.
TEST(Fast, ClaimsNothingThatOnlyRoundingSupports) {
  for (const int seed :
       {4639, 301'093, 305'188, 310'928, 506'279, 1'001'109, 1'042'251, 2'027'613}) {
    const PlantedProblem planted(seed, PlantedProblem::KindOf(seed));
    for (const char* hessian : {"auto", "bfgs"}) {
      const Summary summary = Minimize(planted.problem(), planted.start(), WithHessian(hessian));
      EXPECT_FALSE(planted.IsFalseClaim(summary)) << seed;
      EXPECT_TRUE(planted.IsRightVerdict(summary) || summary.status == Status::kStalled) << seed;
    }
  }
}

TEST(Fast, CountsHessiansAndSaysThatItUsedThem) {
  const PlantedProblem planted(6, PlantedProblem::Kind::kValley);
  const Summary exact = Minimize(planted.problem(), planted.start(), WithHessian("exact"));
  EXPECT_GE(exact.counts.hessian_evals, exact.counts.iterations);
  EXPECT_EQ(exact.access, Access::kHessians);
  const Summary bfgs = Minimize(planted.problem(), planted.start(), WithHessian("bfgs"));
  EXPECT_EQ(bfgs.counts.hessian_evals, 0);
  EXPECT_EQ(bfgs.access, Access::kPieces);
  EXPECT_GT(bfgs.counts.iterations, exact.counts.iterations);
}

// cosh(x_0 + x_1) + (u^2 - 1)^2 with u = x_0 - x_1. Gradients from a start with u = 0 keep it
// there.
TEST(Fast, StepsOffASaddleThatSymmetryLeadsTo) {
  const Smooth wells = {[](ConstSpan x) {
                          const double u = x[0] - x[1];
                          return std::cosh(x[0] + x[1]) + (u * u - 1) * (u * u - 1);
                        },
                        [](ConstSpan x, Span g) {
                          const double u = x[0] - x[1];
                          g[0] = std::sinh(x[0] + x[1]) + 4 * u * (u * u - 1);
                          g[1] = std::sinh(x[0] + x[1]) - 4 * u * (u * u - 1);
                        }};
  for (int k = 1; k <= 8; ++k) {
    const Summary summary = Minimize(LambdaProblem(2, {}, wells), Vector(2, k / 3.0));
    EXPECT_EQ(summary.status, Status::kStationary) << k;
    EXPECT_NEAR(summary.f, 1, 1e-8) << k;
  }
}

TEST(Fast, StopsAtTheTipOfAConvexNormAndLeavesThatOfAConcaveOne) {
  const SmoothPieces both = {Along(0), Along(1)};
  const Summary convex =
      Minimize(LambdaProblem(2, {EuclideanNorm(1, both)}, Along(0, 0.9)), Vector{3, 4});
  EXPECT_EQ(convex.status, Status::kStationary);
  EXPECT_NEAR(Norm(convex.x), 0, 1e-9);
  const Summary concave =
      Minimize(LambdaProblem(2, {EuclideanNorm(-1, both)}, HalfSquares()), Vector(2));
  EXPECT_EQ(concave.status, Status::kStationary);
  EXPECT_NEAR(concave.f, -0.5, 1e-9);
}

TEST(Fast, NeverEvaluatesOutsideItsBounds) {
  const Vector lower = {0.5, -1};
  const Vector upper = {2, -0.25};
  const Smooth watched = {[&](ConstSpan x) {
                            EXPECT_TRUE(x[0] >= 0.5 && x[0] <= 2 && x[1] >= -1 && x[1] <= -0.25);
                            return Dot(x, x) / 2;
                          },
                          HalfSquares().gradient};
  const auto problem =
      Constrain(std::make_shared<LambdaProblem>(2, std::vector<MaxTerm>{}, watched),
                {.lower = lower, .upper = upper});
  const Summary summary = Minimize(*problem, Vector{7, -30});
  EXPECT_EQ(summary.status, Status::kStationary);
  EXPECT_NEAR(summary.x[0], 0.5, 1e-14);
  EXPECT_NEAR(summary.x[1], -0.25, 1e-14);
  // The derivatives of f in the lower and upper bound of each variable.
  const Vector expected = {0.5, 0, 0, -0.25};
  ASSERT_EQ(summary.multipliers.size(), 4U);
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(summary.multipliers[k], expected[k], 1e-9);
}

std::shared_ptr<const Problem> Bowl(const Restrictions& restrictions) {
  return Constrain(std::make_shared<LambdaProblem>(2, std::vector<MaxTerm>{}, HalfSquares()),
                   restrictions);
}

TEST(Fast, TakesAsManyEvaluationsWhateverTheUnitsOfItsConstraints) {
  for (const double unit : {1e-9, 1.0, 1e9}) {
    const auto problem = Bowl({.rows = {AtMostZero(Along(0, -unit, 3 * unit)),
                                        EqualToZero(Along(1, 1 / unit, -2 / unit))}});
    const Summary summary = Minimize(*problem, Vector{10, -5});
    EXPECT_EQ(summary.status, Status::kStationary);
    EXPECT_NEAR(summary.f, 6.5, 1e-12);
    EXPECT_LE(summary.counts.f_evals, 6) << unit;
    EXPECT_NEAR(summary.multipliers[0] * unit, -3, 1e-6);
    EXPECT_NEAR(summary.multipliers[1] / unit, 2, 1e-6);
  }
}

TEST(Fast, CallsAContradictionInfeasibleAndSaysThatItIsLocal) {
  const auto problem = Bowl({.rows = {AtMostZero(Along(0, 1, 1)), AtMostZero(Along(0, -1, 1))}});
  const Summary summary = Minimize(*problem, Vector{3, 1});
  EXPECT_EQ(summary.status, Status::kInfeasible);
  EXPECT_NEAR(summary.violation, 2, 1e-9);
  EXPECT_NE(summary.message.find("local"), std::string::npos);
}

}  // namespace
}  // namespace qdlab
