#pragma once

#include "qdlab/core/kernels.h"

namespace qdlab {

// An iterative solver of the QP may stop within the larger of these of its value.
struct QpTolerance {
  double absolute = 0;
  double share = 0;
};

// The solution d(w) of one subproblem.
struct Direction {
  Vector d;
  Vector scaled;         // d = J scaled under a dense Metric.
  double curvature = 0;  // d'Hd, which is |d|^2 for the published methods.
  // The paper's model of f(x + d) - f(x), which takes the pieces of w to be at their maximum.
  double model = 0;
  // What it costs to get them there: the sum of a_i (h_ji - h_i) >= 0, which is 0 for w in B(x).
  double cost = 0;
  double gap = 0;  // The duality gap left by the solver.
  // False if the solver gave up. Then d may still descend, but a short one proves nothing.
  bool solved = true;

  // The decrease of f from x to x + d that the first-order model guarantees.
  [[nodiscard]] double decrease() const { return -(model + cost); }
};

}  // namespace qdlab
