#include "qdlab/core/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <type_traits>

#include "qdlab/core/numeric/entrywise.h"

// Each kernel is written once, on vectors of four lanes, and compiled twice. Without AVX2 the
// compiler splits a vector in two, which changes no operation and so no bit.
#define QDLAB_ALWAYS __attribute__((always_inline))
#define QDLAB_INLINE QDLAB_ALWAYS inline
#if defined(__x86_64__)
#define QDLAB_AVX2 __attribute__((target("avx2")))
#else
#define QDLAB_AVX2
#endif

namespace qdlab {
namespace {

constexpr std::size_t kLanes = 4;
using Lanes = double __attribute__((vector_size(32)));
using HalfLanes = double __attribute__((vector_size(16)));

// Four doubles anywhere in memory. clang takes a plain reference to Lanes to be aligned to 32
// bytes, whatever its attributes say, but not a member of a packed struct.
struct __attribute__((packed, may_alias)) Unaligned {
  Lanes lanes;
};

QDLAB_INLINE const Unaligned& At(const double* x) { return *reinterpret_cast<const Unaligned*>(x); }
QDLAB_INLINE Unaligned& At(double* x) { return *reinterpret_cast<Unaligned*>(x); }

// Calls visit(k) for each k below n that fills no whole set of lanes.
template <typename Visit>
QDLAB_INLINE void ForEachLeftOver(std::size_t n, Visit visit) {
  const std::size_t first = n - n % kLanes;
  if (n % kLanes == 0) return;
  visit(first);
  if (n % kLanes == 1) return;
  visit(first + 1);
  if (n % kLanes == 2) return;
  visit(first + 2);
}

// Calls body(n), with a constant for n if that is at most `Longest`. Monte Carlo runs are mostly on
// problems of a few variables, where steering a loop over a vector costs more than its arithmetic.
template <std::size_t Longest = 3 * kLanes, typename Body>
QDLAB_INLINE void WithKnownLength(std::size_t n, Body body) {
  if constexpr (Longest == 0) {
    body(n);
  } else if (n == Longest) {
    body(std::integral_constant<std::size_t, Longest>());
  } else {
    WithKnownLength<Longest - 1>(n, body);
  }
}

QDLAB_INLINE double DenseDot(const double* x, const double* y, std::size_t n) {
  double sum = 0;
  if (n >= 4) {
    Lanes even = At(x).lanes * At(y).lanes;
    Lanes odd = {0, 0, 0, 0};
    std::size_t k = 4;
    for (; k + 8 <= n; k += 8) {
      odd += At(x + k).lanes * At(y + k).lanes;
      even += At(x + k + 4).lanes * At(y + k + 4).lanes;
    }
    if (k + 4 <= n) odd += At(x + k).lanes * At(y + k).lanes;
    even += odd;
    const HalfLanes half = HalfLanes{even[0], even[1]} + HalfLanes{even[2], even[3]};
    sum = half[0] + half[1];
  }
  ForEachLeftOver(n, [&](std::size_t k) QDLAB_ALWAYS { sum += x[k] * y[k]; });
  return sum;
}

QDLAB_INLINE double UnscaledDot(const Row& row, const double* x) {
  if (row.indices == nullptr) return DenseDot(row.values, x, row.size);
  double sum = 0;
  for (int k = 0; k < row.size; ++k) sum += row.values[k] * x[row.indices[k]];
  return sum;
}

QDLAB_INLINE void DenseAxpy(double alpha, const double* x, double* y, std::size_t n) {
  for (std::size_t k = 0; k + 4 <= n; k += 4) At(y + k).lanes += alpha * At(x + k).lanes;
  ForEachLeftOver(n, [&](std::size_t k) QDLAB_ALWAYS { y[k] += alpha * x[k]; });
}

QDLAB_INLINE void SparseAxpy(double factor, const Row& row, double* y) {
  for (int k = 0; k < row.size; ++k) y[row.indices[k]] += factor * row.values[k];
}

QDLAB_INLINE bool HasEveryEntry(const Row& row, std::size_t n) {
  return row.indices == nullptr && static_cast<std::size_t>(row.size) == n;
}

QDLAB_INLINE void RowAxpy(double alpha, const Row& row, double* y) {
  if (row.indices == nullptr) return DenseAxpy(alpha * row.scale, row.values, y, row.size);
  SparseAxpy(alpha * row.scale, row, y);
}

QDLAB_INLINE void RowProducts(const Row* rows, std::size_t count, const double* x, std::size_t size,
                              double* out) {
  WithKnownLength(size, [&](auto n) QDLAB_ALWAYS {
    double product = 0;
    Row last;
    for (std::size_t k = 0; k < count; ++k) {
      const Row& row = rows[k];
      if (row.values != last.values || row.indices != last.indices || row.size != last.size) {
        product = HasEveryEntry(row, n) ? DenseDot(row.values, x, n) : UnscaledDot(row, x);
        last = row;
      }
      out[k] = row.scale * product;
    }
  });
}

QDLAB_INLINE void RowCombination(double alpha, const Row* rows, const double* weights,
                                 std::size_t count, double* y) {
  for (std::size_t j = 0; j < count; ++j) RowAxpy(alpha * weights[j], rows[j], y);
}

QDLAB_INLINE void ChosenCombination(const Row* rows, const std::int32_t* which,
                                    const double* weights, std::size_t count, double* y,
                                    std::size_t size) {
  WithKnownLength(size, [&](auto n) QDLAB_ALWAYS {
    for (std::size_t j = 0; j < count; ++j) {
      const Row& row = rows[which[j]];
      if (HasEveryEntry(row, n)) {
        DenseAxpy(weights[j] * row.scale, row.values, y, n);
      } else if (row.size > 0) {
        RowAxpy(weights[j], row, y);
      }
    }
  });
}

QDLAB_INLINE void MatrixProducts(const double* matrix, const double* x, std::size_t size,
                                 double* out, std::size_t count) {
  WithKnownLength(size, [&](auto n) QDLAB_ALWAYS {
    for (std::size_t k = 0; k < count; ++k) out[k] = DenseDot(matrix + k * n, x, n);
  });
}

QDLAB_INLINE void Combination(double alpha, const double* matrix, const double* weights,
                              std::size_t count, double* y, std::size_t size) {
  WithKnownLength(size, [&](auto n) QDLAB_ALWAYS {
    std::size_t j = 0;
    for (; j + 2 <= count; j += 2) {
      const double* u = matrix + j * n;
      const double* v = u + n;
      const double p = alpha * weights[j];
      const double q = alpha * weights[j + 1];
      for (std::size_t k = 0; k + 4 <= n; k += 4) {
        At(y + k).lanes += p * At(u + k).lanes + q * At(v + k).lanes;
      }
      ForEachLeftOver(n, [&](std::size_t k) QDLAB_ALWAYS { y[k] += p * u[k] + q * v[k]; });
    }
    if (j < count) DenseAxpy(alpha * weights[j], matrix + j * n, y, n);
  });
}

// Four vectors share each pass over y.
QDLAB_INLINE void VectorCombination(const double* const* vectors, const double* weights,
                                    std::size_t count, double* y, std::size_t n) {
  for (; count >= 4; count -= 4, vectors += 4, weights += 4) {
    const auto [p, q, r, s] = std::array{weights[0], weights[1], weights[2], weights[3]};
    const double* const t = vectors[0];
    const double* const u = vectors[1];
    const double* const v = vectors[2];
    const double* const w = vectors[3];
    std::size_t k = 0;
    for (; k + 4 <= n; k += 4) {
      At(y + k).lanes +=
          (p * At(t + k).lanes + q * At(u + k).lanes) + (r * At(v + k).lanes + s * At(w + k).lanes);
    }
    for (; k < n; ++k) y[k] += (p * t[k] + q * u[k]) + (r * v[k] + s * w[k]);
  }
  for (std::size_t j = 0; j < count; ++j) DenseAxpy(weights[j], vectors[j], y, n);
}

// Zero times a number is 0 if the number is finite, and NaN if not.
QDLAB_INLINE bool FiniteRows(const Row* rows, const std::int32_t* which, std::size_t count) {
  Lanes zeros = {0, 0, 0, 0};
  double zero = 0;
  Row last;
  for (std::size_t j = 0; j < count; ++j) {
    const Row& row = rows[which[j]];
    zero += 0 * row.scale;
    if (row.values == last.values && row.size == last.size) continue;
    last = row;
    const auto n = static_cast<std::size_t>(row.size);
    Lanes own = {0, 0, 0, 0};
    for (std::size_t k = 0; k + 4 <= n; k += 4) own += 0 * At(row.values + k).lanes;
    zeros += own;
    double rest = 0;
    ForEachLeftOver(n, [&](std::size_t k) QDLAB_ALWAYS { rest *= row.values[k]; });
    zero += rest;
  }
  return zero + zeros[0] + zeros[1] + zeros[2] + zeros[3] == 0;
}

QDLAB_INLINE void Rotation(double c, double s, double* x, double* y, std::size_t n) {
  std::size_t k = 0;
  for (; k + 4 <= n; k += 4) {
    const Lanes u = At(x + k).lanes;
    At(x + k).lanes = c * u + s * At(y + k).lanes;
    At(y + k).lanes = c * At(y + k).lanes - s * u;
  }
  for (; k < n; ++k) {
    const double u = x[k];
    x[k] = c * u + s * y[k];
    y[k] = c * y[k] - s * u;
  }
}

QDLAB_INLINE void Multiple(double factor, double* x, std::size_t n) {
  for (std::size_t k = 0; k + 4 <= n; k += 4) At(x + k).lanes *= factor;
  ForEachLeftOver(n, [&](std::size_t k) QDLAB_ALWAYS { x[k] *= factor; });
}

QDLAB_INLINE void SumWithMultiple(const double* x, double factor, const double* y, double* out,
                                  std::size_t n) {
  for (std::size_t k = 0; k + 4 <= n; k += 4)
    At(out + k).lanes = At(x + k).lanes + factor * At(y + k).lanes;
  ForEachLeftOver(n, [&](std::size_t k) QDLAB_ALWAYS { out[k] = x[k] + factor * y[k]; });
}

QDLAB_INLINE void EntryProducts(const double* factors, double* x, std::size_t n) {
  for (std::size_t k = 0; k + 4 <= n; k += 4) At(x + k).lanes *= At(factors + k).lanes;
  ForEachLeftOver(n, [&](std::size_t k) QDLAB_ALWAYS { x[k] *= factors[k]; });
}

QDLAB_INLINE void OverSquares(const double* x, const double* scales, double* out, std::size_t n) {
  for (std::size_t k = 0; k + 4 <= n; k += 4) {
    At(out + k).lanes = At(x + k).lanes / (At(scales + k).lanes * At(scales + k).lanes);
  }
  ForEachLeftOver(n, [&](std::size_t k) QDLAB_ALWAYS { out[k] = x[k] / (scales[k] * scales[k]); });
}

QDLAB_INLINE void QuotientDifference(const double* x, double a, const double* y, double b,
                                     double* out, std::size_t n) {
  for (std::size_t k = 0; k + 4 <= n; k += 4) {
    At(out + k).lanes = At(x + k).lanes / a - At(y + k).lanes / b;
  }
  ForEachLeftOver(n, [&](std::size_t k) QDLAB_ALWAYS { out[k] = x[k] / a - y[k] / b; });
}

template <auto Kernel, typename... Arguments>
QDLAB_AVX2 auto WithAvx2(Arguments... arguments) {
  return Kernel(arguments...);
}

template <auto Kernel, typename... Arguments>
__attribute__((noinline)) auto WithoutAvx2(Arguments... arguments) {
  return Kernel(arguments...);
}

template <auto Kernel, typename... Arguments>
QDLAB_INLINE auto Dispatch(Arguments... arguments) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return WithAvx2<Kernel>(arguments...);
#endif
  return WithoutAvx2<Kernel>(arguments...);
}

}  // namespace

