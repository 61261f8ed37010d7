// Problems whose concave part is a sum of the k largest, so that B is a set of subsets.

#include <fmt/format.h>

#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

#include "qdlab/core/composite.h"
#include "qdlab/core/error.h"
#include "qdlab/testproblems/dc_split.h"
#include "qdlab/testproblems/generated.h"

namespace qdlab {
namespace {

Vector ResidualsAt(const Vector& design, const Vector& response, ConstSpan x) {
  Vector residuals(response.size());
  Products(design.data(), x, residuals);
  Axpy(-1, response, residuals);
  return residuals;
}

// Least trimmed squares: the sum of the `kept` smallest r^2 / 2, which is minus the sum of the
// largest -r^2 / 2.
class TrimmedSquares final : public Composite {
 public:
  TrimmedSquares(Vector design, Vector response, int kept)
      : Composite(MakeShape(design, response, kept)),
        design_(std::move(design)),
        response_(std::move(response)) {}

 private:
  static Shape MakeShape(const Vector& design, const Vector& response, int kept) {
    Shape shape = {.variables = static_cast<int>(design.size() / response.size()),
                   .additive = true};
    shape.AddGroup(static_cast<int>(response.size()), {.k = kept});
    return shape;
  }

  void Pieces(ConstSpan x, Span values) const override {
    Products(design_.data(), x, values);
    for (std::size_t j = 0; j < values.size(); ++j) {
      values[j] = -(values[j] - response_[j]) * (values[j] - response_[j]) / 2;
    }
  }

  [[nodiscard]] Row PieceGradient(ConstSpan x, int /*i*/, int j,
                                  Derivatives& /*out*/) const override {
    Row row = {&design_[j * x.size()], nullptr, shape().variables};
    row.scale = response_[j] - Dot(row, x);
    return row;
  }

  [[nodiscard]] double Outer(ConstSpan /*x*/, ConstSpan y) const override { return -y[0]; }

  void OuterGradient(ConstSpan /*x*/, ConstSpan /*y*/, Span /*b*/, Span a) const override {
    a[0] = -1;
  }

  Vector design_;
  Vector response_;
};

// |Ax - b|^2 / 2 + penalty (|x|_1 - the sum of the k largest |x_i|). The bracket is 0 just where x
// has at most k entries that are not 0. The groups are each |x_i|, and then all of +x_i and -x_i.
class SparseRecovery final : public Composite {
 public:
  SparseRecovery(Vector design, Vector response, int k, double penalty)
      : Composite(MakeShape(static_cast<int>(design.size() / response.size()), k)),
        design_(std::move(design)),
        response_(std::move(response)),
        penalty_(penalty),
        positions_(shape().variables) {
    std::iota(positions_.begin(), positions_.end(), 0);
  }

 private:
  static Shape MakeShape(int n, int k) {
    Shape shape = {.variables = n, .additive = true};
    for (int i = 0; i < n; ++i) shape.AddGroup(2);
    shape.AddGroup(2 * n, {.k = k});
    return shape;
  }

  void Pieces(ConstSpan x, Span values) const override {
    for (std::size_t p = 0; p < values.size(); ++p) {
      values[p] = (p % 2 == 0 ? 1 : -1) * x[p / 2 % x.size()];
    }
  }

  [[nodiscard]] Row PieceGradient(ConstSpan x, int i, int j, Derivatives& /*out*/) const override {
    static constexpr double kOne = 1;
    return {&kOne, &positions_[i < std::ssize(x) ? i : j / 2], 1, j % 2 == 0 ? 1.0 : -1.0};
  }

  [[nodiscard]] double Outer(ConstSpan x, ConstSpan y) const override {
    const Vector residuals = ResidualsAt(design_, response_, x);
    const double l1 = std::accumulate(y.begin(), y.end() - 1, 0.0);
    return Dot(residuals, residuals) / 2 + penalty_ * (l1 - y.back());
  }

  void OuterGradient(ConstSpan x, ConstSpan /*y*/, Span b, Span a) const override {
    AddCombination(1, design_.data(), ResidualsAt(design_, response_, x), b);
    std::ranges::fill(a, penalty_);
    a.back() = -penalty_;
  }

