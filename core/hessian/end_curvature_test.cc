#include "qdlab/core/hessian/end_curvature.h"

#include <gtest/gtest.h>

#include "qdlab/core/lambda_problem.h"
#include "qdlab/core/run.h"

namespace qdlab {
namespace {

// For x^2 + cubic x^3, over the step from 1 to 2.
double FactorFor(double cubic) {
  const auto slope = [=](double x) { return 2 * x + 3 * cubic * x * x; };
  const LambdaProblem problem(1, {},
                              {[=](ConstSpan x) { return x[0] * x[0] * (1 + cubic * x[0]); },
                               [=](ConstSpan x, Span g) { g[0] = slope(x[0]); }});
  Point from = MakePoint(problem.shape(), Vector{1});
  Point to = MakePoint(problem.shape(), Vector{2});
  problem.Evaluate(from);
  problem.Evaluate(to);
  LocalModel model;
  model.Build(problem, to, {});
  Secant secant;
  secant.Measure(from, to, Vector{slope(1)}, Vector{slope(2)});
  return EndCurvatureFactor(model, from, to, {}, secant, slope(1));
}

TEST(EndCurvature, IsThatOfTheSecantForAQuadraticAndOfThreeQuartersOfTheStepForACubic) {
  EXPECT_NEAR(FactorFor(0), 1, 1e-12);
  EXPECT_NEAR(FactorFor(1), (2 + 6 * 1.75) / (2 + 6 * 1.5), 1e-12);
}

}  // namespace
}  // namespace qdlab
