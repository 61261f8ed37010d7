// A measure against a parameter.

#include <algorithm>
#include <cmath>
#include <set>

#include "qdlab/plots/exhibits/exhibits.h"

namespace qdlab {
namespace {

// Values that span more than this factor crowd at one end of a linear axis.
constexpr double kWideSpan = 20;
// With more values than this, the ticks are round numbers and not the values themselves.
constexpr std::size_t kMostOwnTicks = 8;
constexpr double kLargestOwnTick = 1e5;
constexpr double kSmallestOwnTick = 1e-3;

// Whether positive values lie more evenly on a logarithmic axis, as 5, 10, 20, 40 do.
bool SuitsLogarithms(const Vector& values) {
  if (values.size() < 2) return false;
  if (values.back() > kWideSpan * values.front()) return true;
  double least_step = 1;
  double least_factor = 1;
  for (std::size_t k = 1; k < values.size(); ++k) {
    least_step = std::min(least_step, (values[k] - values[k - 1]) / (values.back() - values[0]));
    least_factor = std::min(
        least_factor, std::log(values[k] / values[k - 1]) / std::log(values.back() / values[0]));
  }
  constexpr double kClearlyMoreEven = 1.25;
  return least_factor > kClearlyMoreEven * least_step;
}

// Values that no scale can show, such as 0 and infinity on a logarithmic one, make an axis of
// ranks.
Axis SweepAxis(const Sweep& sweep, std::optional<Axis::Scale> scale) {
  const std::set<double> distinct = sweep.Values();
  const Vector values(distinct.begin(), distinct.end());
  const Vector positive(distinct.upper_bound(0), distinct.lower_bound(kInfinity));
  const bool all_positive = positive.size() == values.size();
  const bool wide = !positive.empty() && positive.back() > kWideSpan * positive.front();
  const bool logarithmic =
      scale ? scale != Axis::Scale::kLinear : wide || (all_positive && SuitsLogarithms(positive));
  Axis axis = {ParameterLabel(sweep.parameter)};
  if (!sweep.words.empty() || !AllFinite(values) || (logarithmic && !all_positive)) {
    axis.ranked = values;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const auto word = sweep.words.find(values[k]);
      // gnuplot would take a tick's label with a percent sign for a format.
      const bool named = word != sweep.words.end() && word->second.find('%') == std::string::npos;
      axis.ticks.push_back({static_cast<double>(k), named ? word->second : Rounded(values[k])});
    }
    return axis;
  }
  if (logarithmic) axis.scale = scale.value_or(Axis::Scale::kLog10);
  const bool long_labels = logarithmic && !values.empty() &&
                           (values.back() >= kLargestOwnTick || values[0] < kSmallestOwnTick);
  if (values.size() <= kMostOwnTicks && !long_labels && sweep.parameter != kTuplesParameter) {
    for (const double value : values) axis.ticks.push_back({value, Rounded(value)});
  }
  return axis;
}

Axis MeasureAxis(Measure measure, const Cost& cost) {
  using enum MeasureInfo::Unit;
  const MeasureInfo::Unit unit = InfoOf(measure).unit;
  Axis axis = {TitleOf(measure, cost)};
  if (unit == kCost || unit == kPositive) axis.scale = Axis::Scale::kLog10;
  return unit == kShare ? ShareAxis(axis.label) : axis;
}

}  // namespace

std::string ParameterLabel(const std::string& parameter) {
  if (parameter == kTuplesParameter) return "$|B(x, \\delta)|$";
  if (parameter == "delta") return "$\\delta$";
  return parameter.size() == 1 ? "$" + parameter + "$" : parameter;
}

Panel SweepPanel(const View& view, const Sweep& sweep, Measure measure, const Cost& cost,
                 std::optional<Axis::Scale> scale) {
  Panel panel = {.title = sweep.title,
                 .x = SweepAxis(sweep, scale),
                 .y = MeasureAxis(measure, cost),
                 .if_empty = "no run solved it"};
  for (const Sweep::Curve& curve : sweep.curves)
    panel.series.push_back(SeriesOf(curve.label, Mark::kLinePoints));
  // Value by value, so that the runs are judged once at each tolerance.
  double rank = 0;
  for (const double value : sweep.Values()) {
    const std::optional<View> judged =
        sweep.of_tolerance ? std::optional(view.AtTolerance(value)) : std::nullopt;
    for (std::size_t k = 0; k < sweep.curves.size(); ++k) {
      Series& series = panel.series[k];
      for (const Sweep::Stop& stop : sweep.curves[k].stops) {
        if (stop.value != value) continue;
        Estimate estimate =
            Evaluate(measure, cost, (judged ? *judged : view).Of(stop.problems, stop.method));
        // Raised to the currency's unit, so that a cost of zero has a place on a logarithmic axis.
        for (double* end : {&estimate.value, &estimate.low, &estimate.high}) {
          if (InfoOf(measure).unit == MeasureInfo::Unit::kCost && *end < cost.unit())
            *end = cost.unit();
        }
        series.x.push_back(panel.x.ranked.empty() ? value : rank);
        series.y.push_back(estimate.value);
        series.low.push_back(estimate.low);
        series.high.push_back(estimate.high);
      }
    }
    ++rank;
  }
  // Such as the baseline in a panel of ratios.
  std::erase_if(panel.series, [](const Series& series) {
    return std::ranges::all_of(series.y, [](double y) { return std::isnan(y); });
  });
  return panel;
}

std::string DescribeBars(const std::vector<Measure>& measures) {
  const auto any = [&](MeasureInfo::Spread spread) {
    return std::ranges::any_of(measures, [&](Measure one) { return InfoOf(one).spread == spread; });
  };
  const bool intervals = any(MeasureInfo::Spread::kInterval);
  std::string text;
  if (any(MeasureInfo::Spread::kQuartiles)) {
    text = intervals ? "Bars are quartiles around medians, and else 95% intervals."
                     : "Points are medians, and bars are quartiles.";
  } else if (intervals) {
    text = "Bars are 95% intervals.";
  }
  if (std::ranges::count(measures, Measure::kMedian) > 0) {
    text +=
        " A failure has an infinite cost, so a median is missing where half of the runs failed.";
  }
  if (std::ranges::count(measures, Measure::kErt) > 0) {
    text += " The expected running time (ERT) is missing where no run solved the problem.";
  }
  return text;
}

}  // namespace qdlab
