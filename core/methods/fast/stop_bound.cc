#include "qdlab/core/methods/fast/stop_bound.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace qdlab {
namespace {

// Older steps are seldom short enough to say anything about the last point.
constexpr std::size_t kRememberedSteps = 3;
// Curvature counts as local if it was measured within this many levels of the point. A gradient
// that levels off in the meantime can then hide about the square root of that many levels.
constexpr double kLocal = 1e4;
// The reach that the bound grants a variable without curvature. Its r_k passes if it is below
// sqrt(kLevelOverScale) / kLongestReach = 3e-11 of its terms.
constexpr double kLongestReach = 1e6;
// A change of the gradient below this share of its terms is rounding, not curvature.
constexpr double kGradientNoise = 1e3 * kEpsilon;
// A multiplier that should be 0 comes out as noise, which nothing balances. So the bound is also
// tried without those below these shares of their group's weight.
constexpr std::array kMultiplierNoise = {0.0, 1e-12, 1e-8};
// A step with less energy than this share of the level may owe it to rounding.
constexpr double kLeastEnergy = 1e-6;
// A probe spends this share of the level, so that a slope that it overturns passes the test.
constexpr double kProbeShare = 0.1;
// It moves a variable by at least this share of its value, or rounding would undo the move.
constexpr double kShortestProbe = 16 * kEpsilon;
constexpr double kShorteningOutsideDomain = 1e-4;

}  // namespace

void Secant::Measure(const Point& from, const Point& to, ConstSpan before, ConstSpan after) {
  step = to.x;
  Axpy(-1, from.x, step);
  change.assign(after.begin(), after.end());
  Axpy(-1, before, change);
  energy = 0;
  fall = std::abs(to.f() - from.f());
  for (std::size_t k = 0; k < step.size(); ++k) {
    energy += std::abs(step[k]) * std::max(std::abs(before[k]), std::abs(after[k]));
  }
}

void StopBound::Remember(const Secant& secant) {
  if (recent_.size() < kRememberedSteps) {
    recent_.reserve(kRememberedSteps);
    recent_.push_back(secant);
  } else {
    std::rotate(recent_.begin(), recent_.begin() + 1, recent_.end());
    recent_.back() = secant;
  }
  GuessCurvature(secant);
}

void StopBound::GuessCurvature(const Secant& secant) {
  guess_.resize(secant.step.size());
  for (std::size_t k = 0; k < guess_.size(); ++k) {
    if (secant.step[k] != 0) guess_[k] = std::abs(secant.change[k] / secant.step[k]);
  }
}

void StopBound::Begin(const LocalModel& model, double level) {
  model_ = &model;
  level_ = level;
  probed_ = false;
  noise_ = kNan;
  shortening_ = 1;
  curvature_.clear();
  guess_.resize(model.shape().variables);
}

// If f is convex and quadratic, change_k^2 <= h_k step'change by the Cauchy-Schwarz inequality.
// That bound loses a factor of the number of variables that share the step's energy, which is given
// back as far as change_k / step_k allows.
void StopBound::Learn(const Secant& secant) {
  const auto moved = static_cast<double>(
      std::count_if(secant.step.begin(), secant.step.end(), [](double s) { return s != 0; }));
  for (std::size_t k = 0; k < curvature_.size(); ++k) {
    const double change = std::abs(secant.change[k]);
    if (!(change > kGradientNoise * balance_.sizes[k])) continue;
    const double measured =
        change * std::min(moved * change / std::max(secant.energy, kLeastEnergy * level_),
                          1 / std::abs(secant.step[k]));
    if (measured < kInfinity) curvature_[k] = std::max(curvature_[k], measured);
  }
}

double StopBound::LeastCurvature(double size, double reach) const {
  return (size / reach) * ((size / reach) * kLevelOverScale / level_);
}

double StopBound::ResidualLoss() const {
  double loss = 0;
  for (std::size_t k = 0; k < curvature_.size(); ++k) {
    const double residual = balance_.residual[k];
    if (residual == 0) continue;
    const double share = residual / balance_.sizes[k] * kLongestReach;
    loss +=
        std::min(share * share * level_ / kLevelOverScale, residual * (residual / curvature_[k]));
  }
  return loss;
}

