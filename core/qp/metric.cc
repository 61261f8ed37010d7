#include "qdlab/core/metric.h"

#include <algorithm>

#include "qdlab/core/local_model.h"
#include "qdlab/core/numeric/entrywise.h"

namespace qdlab {

void SymmetricMatrix::AddProduct(ConstSpan x, Span product) const {
  for (std::size_t k = 0; k < diagonal.size(); ++k) product[k] += diagonal[k] * x[k];
  for (const auto& [i, j, value] : entries) {
    product[i] += value * x[j];
    if (i != j) product[j] += value * x[i];
  }
  for (std::size_t k = 0; k < rows.size(); ++k)
    Axpy(weights[k] * Dot(rows[k], x), rows[k], product);
}

void SymmetricMatrix::AddDiagonal(Span sum) const {
  Axpy(1, diagonal, sum);
  for (const auto& [i, j, value] : entries) {
    if (i == j) sum[i] += value;
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    ForEachEntry(rows[k], [&](int i, double value) { sum[i] += weights[k] * value * value; });
  }
}

void Metric::Scale(ConstSpan gradient, Span scaled) const {
  const std::size_t n = gradient.size();
  if (!dense.empty()) {
    std::fill(scaled.begin(), scaled.end(), 0);
    return AddCombination(1, dense.data(), gradient, scaled);
  }
  std::copy(gradient.begin(), gradient.end(), scaled.begin());
  for (std::size_t end = s.size(); end > 0; end -= n) {
    Axpy(Dot({&s[end - n], n}, scaled), ConstSpan(&q[end - n], n), scaled);
  }
  MultiplyEntries(diagonal, scaled);
}

void Metric::Unscale(ConstSpan scaled, Span d) const {
  const std::size_t n = scaled.size();
  if (!dense.empty()) return Products(dense.data(), scaled, d);
  std::copy(scaled.begin(), scaled.end(), d.begin());
  MultiplyEntries(diagonal, d);
  for (std::size_t begin = 0; begin < s.size(); begin += n) {
    Axpy(Dot({&q[begin], n}, d), ConstSpan(&s[begin], n), d);
  }
}

void Metric::Multiply(ConstSpan d, Span product) const {
  const std::size_t n = d.size();
  if (diagonal.empty()) {
    std::copy(d.begin(), d.end(), product.begin());
  } else {
    DivideBySquares(d, diagonal, product);
  }
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const ConstSpan column(&columns[k * n], n);
    Axpy(weights[k] * Dot(column, d), column, product);
  }
}

}  // namespace qdlab
