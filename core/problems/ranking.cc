#include "qdlab/core/ranking.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace qdlab {

double KthLargest(int k, ConstSpan values) {
  Vector order(values.begin(), values.end());
  for (double& value : order) value = std::isnan(value) ? -kInfinity : value;  // Keeps an order.
  std::nth_element(order.begin(), order.begin() + (k - 1), order.end(), std::greater<>());
  return order[k - 1];
}

double RankedValue(Ranking ranking, ConstSpan terms) {
  const double maximum = Maximum(terms);
  if (ranking.k == 1 || std::isnan(maximum)) return maximum;
  if (!ranking.sum) return KthLargest(ranking.k, terms);
  // In the order of the terms, so that the bits do not depend on the library's selection.
  double sum = 0;
  ForEachOfLargest(ranking.k, terms, [&](int j) { sum += terms[j]; });
  return sum;
}

void GroupValues(const Shape& shape, ConstSpan pieces, Span values) {
  const int groups = shape.groups();
  if (shape.ranked() || AnyNan(pieces)) {
    for (int i = 0; i < groups; ++i) values[i] = GroupValue(shape, i, pieces);
    return;
  }
  // Most groups are maxima of two or three pieces, where looking for NaN would be half of the work.
  const std::int32_t* const start = shape.group_start.data();
  for (std::ptrdiff_t i = 0, p = 0; i < groups; ++i) {
    double largest = -kInfinity;
    for (; p < start[i + 1]; ++p) largest = std::max(largest, pieces[p]);
    values[i] = largest;
  }
}

void ActivePieces(const Shape& shape, int group, ConstSpan pieces, std::vector<std::int32_t>& out) {
  const Ranking ranking = shape.ranking(group);
  const ConstSpan terms = TermsOfGroup(shape, group, pieces);
  const std::int32_t first = shape.group_start[group];
  if (ranking.k == 1) {
    out.push_back(first +
                  static_cast<std::int32_t>(std::ranges::max_element(terms) - terms.begin()));
    return;
  }
  int lowest = 0;
  double level = kInfinity;
  ForEachOfLargest(ranking.k, terms, [&](int j) {
    if (ranking.sum) out.push_back(first + j);
    if (terms[j] > level) return;
    lowest = j;
    level = terms[j];
  });
  if (!ranking.sum) out.push_back(first + lowest);
}

}  // namespace qdlab
