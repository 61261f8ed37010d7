#include "qdlab/core/methods/fast/levels.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/local/balance.h"

namespace qdlab {
namespace {

// The scale of f is what has been gained, so that a constant in f does not loosen the levels. It is
// at most |f|, so that a far start does not either, and at least this share of it.
constexpr double kLeastShareOfF = 1e-4;
// Noise in f is believed up to this share of its unit, or more where f may be a long sum.
constexpr double kMostNoise = 1e-11;

}  // namespace

void Levels::Update(const LocalModel& model, const Run& run, double rounding_of_f, bool satisfied) {
  const Point& point = run.current();
  const double objective = ObjectiveOf(run, point);
  const double weighted = satisfied ? 0 : run.merit().WeightedViolation(point);
  const double size = std::abs(objective) + weighted;
  // A minimum of 0 at the origin has no scale of its own. There the unit of f stands in: the
  // smaller of 1 and its size at the start, which the slope gives if f happens to be small there.
  if (unit_ == 0) {
    first_objective_ = objective;
    const double sloped = size < 1 ? kLeastShareOfF * Slope(model) * LengthScale(point.x) : 0;
    unit_ = std::min(1.0, std::max(size, sloped));
    most_noise_ = unit_ * kMostNoise * std::sqrt(model.shape().variables);
  }
  const double gained = std::abs(first_objective_ - objective) + weighted;
  const double scale = std::clamp(gained, kLeastShareOfF * size, size);
  // A violation that still counts is part of f, and its rounding is not capped.
  const double rounding = rounding_of_f + 4 * kEpsilon * weighted;
  // Within the rounding of its unit f counts as 0, and a little above that only a clear fall
  // counts.
  const double zero = kEpsilon * unit_;
  const bool near_zero = satisfied && size <= kFarMore * kRoundings * zero;
  const double floor = std::max(
      {rounding, noise_, size <= zero ? zero / kRoundings : 0, near_zero ? size / kFarMore : 0});
  negligible_ = std::max(tolerance_ * scale, floor);
  // The bound of the stop test is coarser than the metric's prediction. And where searches have
  // failed, f is noisier than it looks.
  strict_ = std::max(kFarMore * tolerance_ * scale, kRoundings * floor);
  lenient_ =
      kFarMore * std::max({kFarMore * tolerance_ * size, kRoundings * rounding, kRoundings * zero});
}

}  // namespace qdlab
