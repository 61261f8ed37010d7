// The arithmetic that the same bits on every CPU rest on.

#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "qdlab/core/elementary.h"
#include "qdlab/core/numeric/entrywise.h"
#include "qdlab/core/qp/planted_qp.h"

namespace qdlab {
namespace {

TEST(Kernels, DotSumsInEightLanesWhateverTheCpuAndTheAddress) {
  Rng rng(1);
  const Vector x = NormalDraws(80, rng);
  const Vector y = NormalDraws(80, rng);
  for (std::size_t n = 0; n < 70; ++n) {
    const std::size_t offset = n % 5;
    std::array<double, 8> lanes = {};
    for (std::size_t k = 0; k < n - n % 4; ++k) lanes.at(k % 8) += x[offset + k] * y[k];
    for (int k = 0; k < 4; ++k) lanes.at(k) += lanes.at(k + 4);
    double sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    for (std::size_t k = n - n % 4; k < n; ++k) sum += x[offset + k] * y[k];
    EXPECT_EQ(Dot(ConstSpan(x).subspan(offset, n), y), sum) << n;
  }
}

TEST(Kernels, AddRowsWeighsDenseSparseAndEmptyRows) {
  const Vector values = {1, 2, 3, 4, 5};
  const std::vector<std::int32_t> indices = {1, 4};
  const std::vector<Row> rows = {
      {values.data(), nullptr, 5}, {values.data(), indices.data(), 2, -3}, {}};
  Vector y(5, 1);
  AddRows(2, rows, Vector{1, 10, 100}, y);
  EXPECT_EQ(y, (Vector{3, -55, 7, 9, -109}));
}

// Each short length has code of its own.
constexpr std::size_t kLengthsTried = 20;

TEST(Kernels, ProductsOfEveryLengthHaveTheBitsOfDot) {
  Rng rng(3);
  for (std::size_t n = 1; n <= kLengthsTried; ++n) {
    const Vector matrix = NormalDraws(static_cast<int>(3 * n), rng);
    const Vector x = NormalDraws(static_cast<int>(n), rng);
    Vector out(3);
    Products(matrix.data(), x, out);
    for (std::size_t k = 0; k < 3; ++k) EXPECT_EQ(out[k], Dot({&matrix[k * n], n}, x)) << n;

    const auto size = static_cast<std::int32_t>(n);
    const std::int32_t last = size - 1;
    const std::vector<Row> rows = {{matrix.data(), nullptr, size, -2},
                                   {matrix.data(), nullptr, last},
                                   {matrix.data(), &last, 1}};
    Products(rows, x, out);
    EXPECT_EQ(out, (Vector{-2 * Dot({matrix.data(), n}, x), Dot({matrix.data(), n - 1}, x),
                           matrix[0] * x[last]}))
        << n;
  }
}

TEST(Kernels, CombinationsOfEveryLengthKeepTheirOrderOfSummation) {
  Rng rng(4);
  for (std::size_t n = 1; n <= kLengthsTried; ++n) {
    const Vector m = NormalDraws(static_cast<int>(3 * n), rng);
    const Vector w = NormalDraws(3, rng);
    const Vector start = NormalDraws(static_cast<int>(n), rng);
    Vector in_pairs = start;
    AddCombination(1, m.data(), w, in_pairs);

    const auto size = static_cast<std::int32_t>(n);
    const std::int32_t last = size - 1;
    const std::vector<Row> rows = {
        {m.data(), &last, 1}, {}, {&m[n], nullptr, size, 2}, {m.data(), nullptr, size}};
    Vector chosen = start;
    AddChosenRows(rows, std::vector<std::int32_t>{2, 1, 0}, w, chosen);
    for (std::size_t k = 0; k < n; ++k) {
      EXPECT_EQ(in_pairs[k], start[k] + (w[0] * m[k] + w[1] * m[n + k]) + w[2] * m[2 * n + k]) << n;
      EXPECT_EQ(chosen[k], start[k] + 2 * w[0] * m[n + k] + (k == n - 1 ? w[2] * m[0] : 0)) << n;
    }
  }
}

TEST(Kernels, AnEntryThatIsNotFiniteIsFoundWhereverItLies) {
  EXPECT_FALSE(AnyNan(Vector{kInfinity, -kInfinity}));
  const std::vector<std::int32_t> both = {0, 1};
  for (std::int32_t n = 1; n <= 11; ++n) {
    const Vector huge(n, -1e308);  // Their sum overflows.
    EXPECT_FALSE(AnyNan(huge));
    for (std::int32_t k = 0; k < n; ++k) {
      for (const double bad : {kNan, kInfinity, -kInfinity}) {
        Vector values = huge;
        values[k] = bad;
        EXPECT_EQ(AnyNan(values), std::isnan(bad));
        // The first row shares the array, and ends before the bad entry.
        const std::vector<Row> rows = {{values.data(), nullptr, k}, {values.data(), nullptr, n}};
        EXPECT_TRUE(RowsAreFinite(rows, std::span(both).first(1)));
        EXPECT_FALSE(RowsAreFinite(rows, both));
        EXPECT_FALSE(RowsAreFinite(
            std::vector<Row>{{huge.data(), nullptr, n}, {huge.data(), nullptr, n, bad}}, both));
      }
    }
  }
}

TEST(Kernels, EntrywiseOnesHaveTheBitsOfPlainLoopsAtEveryLength) {
  Rng rng(5);
  for (int n = 0; n < 14; ++n) {
    const Vector x = NormalDraws(n, rng);
    const Vector y = NormalDraws(n, rng);
    Vector multiple = x;
    Vector product = x;
    Vector quotient(n);
    Vector difference = y;
    Rescale(0.3, multiple);
    MultiplyEntries(y, product);
    DivideBySquares(x, y, quotient);
    SubtractQuotients(x, 3, difference, 7, difference);
    for (int k = 0; k < n; ++k) {
      EXPECT_EQ(multiple[k], x[k] * 0.3) << n;
      EXPECT_EQ(product[k], x[k] * y[k]) << n;
      EXPECT_EQ(quotient[k], x[k] / (y[k] * y[k])) << n;
      EXPECT_EQ(difference[k], x[k] / 3 - y[k] / 7) << n;
    }
  }
}

TEST(Elementary, TheVectorExpHasTheScalarOnesBits) {
  Rng rng(2);
  Vector values = {-kInfinity, kInfinity, 0, -745, 710};
  for (int k = 0; k < 20'000; ++k)
    values.push_back(k % 2 == 0 ? rng.Normal() : rng.Uniform(-750, 750));
  Vector results = values;
  ExpInPlace(results);
  for (std::size_t k = 0; k < values.size(); ++k)
    ASSERT_EQ(results[k], Exp(values[k])) << values[k];
}

}  // namespace
}  // namespace qdlab
