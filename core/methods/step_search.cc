#include "qdlab/core/step_search.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace qdlab {

void StepSearch::Clear() {
  directions_.clear();
  sources_.clear();
  longest_squared_ = 0;
  expected_ = 0;
}

void StepSearch::Expect(double decrease) { expected_ = std::max(expected_, decrease); }

void StepSearch::Add(ConstSpan d, Winner source) {
  directions_.insert(directions_.end(), d.begin(), d.end());
  sources_.push_back(source);
  longest_squared_ = std::max(longest_squared_, Dot(d, d));
}

std::optional<Step> StepSearch::Find(Run& run, double radius, double smallest_t) {
  const Point& current = run.current();
  const std::size_t n = current.x.size();
  const double f = merit_ ? merit_(current) : current.f();
  const double rounding = RoundingLevel(f);
  const double slope = std::max(longest_squared_, expected_);
  if (!std::isfinite(slope)) return std::nullopt;
  bend_.resize(radius > 0 ? n : 0);
  for (double& value : bend_) value = run.rng().Uniform(-radius, radius);

  for (double t = 1; t >= smallest_t && t * slope > rounding; t /= 2) {
    if (radius > 0) t *= 1 + run.rng().Uniform(-radius, radius);
    double lowest = kInfinity;
    std::size_t winner = 0;
    for (std::size_t k = 0; k < sources_.size(); ++k) {
      Point& trial = k == 0 ? best_ : trial_;
      trial.x.resize(n);
      for (std::size_t i = 0; i < n; ++i) trial.x[i] = current.x[i] + t * directions_[k * n + i];
      if (radius > 0) Axpy(t * t, bend_, trial.x);
      double value = run.Evaluate(trial);
      if (merit_ && value < kInfinity) value = merit_(trial);
      if (value < lowest) {
        lowest = value;
        winner = k;
        if (k > 0) std::swap(trial_, best_);
      }
    }
    if (lowest <= f - m_ * t * t * longest_squared_ && f - lowest > rounding) {
      return Step{t, Norm(ConstSpan(&directions_[winner * n], n)), sources_[winner]};
    }
  }
  return std::nullopt;
}

Status StatusOfFailedSearch(Run& run, double decrease, double length) {
  // A search can fail while the predicted decrease is the curvature times the rounding level, so
  // that much more than the level itself still counts as rounding.
  constexpr double kCurvatureMargin = 1024;
  if (std::abs(decrease) <= kCurvatureMargin * RoundingLevel(run.current().f()))
    return Status::kStationary;
  run.set_message(fmt::format("no step lowers f, although |d| = {:.3g}", length));
  return Status::kStalled;
}

}  // namespace qdlab
