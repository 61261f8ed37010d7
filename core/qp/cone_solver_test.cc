#include "qdlab/core/qp/cone_solver.h"

#include <gtest/gtest.h>

#include <cmath>

#include "qdlab/core/qp/planted_qp.h"

namespace qdlab {
namespace {

Row WholeRow(const Vector& values) {
  return {values.data(), nullptr, static_cast<std::int32_t>(values.size())};
}

TEST(ConeAlgebra, TheScalingTakesBothPointsToOne) {
  Vector s = {3, 1, -2};
  Vector y = {5, -4, 0.5};
  Vector axis(3);
  ConeScaling scaling = {axis};
  scaling.Fit(s, y);
  scaling.ApplyInverse(s);
  scaling.Apply(y);
  for (int k = 0; k < 3; ++k) EXPECT_NEAR(s[k], y[k], 1e-14);
}

TEST(ConeAlgebra, DividesWhatItMultipliedAndFindsTheRim) {
  const Vector x = {3, 1, -2};
  Vector y = {1, 2, 3};
  ConeMultiply(x, y);
  EXPECT_EQ(y, (Vector{-1, 7, 7}));
  ConeDivide(x, y);
  for (int k = 0; k < 3; ++k) EXPECT_NEAR(y[k], k + 1, 1e-14);
  EXPECT_NEAR(LongestConeStep(Vector{5, 3, 0}, Vector{0, 0, 2}), 2, 1e-14);
  EXPECT_EQ(LongestConeStep(x, Vector{1, 0, 0.5}), kInfinity);
}

// weight |r + d| + |d|^2 / 2 shrinks r toward 0 by the weight, and no further.
TEST(ConeSolver, ShrinksAVectorToTheTipOrShortOfItInAnyUnits) {
  for (const double unit : {1e-8, 1.0, 1e8}) {
    for (const double weight : {2.0, 7.0}) {
      const Vector first = {1 / unit, 0};
      const Vector second = {0, 1};
      const ConeProgram program = {
          .linear = {0, 0, weight},
          .components = {{WholeRow(first), 3}, {WholeRow(second), 4}},
          .cones = {{.level = 2, .offset = 5, .weight = weight, .size = 2}}};
      const SymmetricMatrix h = {{{0, 0, 1 / (unit * unit)}, {1, 1, 1}}};
      ConeSolver solver;
      solver.Load(program, h);
      ConeSolution solution;
      ASSERT_EQ(solver.Solve({}, solution), QpOutcome::kSolved);
      const double moved = std::min(weight, 5.0);
      EXPECT_NEAR(solution.z[0] / unit, -0.6 * moved, 1e-6);
      EXPECT_NEAR(solution.z[1], -0.8 * moved, 1e-6);
      EXPECT_NEAR(solution.model, -weight * moved, 1e-6);
      EXPECT_NEAR(solution.component_multipliers[1], 0.8 * moved, 1e-6);
    }
  }
}

// |z|^2 / 2 subject to z_0 + z_1 = 2, stated twice, and z_0 <= 0.5.
TEST(ConeSolver, SatisfiesFirmRowsWhoseMultipliersExceedTheirWeights) {
  const Vector sum = {1, 1};
  const Vector first = {1};
  const ConeProgram::Scalar equation = {WholeRow(sum), -2, /*weight=*/0.01, /*stiff=*/true};
  const ConeProgram program = {.linear = {0, 0},
                               .limits = {{WholeRow(first), -0.5, 0.01, true}},
                               .equations = {equation, equation}};
  const SymmetricMatrix h = {.diagonal = {1, 1}};
  ConeSolver solver;
  solver.Load(program, h);
  ConeSolution solution;
  ASSERT_EQ(solver.Solve({}, solution), QpOutcome::kSolved);
  EXPECT_NEAR(solution.z[0], 0.5, 1e-8);
  EXPECT_NEAR(solution.z[1], 1.5, 1e-8);
  EXPECT_NEAR(solution.multipliers[0], 1, 1e-6);
  EXPECT_NEAR(solution.multipliers[1] + solution.multipliers[2], -1.5, 1e-6);
}

// z <= 0 and -z <= offset: at 0 they leave no interior, and below it no point.
TEST(ConeSolver, KeepsMultipliersSmallWithoutAnInteriorAndRefusesAContradiction) {
  const Vector up = {1};
  const Vector down = {-1};
  const SymmetricMatrix h = {.diagonal = {1}};
  for (const double offset : {0.0, -1.0}) {
    const ConeProgram program = {.linear = {-1},
                                 .limits = {{WholeRow(up), 0, 1000, true, /*lean=*/100},
                                            {WholeRow(down), -offset, 1000, true, 100}}};
    ConeSolver solver;
    solver.Load(program, h);
    ConeSolution solution;
    ASSERT_EQ(solver.Solve({.absolute = 1e-12}, solution) == QpOutcome::kSolved, offset == 0);
    if (offset != 0) continue;
    EXPECT_NEAR(solution.multipliers[0] - solution.multipliers[1], 1, 1e-6);
    EXPECT_LT(solution.multipliers[0], 100);
  }
}

// -2 z_0 + z_1 subject to z_0 <= 3 and z_0 = z_1 + 1. By its curvature alone, z_0 could gain 1e40.
TEST(ConeSolver, ClosesTheGapAfterAnInflatedStart) {
  const Vector up = {1};
  const Vector difference = {1, -1};
  const ConeProgram program = {.linear = {-2, 1},
                               .limits = {{WholeRow(up), -3, 10, true, 100}},
                               .equations = {{WholeRow(difference), -1, 10, true}}};
  const SymmetricMatrix h = {.diagonal = {1e-40, 1e-9}};
  ConeSolver solver;
  solver.Load(program, h);
  ConeSolution solution;
  ASSERT_EQ(solver.Solve({.absolute = 1e-9}, solution), QpOutcome::kSolved);
  EXPECT_NEAR(solution.z[0], 3, 1e-6);
  EXPECT_NEAR(solution.z[1], 2, 1e-6);
}

TEST(SparseSystem, ALongRowAloneDoesNotFillTheFactor) {
  constexpr int kSize = 2000;
  const Vector ones(kSize, 1);
  const SymmetricMatrix matrix = {.rows = {WholeRow(ones)}, .weights = {1}};
  EXPECT_LT(SparseSystem().Analyze(matrix, kSize), 10 * kSize);
}

TEST(SparseSystem, RecoversAPlantedSolutionAndKnowsItsInertia) {
  constexpr int kSize = 60;
  Rng rng(1);
  const Vector long_row = NormalDraws(kSize, rng);
  const Vector short_row = {1, -1};
  SymmetricMatrix matrix = {.rows = {WholeRow(long_row), WholeRow(short_row)}, .weights = {2, 1e6}};
  for (int k = 0; k < kSize; ++k) {
    matrix.entries.push_back({k, k, 4});
    if (k > 0) matrix.entries.push_back({k, k - 1, -1});
  }
  SparseSystem system;
  system.Analyze(matrix, kSize, {false, true});
  const Vector planted = NormalDraws(kSize, rng);
  // The long row's square is about 60, so the last weight outweighs the diagonal.
  for (const double weight : {2.0, -0.01, -1.0}) {
    matrix.weights[0] = weight;
    system.Factor({}, {});
    EXPECT_EQ(system.IsPositiveDefinite(), weight > -1);
    Vector x(kSize);
    matrix.AddProduct(planted, x);
    Vector forces(2);
    system.Solve(x, forces, /*refine=*/true);
    for (int k = 0; k < kSize; ++k) EXPECT_NEAR(x[k], planted[k], 1e-8);
    EXPECT_NEAR(forces[0], weight * Dot(long_row, planted), 1e-8);
  }
}

}  // namespace
}  // namespace qdlab
