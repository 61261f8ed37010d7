#include "qdlab/core/qp/column_qr.h"

#include <algorithm>
#include <cmath>

namespace qdlab {
namespace {

// A residual this small, relative to the column, is rounding.
constexpr double kDependent = 16 * kEpsilon;
constexpr std::size_t kFirstColumns = 64;

}  // namespace

void ColumnQr::Reset(int length) {
  length_ = length;
  size_ = 0;
  q_.clear();
  r_.clear();
}

double ColumnQr::Project(Span u, Vector& coefficients) {
  const double original = Dot(u, u);
  coefficients.resize(size_);
  if (size_ == 0) return std::sqrt(original);
  Products(q_.data(), u, coefficients);
  double left = 0;
  if (static_cast<std::size_t>(size_) < length_) {
    AddQ(-1, coefficients, u);
    left = Dot(u, u);
    // Gram-Schmidt loses orthogonality where it cancels, and a second pass restores it.
    if (left < original / 16) {
      again_.resize(size_);
      Products(q_.data(), u, again_);
      AddQ(-1, again_, u);
      Axpy(1, again_, coefficients);
      left = Dot(u, u);
    }
  }
  if (left > kDependent * kDependent * original) return std::sqrt(left);
  std::fill(u.begin(), u.end(), 0);
  return 0;
}

void ColumnQr::Append(ConstSpan residual, ConstSpan coefficients, double norm) {
  if (size_ == 0) {  // Memory that is reserved and never used costs less than growing does.
    const std::size_t columns = std::min(length_, kFirstColumns);
    q_.reserve(columns * length_);
    r_.reserve(Offset(static_cast<int>(columns)));
  }
  q_.resize(q_.size() + length_);
  Axpy(1 / norm, residual, QColumn(size_++));
  r_.insert(r_.end(), coefficients.begin(), coefficients.end());
  r_.push_back(norm);
}

void ColumnQr::Remove(int column) {
  // Each later column moves one place left, and a rotation clears its entry below the diagonal.
  rotations_.resize(2 * static_cast<std::size_t>(size_));
  double* cosine = rotations_.data();
  double* sine = cosine + size_;
  for (int j = column; j + 1 < size_; ++j) {
    const double* from = &r_[Offset(j + 1)];
    double* to = &r_[Offset(j)];
    std::copy(from, from + column, to);
    double carried = from[column];
    for (int k = column; k < j; ++k) {
      to[k] = cosine[k] * carried + sine[k] * from[k + 1];
      carried = cosine[k] * from[k + 1] - sine[k] * carried;
    }
    const double below = from[j + 1];
    to[j] = std::sqrt(carried * carried + below * below);
    cosine[j] = carried / to[j];
    sine[j] = below / to[j];
    Rotate(cosine[j], sine[j], QColumn(j), QColumn(j + 1));
  }
  --size_;
  q_.resize(size_ * length_);
  r_.resize(Offset(size_));
}

void ColumnQr::Subtract(int earlier, int later) {
  for (int k = 0; k <= earlier; ++k) r_[Offset(later) + k] -= r_[Offset(earlier) + k];
}

void ColumnQr::SolveR(Span x) const {
  for (int j = size_ - 1; j >= 0; --j) {
    const double* column = &r_[Offset(j)];
    x[j] /= column[j];
    Axpy(-x[j], ConstSpan(column, j), x);
  }
}

void ColumnQr::SolveRTransposed(Span x) const {
  for (int j = 0; j < size_; ++j) {
    const double* column = &r_[Offset(j)];
    x[j] = (x[j] - Dot(ConstSpan(column, j), x)) / column[j];
  }
}

void ColumnQr::AddQ(double alpha, ConstSpan coefficients, Span y) const {
  AddCombination(alpha, q_.data(), coefficients, y);
}

}  // namespace qdlab
