#include "qdlab/core/hessian/definite_factor.h"

#include <gtest/gtest.h>

namespace qdlab {
namespace {

// [1 2; 2 1] has the eigenvalues 3 and -1. The row (1, -1) points along the second.
TEST(DefiniteFactor, RefusesAnIndefiniteMatrixUntilADiagonalOrARowMendsIt) {
  const Vector across = {1, -1};
  for (const bool dense : {true, false}) {
    SymmetricMatrix matrix = {{{0, 0, 1}, {1, 1, 1}, {0, 1, 2}}};
    DefiniteFactor factor;
    factor.Analyze(matrix, 2, dense);
    EXPECT_FALSE(factor.Factor(Vector{0.9, 0.9}, {}));
    EXPECT_TRUE(factor.Factor(Vector{1.1, 1.1}, {}));
    matrix.rows = {{across.data(), nullptr, 2}};
    matrix.weights = {1};
    factor.Analyze(matrix, 2, dense);
    ASSERT_TRUE(factor.Factor(Vector(2), {}));
    Vector x = {4, 5};  // The matrix is now [2 1; 1 2].
    factor.Solve(x);
    EXPECT_NEAR(x[0], 1, 1e-14);
    EXPECT_NEAR(x[1], 2, 1e-14);
  }
}

// [3 -2; -2 2] has nothing left in its second row.
TEST(DominantDiagonal, IsWhatEachRowHasLeftOrNothing) {
  SymmetricMatrix matrix = {.entries = {{0, 1, -2}}, .diagonal = {3, 2}};
  EXPECT_TRUE(DominantDiagonal(matrix, Vector(2)).empty());
  const Vector left = DominantDiagonal(matrix, Vector{0, 0.5});
  ASSERT_EQ(left.size(), 2U);
  EXPECT_NEAR(left[0], 1, 1e-7);
  EXPECT_NEAR(left[1], 0.5, 1e-7);
  const Vector along = {1, 1};
  matrix.rows = {{along.data(), nullptr, 2}};
  matrix.weights = {-1};
  EXPECT_TRUE(DominantDiagonal(matrix, Vector{0, 0.5}).empty());
}

TEST(DefiniteFactor, GivesAMetricWithThatMatrix) {
  const SymmetricMatrix matrix = {{{0, 0, 2}, {1, 1, 2}, {0, 1, 1}}};
  DefiniteFactor factor;
  factor.Analyze(matrix, 2, /*dense=*/true);
  ASSERT_TRUE(factor.Factor(Vector(2), {}));
  Metric metric;
  factor.InvertInto(metric.dense);
  Vector scaled(2);
  Vector x(2);
  metric.Scale(Vector{4, 5}, scaled);
  metric.Unscale(scaled, x);
  EXPECT_NEAR(x[0], 1, 1e-14);
  EXPECT_NEAR(x[1], 2, 1e-14);
}

}  // namespace
}  // namespace qdlab
