#pragma once

#include <string>
#include <utility>
#include <vector>

#include "qdlab/core/parameter.h"
#include "qdlab/experiments/study.h"
#include "qdlab/experiments/suite/suite_table.h"

namespace qdlab {

// Fails if a grid would have more than kMaxCells points.
void RequireFewPoints(const SuiteValue& blamed, std::size_t points);

// Replaces each point by one for each value of the axis, which is a key with a value or a list of
// them. set(value, point) gives a point the value, and returns it as a label shows it. If the user
// has `labelled` the table, only a list adds to the labels.
template <typename Case, typename Set>
void ExpandAxis(const SuiteValue& axis, bool labelled, std::vector<Case>& points, const Set& set) {
  const std::vector<SuiteValue> values = axis.Each();
  RequireFewPoints(axis, points.size() * values.size());
  Names seen;
  std::vector<Case> expanded;
  for (const SuiteValue& value : values) {
    for (const Case& point : points) {
      const ShownSetting shown = set(value, expanded.emplace_back(point));
      if (&point == points.data() && !seen.insert(shown.text).second)
        value.Fail("'" + axis.key + "' lists a value twice");
      if (!labelled || axis.type == SuiteValue::Type::kList) expanded.back().Show(shown);
    }
  }
  points = std::move(expanded);
}

// One value of an axis. Fails unless its key is a parameter that allows it.
[[nodiscard]] ShownSetting ReadSetting(const SuiteValue& value,
                                       const std::vector<Parameter>& parameters,
                                       const std::string& owner);

// The grid whose axes are parameters, for a problem or method whose group is given.
[[nodiscard]] std::vector<GridPoint> ExpandParameters(const GridPoint& common,
                                                      std::vector<SuiteValue> axes, bool labelled,
                                                      const std::vector<Parameter>& parameters,
                                                      const std::string& owner);

// A value as labels and lists show it. The parameter may be null.
[[nodiscard]] ShownSetting ShowSetting(const std::string& name, double value,
                                       const Parameter* parameter);

// " n=50 q=1", as in a label.
[[nodiscard]] std::string DescribeSettings(const Settings& settings,
                                           const std::vector<Parameter>& parameters);

// Fills in the point's `words` and `unkeyed`, from all of its settings.
void ClassifySettings(const Settings& all, const std::vector<Parameter>& parameters,
                      GridPoint& point);

}  // namespace qdlab
