#include "qdlab/core/methods/baselines/proximal_bundle.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "qdlab/core/baselines.h"
#include "qdlab/core/numeric/entrywise.h"

namespace qdlab {
namespace {

// Shares of the predicted decrease, Kiwiel's m_L and m_R. A serious step gains the first. A step
// that gains the second is good, and the cut of a null step lifts the model above it.
constexpr double kSeriousShare = 0.1;
constexpr double kGoodShare = 0.5;

// The weight changes by at most this factor at a time. After a long streak of serious steps it
// halves, and after so many null steps that raised f it doubles. Kiwiel has no such doubling, but
// among more kinks than the bundle has cuts, null steps alone make next to no progress.
constexpr double kWeightFactor = 10;
constexpr int kLongStreak = 3;
constexpr int kManyOvershoots = 5;
// A null step whose cut is off by this many predicted decreases went much too far.
constexpr double kFarError = 10;

// The least gamma: a share of the weight, and once f has shown concavity, a share of
// ScaleOfF / ScaleOfX^2.
constexpr double kLeastGamma = 0.01;
// A cut shows concavity if it lies above f by this share of ScaleOfF.
constexpr double kRoundingOfCuts = 1e-12;

// A large weight alone makes the predicted decrease small, and so can a far cut of a nonconvex f.
// So the stop test must pass several times: without the cuts beyond this share of ScaleOfX, and
// with ever smaller weights, until the aggregate's slope is small on the scales of f and x too.
constexpr double kNearCuts = 1e-4;
constexpr int kLeastPasses = 3;
constexpr int kMostPasses = 12;
constexpr double kSmallSlope = 1e-3;
// Until one of those weights has led to a trial, the slope must be next to zero.
constexpr double kVanishingSlope = 1e-9;

constexpr int kMostSetbacks = 10;
// In a row, for each variable, and besides.
constexpr int kMostNullStepsPerVariable = 2;
constexpr int kSpareNullSteps = 500;
constexpr int kMostBundleTrials = 40;

BundleOptions DeclareBundle(OptionReader& option) {
  return {
      .tolerance = option.Real("tolerance", "stop at this predicted decrease, relative to 1 + |f|",
                               1e-9, 0, 1),
      .size = option.Integer("size", "the most cuts that are kept", kUsualBundleSize, 2, 100'000),
      .convex = option.Switch(
          "convex", "trust far cuts as much as near ones, which needs a convex f", false)};
}

Status DescendByBundle(Run& run, const BundleOptions& options) {
  BlackBoxFunction function(run);
  Probe start = function.Current();
  if (!function.Differentiate(start)) return EndWithoutSubgradient(run);
  ProximalBundle bundle(function, start, options);
  while (run.Continues()) {
    const ProximalBundle::Outcome outcome = bundle.Iterate();
    run.set_stationarity(bundle.predicted_decrease());
    switch (outcome) {
      case ProximalBundle::Outcome::kSerious:
        MoveRunTo(run, bundle.centre().point, bundle.last_step());
        break;
      case ProximalBundle::Outcome::kNull:
        run.Count("null_steps");
        break;
      case ProximalBundle::Outcome::kConverged:
        return EndAtStopTest(run, "the bundle predicts no further decrease");
      case ProximalBundle::Outcome::kStuck:
        return EndStalled(run, "new cuts no longer improve the bundle's model");
    }
  }
  return run.status();
}

}  // namespace

// The first step is as long as x.
ProximalBundle::ProximalBundle(BlackBoxFunction& function, const Probe& start,
                               const BundleOptions& options)
    : function_(function),
      options_(options),
      scale_(start),
      centre_(start),
      cuts_(function.run()),
      weight_(Norm(start.g) > 0 ? Norm(start.g) / ScaleOfX(start.x()) : 1) {
  cuts_.Add(centre_, centre_);
}

void ProximalBundle::Tilt(ConstSpan slope, double value) {
  cuts_.Tilt(slope);
  Axpy(1, slope, centre_.g);
  centre_.f = value;
  if (passes_ > 0) weight_ = weight_at_first_pass_;
  streak_ = null_steps_ = overshoots_ = setbacks_ = passes_ = 0;
  variation_ = last_dual_value_ = kInfinity;
}

ProximalBundle::Outcome ProximalBundle::Iterate() {
  const auto most_null_steps = kSpareNullSteps + kMostNullStepsPerVariable * std::ssize(centre_.g);
  while (setbacks_ <= kMostSetbacks && null_steps_ <= most_null_steps) {
    ChooseGamma();
    const Aggregate& aggregate = cuts_.Combine(weight_, gamma_);
    const double slope = Norm(aggregate.g);
    const double linear_decrease = slope * (slope / weight_);
    decrease_ = linear_decrease + aggregate.locality;
    if (decrease_ <= options_.tolerance * scale_.At(centre_.f)) {
      if (const std::optional<Outcome> end = TestStop(slope)) return *end;
    } else if (MakesHeadway(linear_decrease / 2 + aggregate.locality)) {
      variation_ = std::min(variation_, slope * ScaleOfX(centre_.x()) + aggregate.locality);
      Vector d = aggregate.g;
      Rescale(-1 / weight_, d);
      tried_longer_step_ = passes_ > 1;
      return Search(d);
    }
  }
  return Outcome::kStuck;
}

// Kiwiel leaves gamma to the user. We take the concavity that the cuts show, and never lower it
// between serious steps, since the null steps could then cycle.
void ProximalBundle::ChooseGamma() {
  if (options_.convex) return;
  const double size_of_f = scale_.At(centre_.f);
  const double size_of_x = ScaleOfX(centre_.x());
  const double concavity = cuts_.Concavity(kRoundingOfCuts * size_of_f);
  seen_concave_ = seen_concave_ || concavity > 0;
  const double curvature = seen_concave_ ? size_of_f / (size_of_x * size_of_x) : 0;
  const double gamma = std::max({concavity, kLeastGamma * std::max(weight_, curvature),
                                 null_steps_ > 0 && passes_ == 0 ? gamma_ : 0});
  if (std::exchange(gamma_, gamma) != gamma) last_dual_value_ = kInfinity;
}

// After a small predicted decrease: how the method ends, or nothing if it is to try again.
std::optional<ProximalBundle::Outcome> ProximalBundle::TestStop(double slope) {
  const double size_of_x = ScaleOfX(centre_.x());
  if (passes_++ == 0) {
    f_at_first_pass_ = centre_.f;
    weight_at_first_pass_ = weight_;
    tried_longer_step_ = false;
  }
  const double share = tried_longer_step_ || passes_ > kMostPasses ? kSmallSlope : kVanishingSlope;
  if (passes_ > kLeastPasses && scale_.IsFlat(slope, share, centre_)) {
    return Outcome::kConverged;
  }
  if (passes_ > kMostPasses) return Outcome::kStuck;
  if (!options_.convex) {
    cuts_.DropFartherThan(kNearCuts * size_of_x);
    if (cuts_.size() == 0) cuts_.Add(centre_, centre_);
  }
  if (passes_ > 1) SetWeight(weight_ / kWeightFactor);
  last_dual_value_ = kInfinity;
  return std::nullopt;
}

// In exact arithmetic each null step lowers the value of the dual QP. Where rounding or noise
// prevents that, only a shorter step can bring a new cut.
bool ProximalBundle::MakesHeadway(double dual_value) {
  if (dual_value < std::exchange(last_dual_value_, dual_value)) return true;
  ++setbacks_;
  SetWeight(weight_ * kWeightFactor);
  return false;
}

// For a convex f the first trial gives one kind of step or the other. Otherwise the cut there may
// not change the model along d, and the search goes back toward the centre.
ProximalBundle::Outcome ProximalBundle::Search(const Vector& d) {
  step_ = {.t = 1, .direction_norm = Norm(d)};
  double& t = step_.t;
  for (int trials = 0; trials < kMostBundleTrials; ++trials) {
    function_.Evaluate(centre_.x(), t, d, trial_);
    if (trial_.x() == centre_.x()) break;
    if (!function_.Differentiate(trial_)) {
      t /= kWeightFactor;
      continue;
    }
    const double rise = trial_.f - centre_.f;
    if (rise <= -kSeriousShare * t * decrease_) {
      TakeSeriousStep();
      return Outcome::kSerious;
    }
    const double slope = Dot(trial_.g, d);
    if (slope - Locality(t * slope - rise, t * step_.direction_norm, gamma_) >=
        -kGoodShare * decrease_) {
      TakeNullStep();
      return Outcome::kNull;
    }
    // The minimum of the parabola with the predicted slope, kept within a safe range.
    t *= std::max(t * decrease_ / (2 * (rise + t * decrease_)), 1 / kWeightFactor);
  }
  return Outcome::kStuck;
}

// The weight with which the last step would have ended at the minimum of a parabola through f.
double ProximalBundle::InterpolatedWeight() const {
  return 2 * weight_ / step_.t * (1 + (trial_.f - centre_.f) / (step_.t * decrease_));
}

void ProximalBundle::SetWeight(double weight) {
  weight = std::clamp(weight, weight_ / kWeightFactor, weight_ * kWeightFactor);
  if (weight == weight_) return;
  weight_ = weight;
  streak_ = overshoots_ = 0;
  last_dual_value_ = kInfinity;
}

void ProximalBundle::TakeSeriousStep() {
  if (step_.t < 1) {
    SetWeight(weight_ / step_.t);
  } else if (streak_ > 0 && centre_.f - trial_.f >= kGoodShare * decrease_) {
    SetWeight(InterpolatedWeight());
  } else if (streak_ > kLongStreak) {
    SetWeight(weight_ / 2);
  }
  streak_ = std::max(streak_ + 1, 1);
  variation_ = std::max(variation_, 2 * decrease_);
  null_steps_ = overshoots_ = setbacks_ = 0;
  last_dual_value_ = kInfinity;

  cuts_.Compress(options_.size - 1);
  cuts_.MoveCentre(centre_, trial_);
  std::swap(centre_, trial_);
  cuts_.Add(centre_, centre_);
  if (centre_.f < f_at_first_pass_ - options_.tolerance * scale_.At(centre_.f)) passes_ = 0;
}

void ProximalBundle::TakeNullStep() {
  cuts_.Compress(options_.size - 1);
  cuts_.Add(trial_, centre_);
  overshoots_ += trial_.f > centre_.f ? 1 : 0;
  if (streak_ < -kLongStreak &&
      std::abs(cuts_.newest().error) > std::max(variation_, kFarError * decrease_)) {
    SetWeight(InterpolatedWeight());
  } else if (passes_ == 0 && overshoots_ > kManyOvershoots) {
    SetWeight(2 * weight_);
  }
  streak_ = std::min(streak_ - 1, -1);
  ++null_steps_;
}

const Method& BundleMethod() {
  static const Method kMethod =
      DescentMethod(DeclareBundle, DescendByBundle,
                    {.name = "bundle",
                     .description = "Kiwiel's proximal bundle method, for convex or nonconvex f",
                     .randomized = false});
  return kMethod;
}

}  // namespace qdlab
