#pragma once

#include <vector>

#include "qdlab/core/methods/fast/constraint_weights.h"

namespace qdlab {

// A step, and what it did to the gradient of the Lagrangian.
struct Secant {
  Vector step;
  Vector change;
  // The size of the step in the units of f: the magnitudes of the terms of step times gradient, and
  // what it changed f by.
  double energy = 0;
  double fall = 0;

  // `before` and `after` are the gradients at the step's ends.
  void Measure(const Point& from, const Point& to, ConstSpan before, ConstSpan after);
};

// The test behind `stationary`. It bounds what f could still lose, from any multipliers, by
//
//   what they leave of complementarity + the sum over the variables of r_k^2 / h_k.
//
// Here r is the gradient of the Lagrangian, and h_k is curvature that was measured next to the
// point. Where none was, r_k must cancel to rounding. The bound has the unit of f and no other,
// and owes nothing to the start or to the learned metric, which may be far too stiff.
class StopBound {
 public:
  StopBound(Run& run, const ConstraintWeights& weights, Deltas deltas)
      : run_(run), weights_(weights), deltas_(deltas) {}

  // Call it after each step.
  void Remember(const Secant& secant);
  // Begins a test at the current point, where a loss of `level` does not count.
  void Begin(const LocalModel& model, double level);

  // The bound for the multipliers of a QP at this point.
  [[nodiscard]] double Bound(const Proposal& proposal);
  // Whether the last bound was above the level for its second part.
  [[nodiscard]] bool LacksCurvature() const { return ResidualLoss() > level_ / 2; }
  // Measures curvature where the last bound lacked it, by one evaluation and one gradient a tiny
  // step away.
  void Probe(const Proposal& proposal);
  // The scales of a diagonal metric from the measured curvature. A variable without any may go
  // `reach` times as far as would change f by its own size, were nothing to cancel in r_k.
  [[nodiscard]] Vector Scales(double reach) const;

  // What cancellation inside f can hide, which its value and gradient do not show.
  [[nodiscard]] double HiddenRounding() const;
  // How much f changes when x moves by a few units in its last place. It costs two evaluations.
  [[nodiscard]] double MeasureNoise();
  // Whether the step is too short to count at this level.
  [[nodiscard]] bool IsLocal(const Secant& secant) const;
  // The last probe, if there was one at this point.
  [[nodiscard]] const Point* probe() const { return probed_ ? &probe_ : nullptr; }

 private:
  void GuessCurvature(const Secant& secant);
  void Learn(const Secant& secant);
  [[nodiscard]] double ResidualLoss() const;
  [[nodiscard]] double LeastCurvature(double size, double reach) const;
  void ChooseProbe();

  Run& run_;
  const ConstraintWeights& weights_;
  const Deltas deltas_;
  const LocalModel* model_ = nullptr;
  double level_ = 0;
  std::vector<Secant> recent_;  // Oldest first.
  // By variable: the h_k of the bound, and change over step in the last step that moved it, however
  // long. The second only sizes the probes.
  Vector curvature_;
  Vector guess_;
  double shortening_ = 1;  // Of probes, after one that left the domain of f.
  Balance balance_;
  Vector multipliers_;
  double noise_ = kNan;
  bool probed_ = false;
  Point probe_;
  LocalModel probe_model_;
};

// The level of a StopBound is about this share of the size of f.
inline constexpr double kLevelOverScale = 1e-9;

}  // namespace qdlab
