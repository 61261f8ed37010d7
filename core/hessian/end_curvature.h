#pragma once

#include "qdlab/core/hessian/secant.h"
#include "qdlab/core/local_model.h"

namespace qdlab {

// A secant gives the mean curvature over its step, but the next step begins at the end. The values
// of the Lagrangian at both ends show how the two differ, as in Biggs's update. This returns the
// factor by which to scale the secant's change, which is 1 for a quadratic.
//
// `model` is that of `to`, `multipliers` is by piece, and `first_slope` is the Lagrangian's
// derivative along the step at `from`.
[[nodiscard]] double EndCurvatureFactor(const LocalModel& model, const Point& from, const Point& to,
                                        ConstSpan multipliers, const Secant& secant,
                                        double first_slope);

}  // namespace qdlab
