#include "qdlab/core/qp/ordering.h"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <span>

namespace qdlab {

// An unknown passes its entries on to its *parent*, the first later one that it is joined to. So
// there is no fill if every parent has them already.
bool FactorsWithoutFill(const std::vector<int>& column_start, const std::vector<int>& rows) {
  const int size = static_cast<int>(column_start.size()) - 1;
  std::vector<int> parent(size, -1);
  std::vector<int> last_column(size);
  for (int k = 0; k < size; ++k) {
    const std::span own(rows.begin() + column_start[k], rows.begin() + column_start[k + 1]);
    for (const int i : own) {
      last_column[i] = k;
      if (i < k && parent[i] < 0) parent[i] = k;
    }
    if (std::ranges::any_of(own, [&](int i) { return i < k && last_column[parent[i]] != k; }))
      return false;
  }
  return true;
}

std::vector<int> MinimumDegreePlaces(const std::vector<int>& column_start, std::vector<int> rows) {
  const int size = static_cast<int>(column_start.size()) - 1;
  for (int k = 0; k < size; ++k) {
    std::sort(rows.begin() + column_start[k], rows.begin() + column_start[k + 1]);
  }
  const std::vector<float> values(rows.size(), 1);
  const Eigen::SparseMatrix<float> upper = Eigen::Map<const Eigen::SparseMatrix<float>>(
      size, size, column_start.back(), column_start.data(), rows.data(), values.data());
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
  Eigen::AMDOrdering<int>()(upper.selfadjointView<Eigen::Upper>(), order);
  std::vector<int> places(size);
  for (int k = 0; k < size; ++k) places[order.indices()[k]] = k;
  return places;
}

}  // namespace qdlab
