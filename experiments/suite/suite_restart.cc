#include "qdlab/experiments/suite/suite_restart.h"

#include <fmt/format.h>

namespace qdlab {
namespace {

struct RestartPoint {
  std::optional<Budget> limits;
  std::vector<ShownSetting> shown;
};

// A start with a limit of 0 could do nothing, so every limit is positive.
ShownSetting SetRestartLimit(const SuiteValue& value, Budget& limits) {
  const std::string name = "restart_" + value.key;
  for (const CountLimit& limit : kCountLimits) {
    if (value.key != limit.name) continue;
    const std::int64_t count = limits.*limit.member = value.Integer(1, Budget::kUnlimited);
    return {name, std::to_string(count), static_cast<double>(count)};
  }
  limits.seconds = value.Number(0, kMostSeconds);
  if (limits.seconds == 0) value.Expected("more than 0");
  return {name, value.text, limits.seconds};
}

std::vector<RestartPoint> RestartPoints(const SuiteValue& value, bool show_all) {
  const bool table = value.type == SuiteValue::Type::kTable;
  if (!table && value.type != SuiteValue::Type::kBoolean) {
    value.Expected("true, false, or the limits of each start, such as { qps = 30 }");
  }
  if (value.items.empty()) {
    const bool on = table || value.number != 0;
    RestartPoint point;
    if (on) point.limits = kNoLimits;
    if (show_all) point.shown.push_back({"restart", on ? "true" : "false", on ? 1.0 : 0.0});
    return {point};
  }
  value.AllowKeys({"iterations", "qps", "evals", "seconds"});
  std::vector<RestartPoint> points = {{.limits = kNoLimits}};
  for (const SuiteValue& axis : value.items) {
    std::vector<RestartPoint> extended;
    for (const SuiteValue& item : axis.Each()) {
      for (RestartPoint point : points) {
        const ShownSetting shown = SetRestartLimit(item, *point.limits);
        if (show_all || axis.type == SuiteValue::Type::kList) point.shown.push_back(shown);
        extended.push_back(std::move(point));
      }
      if (std::ssize(extended) > kMaxCells) {
        axis.Fail(fmt::format("this grid has more than the limit of {} points", kMaxCells));
      }
    }
    points = std::move(extended);
  }
  return points;
}

}  // namespace

std::vector<MethodCase> WithRestarts(const std::vector<MethodCase>& cases,
                                     const SuiteValue& restart, bool labelled) {
  const bool listed = restart.type == SuiteValue::Type::kList;
  // By itself, `restart = false` only spells out the default.
  if (restart.type == SuiteValue::Type::kBoolean && restart.number == 0) return cases;
  std::vector<MethodCase> restarted;
  for (const SuiteValue& value : restart.Each()) {
    for (const RestartPoint& point : RestartPoints(value, listed || !labelled)) {
      for (MethodCase method : cases) {
        if (point.limits && point.limits->qps != Budget::kUnlimited && !method.counts_qps &&
            !method.outside) {
          value.Fail(
              fmt::format("'{}' counts no QPs, so limit its starts by 'evals'", method.name));
        }
        method.restart = point.limits;
        method.randomized |= point.limits.has_value();
        method.shown.insert(method.shown.end(), point.shown.begin(), point.shown.end());
        method.label = LabelOf(method.label, point.shown);
        restarted.push_back(std::move(method));
      }
      if (std::ssize(restarted) > kMaxCells) {
        value.Fail(fmt::format("this grid has more than the limit of {} points", kMaxCells));
      }
    }
  }
  return restarted;
}

}  // namespace qdlab