double Dot(ConstSpan x, ConstSpan y) {
  if (x.size() < kLanes) return DenseDot(x.data(), y.data(), x.size());
  return Dispatch<DenseDot>(x.data(), y.data(), x.size());
}

double Dot(const Row& row, ConstSpan x) {
  if (row.indices != nullptr) return row.scale * UnscaledDot(row, x.data());
  return row.scale * Dot(ConstSpan(row.values, row.size), x);
}

double Norm(ConstSpan x) { return std::sqrt(Dot(x, x)); }

double Norm(const Row& row) { return std::abs(row.scale) * Norm(ConstSpan(row.values, row.size)); }

bool AllFinite(ConstSpan x) {
  if (std::isfinite(Dot(x, x))) return true;
  bool finite = true;  // The squares may merely have overflowed.
  for (const double value : x) finite &= std::isfinite(value);
  return finite;
}

bool RowsAreFinite(std::span<const Row> rows, std::span<const std::int32_t> which) {
  return Dispatch<FiniteRows>(rows.data(), which.data(), which.size());
}

bool AnyNan(ConstSpan x) {
  // A sum is NaN if a term is, and otherwise only if infinities cancel.
  HalfLanes even = {0, 0};
  HalfLanes odd = {0, 0};
  double rest = 0;
  for (std::size_t k = 0; k + kLanes <= x.size(); k += kLanes) {
    even += HalfLanes{x[k], x[k + 1]};
    odd += HalfLanes{x[k + 2], x[k + 3]};
  }
  ForEachLeftOver(x.size(), [&](std::size_t k) QDLAB_ALWAYS { rest += x[k]; });
  even += odd;
  if (!std::isnan(even[0] + even[1] + rest)) return false;
  return std::ranges::any_of(x, [](double value) { return std::isnan(value); });
}

