#include "qdlab/core/hessian/end_curvature.h"

#include <algorithm>
#include <cmath>

namespace qdlab {
namespace {

// A curvature below this share of the Lagrangian's terms leaves their differences too few digits.
constexpr double kLeastMeasurable = 1e-10;
// The factor rests on a cubic, which a long step need not follow. So it goes only half of the way
// to the end, and stays within this factor of 1.
constexpr double kMostCorrection = 2;

}  // namespace

double EndCurvatureFactor(const LocalModel& model, const Point& from, const Point& to,
                          ConstSpan multipliers, const Secant& secant, double first_slope) {
  const Shape& shape = model.shape();
  if (!shape.additive || shape.nested || model.deltas().cones) return 1;
  double rise = to.f() - from.f();
  double terms = std::abs(to.f());
  for (int i = 0; i < shape.groups(); ++i)
    rise -= model.derivatives().a[i] * (to.maxima[i] - from.maxima[i]);
  for (int p = 0; p < shape.pieces(); ++p) {
    if (multipliers[p] == 0) continue;
    rise += multipliers[p] * (to.pieces[p] - from.pieces[p]);
    terms += std::abs(multipliers[p] * to.pieces[p]);
  }
  const double mean = secant.curvature();
  if (!(mean > kLeastMeasurable * terms) || !std::isfinite(rise)) return 1;
  const double at_end = 4 * mean - 6 * (rise - first_slope);
  return std::clamp((mean + at_end) / 2 / mean, 1 / kMostCorrection, kMostCorrection);
}

}  // namespace qdlab
