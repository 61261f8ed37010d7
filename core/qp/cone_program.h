#pragma once

#include <cstdint>
#include <vector>

#include "qdlab/core/metric.h"

namespace qdlab {

// The factors that a solve usually takes, unless it has equations alone.
inline constexpr double kUsualConeSteps = 15;

// A convex program in z, which is d and then some levels without curvature. Each row stands for
// the value v = offset + <gradient, z>.
//
//   minimize    <linear, z> + d'Hd/2 + the sum over the hinges of weight max(0, v)
//   subject to  v <= 0 for each limit,
//               v = 0 for each equation,
//               |the v of its components| <= offset + z[level] for each cone.
//
// Only stiff rows may be violated at z = 0.
struct ConeProgram {
  struct Scalar {
    Row gradient;
    double offset = 0;
    // Of a hinge. Otherwise it is about as large as the multiplier should be.
    double weight = 0;
    // The row of a constraint. Its weight is that of its violation in the objective's value.
    bool stiff = false;
    // Where multipliers are not unique, the solver ends among them at about weight / (1 + lean).
    double lean = 1;
    // The rounding of a constraint's offset. Rows may contradict each other by this much.
    double noise = 0;
  };
  struct Component {
    Row gradient;
    double offset = 0;
  };
  struct Cone {
    std::int32_t level = 0;
    double offset = 0;
    double weight = 0;                 // About as large as its multiplier can be.
    std::int32_t first = 0, size = 0;  // Its components.
  };

  Vector linear;
  std::vector<Scalar> hinges, limits, equations;
  std::vector<Component> components;
  std::vector<Cone> cones;
  ConstSpan shift = {};  // Metric::shift, which is part of `linear`.
};

struct ConeSolution {
  Vector z;
  // Of the hinges, the limits and the equations. On entry to the solver they are a guess, or empty.
  Vector multipliers;
  Vector rests;  // By hinge: its weight less its multiplier, to full precision.
  Vector component_multipliers;
  double curvature = 0;  // d'Hd.
  double model = 0;      // The objective, less d'Hd/2 and less its value at z = 0.
  double gap = 0;        // About how far the objective is above its minimum.
};

}  // namespace qdlab