  Vector design_;
  Vector response_;
  double penalty_;
  std::vector<std::int32_t> positions_;
};

constexpr int kMostOfRanked = 10'000'000;  // Of each size.
constexpr double kReachOfRanked = 3;

// The first column is an intercept. The rows that are to be trimmed lie far out in the last column
// and follow the opposite slope there, so that they pull a least-squares fit over to them.
DrawInstance RandomTrimmedFit(OptionReader& option) {
  const std::size_t m = option.Integer("m", "rows", 30, 1, kMostOfRanked);
  const std::size_t n = option.Integer("n", "coefficients", 3, 1, kMostOfRanked);
  const double trim =
      option.Real("trim", "the share of rows that are outliers, and left out", 0.2, 0, 0.5);
  return [=](Rng& rng) {
    constexpr double kNoise = 0.3;
    constexpr double kLeverage = 4;
    RequireDataSize("trimmed-fit", static_cast<double>(m * n));
    const auto outliers = static_cast<std::size_t>(std::round(trim * static_cast<double>(m)));
    if (m - outliers <= n) {
      throw InputError(fmt::format(
          "problem 'trimmed-fit': more than n = {} rows must be kept, got {}", n, m - outliers));
    }
    Vector design = NormalVector(m * n, 1, rng);
    Vector planted = NormalVector(n, 1, rng);
    planted.back() = 1;
    Vector response = NormalVector(m, kNoise, rng);
    for (std::size_t j = 0; j < m; ++j) {
      const Span row(&design[j * n], n);
      row[0] = 1;
      if (j < outliers) row.back() += kLeverage;
      response[j] += Dot(row, planted) - (j < outliers ? 2 * row.back() : 0);
    }
    return InBox(
        WithDcSplit(std::make_shared<TrimmedSquares>(std::move(design), std::move(response),
                                                     static_cast<int>(m - outliers)),
                    PieceCurvature::kConcave),
        Vector(n, 0), kReachOfRanked);
  };
}

// b = A x* for an x* with k entries of size 1 to 2, so the minimum is 0. The start is A'b, since at
// x = 0 every subset is tied.
DrawInstance RandomSparseRecovery(OptionReader& option) {
  const std::size_t m = option.Integer("m", "equations", 10, 1, kMostOfRanked);
  const std::size_t n = option.Integer("n", "unknowns", 20, 1, kMostOfRanked);
  const std::size_t k = option.Integer("k", "unknowns that are not 0", 3, 1, kMostOfRanked);
  const double penalty =
      option.Real("penalty", "the weight of l1 less the k largest", 0.5, 1e-9, 1e9);
  return [=](Rng& rng) {
    RequireDataSize("sparse-recovery", static_cast<double>(m * n));
    if (k >= n) {
      throw InputError(
          fmt::format("problem 'sparse-recovery': k must be less than n = {}, got {}", n, k));
    }
    Vector design = NormalVector(m * n, 1 / std::sqrt(m), rng);
    Vector planted(n);
    for (std::size_t placed = 0; placed < k;) {
      double& entry = planted[rng.Below(n)];
      if (entry != 0) continue;
      entry = rng.Uniform(1, 2);
      if (rng.Below(2) == 0) entry = -entry;
      ++placed;
    }
    Vector response(m);
    Products(design.data(), planted, response);
    Vector start(n);
    AddCombination(1, design.data(), response, start);
    Instance instance =
        InBox(WithDcSplit(std::make_shared<SparseRecovery>(std::move(design), std::move(response),
                                                           static_cast<int>(k), penalty)),
              std::move(start), kReachOfRanked);
    instance.best_known = 0;
    return instance;
  };
}

}  // namespace

std::vector<Family> RankedFamilies() {
  return {
      Generated({.name = "trimmed-fit",
                 .description = "least trimmed squares, with outliers of high leverage",
                 .problem_class = "fit",
                 .seeded = true},
                RandomTrimmedFit),
      Generated({.name = "sparse-recovery",
                 .description = "least squares + l1 less the k largest, with a planted sparse x",
                 .problem_class = "fit",
                 .seeded = true},
                RandomSparseRecovery),
  };
}

}  // namespace qdlab
