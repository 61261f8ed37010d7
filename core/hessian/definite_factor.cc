#include "qdlab/core/hessian/definite_factor.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/local_model.h"

namespace qdlab {

Vector DominantDiagonal(const SymmetricMatrix& matrix, ConstSpan added) {
  constexpr double kMargin = 1 + 1e-8;
  if (std::ranges::any_of(matrix.weights, [](double weight) { return weight < 0; })) return {};
  Vector left(added.begin(), added.end());
  Axpy(1, matrix.diagonal, left);
  for (const auto& [i, j, value] : matrix.entries) {
    left[i] -= kMargin * std::abs(value);
    left[j] -= kMargin * std::abs(value);
  }
  if (!std::ranges::all_of(left, [](double value) { return value > 0; })) return {};
  return left;
}

double DefiniteFactor::Analyze(const SymmetricMatrix& matrix, int size, bool dense) {
  matrix_ = &matrix;
  size_ = size;
  dense_ = dense;
  assembled_.clear();
  if (!dense) return sparse_.Analyze(matrix, size);
  const auto n = static_cast<double>(size);
  double work = n * n * n / 3;
  for (const Row& row : matrix.rows) work += static_cast<double>(row.size) * row.size / 2;
  return work;
}

void DefiniteFactor::Assemble() {
  assembled_.assign(size_ * size_, 0);
  for (std::size_t k = 0; k < matrix_->diagonal.size(); ++k)
    assembled_[k * size_ + k] = matrix_->diagonal[k];
  for (const auto& [i, j, value] : matrix_->entries) {
    assembled_[std::max(i, j) * size_ + std::min(i, j)] += value;
  }
  for (std::size_t r = 0; r < matrix_->rows.size(); ++r) {
    const Row& row = matrix_->rows[r];
    Row head = row;
    for (head.size = 1; head.size <= row.size; ++head.size) {
      const int last = head.size - 1;
      const std::size_t i = row.indices != nullptr ? row.indices[last] : last;
      Axpy(matrix_->weights[r] * row.scale * row.values[last], head,
           Span(assembled_).subspan(i * size_, size_));
    }
  }
}

bool DefiniteFactor::Factor(ConstSpan diagonal, const Poll& poll) {
  if (!dense_) {
    sparse_.Factor(diagonal, poll);
    return sparse_.IsPositiveDefinite();
  }
  if (assembled_.empty()) Assemble();
  lower_ = assembled_;
  for (std::size_t i = 0; i < size_; ++i) {
    double* const row = &lower_[i * size_];
    for (std::size_t j = 0; j < i; ++j)
      row[j] = (row[j] - Dot(RowOfFactor(j), ConstSpan(row, j))) / pivot(j);
    const double whole = row[i] + diagonal[i];
    const double left = whole - Dot(RowOfFactor(i), RowOfFactor(i));
    if (!(left > kEpsilon * whole && left > 0 && left < kInfinity)) return false;
    row[i] = std::sqrt(left);
    if (poll) poll();
  }
  return true;
}

void DefiniteFactor::Solve(Span right_side) {
  if (!dense_) {
    work_.assign(matrix_->rows.size(), 0);
    return sparse_.Solve(right_side, work_, /*refine=*/false);
  }
  for (std::size_t i = 0; i < size_; ++i) {
    right_side[i] = (right_side[i] - Dot(RowOfFactor(i), right_side.first(i))) / pivot(i);
  }
  for (std::size_t i = size_; i-- > 0;) {
    right_side[i] /= pivot(i);
    Axpy(-right_side[i], RowOfFactor(i), right_side.first(i));
  }
}

// Row k of J solves L x = e_k.
void DefiniteFactor::InvertInto(Vector& inverse) const {
  inverse.assign(size_ * size_, 0);
  for (std::size_t k = 0; k < size_; ++k) {
    double* const x = &inverse[k * size_];
    x[k] = 1 / pivot(k);
    for (std::size_t i = k + 1; i < size_; ++i) {
      x[i] = -Dot(RowOfFactor(i).subspan(k), ConstSpan(x + k, i - k)) / pivot(i);
    }
  }
}

}  // namespace qdlab
