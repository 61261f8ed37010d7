#pragma once

#include "qdlab/fit/solve/partition.h"

namespace qdlab {

// The weighted mean of some rows. It is exact if they are all equal, since it sums about the first.
[[nodiscard]] Vector MeanOfRows(const Matrix& points, ConstSpan weights,
                                const std::vector<std::size_t>& rows);

// A summary of a table for k-means: the means of cells of neighbouring rows, each with the weight
// of its rows. Where whole cells are given to centres, the loss of the rows is that of these means,
// plus a constant. Unlike a sample, they leave out no row, however small its cluster is.
//
// The cell whose rows spread most is halved, until there are `count` or each holds equal rows.
[[nodiscard]] WeightedPoints GatherIntoCells(const WeightedPoints& rows, std::size_t count);

}  // namespace qdlab
