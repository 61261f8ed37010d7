#pragma once

#include <vector>

#include "qdlab/core/oracle.h"

namespace qdlab {

// The epigraph form of a problem, for solvers of smooth programs. Its variables z are x and then a
// level u_i for each group that is not a constraint:
//
//   minimize g(x, u)  subject to  h_ji(x, u) <= u_i,  the constraint rows,  and the bounds.
//
// A norm of smooth functions gets no level: it stays inside its expression, as a user would write
// it.
//
// It has the problem's minima only where no maximum has a negative weight, and none is ranked. All
// evaluations go through the oracle, and asking again at the last z is free.
class Epigraph {
 public:
  // A row is a piece less its group's level, which is 0 for a constraint.
  struct PieceRow {
    int piece;
    int group;
  };

  // Takes the values and the gradients at the start.
  Epigraph(Oracle& oracle, ConstSpan start);

  [[nodiscard]] const Vector& z() const { return z_; }
  [[nodiscard]] const std::vector<PieceRow>& inequalities() const { return inequalities_; }
  [[nodiscard]] const std::vector<PieceRow>& equalities() const { return equalities_; }

  void MoveTo(ConstSpan z);
  void Differentiate();

  // At z. The objective is infinite outside the domain.
  [[nodiscard]] double objective() const { return objective_; }
  [[nodiscard]] double Value(const PieceRow& row) const;
  // The largest excess of a piece over its level, relative to 1 + |level|.
  [[nodiscard]] double Infeasibility() const;
  // After Differentiate. The gradients arrive zero.
  void ObjectiveGradient(Span gradient) const;
  void Gradient(const PieceRow& row, Span gradient) const;
  [[nodiscard]] bool HasNegativeWeight() const;

 private:
  // In `place_`, for the groups that have no level.
  static constexpr int kInequality = -1;
  static constexpr int kEquality = -2;
  static constexpr int kBound = -3;
  static constexpr int kSmoothNorm = -4;

  [[nodiscard]] double Level(int group) const { return place_[group] < 0 ? 0 : z_[place_[group]]; }
  [[nodiscard]] ConstSpan x() const { return ConstSpan(z_).first(shape_.variables); }
  // Adds the gradient in z of `slope` times the group's value.
  void AddGroup(int group, double slope, Span gradient) const;
  void PlaceLevels();
  void ListRows();

  Oracle& oracle_;
  const Shape& shape_;
  // Whether the problem must be evaluated with the levels in place of the maxima. Otherwise the
  // levels enter linearly, and the plain values do.
  const bool lifted_;
  std::vector<int> place_;  // By group: where its level is in z.
  std::vector<PieceRow> inequalities_, equalities_;
  Vector z_;
  const Point* plain_;  // At x, with its true maxima.
  Point lifted_point_;
  Derivatives lifted_derivatives_;
  const Derivatives* derivatives_ = nullptr;
  Vector weights_;  // The a_i at the start.
  bool differentiated_ = false;
  double objective_;
};

}  // namespace qdlab
