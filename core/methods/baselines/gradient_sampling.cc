// The method `gradient-sampling`: descent along minus the shortest combination of the gradients at
// random points of a ball around x. The ball shrinks when that is short, or leads nowhere.

#include <algorithm>
#include <utility>

#include "qdlab/core/baselines.h"
#include "qdlab/core/elementary.h"
#include "qdlab/core/methods/baselines/cuts.h"
#include "qdlab/core/numeric/entrywise.h"

namespace qdlab {
namespace {

struct SamplingOptions {
  // The first and the last radius of the ball, as shares of ScaleOfX.
  double radius;
  double last_radius;
  // A combination is short if, over the distance ScaleOfX, it changes f by at most this share of
  // ScaleOfF. In a larger ball it may be longer: the share is then that of the radius.
  double tolerance;
  bool adaptive;
};

SamplingOptions DeclareSampling(OptionReader& option) {
  return {.radius =
              option.Real("radius", "the first radius of the ball, relative to x", 0.1, 1e-15, 1e6),
          .last_radius = option.Real(
              "last_radius", "the ball stops shrinking at this relative radius", 1e-8, 1e-15, 1e6),
          .tolerance = option.Real("tolerance",
                                   "shrink the ball at this relative length of the gradients' hull",
                                   1e-6, 0, 1),
          .adaptive = option.Switch(
              "adaptive", "reuse the gradients in the ball, in place of 2 n new ones", true)};
}

constexpr double kRadiusFactor = 0.1;
constexpr double kSampledArmijo = 1e-4;
// With a sample that represents the ball, a step that stays well inside it descends. So the search
// gives up below this share of the radius, as in Kiwiel's variant.
constexpr double kShortestStep = 0.25;
constexpr int kMostDoublings = 100;

class GradientSampling {
 public:
  GradientSampling(Run& run, const Probe& start, const SamplingOptions& options)
      : run_(run),
        function_(run),
        options_(options),
        sample_size_(2 * static_cast<int>(start.x().size())),
        scale_(start),
        at_(start),
        sample_(run),
        radius_(options.radius * ScaleOfX(start.x())),
        length_(radius_) {
    sample_.Add(at_, at_);
  }

  Status Descend() {
    while (run_.Continues()) {
      DrawSample();
      Vector d = sample_.Shortest().g;
      const double slope = Norm(d);
      run_.set_stationarity(slope);
      const double size = ScaleOfX(at_.x());
      const bool is_short = scale_.IsFlat(slope, std::max(options_.tolerance, radius_ / size), at_);
      if (!is_short) {
        Rescale(-1 / slope, d);
        if (Search(d, slope) || MayEnlargeSample()) continue;
      }
      if (radius_ <= options_.last_radius * size) {
        return is_short ? EndAtStopTest(run_, "a combination of nearby gradients is next to zero")
                        : EndStalled(run_, "the smallest ball gives no direction of descent");
      }
      radius_ *= kRadiusFactor;
      failed_searches_ = 0;
    }
    return run_.status();
  }

 private:
  void DrawSample() {
    const int draws = options_.adaptive ? 1 : sample_size_;
    sample_.DropFartherThan(options_.adaptive ? radius_ : 0);
    if (sample_.size() > sample_size_ + 1) sample_.KeepNewest(sample_size_ + 1);
    if (sample_.size() == 0) sample_.Add(at_, at_);
    const std::size_t n = at_.x().size();
    for (int draw = 0; draw < draws; ++draw) {
      const Vector direction = RandomUnitVector(n, run_.rng());
      const double distance = radius_ * Pow(run_.rng().Uniform(), 1 / static_cast<double>(n));
      function_.Evaluate(at_.x(), distance, direction, trial_);
      if (function_.Differentiate(trial_)) sample_.Add(trial_, at_);
    }
  }

  // Along a unit vector d, from the length of the last step: doubles while f falls, or else halves.
  bool Search(const Vector& d, double slope) {
    const auto descends = [&](double length) {
      function_.Evaluate(at_.x(), length, d, trial_);
      return trial_.f < at_.f - kSampledArmijo * length * slope;
    };
    const double first = std::max(length_, kShortestStep * radius_);
    for (length_ = first; !descends(length_); length_ /= 2) {
      if (length_ <= kShortestStep * radius_) return false;
    }
    std::swap(next_, trial_);
    for (int k = 0; length_ >= first && k < kMostDoublings && next_.f >= kUnboundedBelow; ++k) {
      if (!descends(2 * length_) || trial_.f >= next_.f) break;
      length_ *= 2;
      std::swap(next_, trial_);
    }
    if (!function_.Differentiate(next_)) return false;
    sample_.MoveCentre(at_, next_);
    std::swap(at_, next_);
    sample_.Add(at_, at_);
    failed_searches_ = 0;
    MoveRunTo(run_, at_.point, {.t = length_ / slope, .direction_norm = slope});
    return true;
  }

  // After a failed search. Its last point lies in the ball, and shows what the sample has missed.
  bool MayEnlargeSample() {
    if (!options_.adaptive || ++failed_searches_ > sample_size_) return false;
    if (function_.Differentiate(trial_)) sample_.Add(trial_, at_);
    return true;
  }

  Run& run_;
  BlackBoxFunction function_;
  const SamplingOptions options_;
  const int sample_size_;
  const ScaleOfF scale_;
  Probe at_;
  Probe next_;
  Probe trial_;
  Cuts sample_;
  double radius_;
  double length_;  // Of the last step.
  int failed_searches_ = 0;
};

Status DescendBySampling(Run& run, const SamplingOptions& options) {
  BlackBoxFunction function(run);
  Probe start = function.Current();
  if (!function.Differentiate(start)) return EndWithoutSubgradient(run);
  return GradientSampling(run, start, options).Descend();
}

}  // namespace

const Method& GradientSamplingMethod() {
  static const Method kMethod =
      DescentMethod(DeclareSampling, DescendBySampling,
                    {.name = "gradient-sampling",
                     .description = "gradient sampling, after Burke, Lewis and Overton"});
  return kMethod;
}

}  // namespace qdlab
