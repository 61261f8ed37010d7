#pragma once

#include <functional>
#include <memory>

#include "qdlab/core/hessian/hessian_model.h"
#include "qdlab/core/methods/fast/constraint_weights.h"
#include "qdlab/core/methods/fast/stop_curvature.h"

namespace qdlab {

// The test behind `stationary`. It bounds what f could still lose, from any multipliers, by
//
//   what they leave of complementarity + r' inverse(M) r.
//
// Here r is the gradient of the Lagrangian, and M is a StopCurvature. The bound has the unit of f
// and no other.
class StopRule {
 public:
  // Searches along a proposal for a decrease above `needed`, and says whether it found one.
  using Search = std::function<bool(const Proposal& proposal, double needed)>;

  StopRule(Run& run, const Levels& levels, ConstraintWeights& weights, HessianModel& hessian)
      : run_(run), levels_(levels), weights_(weights), hessian_(hessian), measured_(run) {}

  // Call it after each step.
  void Remember(const Secant& secant) { measured_.Remember(secant); }
  // Begins a test at the current point.
  void Begin(const LocalModel& model);

  // Whether these multipliers, by piece, pass as they are, by the exact Hessian.
  [[nodiscard]] bool PassesAtOnce(ConstSpan multipliers);
  // Looks for multipliers and curvature that pass for the proposal's tuple. If there are none, the
  // metric was wrong: it searches in M, which takes the metric's place. True if that found a step.
  [[nodiscard]] bool FindsStep(Proposal& proposal, const Search& search);

  // Since Begin: the most that f could lose, and whether that is too much for some tuple.
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] bool doubtful() const { return doubtful_; }
  // Whether the exact Hessian shows a saddle.
  [[nodiscard]] bool at_saddle() const { return at_saddle_; }
  [[nodiscard]] const MeasuredCurvature& measured() const { return measured_; }

 private:
  [[nodiscard]] StopCurvature& curvature();
  [[nodiscard]] double Bound(ConstSpan multipliers);
  // Solves the proposal's QP in M, and returns the bound for its multipliers.
  double SolveAndBound(Proposal& proposal, double reach);
  void UseMetric(const Metric& metric);
  void AdoptCurvature();
  // The two stages. The first lowers `bound`, and the second may raise it.
  [[nodiscard]] bool FindsStepByBound(Proposal& proposal, const Search& search, double& bound);
  [[nodiscard]] bool FindsValley(const Proposal& first, const Search& search, double& bound);
  // Whether a loss of this size is too small for a search to find.
  [[nodiscard]] bool IsLostInNoise(double bound);

  Run& run_;
  const Levels& levels_;
  ConstraintWeights& weights_;
  HessianModel& hessian_;
  const LocalModel* model_ = nullptr;
  MeasuredCurvature measured_;
  ExactCurvature exact_;
  std::unique_ptr<ConvexifiedHessian> own_hessian_;  // Made when it is first wanted.
  bool is_exact_ = false;
  double last_loss_ = 0;  // The second part of the last bound.
  double bound_ = kNan;
  bool doubtful_ = false;
  bool at_saddle_ = false;
  double noise_ = 0;
  int noise_samples_ = 0;
  Balance balance_;
  Vector carried_, net_;
};

}  // namespace qdlab
