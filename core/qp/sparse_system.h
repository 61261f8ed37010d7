#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "qdlab/core/metric.h"
#include "qdlab/core/qp/sparse_ldlt.h"

namespace qdlab {

// Solves with a sparse SymmetricMatrix, S + the sum of w_k a_k a_k'. A short row a_k enters by its
// square. A long one would fill the matrix, and a stiff one, whose weight may grow without bound,
// would swamp it. Each of those gets an unknown of its own, its force w_k <a_k, x>.
class SparseSystem {
 public:
  // Holds on to `matrix`, whose values may change between the calls of Factor. `stiff` is by row,
  // and may end early. Returns the number of multiplications that Factor will need, roughly.
  double Analyze(const SymmetricMatrix& matrix, int size, const std::vector<bool>& stiff = {});

  // Factors the matrix plus `diagonal`, which may be empty. Whatever depends on the rest up to
  // rounding gets the value 0 in a solution.
  void Factor(ConstSpan diagonal, const Poll& poll);
  // Of the matrix that was factored last.
  [[nodiscard]] bool IsPositiveDefinite() const;

  // Whether some row has an unknown of its own. A solve then needs refinement to be accurate.
  [[nodiscard]] bool is_augmented() const { return unknowns_ > size_; }

  // Finds x and the forces f_k = w_k (<a_k, x> - o_k) with S x + the sum of f_k a_k = b. It takes b
  // in `x` and the offsets o in `forces`. `refine` adds one round of iterative refinement.
  void Solve(Span x, Span forces, bool refine);

 private:
  // Calls visit(u, v, value) for each contribution to the matrix of all unknowns.
  template <typename Visit>
  void ForEachContribution(Visit visit) const;
  // Whether the pattern is another than last time.
  bool NumberUnknowns(const std::vector<bool>& stiff);
  // To that of the matrix plus `added`.
  void SetDiagonal(ConstSpan added);
  void DelayPoorPivots(const std::vector<bool>& stiff);
  void FindSlots();
  void SolveOnce(Span x, Span forces);

  const SymmetricMatrix* matrix_ = nullptr;
  int size_ = 0;
  int unknowns_ = 0;
  std::vector<std::int32_t> own_unknown_;  // By row; -1 if it has none.
  std::vector<std::int32_t> pattern_;      // All that the last analysis depended on.
  std::vector<int> place_;                 // By unknown.
  // The upper triangle by columns, and where each contribution goes in it.
  std::vector<int> column_start_, rows_, slots_;
  Vector values_;
  Vector diagonal_;
  SparseLdlt factor_;
  double work_ = 0;
  Vector right_, residual_, offsets_;
};

}  // namespace qdlab
