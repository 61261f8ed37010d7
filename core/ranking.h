#pragma once

#include <cstdint>
#include <vector>

#include "qdlab/core/problem.h"

// The values of groups, ranked or not (see Ranking). `pieces` holds those of all groups.

namespace qdlab {

[[nodiscard]] inline ConstSpan TermsOfGroup(const Shape& shape, int group, ConstSpan pieces) {
  const std::int32_t first = shape.group_start[group];
  return pieces.subspan(first, shape.group_start[group + 1] - first);
}

// The maximum of the terms, the sum of the k largest, or the kth largest, in time linear in their
// number. NaN if a term is.
[[nodiscard]] double RankedValue(Ranking ranking, ConstSpan terms);

// y_i, which is RankedValue of the group's terms.
[[nodiscard]] inline double GroupValue(const Shape& shape, int group, ConstSpan pieces) {
  return RankedValue(shape.ranking(group), TermsOfGroup(shape, group, pieces));
}

// Sets values[i] to y_i for every group, in far less time than one by one.
void GroupValues(const Shape& shape, ConstSpan pieces, Span values);

// Appends the pieces whose sum is y_i, in increasing order. Of equal pieces, the first rank higher.
void ActivePieces(const Shape& shape, int group, ConstSpan pieces, std::vector<std::int32_t>& out);

// The kth largest of values that are not NaN, for 1 <= k <= values.size().
[[nodiscard]] double KthLargest(int k, ConstSpan values);

// Calls visit(j) for the positions of the k largest values, in increasing order. Of equal values,
// the first count as larger.
template <typename Visit>
void ForEachOfLargest(int k, ConstSpan values, Visit visit) {
  const double level = KthLargest(k, values);
  int at_level = k;
  for (const double value : values) at_level -= value > level ? 1 : 0;
  for (int j = 0; j < std::ssize(values); ++j) {
    if (values[j] > level || (values[j] == level && at_level-- > 0)) visit(j);
  }
}

}  // namespace qdlab
