#include "qdlab/core/local/row_differences.h"

#include <algorithm>
#include <limits>

namespace qdlab {
namespace {

// As the sparse pieces of one group mostly have.
bool SameSupport(const Row& u, const Row& v) {
  if (u.size != v.size || u.indices == nullptr || v.indices == nullptr) return false;
  return std::mismatch(u.indices, u.indices + u.size, v.indices).first == u.indices + u.size;
}

}  // namespace

void RowDifferences::Clear(std::size_t expected) {
  rows_.clear();
  rows_.reserve(expected);
  static const Shape kNoPieces;
  memory_.Reset(kNoPieces, {});
}

const Row& RowDifferences::Add(double weight, const Row& u, const Row& v) {
  const bool one_array = u.values == v.values && u.indices == v.indices && u.size == v.size;
  if (one_array || v.size == 0) {
    rows_.push_back({u.values, u.indices, u.size, weight * (u.scale - (one_array ? v.scale : 0))});
  } else if (u.size == 0) {
    rows_.push_back({v.values, v.indices, v.size, -weight * v.scale});
  } else {
    rows_.push_back(Merged(weight, u, v));
  }
  return rows_.back();
}

Row RowDifferences::Merged(double weight, const Row& u, const Row& v) {
  if (u.indices == nullptr && v.indices == nullptr) {
    const Span values = memory_.Allocate(std::max(u.size, v.size));
    std::ranges::fill(values, 0);
    Axpy(1, u, values);
    Axpy(-1, v, values);
    return {values.data(), nullptr, static_cast<std::int32_t>(values.size()), weight};
  }
  if (SameSupport(u, v)) {
    const Span values = memory_.Allocate(u.size);
    for (int k = 0; k < u.size; ++k) values[k] = u.scale * u.values[k] - v.scale * v.values[k];
    return {values.data(), u.indices, u.size, weight};
  }
  const Span values = memory_.Allocate(u.size + v.size);
  const std::span<std::int32_t> indices = memory_.AllocateIndices(values.size());
  const auto index = [](const Row& row, int k) {
    if (k == row.size) return std::numeric_limits<int>::max();
    return row.indices != nullptr ? row.indices[k] : k;
  };
  int size = 0;
  for (int i = 0, j = 0; i < u.size || j < v.size; ++size) {
    indices[size] = std::min(index(u, i), index(v, j));
    values[size] = index(u, i) == indices[size] ? u.scale * u.values[i++] : 0;
    if (index(v, j) == indices[size]) values[size] -= v.scale * v.values[j++];
  }
  return {values.data(), indices.data(), size, weight};
}

}  // namespace qdlab
