// The method `bfgs`: BFGS with a weak Wolfe search, applied to a nonsmooth f as if it were smooth.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "qdlab/core/baselines.h"
#include "qdlab/core/elementary.h"
#include "qdlab/core/methods/baselines/cuts.h"
#include "qdlab/core/numeric/entrywise.h"

namespace qdlab {
namespace {

struct BfgsOptions {
  // The method stops when a combination of nearby gradients is so short that, over the distance
  // ScaleOfX, it changes f by at most this share of ScaleOfF.
  double tolerance;
  double radius;  // A share of ScaleOfX.
  double armijo;  // With `wolfe`, the weak Wolfe conditions.
  double wolfe;
  bool self_scaling;  // See EnlargeMetric.
};

BfgsOptions DeclareBfgs(OptionReader& option) {
  return {
      .tolerance = option.Real(
          "tolerance", "stop at this relative length of the nearby gradients' hull", 1e-6, 0, 1),
      .radius =
          option.Real("radius", "gradients within this relative distance are nearby", 1e-6, 0, 1),
      .armijo = option.Real("armijo", "the share of the promised decrease that a step must gain",
                            1e-4, 0, 0.25),
      .wolfe = option.Real("wolfe", "the share of the slope that may be left after a step", 0.5,
                           0.3, 0.999),
      .self_scaling = option.Switch(
          "self_scaling", "enlarge the metric after a step that had to be lengthened", true)};
}

// The matrix takes 8 n^2 bytes.
constexpr int kMostBfgsVariables = 10'000;
// Enough doublings or halvings for any scale that doubles can tell apart.
constexpr int kMostWolfeTrials = 100;
// Searches that may fail in a row, each of which adds a gradient to the next direction.
constexpr int kMostFailedSearches = 5;
// One step tells the scale of about so many directions, so with more variables it counts for less.
constexpr double kDirectionsPerStep = 3;
constexpr double kLargestEnlargement = 100;
// The stop test costs a QP, so it waits for a step that gains less than this share of its
// tolerance.
constexpr double kSmallGain = 1e-3;

class Bfgs {
 public:
  Bfgs(Run& run, const Probe& start, const BfgsOptions& options)
      : run_(run),
        function_(run),
        options_(options),
        n_(start.x().size()),
        most_gradients_(static_cast<int>(std::min({std::size_t{100}, 2 * n_, n_ + 10}))),
        scale_(start),
        at_(start),
        nearby_(run),
        scaled_g_(n_),
        d_(n_) {
    nearby_.Add(at_, at_);
    ResetMetric();
  }

  Status Descend() {
    int failed_searches = 0;
    double f_at_reset = kInfinity;
    while (run_.Continues()) {
      const double f_before = at_.f;
      ChooseDirection(/*from_hull=*/failed_searches > 0);
      if (SearchWeakWolfe()) {
        TakeStep();
      } else {
        RememberBlockingGradient();
      }
      failed_searches = f_before - at_.f > RoundingOfF() ? 0 : failed_searches + 1;

      const double allowed = options_.tolerance * scale_.At(at_.f);
      if (f_before - at_.f <= kSmallGain * allowed && PassesStopTest()) {
        return EndAtStopTest(run_, "a combination of nearby gradients is next to zero");
      }
      if (failed_searches <= kMostFailedSearches) continue;
      // The metric may have collapsed. A new one is tried as long as that pays.
      if (f_at_reset - at_.f <= kSmallGain * allowed) {
        return EndStalled(run_, "the line search finds no lower point");
      }
      f_at_reset = at_.f;
      failed_searches = 1;
      ResetMetric();
    }
    return run_.status();
  }

 private:
  // The next trial step is as long as x, and the first update finds the scale.
  void ResetMetric() {
    const double slope = Norm(at_.g);
    SetMetricToMultiple(slope > 0 ? ScaleOfX(at_.x()) / slope : 1);
    first_update_ = true;
  }

  [[nodiscard]] double RoundingOfF() const { return 4 * kEpsilon * scale_.At(at_.f); }

  [[nodiscard]] double NearbyDistance() const { return options_.radius * ScaleOfX(at_.x()); }

  void SetMetricToMultiple(double multiple) {
    metric_.dense.assign(n_ * n_, 0);
    for (std::size_t k = 0; k < n_; ++k) metric_.dense[k * (n_ + 1)] = std::sqrt(multiple);
    metric_.Scale(at_.g, scaled_g_);
  }

  // On a kink, minus one gradient need not descend. The shortest combination with those from
  // across the kink does.
  void ChooseDirection(bool from_hull) {
    scaled_d_ = scaled_g_;
    if (from_hull) metric_.Scale(nearby_.Shortest(metric_).g, scaled_d_);
    Rescale(-1, scaled_d_);
    metric_.Unscale(scaled_d_, d_);
  }

