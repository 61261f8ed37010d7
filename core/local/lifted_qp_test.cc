#include "qdlab/core/local/lifted_qp.h"

#include <gtest/gtest.h>

#include "qdlab/core/composite.h"
#include "qdlab/core/hessian/quasi_newton.h"
#include "qdlab/core/qp/active_set.h"
#include "qdlab/core/qp/planted_qp.h"

namespace qdlab {
namespace {

// The problem whose QP at the origin is this one.
class ProblemOfQp final : public Composite {
 public:
  explicit ProblemOfQp(const Qp& qp) : Composite({qp.variables(), qp.start}), qp_(qp) {}

 private:
  void Pieces(ConstSpan /*x*/, Span values) const override {
    std::ranges::copy(qp_.gaps, values.begin());
  }
  Row PieceGradient(ConstSpan /*x*/, int i, int j, Derivatives& /*out*/) const override {
    return qp_.rows[qp_.start[i] + j];
  }
  [[nodiscard]] double Outer(ConstSpan /*x*/, ConstSpan /*y*/) const override { return 0; }
  void OuterGradient(ConstSpan /*x*/, ConstSpan /*y*/, Span b, Span a) const override {
    std::ranges::copy(qp_.linear, b.begin());
    std::ranges::copy(qp_.weights, a.begin());
  }

  const Qp& qp_;
};

QpSolution SolveInLiftedForm(const Qp& qp, const Metric& metric, ConstSpan guess = {}) {
  const ProblemOfQp problem(qp);
  Point point = MakePoint(problem.shape(), Vector(qp.variables()));
  problem.Evaluate(point);
  LocalModel model;
  model.Build(problem, point, kInfinity);
  SignSplit split;
  Vector linear;
  split.Split(model, {}, model.gaps(), linear);
  LiftedQp lifted({});
  lifted.UseMetric(metric, qp.variables());
  lifted.Load(model, split, linear, model.gaps());
  QpSolution solution;
  EXPECT_EQ(lifted.Solve(guess, {}, solution), QpOutcome::kSolved);
  return solution;
}

TEST(LiftedQp, RecoversLargeSparsePlantedDirections) {
  for (const auto& [groups, pieces] :
       {std::pair(1500, 2), std::pair(1500, 3), std::pair(300, 7), std::pair(1, 1500)}) {
    const TestQp planted = PlantQp(1500, groups, pieces, pieces, /*band=*/2);
    const QpSolution solution = SolveInLiftedForm(planted.qp, {});
    // The objective is strongly convex, so the reported gap must bound the error.
    const double error = Distance(solution.d, planted.direction);
    EXPECT_LE(error * error / 2, solution.gap + 1e-10) << pieces;
    EXPECT_LE(solution.gap, 1e-8 * solution.curvature + 1e-8 * std::abs(solution.model)) << pieces;
  }
}

TEST(LiftedQp, AgreesWithTheActiveSetMethodUnderDenseAndLimitedMetrics) {
  for (const int n : {30, 320}) {
    TestQp planted = PlantQp(n, n / 3, 2, 3, /*band=*/3);
    Rng rng(4);
    planted.AddRow(NormalDraws(n, rng), 0);
    planted.AddRow(NormalDraws(n, rng), 0);
    planted.qp.EndGroup(1);
    std::vector<Secant> secants(5);
    for (Secant& secant : secants) {
      secant.step = NormalDraws(n, rng);
      secant.change = NormalDraws(n, rng);
      Axpy(2, secant.step, secant.change);
    }
    QuasiNewton learner;
    learner.Reset(Vector(n, 1), secants);
    QpSolution exact;
    ActiveSetSolver().Solve(planted.qp, learner.metric(), exact);
    // The start depends on the guess, and the answer must not.
    Vector wrong(exact.multipliers.size(), 0);
    for (int i = 0; i < planted.qp.groups(); ++i) wrong[planted.qp.start[i]] = 1;
    for (const Vector& guess : {Vector(), exact.multipliers, wrong}) {
      const QpSolution lifted = SolveInLiftedForm(planted.qp, learner.metric(), guess);
      EXPECT_LE(Distance(lifted.d, exact.d), 1e-4 * Norm(exact.d)) << n;
    }
  }
}

TEST(LiftedQp, KeepsGapsThatAreFarSmallerThanItsFirstSlacks) {
  // The model is max_k |x_k + d_k| less its value at 0, for x = (kOffset, 0, ..., 0).
  constexpr int kVariables = 30;
  constexpr double kOffset = 1e-13;
  TestQp corner;
  corner.qp.linear.assign(kVariables, 0);
  for (int k = 0; k < kVariables; ++k) {
    for (const double sign : {1, -1}) {
      Vector row(kVariables);
      row[k] = sign;
      corner.AddRow(row, (k == 0 ? sign * kOffset : 0) - kOffset);
    }
  }
  corner.qp.EndGroup(1);
  const QpSolution solution = SolveInLiftedForm(corner.qp, {.diagonal = Vector(kVariables, 1e3)});
  EXPECT_NEAR(solution.d[0], -kOffset, 1e-6 * kOffset);
  EXPECT_NEAR(solution.model, -kOffset, 1e-6 * kOffset);
}

}  // namespace
}  // namespace qdlab
