// Functions of the eigenvalues of a matrix A_0 + x_1 A_1 + ... + x_n A_n. They are no maxima of
// finitely many smooth pieces, so they offer only a value and a subgradient.

#include <fmt/format.h>

#include <cmath>
#include <memory>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/testproblems/eigenvalues.h"
#include "qdlab/testproblems/generated.h"

namespace qdlab {
namespace {

class MatrixFunction final : public Problem {
 public:
  using Function = double (*)(int m, ConstSpan matrix, Span gradient);

  // `slopes` holds A_1, ..., A_n, one after another.
  MatrixFunction(Function function, int m, Vector constant, Vector slopes)
      : function_(function), m_(m), constant_(std::move(constant)), slopes_(std::move(slopes)) {
    shape_.variables = static_cast<int>(slopes_.size() / constant_.size());
    shape_.offers = Access::kSubgradients;
  }

  [[nodiscard]] const Shape& shape() const override { return shape_; }

  void Evaluate(Point& point) const override {
    point.objective = function_(m_, MatrixAt(point.x), {});
  }

  void Differentiate(const Point& point, std::span<const std::int32_t> /*pieces*/,
                     Derivatives& out) const override {
    Vector gradient(constant_.size());
    function_(m_, MatrixAt(point.x), gradient);
    Products(slopes_.data(), gradient, out.b);
  }

 private:
  [[nodiscard]] Vector MatrixAt(ConstSpan x) const {
    Vector matrix = constant_;
    AddCombination(1, slopes_.data(), x, matrix);
    return matrix;
  }

  Shape shape_;
  Function function_;
  int m_;
  Vector constant_;
  Vector slopes_;
};

// On larger matrices Eigen may work in blocks whose size depends on the CPU, and so may its bits.
constexpr int kLargestOrder = 47;

// At a random x*, the matrix is diagonal, with `multiplicity` zeros and then negative entries. In
// every A_k the diagonal entries beside those zeros sum to 0. So they sum to 0 at every x, the
// largest eigenvalue is never negative, and x* is a minimizer.
DrawInstance PlantedEigenvalue(OptionReader& option) {
  const int n = option.Integer("n", "variables", 10, 1, 10'000);
  const int m = option.Integer("m", "rows of the matrix", 10, 1, kLargestOrder);
  const int multiplicity = option.Integer(
      "multiplicity", "of the eigenvalue at the planted minimum", 3, 1, kLargestOrder);
  return [=](Rng& rng) -> Instance {
    if (multiplicity > m) {
      throw InputError(
          fmt::format("problem 'largest-eigenvalue': multiplicity must be at most m = {}, got {}",
                      m, multiplicity));
    }
    RequireDataSize("largest-eigenvalue", (n + 1.0) * m * m);
    const std::size_t entries = static_cast<std::size_t>(m) * m;
    Vector slopes = NormalVector(n * entries, 1 / std::sqrt(m), rng);
    for (int k = 0; k < n; ++k) {
      const auto entry = [&](int i, int j) -> double& {
        return slopes[k * entries + static_cast<std::size_t>(i) * m + j];
      };
      for (int i = 0; i < m; ++i) {
        for (int j = 0; j < i; ++j) entry(i, j) = entry(j, i);
      }
      double mean = 0;
      for (int i = 0; i < multiplicity; ++i) mean += entry(i, i) / multiplicity;
      for (int i = 0; i < multiplicity; ++i) entry(i, i) -= mean;
    }
    Vector constant(entries);
    for (std::size_t i = multiplicity; std::cmp_less(i, m); ++i) {
      constant[i * (m + 1)] = -rng.Uniform(0.5, 1.5);
    }
    AddCombination(-1, slopes.data(), NormalVector(n, 1, rng), constant);
    return {.problem = std::make_shared<MatrixFunction>(LargestEigenvalue, m, std::move(constant),
                                                        std::move(slopes)),
            .start = Vector(n),
            .best_known = 0};
  };
}

// Static output feedback: the matrix is A + B X C with normal A, B and C, and x holds the rows of
// X.
DrawInstance RandomFeedback(OptionReader& option) {
  const int m = option.Integer("m", "rows of A", 10, 1, kLargestOrder);
  const int inputs = option.Integer("inputs", "rows of X", 2, 1, kLargestOrder);
  const int outputs = option.Integer("outputs", "columns of X", 2, 1, kLargestOrder);
  return [=](Rng& rng) -> Instance {
    const int n = inputs * outputs;
    if (n >= m) {
      throw InputError(
          fmt::format("problem 'spectral-abscissa': inputs times outputs must be less than m = {}, "
                      "got {}; with "
                      "more, the eigenvalues can be put anywhere, and there is no minimum",
                      m, n));
    }
    const auto size = static_cast<std::size_t>(m);
    const double deviation = 1 / std::sqrt(m);
    Vector a = NormalVector(size * size, deviation, rng);
    const Vector b = NormalVector(size * inputs, deviation, rng);   // Column after column.
    const Vector c = NormalVector(size * outputs, deviation, rng);  // Row after row.
    Vector slopes;
    for (int k = 0; k < n; ++k) {
      for (std::size_t entry = 0; entry < a.size(); ++entry) {
        slopes.push_back(b[k / outputs * size + entry / size] *
                         c[k % outputs * size + entry % size]);
      }
    }
    return {.problem = std::make_shared<MatrixFunction>(SpectralAbscissa, m, std::move(a),
                                                        std::move(slopes)),
            .start = Vector(n)};
  };
}

}  // namespace

std::vector<Family> BlackBoxFamilies() {
  return {
      Generated({.name = "largest-eigenvalue",
                 .description = "the largest eigenvalue of an affine symmetric matrix; convex",
                 .problem_class = "black-box",
                 .seeded = true},
                PlantedEigenvalue),
      Generated(
          {.name = "spectral-abscissa",
           .description = "the largest real part of an eigenvalue of A + B X C; not Lipschitz",
           .problem_class = "black-box",
           .seeded = true},
          RandomFeedback),
  };
}

}  // namespace qdlab
