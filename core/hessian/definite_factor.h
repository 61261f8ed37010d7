#pragma once

#include "qdlab/core/qp/sparse_system.h"

namespace qdlab {

// What each diagonal entry of `matrix` plus `added` has left after outweighing the rest of its row.
// That is a diagonal matrix below the sum, and proves it definite without a factor. It is empty if
// some entry has nothing left.
[[nodiscard]] Vector DominantDiagonal(const SymmetricMatrix& matrix, ConstSpan added);

// Cholesky's factor of a SymmetricMatrix plus a diagonal, if that sum is positive definite.
class DefiniteFactor {
 public:
  // Holds on to `matrix`. Returns the multiplications that it takes to get a factor, roughly.
  double Analyze(const SymmetricMatrix& matrix, int size, bool dense);
  // False unless the sum is positive definite.
  [[nodiscard]] bool Factor(ConstSpan diagonal, const Poll& poll);
  void Solve(Span right_side);
  // Of a dense factor: the J of a Metric, with inverse(H) = J J'.
  void InvertInto(Vector& inverse) const;

 private:
  void Assemble();
  [[nodiscard]] ConstSpan RowOfFactor(std::size_t i) const { return {&lower_[i * size_], i}; }
  [[nodiscard]] double pivot(std::size_t i) const { return lower_[i * size_ + i]; }

  const SymmetricMatrix* matrix_ = nullptr;
  std::size_t size_ = 0;
  bool dense_ = false;
  Vector assembled_, lower_;  // Lower triangles, in full rows.
  SparseSystem sparse_;
  Vector work_;
};

}  // namespace qdlab
