#pragma once

#include "qdlab/core/methods/fast/fast_options.h"
#include "qdlab/core/methods/fast/informed_draw.h"
#include "qdlab/core/methods/fast/runaway.h"
#include "qdlab/core/methods/fast/stop_rule.h"
#include "qdlab/core/restart/restart_driver.h"

namespace qdlab {

// One descent of `fast` from the run's current point: Algorithm 2.1 with a variable metric,
// separate searches and informed draws.
class FastDescent {
 public:
  // `start` is that of the whole run, by which a runaway is measured.
  FastDescent(Run& run, const FastOptions& options, const Point& start, const Aim& aim,
              BestPassed& passed);

  [[nodiscard]] Ending Descend();

 private:
  // The steps whose QP may run past the tip of a norm before the norms become cones. The
  // tip of a norm that the objective itself presses on is likelier to matter, and counts for more.
  static constexpr int kStepsPastTips = 15;
  static constexpr int kDirectTipFactor = 3;

  // In fast_descent.cc: the iteration.
  bool Continues();
  bool Linearize();
  bool StepBack();
  void LearnFromStep();
  void Prepare();
  void TakeStep();
  void SolveDescent();
  void UpdateLevels(ConstSpan multipliers);
  void Draw();
  bool DrawInformed();
  bool FindStep();
  [[nodiscard]] bool FollowsRounding() const;
  bool FindsNoise();
  bool FindStepOrInsist();

  // In fast_norms.cc: when norms enter the model as cones.
  void WatchNorms();
  bool TurnsToCones();
  [[nodiscard]] bool AtTipOfConcaveNorm() const;

  // In fast_stop.cc: what comes before a stop.
  bool HasArrived();
  bool GivesStep(const Tuple& tuple, Winner source);
  bool GivesStepAsTied(const Tuple& tuple, Winner source);
  bool Searches(const Proposal& proposal, double needed);
  bool FailsStopRule(Proposal& proposal, Winner source);
  bool TryAnticipated();
  bool CheckBeforeStopping();
  void Doubts(Ending& ending);
  [[nodiscard]] bool HidesViolationFarOut() const;
  [[nodiscard]] Ending FoundFeasiblePoint() const;
  [[nodiscard]] bool LosesObjectiveInRounding() const;
  Ending Verdict();

  Run& run_;
  const FastOptions options_;
  const Aim aim_;
  BestPassed& passed_;
  Deltas deltas_;
  const LocalModel* model_ = nullptr;
  Levels levels_;
  ConstraintWeights weights_;
  HessianModel hessian_;
  StopRule stop_rule_;
  InformedDraw informed_;
  ArcSearch search_;
  Proposal descent_;  // The held tuple of Step 2.
  Proposal drawn_;
  Move move_;
  Point before_step_;
  bool moved_ = false;           // Since the start, or since the norms became cones.
  bool step_was_exact_ = false;  // It ended at the minimum of an exact model of f.
  bool met_negative_curvature_ = false;
  int steps_past_tips_ = 0;
  int contradictions_ = 0;  // In a row.
  bool met_contradiction_ = false;
  ConstSpan start_;
  double start_objective_;
  RayWatch ray_;
  Vector gradient_before_, gradient_after_;  // Of the Lagrangian.
  Secant secant_;

  // What the last stop check found.
  bool tried_all_tied_ = false;
  bool tried_all_near_ = false;
  bool is_flat_ = false;  // Some variable or piece is idle.
  Vector lower_point_;
  double objective_at_last_check_ = kInfinity;
};

}  // namespace qdlab
