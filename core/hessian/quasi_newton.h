#pragma once

#include <cstddef>

#include "qdlab/core/hessian/secant.h"
#include "qdlab/core/metric.h"

namespace qdlab {

// Up to this many variables a problem is small: n probes, or one more descent, cost little.
inline constexpr std::size_t kLargestSmall = 100;

// A damped BFGS estimate of the Hessian of the Lagrangian: dense for small problems, and at first
// from the last few steps for larger ones.
class QuasiNewton {
 public:
  // Forgets all steps: H = diag(scales)^-2, with an undamped update for each of the secants. Those
  // must have met positive curvature.
  void Reset(ConstSpan scales, std::span<const Secant> secants = {});
  // `step` = J `scaled_step` changed the Lagrangian's gradient by `change`. It was t times
  // the step that the metric had proposed.
  void Update(ConstSpan step, ConstSpan scaled_step, ConstSpan change, double t);

  [[nodiscard]] const Metric& metric() const { return metric_; }
  // Whether the eigenvalues of H are at least `lowest`, and their geometric mean at most `highest`,
  // by bounds that are cheap and may be loose.
  [[nodiscard]] bool IsWithin(double lowest, double highest) const;

 private:
  void MakeDense();
  [[nodiscard]] double Log2OfLimitedDeterminant() const;
  void UpdateDense(ConstSpan scaled_step, ConstSpan change, double t);
  void UpdateLimited(ConstSpan step, ConstSpan change, double t);
  void ForgetPair(std::ptrdiff_t pair);
  void RebuildFromPairs();

  // Its limited form is also the memory. A pair is a step s and its damped change y; they are kept
  // oldest first, s in `s`, and y and Hs in `columns`.
  Metric metric_;
  int updates_ = 0;
  double log2_determinant_ = 0;  // Of a dense H.
  Vector s_, y_, work_;
};

}  // namespace qdlab
