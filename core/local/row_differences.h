#pragma once

#include <vector>

#include "qdlab/core/problem.h"

namespace qdlab {

// A list of rows, each a multiple of the difference of two others, and as sparse as they are.
class RowDifferences {
 public:
  // Makes room for the `expected` number of rows.
  void Clear(std::size_t expected = 0);
  // Appends weight * (u - v). It may point into the memory of u or v.
  const Row& Add(double weight, const Row& u, const Row& v);
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }

 private:
  [[nodiscard]] Row Merged(double weight, const Row& u, const Row& v);

  std::vector<Row> rows_;
  Derivatives memory_;
};

}  // namespace qdlab