double TermSizes(const Row& row, ConstSpan x) {
  double sum = 0;
  for (int k = 0; k < row.size; ++k)
    sum += std::abs(row.values[k] * x[row.indices ? row.indices[k] : k]);
  return std::abs(row.scale) * sum;
}

void Axpy(double alpha, ConstSpan x, Span y) {
  if (x.size() < kLanes) return DenseAxpy(alpha, x.data(), y.data(), x.size());
  Dispatch<DenseAxpy>(alpha, x.data(), y.data(), x.size());
}

void Axpy(double alpha, const Row& row, Span y) {
  const double factor = alpha * row.scale;
  if (row.indices == nullptr) return Axpy(factor, ConstSpan(row.values, row.size), y);
  SparseAxpy(factor, row, y.data());
}

void AddRows(double alpha, std::span<const Row> rows, ConstSpan weights, Span y) {
  Dispatch<RowCombination>(alpha, rows.data(), weights.data(), rows.size(), y.data());
}

void AddChosenRows(std::span<const Row> rows, std::span<const std::int32_t> which,
                   ConstSpan weights, Span y) {
  Dispatch<ChosenCombination>(rows.data(), which.data(), weights.data(), which.size(), y.data(),
                              y.size());
}

void Products(std::span<const Row> rows, ConstSpan x, Span out) {
  Dispatch<RowProducts>(rows.data(), rows.size(), x.data(), x.size(), out.data());
}

