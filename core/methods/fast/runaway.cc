#include "qdlab/core/methods/fast/runaway.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "qdlab/core/methods/fast/constants.h"

namespace qdlab {
namespace {

constexpr double kNearOverflow = -1e200;
// The growth of a variable over its start, or over 1, that is enormous.
constexpr double kRunawayOfX = 1e12;
constexpr double kGrowthBetweenMarks = 1e3;

}  // namespace

bool HasRunAway(const Run& run, ConstSpan start) {
  const Shape& shape = run.problem().shape();
  const Vector& x = run.current().x;
  double growth = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    const bool open = shape.lower.empty() || std::isinf(x[k] > 0 ? shape.upper[k] : shape.lower[k]);
    if (open) growth = std::max(growth, std::abs(x[k]) / std::max(1.0, std::abs(start[k])));
  }
  return growth > kRunawayOfX;
}

double FloorOfRunaway(const Run& run, ConstSpan start) {
  const bool low = run.current().f() < kUnboundedBelow;
  return low && HasRunAway(run, start) ? kUnboundedBelow : kNearOverflow;
}

void RayWatch::Note(const Point& point) {
  const double length = Norm(point.x);
  if (length < next_length_) return;
  next_length_ = kGrowthBetweenMarks * std::max(1.0, length);
  older_ = std::exchange(newer_, {point.x, point.objective});
}

bool RayWatch::Follow(Run& run, ConstSpan start) const {
  if (!has_come_far()) return false;
  bool moved = false;
  for (Point trial; run.Continues(); moved = true) {
    const Point& point = run.current();
    if (moved && point.objective < kUnboundedBelow && HasRunAway(run, start)) break;
    trial.x = point.x;
    for (std::size_t k = 0; k < start.size(); ++k)
      trial.x[k] = std::lerp(older_.x[k], point.x[k], 1 / kShortest);
    MoveInsideBounds(run.problem().shape(), trial.x);
    const double gained = older_.objective - point.objective;
    const bool falls = std::isfinite(run.Evaluate(trial)) && gained > 0 &&
                       trial.objective < point.objective - gained;
    // A constraint that bars the way would be violated by its whole terms, not by their rounding.
    const bool stays = kFeasibility * trial.violation <= point.violation;
    if (!falls || !(stays || trial.f() < point.f() - gained)) break;
    run.Accept(trial, {.winner = Winner::kRescue});
  }
  return moved;
}

}  // namespace qdlab
