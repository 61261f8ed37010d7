#pragma once

#include <vector>

namespace qdlab {

// The place of each unknown in an order that keeps the factor of a symmetric matrix sparse. It
// takes the pattern of the upper triangle by columns, with the diagonal.
[[nodiscard]] std::vector<int> MinimumDegreePlaces(const std::vector<int>& column_start,
                                                   std::vector<int> rows);

// Whether no column of that triangle has a hole between its first entry and its diagonal, as in a
// band. Its factor then has no fill, and needs no other order.
[[nodiscard]] bool FillsItsEnvelope(const std::vector<int>& column_start,
                                    const std::vector<int>& rows);

}  // namespace qdlab