void Products(const double* matrix, ConstSpan x, Span out) {
  // On shorter vectors AVX2 saves next to nothing, and a dense run of it slows some CPUs' clocks.
  if (x.size() < 2 * kLanes) {
    return WithoutAvx2<MatrixProducts>(matrix, x.data(), x.size(), out.data(), out.size());
  }
  Dispatch<MatrixProducts>(matrix, x.data(), x.size(), out.data(), out.size());
}

void AddCombination(double alpha, const double* matrix, ConstSpan weights, Span y) {
  Dispatch<Combination>(alpha, matrix, weights.data(), weights.size(), y.data(), y.size());
}

void Rotate(double c, double s, Span x, Span y) {
  Dispatch<Rotation>(c, s, x.data(), y.data(), x.size());
}

void Rescale(double factor, Span x) { Dispatch<Multiple>(factor, x.data(), x.size()); }

void AddMultiple(ConstSpan x, double factor, ConstSpan y, Span out) {
  Dispatch<SumWithMultiple>(x.data(), factor, y.data(), out.data(), x.size());
}

void AddVectors(std::span<const double* const> vectors, ConstSpan weights, Span y) {
  Dispatch<VectorCombination>(vectors.data(), weights.data(), vectors.size(), y.data(), y.size());
}

void MultiplyEntries(ConstSpan factors, Span x) {
  if (!factors.empty()) Dispatch<EntryProducts>(factors.data(), x.data(), factors.size());
}

void DivideBySquares(ConstSpan x, ConstSpan scales, Span out) {
  Dispatch<OverSquares>(x.data(), scales.data(), out.data(), x.size());
}

void SubtractQuotients(ConstSpan x, double a, ConstSpan y, double b, Span out) {
  Dispatch<QuotientDifference>(x.data(), a, y.data(), b, out.data(), x.size());
}

}  // namespace qdlab
