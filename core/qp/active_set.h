#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "qdlab/core/qp/long_steps.h"
#include "qdlab/core/qp/working_set.h"

namespace qdlab {

// An active-set method on the dual of the QP, after Goldfarb and Idnani. The multipliers stay
// feasible throughout, so any earlier solution is a warm start. Nothing is allocated once the
// buffers have reached their size.
class ActiveSetSolver {
 public:
  // Starts from the guess in solution.multipliers.
  QpOutcome Solve(const Qp& qp, const Metric& metric, QpSolution& solution);
  // After Solve with the same objects, where only qp.linear and qp.gaps have changed: keeps the
  // factor and the working set.
  QpOutcome SolveAgain(const Qp& qp, const Metric& metric, QpSolution& solution);

  Poll poll;
  // A QP whose factor would have more columns is QpOutcome::kUnsuitable.
  int max_members = std::numeric_limits<int>::max();
  // So is one that needs more pivots.
  std::int64_t max_pivots = std::numeric_limits<std::int64_t>::max();

 private:
  struct Candidate {
    double violation;
    std::int32_t row;
  };
  struct Block {
    double t;
    int row;  // -1 if nothing blocks.
  };

  void Restore(const Qp& qp, const Metric& metric, QpSolution& solution);
  int Price(const Qp& qp);
  void Reprice(const Qp& qp, ConstSpan d);
  int NextCandidate(const Qp& qp, ConstSpan d);
  bool Enter(const Qp& qp, int row, QpSolution& solution);
  [[nodiscard]] bool FollowsFromMembers(const Qp& qp, int row, double violation, ConstSpan d);
  Block Advance(double limit, int entering_group, Vector& multipliers);

  WorkingSet set_;
  LongSteps long_steps_;
  std::vector<Candidate> candidates_;
  Vector terms_;  // By row: the magnitudes behind its value, or NaN until they are needed.
  Vector values_;
  Vector member_rates_;
  Vector key_rates_;          // By group; zero between calls of Advance.
  double gradient_size_ = 0;  // See WorkingSet::Minimize.
  double tolerance_ = 0;
};

}  // namespace qdlab
