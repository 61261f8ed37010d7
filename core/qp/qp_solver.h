#pragma once

#include <memory>

#include "qdlab/core/qp/active_set.h"
#include "qdlab/core/qp/centred_qp.h"
#include "qdlab/core/qp/interior_point.h"

namespace qdlab {

// The active-set method, until a large sparse QP has too many active rows for it.
class QpSolver {
 public:
  explicit QpSolver(Poll poll = {});

  // Starts from the guess in solution.multipliers. `same_rows` says that the last call had the same
  // objects, and that only qp.linear and qp.gaps have changed.
  QpOutcome Solve(const Qp& qp, const Metric& metric, bool same_rows, QpSolution& solution);

 private:
  QpOutcome SolveByActiveSet(const Qp& qp, const Metric& metric, bool again, QpSolution& solution);

  ActiveSetSolver active_set_;
  // Most runs need neither, and a short run should not pay for making them.
  std::unique_ptr<CentredQp> centred_;
  std::unique_ptr<InteriorPointSolver> interior_point_;
  bool factor_kept_ = false;  // The active-set method made the last solution.
  bool barrier_in_guess_ = false;
  Vector thinned_;
  bool many_active_ = false;
  bool too_dense_ = false;
};

}  // namespace qdlab
