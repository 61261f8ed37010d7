#pragma once

#include <cstddef>

#include "qdlab/core/metric.h"

namespace qdlab {

// A damped BFGS estimate of the Hessian of the Lagrangian: dense for small problems, and from the
// last few steps for large ones.
class QuasiNewton {
 public:
  // Forgets all steps: H = diag(scales)^-2.
  void Reset(ConstSpan scales);
  // `step` = J `scaled_step` changed the Lagrangian's gradient by `change`. It was t times
  // the step that the metric had proposed.
  void Update(ConstSpan step, ConstSpan scaled_step, ConstSpan change, double t);

  [[nodiscard]] const Metric& metric() const { return metric_; }
  [[nodiscard]] int updates() const { return updates_; }

 private:
  void MakeDense();
  void UpdateDense(ConstSpan scaled_step, ConstSpan change, double t);
  void UpdateLimited(ConstSpan step, ConstSpan change, double t);
  void ForgetPair(std::ptrdiff_t pair);
  void RebuildFromPairs();

  // Its limited form is also the memory. A pair is a step s and its damped change y; they are kept
  // oldest first, s in `s`, and y and Hs in `columns`.
  Metric metric_;
  int updates_ = 0;
  Vector s_, y_, work_;
};

}  // namespace qdlab
