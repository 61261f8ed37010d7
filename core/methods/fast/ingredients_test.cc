// The ingredients of an iteration, each by itself, on problems that are solved by hand.

#include <gtest/gtest.h>

#include <cmath>

#include "qdlab/core/constrained_problem.h"
#include "qdlab/core/method.h"
#include "qdlab/core/methods/fast/stop_rule.h"
#include "qdlab/core/test_functions.h"

namespace qdlab {
namespace {

// Calls `body` once, with a run at the start and its model under the identity.
void AtStart(const Problem& problem, const Vector& start,
             const std::function<void(Run&, const LocalModel&)>& body) {
  const Metric identity;
  int calls = 0;
  const auto descend = [&](Run& run, const Settings& /*settings*/) {
    ++calls;
    const LocalModel& model = run.Linearize(kInfinity);
    run.UseMetric(identity);
    body(run, model);
    return Status::kStalled;
  };
  static_cast<void>(Minimize(problem, start, {}, {.descend = descend, .own_constraints = true}));
  EXPECT_EQ(calls, 1);
}

std::shared_ptr<const Problem> Restricted(const Smooth& objective,
                                          std::vector<ConstraintRow> rows) {
  return Constrain(std::make_shared<LambdaProblem>(1, std::vector<MaxTerm>{}, objective),
                   {.rows = std::move(rows)});
}

// The QP is d + d^2 / 2 subject to d = 30, whose multiplier is 31 in units of the row.
TEST(ConstraintWeights, RiseUntilTheStepSatisfiesTheRowInAnyUnits) {
  for (const double unit : {1e-6, 1.0, 1e6}) {
    const auto problem = Restricted(Along(0), {EqualToZero(Along(0, unit, -30 * unit))});
    AtStart(*problem, {0}, [&](qdlab::Run& run, const LocalModel& model) {
      ConstraintWeights weights(run);
      weights.Relax(model, {});
      Proposal proposal;
      EXPECT_FALSE(weights.SolveOnce(model, proposal, Winner::kDescent));
      weights.Steer(model, proposal);
      EXPECT_NEAR(proposal.direction.d[0], 30, 1e-9);
      EXPECT_NEAR(weights.ForSummary(proposal.multipliers)[0] * unit, 31, 1e-9);
      EXPECT_GT(run.merit().weights[0] * unit, 31);
      EXPECT_LT(run.merit().weights[0] * unit, 310);
      EXPECT_FALSE(weights.contradictory());
    });
  }
}

TEST(ConstraintWeights, FallTowardTheirMultipliersUntilTheySettle) {
  const auto problem = Restricted(Along(0), {EqualToZero(Along(0, 1, -30))});
  AtStart(*problem, {0}, [&](qdlab::Run& run, const LocalModel& model) {
    ConstraintWeights weights(run);
    weights.Relax(model, {});
    weights.Relax(model, Vector{1e4, 0});
    EXPECT_EQ(run.merit().weights[0], 2e4);
    weights.Relax(model, Vector{1, 0});
    EXPECT_NEAR(run.merit().weights[0], 200, 1e-9);  // The geometric mean of 2e4 and 2.
    weights.Settle();
    weights.Relax(model, Vector{1, 0});
    EXPECT_NEAR(run.merit().weights[0], 200, 1e-9);
  });
}

TEST(ConstraintWeights, SeeAContradictionHoweverSmallItsUnits) {
  for (const double unit : {1e-9, 1.0}) {
    const auto problem =
        Restricted(Along(0), {AtMostZero(Along(0, unit, unit)), AtMostZero(Along(0, -unit, unit))});
    AtStart(*problem, {0}, [&](qdlab::Run& run, const LocalModel& model) {
      ConstraintWeights weights(run);
      weights.Relax(model, {});
      Proposal proposal;
      EXPECT_FALSE(weights.SolveOnce(model, proposal, Winner::kDescent));
      weights.Steer(model, proposal);
      EXPECT_TRUE(weights.contradictory()) << unit;
      EXPECT_FALSE(weights.Feasible(model)) << unit;
    });
  }
}

Move SearchFirstDirection(Run& run, const LocalModel& model, bool correct) {
  Proposal proposal;
  proposal.Solve(run, Winner::kDescent);
  Move move;
  ArcSearch(1e-3, correct).Search(run, model, proposal, 0, kMaxTrials, move);
  return move;
}

// Along the first step, 2 x^2 is a parabola that one trial determines.
TEST(ArcSearch, GoesFromAFailedTrialToTheMinimumOfItsParabola) {
  const LambdaProblem problem(1, {{4, {HalfSquares()}}});
  AtStart(problem, {1}, [](qdlab::Run& run, const LocalModel& model) {
    const Move move = SearchFirstDirection(run, model, /*correct=*/true);
    EXPECT_NEAR(move.step.t, 0.25, 0.02);
    EXPECT_EQ(run.counts().f_evals, 3);
  });
}

// -x_0 / 2 + 100 |x_1 - x_0^2|: the straight path gains at most 1 / 1600, and the parabola 1 / 4.
TEST(ArcSearch, BendsAlongACurvedKink) {
  const Smooth kink = {[](ConstSpan x) { return x[1] - x[0] * x[0]; },
                       [](ConstSpan x, Span g) {
                         g[0] = -2 * x[0];
                         g[1] = 1;
                       }};
  const LambdaProblem problem(2, {{100, Abs(kink)}}, Along(0, -0.5));
  for (const bool correct : {false, true}) {
    AtStart(problem, {0, 0}, [&](qdlab::Run& run, const LocalModel& model) {
      const Move move = SearchFirstDirection(run, model, correct);
      EXPECT_GT(move.decrease, correct ? 0.249 : 0);
      EXPECT_LE(move.decrease, correct ? 0.2501 : 1.0 / 1600);
    });
  }
}

// |x - 5| + 50 x^2 at 0. The step to 1 fails by the smooth part alone, which no bend can mend.
TEST(ArcSearch, SpendsNoQpOnBendingAlongStraightPieces) {
  const Smooth steep = {[](ConstSpan x) { return 50 * x[0] * x[0]; },
                        [](ConstSpan x, Span g) { g[0] = 100 * x[0]; }};
  const LambdaProblem problem(1, {{1, Abs(Along(0, 1, -5))}}, steep);
  AtStart(problem, {0}, [](qdlab::Run& run, const LocalModel& model) {
    const Move move = SearchFirstDirection(run, model, /*correct=*/true);
    EXPECT_NEAR(move.step.t, 0.01, 0.002);
    EXPECT_EQ(run.counts().qps, 1);
  });
}

// 1 + 1e-12 (x - centre)^2 at 0. Under the identity, its QP predicts nothing for either centre.
TEST(StopRule, FindsWhatAStiffMetricHidesAndPassesAMinimum) {
  for (const double centre : {0.0, 1e5}) {
    const Smooth flat = {[=](ConstSpan x) { return 1 + 1e-12 * std::pow(x[0] - centre, 2); },
                         [=](ConstSpan x, Span g) { g[0] = 2e-12 * (x[0] - centre); }};
    AtStart(LambdaProblem(1, {}, flat), {0}, [&](qdlab::Run& run, const LocalModel& model) {
      Levels levels(1e-8);
      levels.Update(model, run, /*rounding_of_f=*/kEpsilon, /*satisfied=*/true);
      ConstraintWeights weights(run);
      HessianModel hessian(run, HessianKind::kBfgs);
      Proposal proposal;
      proposal.Solve(run, Winner::kDescent);
      ASSERT_LT(proposal.Gain(), levels.negligible());
      StopRule rule(run, levels, weights, hessian);
      rule.Begin(model);
      Move move;
      const bool found = rule.FindsStep(proposal, [&](const Proposal& own, double needed) {
        ArcSearch(1e-3, true).Search(run, model, own, needed, kMaxTrials, move);
        return move.decrease > needed;
      });
      EXPECT_EQ(found, centre != 0);
      EXPECT_FALSE(rule.doubtful());
      EXPECT_NEAR(move.decrease, 1e-12 * centre * centre, 0.005);
    });
  }
}

TEST(MeasuredCurvature, MakesNoProbeAlongADirectionThatOverflows) {
  AtStart(LambdaProblem(1, {}, HalfSquares()), {1}, [](qdlab::Run& run, const LocalModel& model) {
    Balance balance;
    balance.Compute(model, {});
    MeasuredCurvature curvature(run);
    curvature.Begin(model, /*level=*/1e-9);
    ASSERT_TRUE(curvature.Prepare({}, balance));
    const Proposal proposal = {.direction = {.d = {-1e200}, .model = -1}};
    ASSERT_TRUE(curvature.ProbeDiagonal(proposal));
    EXPECT_FALSE(curvature.ProbeAlong(proposal));
  });
}

}  // namespace
}  // namespace qdlab
