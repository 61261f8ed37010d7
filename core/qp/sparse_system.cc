#include "qdlab/core/qp/sparse_system.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "qdlab/core/qp/ordering.h"

namespace qdlab {
namespace {

// The square of a longer row has more entries than a factor usually gains from the row's unknown.
constexpr int kLongestSquaredRow = 24;
// A row's unknown has -1 / weight on the diagonal, which has to be finite.
constexpr double kLeastRowWeight = 1e-150;

int IndexIn(const Row& row, int k) { return row.indices != nullptr ? row.indices[k] : k; }

double Compliance(double weight) {
  return 1 / (std::abs(weight) > kLeastRowWeight ? weight : kLeastRowWeight);
}

}  // namespace

template <typename Visit>
void SparseSystem::ForEachContribution(Visit visit) const {
  for (int k = 0; k < size_; ++k) visit(k, k, diagonal_[k]);
  for (const auto& [i, j, value] : matrix_->entries) visit(i, j, value);
  for (std::size_t r = 0; r < own_unknown_.size(); ++r) {
    const Row& row = matrix_->rows[r];
    const double weight = matrix_->weights[r];
    if (const int own = own_unknown_[r]; own >= 0) {
      visit(own, own, -Compliance(weight));
      for (int k = 0; k < row.size; ++k) visit(IndexIn(row, k), own, row.scale * row.values[k]);
      continue;
    }
    for (int k = 0; k < row.size; ++k) {
      const double factor = weight * row.scale * row.scale * row.values[k];
      for (int l = 0; l <= k; ++l) visit(IndexIn(row, l), IndexIn(row, k), factor * row.values[l]);
    }
  }
}

bool SparseSystem::NumberUnknowns(const std::vector<bool>& stiff) {
  std::size_t length = 0;
  bool changed = false;
  const auto note = [&](std::int32_t number) {
    if (!changed && length < pattern_.size() && pattern_[length] == number) {
      ++length;
      return;
    }
    if (!std::exchange(changed, true)) pattern_.resize(length);
    pattern_.push_back(number);
  };
  note(size_);
  note(static_cast<std::int32_t>(matrix_->entries.size()));
  note(static_cast<std::int32_t>(matrix_->rows.size()));
  for (const SymmetricMatrix::Entry& entry : matrix_->entries) {
    note(entry.i);
    note(entry.j);
  }
  own_unknown_.resize(matrix_->rows.size());
  unknowns_ = size_;
  for (std::size_t r = 0; r < matrix_->rows.size(); ++r) {
    const Row& row = matrix_->rows[r];
    const bool own =
        row.size > kLongestSquaredRow || (r < stiff.size() && stiff[r] && row.size > 1);
    own_unknown_[r] = own ? unknowns_++ : -1;
    note(own ? -1 - row.size : row.size);
    for (int k = 0; k < row.size; ++k) note(IndexIn(row, k));
  }
  for (int k = 0; unknowns_ > size_ && k < size_; ++k) {
    if (diagonal_[k] == 0) note(k);
  }
  note(-1);  // So that no pattern is the beginning of another.
  return changed;
}

double SparseSystem::Analyze(const SymmetricMatrix& matrix, int size,
                             const std::vector<bool>& stiff) {
  matrix_ = &matrix;
  size_ = size;
  SetDiagonal({});
  if (!NumberUnknowns(stiff)) return work_;
  // Levels follow the variables that they bound, and are best eliminated before those.
  place_.resize(unknowns_);
  std::iota(place_.begin(), place_.end(), 0);
  std::reverse(place_.begin(), place_.begin() + size_);
  FindSlots();
  const std::vector<int> first_places = place_;
  if (!FactorsWithoutFill(column_start_, rows_)) {
    const std::vector<int> moved = MinimumDegreePlaces(column_start_, rows_);
    for (int& place : place_) place = moved[place];
  }
  if (is_augmented()) DelayPoorPivots(stiff);
  if (place_ != first_places) FindSlots();
  work_ = factor_.Analyze(column_start_, rows_.data()) + static_cast<double>(slots_.size());
  return work_;
}

void SparseSystem::SetDiagonal(ConstSpan added) {
  diagonal_ = matrix_->diagonal;
  diagonal_.resize(size_);
  Axpy(1, added, diagonal_);
}

// The order knows nothing of values, and there is no pivoting. So a variable without a diagonal
// entry has to wait for one of its rows, and a stiff row, whose entry is tiny, for its variables.
// Two cases go without, since they would fill the factor: a variable of very many stiff rows, and
// more variables without an entry than there are rows to give them a pivot.
void SparseSystem::DelayPoorPivots(const std::vector<bool>& stiff) {
  const auto for_each_use = [&](bool of_stiff_rows, auto visit) {
    for (std::size_t r = 0; r < own_unknown_.size(); ++r) {
      const Row& row = matrix_->rows[r];
      if (own_unknown_[r] < 0 || (r < stiff.size() && stiff[r]) != of_stiff_rows) continue;
      for (int k = 0; k < row.size; ++k) visit(own_unknown_[r], IndexIn(row, k));
    }
  };
  std::vector<int> keys(unknowns_);
  for (int k = 0; k < unknowns_; ++k) keys[k] = 3 * place_[k];

  std::vector<int> diagonals(unknowns_);
  ForEachContribution([&](int u, int v, double /*value*/) { diagonals[u] += u == v ? 1 : 0; });
  std::vector<int> first_row(size_, -1);
  for_each_use(false, [&](int own, int k) {
    if (diagonals[k] > 1 || diagonal_[k] != 0) return;
    if (first_row[k] < 0 || keys[own] < first_row[k]) first_row[k] = keys[own];
  });
  if (size_ - std::ranges::count(first_row, -1) <= unknowns_ - size_) {
    for (int k = 0; k < size_; ++k) keys[k] = std::max(keys[k], first_row[k] + 1);
  }

  std::vector<int> uses(size_);
  for_each_use(true, [&](int /*own*/, int k) { ++uses[k]; });
  for_each_use(true, [&](int own, int k) {
    if (uses[k] <= kLongestSquaredRow) keys[own] = std::max(keys[own], keys[k] + 1);
  });
  std::vector<int> order(unknowns_);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int k) { return keys[k]; });
  for (int k = 0; k < unknowns_; ++k) place_[order[k]] = k;
}

