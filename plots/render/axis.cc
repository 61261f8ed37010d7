#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "qdlab/core/elementary.h"
#include "qdlab/plots/render/layout.h"
#include "qdlab/plots/render/lettering.h"

namespace qdlab {
namespace {

constexpr double kLargestPlotted = 1e300;  // Beyond this a padded range would overflow.
constexpr double kLargestInFull = 1100;    // Powers up to 1000 and 1024 are written out.

// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
double RoundStep(double least) {
  const double power = Pow(10, std::floor(Log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

void AddLinearTicks(FittedAxis& axis, int most) {
  const double step = RoundStep((axis.high - axis.low) / most);
  const double size = std::max(std::abs(axis.low), std::abs(axis.high));
  const int digits = std::clamp(static_cast<int>(Log10(size / step)) + 2, 6, 15);
  const double first = std::ceil(axis.low / step - 1e-9);
  for (int k = 0; (first + k) * step <= axis.high + 1e-9 * step; ++k) {
    const double at = (first + k) * step + 0.0;  // Adding zero turns -0 into 0.
    axis.ticks.push_back({at, fmt::format("{:.{}g}", at, digits)});
  }
}

void AddPowerTicks(FittedAxis& axis, int most) {
  const int base = axis.scale == Axis::Scale::kLog2 ? 2 : 10;
  const int first = static_cast<int>(std::ceil(Log(axis.low) / Log(base) - 1e-9));
  const int last = static_cast<int>(std::floor(Log(axis.high) / Log(base) + 1e-9));
  if (last - first < (base == 10 ? 2 : 1)) {
    // Too few powers to read values from.
    for (int power = first - 1; base == 10 && power <= last; ++power) {
      for (const double factor : {1, 2, 5}) {
        const double at = factor * Pow(10, power);
        if (at >= axis.low && at <= axis.high) axis.ticks.push_back({at, fmt::format("{:g}", at)});
      }
    }
    if (axis.ticks.size() < 2) {
      axis.ticks.clear();
      AddLinearTicks(axis, most);
    }
    return;
  }
  axis.powers = true;
  const int stride = (last - first) / most + 1;
  const bool plain = first >= 0 && Pow(base, last) <= kLargestInFull;
  for (int power = first; power <= last; ++power) {
    if (power % stride != 0) continue;
    const double at = Pow(base, power);
    axis.ticks.push_back(
        {at, plain ? fmt::format("{:g}", at) : fmt::format("{}^{{{}}}", base, power)});
  }
}

double LabelWidth(const FittedAxis& axis, const Tick& tick) {
  const bool markup = axis.powers && tick.label.ends_with('}');
  return TextWidth(tick.label) - (markup ? TextWidth("^{}") : 0);
}

}  // namespace

bool FittedAxis::Admits(double value) const {
  return std::abs(value) <= kLargestPlotted && (!logarithmic() || value >= 1 / kLargestPlotted);
}

double FittedAxis::Fraction(double value) const {
  if (logarithmic()) return (Log(value) - Log(low)) / (Log(high) - Log(low));
  return (value - low) / (high - low);
}

double FittedAxis::At(double fraction) const {
  if (logarithmic()) return Exp(Log(low) + fraction * (Log(high) - Log(low)));
  return low + fraction * (high - low);
}

double FittedAxis::WidestLabel() const {
  double widest = 0;
  for (const Tick& tick : ticks) widest = std::max(widest, LabelWidth(*this, tick));
  return widest;
}

FittedAxis FitAxis(const Axis& axis, Vector values, int most_ticks) {
  FittedAxis fitted{axis};
  Extent extent;
  for (const Tick& tick : axis.ticks) values.push_back(tick.at);
  values.insert(values.end(), {axis.low, axis.high});
  for (const double value : values) {
    if (fitted.Admits(value)) extent.Include(value);
  }
  auto [low, high] = extent;
  if (low > high) low = high = 1;

  // The margin keeps markers off the frame.
  if (fitted.logarithmic()) {
    const double margin = high > 1.2 * low ? std::min(Exp(0.04 * (Log(high) - Log(low))), 1e7) : 2;
    fitted.low = low / margin;
    fitted.high = high * margin;
  } else {
    const double size = std::max(std::abs(low), std::abs(high));
    double margin = 0.05 * (high - low);
    if (margin <= 1e-13 * size || size < 1 / kLargestPlotted) {
      margin = size < 1 / kLargestPlotted ? 1 : size / 2;
    }
    fitted.low = low - margin;
    fitted.high = high + margin;
  }
  if (fitted.Admits(axis.low) && axis.low < fitted.high) fitted.low = axis.low;
  if (fitted.Admits(axis.high) && axis.high > fitted.low) fitted.high = axis.high;

  std::erase_if(fitted.ticks,
                [&](const Tick& tick) { return tick.at < fitted.low || tick.at > fitted.high; });
  if (fitted.ticks.empty()) {
    (fitted.logarithmic() ? AddPowerTicks : AddLinearTicks)(fitted, most_ticks);
  }
  return fitted;
}

void ThinLabels(FittedAxis& axis, double length) {
  if (axis.ticks.empty()) return;
  // Every stride-th label stays. Ranks often end at infinity, which no reader could guess from the
  // others, so there the count begins at the last.
  const auto first = [&](std::size_t stride) {
    return axis.ranked.empty() ? 0 : (axis.ticks.size() - 1) % stride;
  };
  const auto fits = [&](std::size_t stride) {
    for (std::size_t k = first(stride) + stride; k < axis.ticks.size(); k += stride) {
      const Tick& left = axis.ticks[k - stride];
      const Tick& right = axis.ticks[k];
      const double gap = length * std::abs(axis.Fraction(right.at) - axis.Fraction(left.at));
      if (gap < (LabelWidth(axis, left) + LabelWidth(axis, right)) / 2 + 2) return false;
    }
    return true;
  };
  std::size_t stride = 1;
  while (!fits(stride)) ++stride;
  for (std::size_t k = 0; k < axis.ticks.size(); ++k) {
    if (k % stride != first(stride)) axis.ticks[k].label.clear();
  }
}

}  // namespace qdlab
