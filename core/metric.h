#pragma once

#include <cstdint>
#include <vector>

#include "qdlab/core/kernels.h"

namespace qdlab {

// A sparse symmetric matrix: its diagonal and other entries, plus the sum of weights[k] rows[k]
// rows[k]'.
struct SymmetricMatrix {
  // It stands for its mirror image too. Entries in one place add up.
  struct Entry {
    std::int32_t i, j;
    double value;
  };

  std::vector<Entry> entries;
  std::vector<Row> rows;
  Vector weights;
  Vector diagonal = {};  // It may end early.

  // product += the matrix times x.
  void AddProduct(ConstSpan x, Span product) const;
  // sum += the diagonal of the whole.
  void AddDiagonal(Span sum) const;
};

// The matrix H of the subproblem's term d'Hd/2, held as a factor: inverse(H) = J J'. The default is
// the identity of the published methods.
struct Metric {
  // Either J is dense, row after row,
  Vector dense;
  // or J = (I + s_m q_m') ... (I + s_1 q_1') diag(diagonal), where no diagonal means ones.
  Vector diagonal;
  Vector s;
  Vector q;
  // In the second form, also H = diag(diagonal)^-2 + the sum of weights[k] columns_k columns_k'.
  Vector columns;
  Vector weights;
  // H itself, if it is known. Then a J that is not dense need only be a rough one.
  const SymmetricMatrix* matrix = nullptr;
  // If not empty, the QP's objective also has the term <shift, d>, which is no part of the model.
  Vector shift = {};

  [[nodiscard]] bool is_dense() const { return !dense.empty(); }

  void Scale(ConstSpan gradient, Span scaled) const;  // J' gradient.
  void Unscale(ConstSpan scaled, Span d) const;       // J scaled.
  void Multiply(ConstSpan d, Span product) const;     // H d, in the second form only.
};

}  // namespace qdlab