  // Doubles and then bisects. True with `next_` at a lower point, which meets both conditions
  // unless the trials ran out.
  bool SearchWeakWolfe() {
    const double slope = -Dot(scaled_d_, scaled_d_);
    double low = 0;
    double high = kInfinity;
    double t = 1;
    for (int trials = 0; trials < kMostWolfeTrials; ++trials) {
      if (!(-slope * (high - low) > RoundingOfF())) break;
      function_.Evaluate(at_.x(), t, d_, trial_);
      if (trial_.f < at_.f + options_.armijo * t * slope && function_.Differentiate(trial_)) {
        low = t_ = t;
        std::swap(next_, trial_);
        if (Dot(next_.g, d_) >= options_.wolfe * slope || next_.f < kUnboundedBelow) break;
      } else {
        high = t;
      }
      t = high < kInfinity ? (low + high) / 2 : 2 * t;
    }
    return low > 0;
  }

  void TakeStep() {
    UpdateMetric();
    nearby_.MoveCentre(at_, next_);
    std::swap(at_, next_);
    Remember(at_);
    MoveRunTo(run_, at_.point, {.t = t_, .direction_norm = Norm(d_)});
  }

  // The BFGS update of the inverse Hessian J J', made on its factor J so that rounding leaves it
  // positive definite. With the step s = t J z and the change y of the gradient, J gains s w',
  // where w = z / (|z| sqrt(s'y)) - J'y / s'y. A multiple of J changes neither z / |z| nor the
  // formula.
  void UpdateMetric() {
    const Vector y = Minus(next_.g, at_.g);
    const double sy = t_ * Dot(d_, y);
    if (sy > 0 && std::exchange(first_update_, false)) {
      SetMetricToMultiple(sy / Dot(y, y));
    }
    if (options_.self_scaling && t_ > 1) EnlargeMetric();
    Vector w = scaled_g_;
    metric_.Scale(next_.g, scaled_g_);
    if (!(sy > 0)) return;
    Axpy(-1, scaled_g_, w);
    Rescale(1 / sy, w);
    Axpy(1 / (std::sqrt(sy) * Norm(scaled_d_)), scaled_d_, w);
    if (!AllFinite(w)) return;
    for (std::size_t k = 0; k < n_; ++k) Axpy(t_ * d_[k], w, Span(&metric_.dense[k * n_], n_));
    Axpy(t_ * Dot(d_, next_.g), w, scaled_g_);
  }

  // On a curved kink, updates shrink the metric faster than they can restore it, and steps become
  // ever shorter. So a search that had to lengthen its step also enlarges the whole metric.
  void EnlargeMetric() {
    const double power = std::min(1.0, kDirectionsPerStep / static_cast<double>(n_));
    const double factor = Pow(std::min(t_, kLargestEnlargement), power / 2);
    Rescale(factor, metric_.dense);
    Rescale(factor, scaled_g_);
  }

  void Remember(const Probe& probe) {
    nearby_.Add(probe, at_);
    nearby_.DropFartherThan(NearbyDistance());
    nearby_.KeepNewest(most_gradients_);
  }

  void RememberBlockingGradient() {
    const double length = Norm(d_);
    if (!(length > 0)) return;
    function_.Evaluate(at_.x(), std::min(1.0, NearbyDistance() / 2 / length), d_, trial_);
    if (function_.Differentiate(trial_)) nearby_.Add(trial_, at_);
  }

  bool PassesStopTest() {
    const double length = Norm(nearby_.size() == 1 ? nearby_.newest().g : nearby_.Shortest().g);
    run_.set_stationarity(length);
    return scale_.IsFlat(length, options_.tolerance, at_);
  }

  Run& run_;
  BlackBoxFunction function_;
  const BfgsOptions options_;
  const std::size_t n_;
  const int most_gradients_;  // GRANSO's number.
  const ScaleOfF scale_;
  Probe at_;
  Probe next_;
  Probe trial_;
  Cuts nearby_;
  Metric metric_;
  bool first_update_ = true;
  Vector scaled_g_;  // J' g.
  Vector scaled_d_;  // d = J scaled_d.
  Vector d_;
  double t_ = 0;
};

Status DescendByBfgs(Run& run, const BfgsOptions& options) {
  if (std::ssize(run.current().x) > kMostBfgsVariables) {
    run.set_message(fmt::format("bfgs keeps a dense matrix, and takes at most {} variables",
                                kMostBfgsVariables));
    return Status::kNotApplicable;
  }
  BlackBoxFunction function(run);
  Probe start = function.Current();
  if (!function.Differentiate(start)) return EndWithoutSubgradient(run);
  return Bfgs(run, start, options).Descend();
}

}  // namespace

const Method& BfgsMethod() {
  static const Method kMethod =
      DescentMethod(DeclareBfgs, DescendByBfgs,
                    {.name = "bfgs",
                     .description = "BFGS with a weak Wolfe search, after Lewis and Overton",
                     .randomized = false});
  return kMethod;
}

}  // namespace qdlab
