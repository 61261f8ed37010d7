#include "qdlab/core/qp/sparse_ldlt.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "qdlab/core/numeric/entrywise.h"

namespace qdlab {
namespace {

constexpr std::size_t kFactorWorkBetweenPolls = 10'000'000;  // A few milliseconds.
constexpr std::size_t kShortestPanel = 8;  // Fewer rows are not worth the call of a kernel.

}  // namespace

template <typename Visit>
void SparseLdlt::ForEachInRow(int k, Visit visit) {
  seen_in_row_[k] = k;
  for (int p = column_start_[k]; p < column_start_[k + 1]; ++p) {
    for (int i = rows_[p]; seen_in_row_[i] != k; i = parent_[i]) {
      if (parent_[i] < 0) parent_[i] = k;
      seen_in_row_[i] = k;
      visit(i);
    }
  }
}

double SparseLdlt::Analyze(std::span<const int> column_start, const int* rows) {
  column_start_ = column_start;
  rows_ = rows;
  const int n = static_cast<int>(column_start.size()) - 1;
  parent_.assign(n, -1);
  seen_in_row_.resize(n);
  start_.assign(n + 1, 0);
  for (int k = 0; k < n; ++k) ForEachInRow(k, [&](int i) { ++start_[i + 1]; });
  double work = 0;
  for (int k = 0; k < n; ++k) {
    work += static_cast<double>(start_[k + 1]) * static_cast<double>(start_[k + 1]);
    start_[k + 1] += start_[k];
  }
  panels_.clear();
  return work;
}

void SparseLdlt::FindPattern() {
  entry_rows_.resize(start_.back());
  places_.resize(column_start_.back());
  std::vector<std::size_t> end(start_.begin(), start_.end() - 1);
  for (int k = 0; k < std::ssize(parent_); ++k) {
    ForEachInRow(k, [&](int i) { entry_rows_[end[i]++] = k; });
    for (int p = column_start_[k]; p < column_start_[k + 1]; ++p)
      places_[p] = rows_[p] == k ? start_.back() + k : end[rows_[p]] - 1;
  }
}

// Either each column of a panel is the first row of the one before, or none is.
void SparseLdlt::FindPanels() {
  const auto n = static_cast<int>(parent_.size());
  panel_end_.resize(n);
  row_start_.assign(n + 2, 0);
  for (int first = 0, end = 1; first < n; first = end++) {
    const std::span<const int> rows = RowsOf(first);
    const int dropped = parent_[first] == end ? 1 : 0;
    while (rows.size() >= kShortestPanel && end < n && (parent_[end - 1] == end) == (dropped > 0) &&
           std::ranges::equal(RowsOf(end - 1).subspan(dropped), RowsOf(end))) {
      ++end;
    }
    panels_.push_back(first);
    panel_end_[first] = end;
    for (const int row : rows) ++row_start_[row + 2];
  }
  for (int k = 0; k < n; ++k) row_start_[k + 2] += row_start_[k + 1];
  row_panels_.resize(row_start_.back());
  for (const int first : panels_) {
    for (const int row : RowsOf(first)) row_panels_[row_start_[row + 1]++] = first;
  }
}

inline void SparseLdlt::UpdateByPanel(int first, int k, Pivot& pivot) {
  const std::size_t below = --rows_left_[first];
  const int* const rows = entry_rows_.data() + start_[first + 1] - below;
  const auto tail = [&](int column) { return &entries_[start_[column + 1] - below]; };
  const auto take_factor = [&](int column) {
    const double entry = tail(column)[-1];
    // The column of a skipped pivot is 0, and the pivot infinite.
    const double factor = entry == 0 ? 0 : entry * entries_[start_.back() + column];
    pivot.value -= factor * entry;
    pivot.terms += std::abs(factor * entry);
    return factor;
  };
  const int end = std::min(panel_end_[first], k);
  work_since_poll_ += below * (end - first);
  if (end == first + 1) {
    const double factor = take_factor(first);
    for (std::size_t p = 0; p < below; ++p) work_[rows[p]] -= factor * tail(first)[p];
    return;
  }
  tails_.resize(end - first);
  factors_.resize(end - first);
  for (int column = first; column < end; ++column) {
    tails_[column - first] = tail(column);
    factors_[column - first] = take_factor(column);
  }
  block_.assign(below, 0);
  AddVectors(tails_, factors_, block_);
  for (std::size_t p = 0; p < below; ++p) work_[rows[p]] -= block_[p];
}

void SparseLdlt::Factor(const double* values, const Poll& poll) {
  const auto n = static_cast<int>(parent_.size());
  if (poll) poll();
  if (panels_.empty()) {
    FindPattern();
    FindPanels();
    work_.assign(n, 0);
    rows_left_.resize(n);
    inverse_pivots_.resize(n);
  }
  entries_.assign(start_.back() + n, 0);
  for (std::size_t p = 0; p < places_.size(); ++p) entries_[places_[p]] = values[p];
  for (int k = 0; k < n; ++k) {
    double& diagonal = entries_[start_.back() + k];
    Pivot pivot = {diagonal, std::abs(diagonal)};
    for (std::size_t p = row_start_[k]; p < row_start_[k + 1]; ++p)
      UpdateByPanel(row_panels_[p], k, pivot);
    diagonal = std::abs(pivot.value) <= kEpsilon * pivot.terms ? kInfinity : pivot.value;
    const double inverse = inverse_pivots_[k] = 1 / diagonal;
    for (std::size_t p = start_[k]; p < start_[k + 1]; ++p)
      entries_[p] = inverse * (entries_[p] + std::exchange(work_[entry_rows_[p]], 0));
    rows_left_[k] = static_cast<int>(start_[k + 1] - start_[k]);
    if (work_since_poll_ > kFactorWorkBetweenPolls && poll) {
      work_since_poll_ = 0;
      poll();
    }
  }
}

// The rows of a panel are gathered in `block_`. Those of its own columns, if any, come first.
void SparseLdlt::SolveForward(int first, Span x) {
  const std::span<const int> rows = RowsOf(first);
  block_.resize(rows.size());
  for (std::size_t p = 0; p < rows.size(); ++p) block_[p] = x[rows[p]];
  for (int column = first; column < panel_end_[first]; ++column) {
    const std::size_t above = rows.size() - Column(column).size();
    Axpy(-(above > 0 ? block_[above - 1] : x[column]), Column(column), Span(block_).subspan(above));
  }
  for (std::size_t p = 0; p < rows.size(); ++p) x[rows[p]] = block_[p];
}

void SparseLdlt::SolveBackward(int first, Span x) {
  const std::span<const int> rows = RowsOf(first);
  block_.resize(rows.size());
  for (std::size_t p = 0; p < rows.size(); ++p) block_[p] = x[rows[p]];
  for (int column = panel_end_[first]; column-- > first;) {
    const std::size_t above = rows.size() - Column(column).size();
    x[column] =
        inverse_pivots_[column] * x[column] - Dot(Column(column), Span(block_).subspan(above));
    if (above > 0) block_[above - 1] = x[column];
  }
}

// In a band, each unknown waits for the one next to it. That one is passed on in a variable, since
// the way through memory would take most of the time.
void SparseLdlt::Solve(Span right_side) {
  double from_last = 0;
  for (const int i : panels_) {
    const double value = right_side[i] -= std::exchange(from_last, 0);
    if (panel_end_[i] > i + 1) {
      SolveForward(i, right_side);
      continue;
    }
    std::size_t p = start_[i];
    if (parent_[i] == i + 1) from_last = entries_[p++] * value;
    for (; p < start_[i + 1]; ++p) right_side[entry_rows_[p]] -= entries_[p] * value;
  }
  double next = 0;
  for (std::size_t panel = panels_.size(); panel-- > 0;) {
    const int i = panels_[panel];
    if (panel_end_[i] > i + 1) {
      SolveBackward(i, right_side);
      next = right_side[i];
      continue;
    }
    double value = inverse_pivots_[i] * right_side[i];
    std::size_t p = start_[i];
    if (parent_[i] == i + 1) value -= entries_[p++] * next;
    for (; p < start_[i + 1]; ++p) value -= entries_[p] * right_side[entry_rows_[p]];
    next = right_side[i] = value;
  }
}

}  // namespace qdlab
