#pragma once

#include <cstdint>
#include <vector>

#include "qdlab/core/local/row_builder.h"
#include "qdlab/core/run.h"

namespace qdlab {

// A kink or a constraint that the multipliers show to be active. Along it, value + <gradient, d> =
// 0.
struct ActiveRow {
  Row gradient;
  double value = 0;
  // How far its multiplier may fall and rise.
  double room_below = 0, room_above = 0;
  // The row is the first of these pieces less the second. They are -1 at the tip of a cone.
  int piece = -1, key = -1;
};

// The exact Hessian of the Lagrangian in x, in which each maximum follows its largest piece.
class LagrangianHessian {
 public:
  // One hessian_eval at the run's current point, of which `model` must be the model. `multipliers`
  // is by piece. False if the result is not finite.
  [[nodiscard]] bool Evaluate(Run& run, const LocalModel& model, ConstSpan multipliers);

  [[nodiscard]] const SymmetricMatrix& matrix() const { return matrix_; }
  // They are listed at the first call, since a definite Hessian has no use for them.
  [[nodiscard]] const std::vector<ActiveRow>& active_rows();
  // Whether the problem has no curvature at all, whatever the multipliers.
  [[nodiscard]] bool is_zero() const { return second_.terms.empty(); }

 private:
  // Adds to the open row `factor` times the gradient of a function with these rows in x and y.
  void AddGradient(double factor, const Row& x, const Row& y);
  void AddPiece(double factor, int piece);
  [[nodiscard]] const Row& FormInX(int form);
  void AddTerm(const SecondDerivatives::Term& term);
  // The entries of its gradient, with those of the groups directly inside it.
  [[nodiscard]] double Length(int piece) const;
  void ListActiveRows(int group, ConstSpan multipliers);

  const LocalModel* model_ = nullptr;
  SecondDerivatives second_;
  RowBuilder builder_;
  // The groups that AddGradient has still to expand, as a heap, and their factors by group.
  std::vector<std::int32_t> pending_;
  Vector factors_;
  SymmetricMatrix matrix_;
  std::vector<ActiveRow> active_;
  Vector unlisted_;  // The multipliers, until their active rows have been listed.
};

}  // namespace qdlab
