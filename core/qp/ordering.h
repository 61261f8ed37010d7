#pragma once

#include <vector>

namespace qdlab {

// The place of each unknown in an order that keeps the factor of a symmetric matrix sparse. It
// takes the pattern of the upper triangle by columns, with the diagonal.
[[nodiscard]] std::vector<int> MinimumDegreePlaces(const std::vector<int>& column_start,
                                                   std::vector<int> rows);

// Whether the factor has no more entries than that triangle, as with a band that has full rows at
// its end. The matrix then needs no other order. Each column must have its diagonal entry.
[[nodiscard]] bool FactorsWithoutFill(const std::vector<int>& column_start,
                                      const std::vector<int>& rows);

}  // namespace qdlab
