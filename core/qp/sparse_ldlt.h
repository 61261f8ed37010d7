#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "qdlab/core/qp/qp.h"

namespace qdlab {

// L D L' of a sparse symmetric matrix, without pivoting, one column of L at a time. Eigen has this
// factorization too, but cannot say what it will cost before it allocates L, nor be interrupted,
// nor go on past a dependent row. Nor does it use vector kernels where L has filled in.
class SparseLdlt {
 public:
  // Takes the pattern of the upper triangle by columns, in its final order, and holds on to it.
  // Returns the number of multiplications that Factor will need, roughly.
  double Analyze(std::span<const int> column_start, const int* rows);
  // `values` goes with `rows`. An unknown whose pivot cancels to rounding is set to 0 in a
  // solution.
  void Factor(const double* values, const Poll& poll);
  void Solve(Span right_side);

  [[nodiscard]] ConstSpan inverse_pivots() const { return inverse_pivots_; }

 private:
  // Calls visit(i) for each column i with an entry in row k of L. Rows must come in order.
  template <typename Visit>
  void ForEachInRow(int k, Visit visit);
  void FindPattern();
  void FindPanels();
  [[nodiscard]] std::span<const int> RowsOf(int column) const {
    return std::span(entry_rows_).subspan(start_[column], start_[column + 1] - start_[column]);
  }
  [[nodiscard]] Span Column(int column) {
    return Span(entries_).subspan(start_[column], start_[column + 1] - start_[column]);
  }

  // The pivot of a column, and the magnitudes of its terms.
  struct Pivot {
    double value, terms;
  };
  // Subtracts from column k, which is in `work_`, what the panel's columns before it contribute.
  void UpdateByPanel(int first, int k, Pivot& pivot);
  void SolveForward(int first, Span x);
  void SolveBackward(int first, Span x);

  std::span<const int> column_start_;
  const int* rows_ = nullptr;
  std::vector<int> parent_;  // In the elimination tree.
  std::vector<int> seen_in_row_;

  // L by columns, without its unit diagonal. The pivots follow its entries.
  std::vector<std::size_t> start_;
  std::vector<int> entry_rows_;
  Vector entries_;
  std::vector<std::size_t> places_;  // Of the matrix's values in `entries_`.
  Vector inverse_pivots_;

  // A *panel* is a run of columns that have the same rows below it, and so form a dense block. It
  // is named by its first column.
  std::vector<int> panels_;
  std::vector<int> panel_end_;  // By first column.
  std::vector<std::size_t> row_start_;
  std::vector<int> row_panels_;  // Row after row: the panels with an entry in it.
  std::vector<int> rows_left_;   // By first column: its rows that Factor has not reached.

  Vector work_;  // Zero between columns.
  Vector block_, factors_;
  std::vector<const double*> tails_;
  std::size_t work_since_poll_ = 0;
};

}  // namespace qdlab
