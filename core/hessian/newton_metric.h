#pragma once

#include "qdlab/core/hessian/convexified_hessian.h"

namespace qdlab {

// The exact Hessian as the metric of a descent. It is damped as far as it must be to be positive
// definite, and as far as the last steps have shown that it should be.
class NewtonMetric {
 public:
  explicit NewtonMetric(Run& run);

  // One hessian_eval at a new point; false if it is not finite. `multipliers` is by piece, and
  // `scale` is the size of f.
  [[nodiscard]] bool Evaluate(const LocalModel& model, ConstSpan multipliers, double scale);
  [[nodiscard]] ConvexifiedHessian& hessian() { return hessian_; }

  // Whether H is positive definite as it stands, or is dense and semidefinite.
  [[nodiscard]] bool NeedsNoDamping();

  // Null if no damping will do. Without `may_hold`, see ConvexifiedHessian, each QP's step
  // descends. `first_curvature` limits the first step where H alone would not.
  [[nodiscard]] const Metric* Build(bool may_hold, double first_curvature);

  // After a step that was t times the QP's. It lowered f by `fall`, where the first-order model
  // promised `promised` for a full step. Returns whether f was just the quadratic that H describes.
  bool Learn(ConstSpan step, double t, double fall, double promised);
  // The share of its value within which the next QP may be solved: a part of what H failed to
  // predict of the last step. It is tiny once H has been indefinite, since the multipliers must
  // then show which rows are active.
  [[nodiscard]] double inexactness() const;
  // The stop test has found that the damping hid a step.
  void DropDamping() { damping_ = 0; }

 private:
  [[nodiscard]] Vector Diagonal(double damping) const;

  ConvexifiedHessian hessian_;
  double scale_ = 0;
  double disagreement_ = 0;  // The share of the last fall that H did not predict, up to 1.
  bool convex_ = true;       // So far.
  double reach_;
  double damping_ = kNan;  // NaN before the first step.
  double needed_ = 0;      // The last damping that definiteness called for.
};

}  // namespace qdlab
