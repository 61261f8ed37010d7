#pragma once

#include <string>

#include "qdlab/core/methods/fast/detour.h"
#include "qdlab/core/methods/fast/fast_options.h"
#include "qdlab/core/methods/fast/informed_draw.h"
#include "qdlab/core/methods/fast/learned_metric.h"
#include "qdlab/core/methods/fast/levels.h"

namespace qdlab {

// How a descent ended.
struct Ending {
  Status status = Status::kStalled;
  std::string message = {};
  Certificate certificate = Certificate::kNone;
  double stationarity = kNan;
  Vector multipliers = {};  // See Summary::multipliers.
  // First derivatives cannot judge the point: it is at a hidden kink, or a slope is infinite.
  bool at_kink = false;
  // The point is stationary, but some direction is flat to first order, and f is not convex.
  bool may_be_saddle = false;
  // The point is stationary, and some of these caps hold there.
  std::vector<Cap> caps = {};
};

// One descent of `fast` from the run's current point: Algorithm 2.1 with a variable metric,
// separate searches and informed draws. Status::kInfeasible says only that the violation is at a
// local minimum.
class FastDescent {
 public:
  // A `cautious` descent begins with a very short step.
  FastDescent(Run& run, const FastOptions& options, bool cautious = false);

  [[nodiscard]] Ending Descend();

 private:
  enum class Finding { kConfirmed, kStep, kDoubtful };

  // In fast_descent.cc: the iteration.
  bool Continues();
  bool Linearize();
  bool StepBack();
  void TakeStep();
  void SolveDescent();
  void Draw();
  bool DrawInformed();
  [[nodiscard]] int MostTrials(const Proposal& proposal) const;
  bool FindStep();
  bool FindsNoise(bool step_failed);
  bool FindStepOrInsist();

  // In fast_stop.cc: what comes before a stop.
  bool GivesStep(const Tuple& tuple, Winner source);
  bool GivesStepAsTied(const Tuple& tuple, Winner source);
  bool Searches(const Proposal& proposal, double needed);
  Finding Confirm(Proposal& proposal, Winner source);
  bool TryAnticipated();
  bool CheckBeforeStopping();
  [[nodiscard]] bool MayBeSaddle() const;
  Ending Verdict();

  Run& run_;
  const FastOptions options_;
  const bool cautious_;
  const LocalModel* model_ = nullptr;
  Levels levels_;
  ConstraintWeights weights_;
  LearnedMetric metric_;
  StopBound stop_bound_;
  InformedDraw informed_;
  ArcSearch search_;
  Proposal descent_;  // The held tuple of Step 2.
  Proposal drawn_;
  Move move_;
  Point before_step_;
  bool moved_ = false;
  bool met_negative_curvature_ = false;
  Vector start_;
  Vector gradient_before_, gradient_after_;  // Of the Lagrangian.
  Secant secant_;

  // What the last stop check found.
  double bound_ = kNan;  // The most that f could lose, over the tuples of B(x) that were tried.
  bool doubtful_ = false;
  bool tried_all_tied_ = false;
  bool tried_all_near_ = false;
  double objective_at_last_check_ = kInfinity;
};

}  // namespace qdlab
