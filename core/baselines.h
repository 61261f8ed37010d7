#pragma once

#include <vector>

#include "qdlab/core/method.h"

// The methods that a new nonsmooth method is usually compared with. See docs/baselines.md.

namespace qdlab {

// These see only f and one subgradient at each point.
[[nodiscard]] const Method& BundleMethod();            // After Kiwiel (1985, 1990).
[[nodiscard]] const Method& BfgsMethod();              // After Lewis and Overton (2013).
[[nodiscard]] const Method& GradientSamplingMethod();  // After Burke, Lewis and Overton (2005).
[[nodiscard]] const Method& SubgradientMethod();

// These need f as a difference of convex functions: see Problem::SplitDc.
[[nodiscard]] const Method& ClassicalDcaMethod();  // After Pham Dinh and Le Thi (1997).
[[nodiscard]] const Method& PerturbedDcaMethod();  // After Feng and Yuan (2026).

// All six, in this order.
[[nodiscard]] inline const std::vector<Method>& BaselineMethods() {
  static const std::vector<Method> kMethods = {BundleMethod(),           BfgsMethod(),
                                               GradientSamplingMethod(), SubgradientMethod(),
                                               ClassicalDcaMethod(),     PerturbedDcaMethod()};
  return kMethods;
}

}  // namespace qdlab
