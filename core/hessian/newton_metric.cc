#include "qdlab/core/hessian/newton_metric.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/local/balance.h"

namespace qdlab {
namespace {

// Every variable gets the curvature of a reach (see CurvatureOfReach), which keeps the QP of a
// linear program within the digits that its solvers have. It grows only while it is what limits the
// steps.
constexpr double kLeastReach = 1e3;
constexpr double kMostReach = 1e7;
// Rounding can make a singular H look indefinite by this share of its diagonal.
constexpr double kRoundingOfHessian = 16 * kEpsilon;
// The search for a damping that makes H definite begins at this share of H, or a factor below the
// last one, and rises ever faster. What it finds gets a margin, to stay clear of singularity.
constexpr double kLeastDamping = 1e-10;
constexpr double kDampingFactor = 4;
constexpr double kMarginOfDamping = 1.5;
// A full step that gains what H predicts, within the first share, cuts the damping to the second.
constexpr double kGoodAgreement = 0.25;
constexpr double kDampingAfterGoodStep = 0.03;
// A step that is cut asks for this share of the damping that would have made it as short. Newton's
// method often needs a search, and should not be slowed for long.
constexpr double kShareOfShortening = 0.1;
// Agreement within this share shows that f is quadratic, and needs no damping at all.
constexpr double kExactAgreement = 1e-6;
// An error of the QP that is this share of the model's own costs no iteration.
constexpr double kShareOfDisagreement = 0.1;

}  // namespace

NewtonMetric::NewtonMetric(Run& run) : hessian_(run), reach_(kLeastReach) {}

bool NewtonMetric::Evaluate(const LocalModel& model, ConstSpan multipliers, double scale) {
  scale_ = scale;
  return hessian_.Evaluate(model, multipliers, scale);
}

Vector NewtonMetric::Diagonal(double damping) const {
  Vector diagonal(hessian_.typical().size());
  for (std::size_t k = 0; k < diagonal.size(); ++k) {
    diagonal[k] = damping + kRoundingOfHessian * hessian_.typical()[k] +
                  CurvatureOfReach(hessian_.sizes()[k], reach_, scale_);
  }
  return diagonal;
}

bool NewtonMetric::NeedsNoDamping() {
  // A dense H may be singular, as that of a fit with fewer rows than unknowns is. Its QPs cost too
  // much to be spent on learning that the damping was not needed.
  const bool may_be_singular = hessian_.dense() && !hessian_.is_zero();
  Vector lower = hessian_.typical();
  // A variable that nothing depends on, as one that a model has eliminated, does not count.
  for (std::size_t k = 0; k < lower.size(); ++k)
    lower[k] *= may_be_singular || hessian_.IsUnused(k) ? kLeastDamping : -kRoundingOfHessian;
  return hessian_.Factor(lower, /*may_hold=*/false);
}

const Metric* NewtonMetric::Build(bool may_hold, double first_curvature) {
  if (std::isnan(damping_)) damping_ = NeedsNoDamping() ? 0 : first_curvature;
  const bool definite = hessian_.Factor(Diagonal(damping_), may_hold);
  convex_ = convex_ && definite && !hessian_.holds();
  if (definite) return &hessian_.AsMetric();
  const double least = std::ranges::min(hessian_.typical());
  double damping = std::max({2 * damping_, needed_ / kDampingFactor, kLeastDamping * least});
  for (double factor = 2; !hessian_.Factor(Diagonal(damping), may_hold); factor *= 2) {
    damping *= factor;
    if (!(damping > 0 && damping < kInfinity)) return nullptr;
  }
  needed_ = damping;
  damping_ = kMarginOfDamping * damping;
  return hessian_.Factor(Diagonal(damping_), may_hold) ? &hessian_.AsMetric() : nullptr;
}

double NewtonMetric::inexactness() const {
  if (!convex_) return kExactAgreement;
  // A damped step is not the minimum of f, even where f is quadratic.
  return std::max(kShareOfDisagreement * disagreement_, damping_ == 0 ? 0 : kExactAgreement);
}

bool NewtonMetric::Learn(ConstSpan step, double t, double fall, double promised) {
  Vector product(step.size());
  hessian_.exact().AddProduct(step, product);
  const double curvature = Dot(step, product);
  double of_reach = 0;
  for (std::size_t k = 0; k < step.size(); ++k)
    of_reach += CurvatureOfReach(hessian_.sizes()[k] * step[k], reach_, scale_);
  const double stretch = t < 1 ? t : of_reach > kGoodAgreement * t * fall ? 2 * kDampingFactor : 1;
  reach_ = std::clamp(stretch * reach_, kLeastReach, kMostReach);
  const double predicted = t * promised - curvature / 2;
  disagreement_ = std::fmin(std::abs(fall - predicted) / fall, 1);
  if (t < 1) {
    const double shortening = (1 - t) * t * promised / Dot(step, step);
    damping_ =
        std::fmax(damping_ / std::max(t, kShareOfShortening), kShareOfShortening * shortening);
    return false;
  }
  // Where f is linear as far as the step went, only the damping says how far to go.
  const bool curved = curvature > kExactAgreement * fall;
  const bool exact =
      disagreement_ <= kExactAgreement && (curved || damping_ == 0 || hessian_.is_zero());
  damping_ *= exact                                      ? 0
              : fall >= (1 - kGoodAgreement) * predicted ? kDampingAfterGoodStep
                                                         : 1 / kDampingFactor;
  return exact;
}

}  // namespace qdlab
