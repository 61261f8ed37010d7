// The factorizations under the QP solvers, against products worked by hand.

#include <gtest/gtest.h>

#include "qdlab/core/qp/column_qr.h"
#include "qdlab/core/qp/ordering.h"
#include "qdlab/core/qp/sparse_ldlt.h"
#include "qdlab/core/rng.h"

namespace qdlab {
namespace {

ColumnQr Factored(const std::vector<Vector>& columns) {
  ColumnQr qr;
  qr.Reset(static_cast<int>(columns[0].size()));
  Vector coefficients;
  for (Vector column : columns) {
    const double norm = qr.Project(column, coefficients);
    qr.Append(column, coefficients, norm);
  }
  return qr;
}

// The least-squares weights of the columns for `target`, and then the residual's norm.
void ExpectFit(ColumnQr& qr, Vector target, const Vector& weights, double residual) {
  Vector found;
  EXPECT_NEAR(qr.Project(target, found), residual, 1e-14);
  qr.SolveR(found);
  ASSERT_EQ(found.size(), weights.size());
  for (std::size_t k = 0; k < found.size(); ++k) EXPECT_NEAR(found[k], weights[k], 1e-14);
}

TEST(ColumnQr, SolvesLeastSquaresAsColumnsJoinLeaveAndChange) {
  ColumnQr qr = Factored({{1, 1, 0, 0}, {0, 1, 1, 0}, {1, 0, 1, 0}});
  ExpectFit(qr, {4, 3, 5, 7}, {1, 2, 3}, 7);
  qr.Subtract(0, 2);  // The third column becomes (0, -1, 1, 0).
  ExpectFit(qr, {4, 3, 5, 0}, {4, 2, 3}, 0);
  qr.Remove(0);
  ExpectFit(qr, {2, 1, 5, 0}, {3, 2}, 2);
}

TEST(ColumnQr, TellsADependentColumnFromANearlyDependentOne) {
  ColumnQr qr = Factored({{1, 2, 0}, {0.1, 0.3, 0}});
  Vector coefficients;
  Vector dependent = {1.0 / 3, 1.0 / 7, 0};
  EXPECT_EQ(qr.Project(dependent, coefficients), 0);
  Vector nearly = {1.0 / 3, 1.0 / 7, 1e-12};
  EXPECT_NEAR(qr.Project(nearly, coefficients), 1e-12, 1e-20);
}

// The upper triangle of an indefinite matrix whose factor fills in at (2, 1):
//   4 1  2
//   1 3  0
//   2 0 -1
const std::vector<int> kColumnStart = {0, 1, 3, 5};
const std::vector<int> kRowsOfEntries = {0, 0, 1, 0, 2};

TEST(SparseLdlt, SolvesAnIndefiniteSystemAgainWithNewValues) {
  SparseLdlt factor;
  EXPECT_EQ(factor.Analyze(kColumnStart, kRowsOfEntries.data()), 2 * 2 + 1);
  for (const double scale : {1.0, 2.0}) {
    Vector values(5);
    Axpy(scale, Vector{4, 1, 3, 2, -1}, values);
    factor.Factor(values.data(), {});
    Vector x = {12, 7, -1};
    factor.Solve(x);
    for (int k = 0; k < 3; ++k) EXPECT_NEAR(x[k], (k + 1) / scale, 1e-14);
  }
}

TEST(SparseLdlt, SkipsAZeroPivotAndCanBeInterrupted) {
  SparseLdlt factor;
  factor.Analyze(kColumnStart, kRowsOfEntries.data());
  const Vector singular = {1, 1, 1, 0, 2};
  factor.Factor(singular.data(), {});
  Vector x = {3, 3, 4};
  factor.Solve(x);
  EXPECT_EQ(x, (Vector{3, 0, 2}));
  EXPECT_THROW(factor.Factor(singular.data(), [] { throw std::exception(); }), std::exception);
}

// The first unknowns meet only the last, so their columns form a panel with no rows of its own. The
// last fill in to a triangle. In between, entries are at random.
TEST(SparseLdlt, RecoversAPlantedSolutionThroughBothKindsOfPanel) {
  constexpr int kSize = 70;
  for (int seed = 0; seed < 10; ++seed) {
    Rng rng(seed);
    std::vector<int> start = {0};
    std::vector<int> rows;
    Vector values;
    Vector x(kSize);
    for (int j = 0; j < kSize; ++j) {
      for (int i = 0; i <= j; ++i) {
        if (i < j && (i < 15 ? j < 55 : rng.Below(2 + seed) != 0)) continue;
        rows.push_back(i);
        values.push_back(i < j ? rng.Uniform(-1, 1) : i % 3 == 0 ? -kSize : kSize);
        x[i] += values.back() * j;
        if (i < j) x[j] += values.back() * i;
      }
      start.push_back(static_cast<int>(rows.size()));
    }
    SparseLdlt factor;
    factor.Analyze(start, rows.data());
    factor.Factor(values.data(), {});
    factor.Solve(x);
    for (int k = 0; k < kSize; ++k) EXPECT_NEAR(x[k], k, 1e-11) << "seed " << seed;
  }
}

// The expected answer comes from eliminating one unknown after another in a dense pattern.
TEST(Ordering, KnowsWhichPatternsFactorWithoutFill) {
  constexpr int kSize = 6;
  int without_fill = 0;
  for (int seed = 0; seed < 500; ++seed) {
    Rng rng(seed);
    std::vector<std::vector<bool>> joined(kSize, std::vector<bool>(kSize));
    std::vector<int> start = {0};
    std::vector<int> rows;
    for (int j = 0; j < kSize; ++j) {
      for (int i = j; i >= 0; --i) {
        joined[i][j] = i == j || rng.Below(3) == 0;
        if (joined[i][j]) rows.push_back(i);
      }
      start.push_back(static_cast<int>(rows.size()));
    }
    bool fills = false;
    for (int k = 0; k < kSize; ++k) {
      for (int i = k + 1; i < kSize; ++i) {
        for (int j = i + 1; j < kSize; ++j) fills |= joined[k][i] && joined[k][j] && !joined[i][j];
      }
    }
    EXPECT_EQ(FactorsWithoutFill(start, rows), !fills) << "seed " << seed;
    without_fill += fills ? 0 : 1;
  }
  EXPECT_GT(without_fill, 50);
  EXPECT_LT(without_fill, 450);
}

}  // namespace
}  // namespace qdlab
