#pragma once

#include <functional>
#include <optional>

#include "qdlab/core/methods/direction_rule.h"
#include "qdlab/core/step_search.h"

namespace qdlab {

struct DescentOptions {
  DirectionOptions rule;
  double m = 0;       // The line search parameter of Step 4.
  double radius = 0;  // The factor in r^k of Step 4'; 0 gives Step 4.
};

// `radius` is the default of that option. A method without one always takes Step 4.
[[nodiscard]] DescentOptions DeclareDescent(OptionReader& option, double directions,
                                            std::optional<double> radius = {});

// What a descent lowers. Left empty, it is f.
struct Goal {
  // One counted model of the goal at the run's current point.
  std::function<const LocalModel&(Deltas)> linearize = {};
  // Called after each QP, while its multipliers can be read.
  std::function<void(const Tuple&)> solved = {};
  StepSearch::Merit merit = {};
};

// Algorithm 2.1, with any number of directions, and with Step 4 or Step 4'.
[[nodiscard]] Status Descend(Run& run, const DescentOptions& options, const Goal& goal = {});

}  // namespace qdlab
