#pragma once

#include "qdlab/core/methods/fast/constants.h"
#include "qdlab/core/methods/fast/path_model.h"
#include "qdlab/core/run.h"

namespace qdlab {

// The decrease of f at x + t d that the quadratic model predicts.
[[nodiscard]] inline double GainAlong(const Direction& direction, double t = 1) {
  return -(t * direction.model + t * t * direction.curvature / 2 + direction.cost);
}

// A subproblem's solution with what is needed to search along it and to learn from the step.
struct Proposal {
  Tuple tuple;
  Direction direction;
  Vector multipliers;  // By piece.
  Winner source = Winner::kDescent;

  // Solves the subproblem for `tuple`.
  void Solve(Run& run, Winner from);
  // Copies the run's last solution, which must be that of `tuple`.
  void Take(const Run& run, const Direction& solved, Winner from);
  [[nodiscard]] double Gain(double t = 1) const { return GainAlong(direction, t); }
};

// The lowest acceptable point that the searches of one iteration have found.
struct Move {
  Point point;
  double decrease = 0;  // 0 if there is none.
  double promised = 0;  // Direction::decrease.
  Step step;
  Vector scaled;       // The step is J scaled, under a dense Metric.
  Vector multipliers;  // By piece.
};

// Each trial of a search is at most 0.9 of the one before, and usually far less, so a search that
// needs this many has met noise.
inline constexpr int kMaxTrials = 60;

// The search of `fast`: along one direction, tested against its own prediction.
class ArcSearch {
 public:
  // A step must gain `m` times what the first-order model predicts. `correct` allows up to two
  // second-order corrections in a search, each of which costs a QP.
  ArcSearch(double m, bool correct) : m_(m), correct_(correct) {}

  // Backtracks from t = 1 for as long as the predicted decrease exceeds `needed`, for at most
  // `trials` evaluations. An acceptable point replaces that of `best` if it is lower.
  void Search(Run& run, const LocalModel& model, const Proposal& proposal, double needed,
              int trials, Move& best);

  // If `best` is the proposal's full step, and only the metric kept it from being longer although f
  // hardly curves along it: goes further for as long as f falls.
  void Extend(Run& run, const Proposal& proposal, Move& best);

  // Step 4 of the paper in the metric: both directions at each t, and one test for both. `drawn`
  // may be null.
  void SearchTogether(Run& run, const Proposal& descent, const Proposal* drawn, double needed,
                      Move& best);

 private:
  // Makes the last trial point that of `best`.
  void Keep(const Proposal& proposal, double t, double decrease, Move& best);
  // Tries to bend the path so that it follows the kinks; returns the step to take on it, or 0.
  double Correct(Run& run, const Proposal& proposal, double t, double straight_change);

  double m_;
  bool correct_;
  PathModel path_;
  PathModel bent_path_;
  Vector gaps_;
  Vector bend_;
  Vector scaled_bend_;
  Point trial_;
};

}  // namespace qdlab