// Sorts the contributions into columns, and merges those of one row within each.
void SparseSystem::FindSlots() {
  std::vector<int> end(unknowns_ + 1);
  ForEachContribution(
      [&](int u, int v, double /*value*/) { ++end[std::max(place_[u], place_[v]) + 1]; });
  std::partial_sum(end.begin(), end.end(), end.begin());
  slots_.resize(end.back());
  std::vector<int> sorted(slots_.size());
  int next = 0;
  ForEachContribution([&](int u, int v, double /*value*/) {
    slots_[next] = std::min(place_[u], place_[v]);  // The row, until its slot is known.
    sorted[end[std::max(place_[u], place_[v])]++] = next++;
  });
  column_start_.assign(1, 0);
  column_start_.reserve(unknowns_ + 1);
  rows_.clear();
  rows_.reserve(slots_.size());
  std::vector<int> slot_of_row(unknowns_, -1);
  for (int column = 0, p = 0; column < unknowns_; ++column) {
    for (; p < end[column]; ++p) {
      const int row = slots_[sorted[p]];
      if (slot_of_row[row] < column_start_.back()) {
        slot_of_row[row] = static_cast<int>(rows_.size());
        rows_.push_back(row);
      }
      slots_[sorted[p]] = slot_of_row[row];
    }
    column_start_.push_back(static_cast<int>(rows_.size()));
  }
}

void SparseSystem::Factor(ConstSpan diagonal, const Poll& poll) {
  SetDiagonal(diagonal);
  values_.assign(rows_.size(), 0);
  const int* slot = slots_.data();
  ForEachContribution([&](int /*u*/, int /*v*/, double value) { values_[*slot++] += value; });
  factor_.Factor(values_.data(), poll);
}

// By Sylvester's law of inertia: each unknown of a row accounts for one pivot of its own sign.
bool SparseSystem::IsPositiveDefinite() const {
  std::ptrdiff_t expected = size_;
  for (std::size_t r = 0; r < own_unknown_.size(); ++r) {
    expected += own_unknown_[r] >= 0 && Compliance(matrix_->weights[r]) < 0 ? 1 : 0;
  }
  return std::ranges::count_if(factor_.inverse_pivots(),
                               [](double inverse) { return inverse > 0; }) == expected;
}

void SparseSystem::SolveOnce(Span x, Span forces) {
  const std::vector<Row>& rows = matrix_->rows;
  right_.resize(unknowns_);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    if (own_unknown_[r] >= 0) {
      right_[place_[own_unknown_[r]]] = forces[r];
    } else if (forces[r] != 0) {
      const double factor = matrix_->weights[r] * forces[r] * rows[r].scale;
      for (int k = 0; k < rows[r].size; ++k) x[IndexIn(rows[r], k)] += factor * rows[r].values[k];
    }
  }
  for (int k = 0; k < size_; ++k) right_[place_[k]] = x[k];
  factor_.Solve(right_);
  for (int k = 0; k < size_; ++k) x[k] = right_[place_[k]];
  for (std::size_t r = 0; r < rows.size(); ++r) {
    if (own_unknown_[r] >= 0) {
      forces[r] = right_[place_[own_unknown_[r]]];
      continue;
    }
    double product = 0;
    for (int k = 0; k < rows[r].size; ++k) product += rows[r].values[k] * x[IndexIn(rows[r], k)];
    forces[r] = matrix_->weights[r] * (rows[r].scale * product - forces[r]);
  }
}

void SparseSystem::Solve(Span x, Span forces, bool refine) {
  if (!refine) return SolveOnce(x, forces);
  residual_.assign(x.begin(), x.end());
  offsets_.assign(forces.begin(), forces.end());
  SolveOnce(x, forces);
  for (std::size_t k = 0; k < diagonal_.size(); ++k) residual_[k] -= diagonal_[k] * x[k];
  for (const auto& [i, j, value] : matrix_->entries) {
    residual_[i] -= value * x[j];
    if (i != j) residual_[j] -= value * x[i];
  }
  AddRows(-1, matrix_->rows, forces, residual_);
  for (std::size_t r = 0; r < offsets_.size(); ++r) {
    offsets_[r] = own_unknown_[r] < 0 ? 0
                                      : offsets_[r] - Dot(matrix_->rows[r], x) +
                                            forces[r] * Compliance(matrix_->weights[r]);
  }
  SolveOnce(residual_, offsets_);
  Axpy(1, residual_, x);
  Axpy(1, offsets_, forces);
}

}  // namespace qdlab
