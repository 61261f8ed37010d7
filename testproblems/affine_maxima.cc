// Functions of maxima of random affine pieces.

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "qdlab/core/composite.h"
#include "qdlab/fit/problems/clustering.h"
#include "qdlab/testproblems/dc_split.h"
#include "qdlab/testproblems/generated.h"

namespace qdlab {
namespace {

Shape EqualGroups(int variables, int groups, int pieces, bool additive) {
  Shape shape;
  shape.variables = variables;
  shape.additive = additive;
  for (int i = 0; i < groups; ++i) shape.AddGroup(pieces);
  return shape;
}

// Pieces with standard normal offsets, and normal slopes of expected squared length 1.
class AffineMaxima : public Composite {
 protected:
  AffineMaxima(Shape groups, Rng& rng) : Composite(std::move(groups)) {
    const int n = shape().variables;
    slopes_ = NormalVector(static_cast<std::size_t>(shape().pieces()) * n, 1 / std::sqrt(n), rng);
    offsets_ = NormalVector(shape().pieces(), 1, rng);
  }

  void Pieces(ConstSpan x, Span values) const final {
    Products(slopes_.data(), x, values);
    Axpy(1, offsets_, values);
  }

  [[nodiscard]] Row PieceGradient(ConstSpan x, int i, int j, Derivatives& /*out*/) const final {
    return {&slopes_[(shape().group_start[i] + j) * x.size()], nullptr, shape().variables};
  }

 private:
  Vector slopes_;
  Vector offsets_;
};

// |x|^2 / 2 + the first `convex` maxima - the others.
class MaxDifference final : public AffineMaxima {
 public:
  MaxDifference(int variables, int convex, int concave, int pieces, Rng& rng)
      : AffineMaxima(EqualGroups(variables, convex + concave, pieces, true), rng),
        signs_(convex + concave, -1) {
    std::fill_n(signs_.begin(), convex, 1);
  }

 private:
  [[nodiscard]] double Outer(ConstSpan x, ConstSpan y) const override {
    return Dot(x, x) / 2 + Dot(signs_, y);
  }

  void OuterGradient(ConstSpan x, ConstSpan /*y*/, Span b, Span a) const override {
    std::copy(x.begin(), x.end(), b.begin());
    std::copy(signs_.begin(), signs_.end(), a.begin());
  }

  Vector signs_;
};

// |y - y*|^2 / 2 + kPull |x - x*|^2 / 2, where y* holds the maxima at a random x*. So the minimum
// is 0, and a_i = y_i - y*_i takes either sign.
class SignChange final : public AffineMaxima {
 public:
  SignChange(int variables, int groups, int pieces, Rng& rng)
      : AffineMaxima(EqualGroups(variables, groups, pieces, false), rng),
        solution_(MakePoint(shape(), NormalVector(variables, 1, rng))) {
    Evaluate(solution_);
  }

 private:
  // Makes the minimizer unique, whatever the sizes.
  static constexpr double kPull = 0.1;

  [[nodiscard]] double Outer(ConstSpan x, ConstSpan y) const override {
    return (SquaredDistance(y, solution_.maxima) + kPull * SquaredDistance(x, solution_.x)) / 2;
  }

  void OuterGradient(ConstSpan x, ConstSpan y, Span b, Span a) const override {
    for (std::size_t k = 0; k < x.size(); ++k) b[k] = kPull * (x[k] - solution_.x[k]);
    for (std::size_t i = 0; i < y.size(); ++i) a[i] = y[i] - solution_.maxima[i];
  }

  Point solution_;
};

constexpr int kMostOfMaxima = 1'000'000;  // Of each size.
constexpr double kReachOfMaxima = 2;

DrawInstance MakeMaxDifference(OptionReader& option) {
  const int n = option.Integer("n", "variables", 5, 1, kMostOfMaxima);
  const int groups = option.Integer("groups", "maxima that are subtracted", 4, 1, kMostOfMaxima);
  const int pieces = option.Integer("pieces", "affine pieces in each maximum", 3, 1, kMostOfMaxima);
  const int convex_groups =
      option.Integer("convex_groups", "maxima that are added", 4, 1, kMostOfMaxima);
  return [=](Rng& rng) {
    RequireDataSize("max-difference", (n + 1.0) * (groups + convex_groups) * pieces);
    const auto problem = std::make_shared<MaxDifference>(n, convex_groups, groups, pieces, rng);
    return InBox(WithDcSplit(problem), Vector(n), kReachOfMaxima);
  };
}

DrawInstance MakeSignChange(OptionReader& option) {
  const int n = option.Integer("n", "variables", 5, 1, kMostOfMaxima);
  const int groups = option.Integer("groups", "maxima", 10, 1, kMostOfMaxima);
  const int pieces = option.Integer("pieces", "affine pieces in each maximum", 3, 1, kMostOfMaxima);
  return [=](Rng& rng) {
    RequireDataSize("sign-change", (n + 1.0) * groups * pieces);
    const auto problem = std::make_shared<SignChange>(n, groups, pieces, rng);
    Instance instance = InBox(problem, Vector(n), kReachOfMaxima);
    instance.best_known = 0;
    return instance;
  };
}

}  // namespace

std::vector<Family> AffineMaximaFamilies() {
  return {
      Generated({.name = "max-difference",
                 .description = "|x|^2 / 2 + maxima - maxima: |B| = pieces^groups at delta = inf",
                 .problem_class = "generated",
                 .seeded = true},
                MakeMaxDifference),
      Generated({.name = "sign-change",
                 .description = "squared misfit of maxima: a nonlinear g whose a_i change sign",
                 .problem_class = "generated",
                 .seeded = true},
                MakeSignChange),
  };
}

}  // namespace qdlab
