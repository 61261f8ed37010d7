#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

// Vector arithmetic with one fixed order of summation. AVX2 is chosen at run time and gives the
// same bits as the fallback.

namespace qdlab {

using Vector = std::vector<double>;
using Span = std::span<double>;
using ConstSpan = std::span<const double>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

// A view of a gradient: `scale` times `values`, at the distinct, increasing positions `indices`,
// or at 0 .. size - 1 if `indices` is null. The default is zero. The two pieces of |r| should share
// one array with opposite scales: neighbouring rows with one array cost one product.
struct Row {
  const double* values = nullptr;
  const std::int32_t* indices = nullptr;
  std::int32_t size = 0;
  double scale = 1;
};

[[nodiscard]] double Dot(ConstSpan x, ConstSpan y);
[[nodiscard]] double Dot(const Row& row, ConstSpan x);
[[nodiscard]] double Norm(ConstSpan x);
[[nodiscard]] double Norm(const Row& row);
[[nodiscard]] bool AllFinite(ConstSpan x);
// Whether the scale and the values of rows[j] are finite, for every j in `which`.
[[nodiscard]] bool RowsAreFinite(std::span<const Row> rows, std::span<const std::int32_t> which);
[[nodiscard]] bool AnyNan(ConstSpan x);

// The sum of the magnitudes of the terms of Dot(row, x), which sets its rounding error.
[[nodiscard]] double TermSizes(const Row& row, ConstSpan x);

// y += alpha x.
void Axpy(double alpha, ConstSpan x, Span y);
void Axpy(double alpha, const Row& row, Span y);

// y += alpha sum of weights[k] rows[k], one row after another.
void AddRows(double alpha, std::span<const Row> rows, ConstSpan weights, Span y);

// y += sum of weights[k] rows[which[k]], one row after another.
void AddChosenRows(std::span<const Row> rows, std::span<const std::int32_t> which,
                   ConstSpan weights, Span y);

// out[k] = <rows[k], x>.
void Products(std::span<const Row> rows, ConstSpan x, Span out);

// `matrix` holds out.size() consecutive vectors of x.size() numbers; out[k] = <vector k, x>.
void Products(const double* matrix, ConstSpan x, Span out);

// `matrix` holds weights.size() consecutive vectors of y.size() numbers;
// y += alpha sum of weights[k] (vector k).
void AddCombination(double alpha, const double* matrix, ConstSpan weights, Span y);

// (x, y) becomes (c x + s y, c y - s x).
void Rotate(double c, double s, Span x, Span y);

}  // namespace qdlab
