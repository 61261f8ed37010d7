#include "qdlab/core/qp/ordering.h"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>

namespace qdlab {

bool FillsItsEnvelope(const std::vector<int>& column_start, const std::vector<int>& rows) {
  for (int k = 0; k + 1 < std::ssize(column_start); ++k) {
    const int top =
        *std::min_element(rows.begin() + column_start[k], rows.begin() + column_start[k + 1]);
    if (column_start[k + 1] - column_start[k] <= k - top) return false;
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
