#include <algorithm>
#include <cmath>

#include "qdlab/core/methods/fast/stop_curvature.h"

namespace qdlab {
namespace {

// Older steps are seldom short enough to say anything about the last point.
constexpr std::size_t kRememberedSteps = 3;
// A probe of the diagonal spends this share of the level, so that a slope that it overturns passes.
constexpr double kProbeShare = 0.1;

}  // namespace

void MeasuredCurvature::Remember(const Secant& secant) {
  if (recent_.size() < kRememberedSteps) {
    recent_.reserve(kRememberedSteps);
    recent_.push_back(secant);
  } else {
    std::rotate(recent_.begin(), recent_.begin() + 1, recent_.end());
    recent_.back() = secant;
  }
  GuessCurvature(secant);
}

void MeasuredCurvature::GuessCurvature(const Secant& secant) {
  guess_.resize(secant.step.size());
  for (std::size_t k = 0; k < guess_.size(); ++k) {
    if (secant.step[k] != 0) guess_[k] = std::abs(secant.change[k] / secant.step[k]);
  }
}

void MeasuredCurvature::Begin(const LocalModel& model, double level) {
  model_ = &model;
  level_ = level;
  probed_ = false;
  shortening_ = 1;
  diagonal_.clear();
  local_.clear();
  guess_.resize(model.shape().variables);
}

bool MeasuredCurvature::IsLocal(const Secant& secant) const {
  return !secant.step.empty() && secant.energy + secant.fall <= kLocalLevels * level_;
}

// If f is convex and quadratic, change_k^2 <= h_k step'change by the Cauchy-Schwarz inequality.
// That bound loses a factor of the number of variables that share the step's energy, which is given
// back as far as change_k / step_k allows.
void MeasuredCurvature::Learn(const Secant& secant) {
  // A step with much less energy than the level may owe it to rounding.
  const double energy = std::max(secant.energy, level_ / kLongestReach);
  const auto moved = static_cast<double>(
      std::count_if(secant.step.begin(), secant.step.end(), [](double s) { return s != 0; }));
  for (std::size_t k = 0; k < diagonal_.size(); ++k) {
    const double change = std::abs(secant.change[k]);
    if (!(change > kFarMore * kRounding * balance_.sizes[k])) continue;
    const double measured =
        change * std::min(moved * change / energy, 1 / std::abs(secant.step[k]));
    if (measured < kInfinity) diagonal_[k] = std::max(diagonal_[k], measured);
  }
  if (secant.curvature() > std::max(level_, energy) / kLocalLevels) local_.push_back(secant);
}

bool MeasuredCurvature::Prepare(ConstSpan multipliers, const Balance& balance) {
  multipliers_.assign(multipliers.begin(), multipliers.end());
  balance_ = balance;
  if (diagonal_.empty()) {
    diagonal_.resize(balance.sizes.size());
    double distance = 0;
    for (std::size_t k = recent_.size(); k-- > 0;) {
      distance += recent_[k].energy + recent_[k].fall;
      if (distance <= kLocalLevels * level_) Learn(recent_[k]);
    }
  }
  return true;
}

double MeasuredCurvature::Loss(ConstSpan residual) {
  if (stage_ != Stage::kDiagonal) {
    if (std::ranges::count(residual, 0) == std::ssize(residual)) return 0;
    Vector scaled(residual.size());
    MetricOfReach(kLongestReach)->Scale(residual, scaled);
    return Dot(scaled, scaled);
  }
  double loss = 0;
  for (std::size_t k = 0; k < residual.size(); ++k) {
    if (residual[k] == 0) continue;
    const double share = residual[k] / balance_.sizes[k] * kLongestReach;
    loss += std::min(share * share * level_ / kLevelOverScale,
                     residual[k] * (residual[k] / diagonal_[k]));
  }
  return loss;
}

const Metric* MeasuredCurvature::MetricOfReach(double reach) {
  // A variable that only pieces without a multiplier depend on takes its size from those.
  Balance unweighted;
  if (std::ranges::any_of(balance_.sizes, [](double size) { return !(size > 0); })) {
    const Shape& shape = model_->shape();
    Vector weights(shape.pieces());
    const Vector& a = model_->derivatives().a;
    const double inner_weight = a.empty() ? 0 : std::abs(Maximum(a));
    for (int i = 0; i < shape.groups(); ++i) {
      for (const int p : model_->near(i)) weights[p] = a[i] != 0 ? a[i] : inner_weight;
    }
    unweighted.Compute(*model_, weights);
  }
  scales_.resize(diagonal_.size());
  for (std::size_t k = 0; k < scales_.size(); ++k) {
    const double size = balance_.sizes[k] > 0 ? balance_.sizes[k] : unweighted.sizes[k];
    // In a valley that is flatter still beside the diagonal, gradients are noise.
    const double share = stage_ == Stage::kDoubt ? kRounding : 1;
    const double curvature =
        std::max(share * diagonal_[k], CurvatureOfReach(size, reach, level_ / kLevelOverScale));
    scales_[k] = std::isnormal(curvature) ? 1 / std::sqrt(curvature) : 1;
  }
  metric_.Reset(scales_, secants());
  return &metric_.metric();
}

bool MeasuredCurvature::Measure(Point& probe, ConstSpan multipliers, Secant& secant) {
  if (!std::isfinite(run_.Evaluate(probe))) return false;
  run_.LinearizeAt(probe, model_->deltas(), probe_model_);
  if (!probe_model_.fault().empty()) return false;
  before_ = balance_.residual;
  Balance after;
  if (model_->shape().additive && !model_->shape().nested && probe_model_.has_every_piece()) {
    after.Compute(probe_model_, multipliers_);
  } else {
    // The groups' weights change with x, and the multipliers must follow them.
    after.residual.resize(before_.size());
    model_->LagrangianGradient(multipliers, before_);
    probe_model_.LagrangianGradient(multipliers, after.residual);
  }
  secant.Measure(run_.current(), probe, before_, after.residual);
  return true;
}

// Each variable gets an equal part of the probe's energy, downhill where its bounds allow.
void MeasuredCurvature::ChooseDiagonalProbe() {
  const Shape& shape = model_->shape();
  const Vector& x = run_.current().x;
  const double energy = kProbeShare * level_ / static_cast<double>(x.size());
  diagonal_probe_.x = x;
  for (std::size_t k = 0; k < x.size(); ++k) {
    if (balance_.sizes[k] == 0) continue;
    const double residual = balance_.residual[k];
    const bool curved = std::isnormal(guess_[k]);
    double length = curved ? std::min(energy / std::abs(residual), std::sqrt(energy / guess_[k]))
                           : energy / balance_.sizes[k];
    length = std::max(shortening_ * length, kRounding * std::abs(x[k]));
    double move = residual > 0 ? -length : length;
    const auto inside = [&](double value) {
      return shape.lower.empty() || (value > shape.lower[k] && value < shape.upper[k]);
    };
    if (!inside(x[k] + move)) move = -move;
    if (inside(x[k] + move) && std::isfinite(move)) diagonal_probe_.x[k] += move;
  }
}

bool MeasuredCurvature::ProbeDiagonal(const Proposal& proposal) {
  ChooseDiagonalProbe();
  if (diagonal_probe_.x == run_.current().x) return false;
  Secant secant;
  probed_ = Measure(diagonal_probe_, proposal.multipliers, secant);
  if (!probed_) {
    shortening_ /= kLocalLevels;
    return false;
  }
  probed_ = secant.energy <= kLocalLevels * level_;
  if (probed_) Learn(secant);
  GuessCurvature(secant);
  return probed_;
}

void MeasuredCurvature::PointDownhill(Direction& direction) {
  Vector scaled(scales_.size());
  metric_.metric().Scale(balance_.residual, scaled);
  for (double& entry : scaled) entry = -entry;
  direction = {.d = scaled, .curvature = Dot(scaled, scaled), .model = -Dot(scaled, scaled)};
  metric_.metric().Unscale(scaled, direction.d);
}

std::optional<double> MeasuredCurvature::ProbeAlong(const Proposal& proposal) {
  const Vector& d = proposal.direction.d;
  double by_diagonal = 0;
  for (std::size_t k = 0; k < d.size(); ++k) by_diagonal += diagonal_[k] * d[k] * d[k];
  // The first try is local whatever the direction. If it finds next to no curvature, rounding may
  // be all that it has seen, and the second goes as far as the slope allows.
  const double local = kLocalLevels * level_;
  const double longest = std::min(1.0, local / proposal.direction.decrease());
  Secant secant;
  double t = std::min(longest, std::sqrt(local / by_diagonal));
  if (t == 0) return {};  // The direction has overflowed, and no multiple of 0 would end the loop.
  for (;;) {
    probe_.x = run_.current().x;
    Axpy(t, d, probe_.x);
    MoveInsideBounds(model_->shape(), probe_.x);
    if (probe_.x != run_.current().x && !Measure(probe_, proposal.multipliers, secant)) return {};
    if (std::abs(secant.curvature()) > level_ / kLocalLevels || t == longest) break;
    t = std::min(longest, t * kLocalLevels);
  }
  if (secant.step.empty()) return {};
  if (!(secant.curvature() > 0)) return kInfinity;
  local_.push_back(secant);
  // Multipliers of a kink at the far end of d balance the Lagrangian, although f falls on the way.
  const double slope =
      std::max(std::abs(Dot(before_, secant.step)), t * proposal.direction.decrease());
  return std::min(slope * slope / (2 * secant.curvature()), proposal.direction.decrease());
}

}  // namespace qdlab
