#include <cmath>

#include "qdlab/core/methods/fast/stop_curvature.h"

namespace qdlab {
namespace {

// Shares of the typical curvatures are added to make the Hessian definite. The first covers its
// rounding, and each next one is this factor larger.
constexpr double kNextShare = 1e3;
// Next to a minimum that is not isolated, the Hessian is indefinite by about the relative slope.
// More than this shows a saddle.
constexpr double kShareAtSaddle = 1e-4;

}  // namespace

void ExactCurvature::Begin(const LocalModel& model, double level, ConvexifiedHessian& hessian) {
  hessian_ = &hessian;
  model_ = &model;
  scale_ = level / kLevelOverScale;
  share_ = 0;
}

bool ExactCurvature::Prepare(ConstSpan multipliers, const Balance& balance) {
  sizes_ = balance.sizes;
  factored_ = false;
  return hessian_->Evaluate(*model_, multipliers, scale_);
}

Vector ExactCurvature::Floor(double reach) const {
  Vector floor(sizes_.size());
  for (std::size_t k = 0; k < floor.size(); ++k) {
    // A variable that only pieces without a net multiplier depend on takes its size from those.
    const double size = sizes_[k] > 0 ? sizes_[k] : hessian_->sizes()[k];
    floor[k] = share_ * hessian_->typical()[k] + CurvatureOfReach(size, reach, scale_);
  }
  return floor;
}

double ExactCurvature::Loss(ConstSpan residual) {
  if (!factored_) {
    share_ = kRounding;
    const double rough = hessian_->LossWithoutFactor(Floor(kLongestReach), residual);
    if (rough <= kShortest * kLevelOverScale * scale_) return rough;
    for (; !hessian_->FactorHeld(Floor(kLongestReach)); share_ *= kNextShare) {
      if (std::isinf(share_ * kNextShare)) return kInfinity;
    }
  }
  const double loss = hessian_->Loss(residual);
  factored_ = loss < kInfinity;
  return loss;
}

const Metric* ExactCurvature::MetricOfReach(double reach) {
  factored_ = false;
  for (share_ = kRounding; !hessian_->Factor(Floor(reach), /*may_hold=*/true);
       share_ *= kNextShare) {
    if (std::isinf(share_ * kNextShare)) return nullptr;
  }
  return &hessian_->AsMetric();
}

bool ExactCurvature::negative() const { return share_ > kShareAtSaddle; }

}  // namespace qdlab