double StopBound::Bound(const Proposal& proposal) {
  const Direction& direction = proposal.direction;
  const std::vector<std::int32_t>& start = model_->shape().group_start;
  const double excess = weights_.Satisfied(*model_) ? weights_.Excess(proposal.multipliers) : 0;
  // Under huge weights the excess cancels against the decrease, and leaves its rounding.
  const double complementarity =
      std::max(direction.decrease() + direction.gap - direction.curvature - excess, 0.0) +
      kEpsilon * excess;
  double least = kInfinity;
  for (const double noise : kMultiplierNoise) {
    multipliers_ = proposal.multipliers;
    for (int i = 0; noise > 0 && i < model_->shape().groups(); ++i) {
      const Span own = Span(multipliers_).subspan(start[i], start[i + 1] - start[i]);
      const double largest = Maximum(own);
      for (double& multiplier : own) {
        if (multiplier > 0 && multiplier < noise * largest) multiplier = 0;
      }
    }
    weights_.Net(multipliers_, noise);
    balance_.Compute(*model_, multipliers_);
    if (curvature_.empty()) {
      curvature_.resize(balance_.sizes.size());
      double distance = 0;
      for (std::size_t k = recent_.size(); k-- > 0;) {
        distance += recent_[k].energy + recent_[k].fall;
        if (distance <= kLocal * level_) Learn(recent_[k]);
      }
    }
    least = std::min(least, complementarity + ResidualLoss());
    if (least <= level_) break;
  }
  // Not an early return, since the loop also sets the balance and curvature that others read.
  return weights_.NeedsNoMultipliers(*model_) ? 0 : least;
}

// Each variable gets an equal part of the probe's energy, downhill where its bounds allow.
void StopBound::ChooseProbe() {
  const Shape& shape = model_->shape();
  const Vector& x = run_.current().x;
  const double energy = kProbeShare * level_ / static_cast<double>(x.size());
  probe_.x = x;
  for (std::size_t k = 0; k < x.size(); ++k) {
    if (balance_.sizes[k] == 0) continue;
    const double residual = balance_.residual[k];
    const bool curved = std::isnormal(guess_[k]);
    double length = curved ? std::min(energy / std::abs(residual), std::sqrt(energy / guess_[k]))
                           : energy / balance_.sizes[k];
    length = std::max(shortening_ * length, kShortestProbe * std::abs(x[k]));
    double move = residual > 0 ? -length : length;
    const auto inside = [&](double value) {
      return shape.lower.empty() || (value > shape.lower[k] && value < shape.upper[k]);
    };
    if (!inside(x[k] + move)) move = -move;
    if (inside(x[k] + move) && std::isfinite(move)) probe_.x[k] += move;
  }
}

void StopBound::Probe(const Proposal& proposal) {
  ChooseProbe();
  if (probe_.x == run_.current().x) return;
  const bool defined = std::isfinite(run_.Evaluate(probe_));
  if (defined) run_.LinearizeAt(probe_, deltas_, probe_model_);
  if (!defined || !probe_model_.fault().empty()) {
    shortening_ *= kShorteningOutsideDomain;
    probed_ = false;
    return;
  }
  Vector before = balance_.residual;
  Balance at_probe;
  Vector& after = at_probe.residual;
  if (model_->shape().additive && !model_->shape().nested && probe_model_.has_every_piece()) {
    at_probe.Compute(probe_model_, multipliers_);
  } else {
    // The groups' weights change with x, and the multipliers must follow them.
    after.resize(before.size());
    model_->LagrangianGradient(proposal.multipliers, before);
    probe_model_.LagrangianGradient(proposal.multipliers, after);
  }
  Secant secant;
  secant.Measure(run_.current(), probe_, before, after);
  probed_ = secant.energy <= kLocal * level_;
  if (probed_) Learn(secant);
  GuessCurvature(secant);
}

Vector StopBound::Scales(double reach) const {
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
  Vector scales(curvature_.size());
  for (std::size_t k = 0; k < scales.size(); ++k) {
    const double size = balance_.sizes[k] > 0 ? balance_.sizes[k] : unweighted.sizes[k];
    const double curvature = std::max(curvature_[k], LeastCurvature(size, reach));
    scales[k] = std::isnormal(curvature) ? 1 / std::sqrt(curvature) : 1;
  }
  return scales;
}

double StopBound::MeasureNoise() {
  if (!std::isnan(noise_)) return noise_;
  noise_ = 0;
  Point trial;
  for (const double share : {kShortestProbe, -kShortestProbe}) {
    trial.x = run_.current().x;
    Axpy(share, run_.current().x, trial.x);
    MoveInsideBounds(model_->shape(), trial.x);
    if (!std::isfinite(run_.Evaluate(trial))) continue;
    noise_ = std::max(noise_, std::abs(trial.objective - run_.current().objective));
  }
  return noise_;
}

bool StopBound::IsLocal(const Secant& secant) const {
  return !secant.step.empty() && secant.energy + secant.fall <= kLocal * level_;
}

double StopBound::HiddenRounding() const {
  double terms = 0;
  const Vector& x = run_.current().x;
  for (std::size_t k = 0; k < x.size(); ++k) terms += curvature_[k] * x[k] * x[k];
  return kEpsilon * terms;
}

}  // namespace qdlab
