#include "qdlab/experiments/suite/suite_grid.h"

#include <fmt/format.h>

#include <algorithm>

#include "qdlab/support/text.h"

namespace qdlab {

ShownSetting ShowSetting(const std::string& name, double value, const Parameter* parameter) {
  const Parameter::Kind kind = parameter != nullptr ? parameter->kind : Parameter::Kind::kReal;
  if (kind == Parameter::Kind::kBoolean) return {name, value != 0 ? "true" : "false", value};
  if (kind == Parameter::Kind::kWord && value >= 0 &&
      value < static_cast<double>(parameter->words.size())) {
    return {name, parameter->words[static_cast<std::size_t>(value)], value};
  }
  return {name, fmt::format("{}", value), value};
}

void RequireFewPoints(const SuiteValue& blamed, std::size_t points) {
  if (points <= kMaxCells) return;
  blamed.Fail(fmt::format("this grid has more than the limit of {} points", kMaxCells));
}

ShownSetting ReadSetting(const SuiteValue& value, const std::vector<Parameter>& parameters,
                         const std::string& owner) {
  const Parameter* parameter = FindParameter(parameters, value.key);
  const bool word = parameter != nullptr && parameter->kind == Parameter::Kind::kWord;
  // Of an unknown key, the name is the fault to report. Adding 0 turns -0 into +0.
  double number = word || parameter == nullptr ? 0 : value.Number() + 0.0;
  const std::string text = word ? value.Text() : "";
  if (word) number = value.Blame([&] { return WordValue(*parameter, text, owner); });
  value.Blame([&] { return Resolve(parameters, {{Printable(value.key), number}}, owner); });
  return ShowSetting(value.key, number, parameter);
}

std::string DescribeSettings(const Settings& settings, const std::vector<Parameter>& parameters) {
  std::vector<ShownSetting> shown;
  for (const auto& [name, value] : settings) {
    shown.push_back(ShowSetting(name, value, FindParameter(parameters, name)));
  }
  return LabelOf("", shown);
}

void ClassifySettings(const Settings& all, const std::vector<Parameter>& parameters,
                      GridPoint& point) {
  for (const auto& [name, value] : all) {
    const Parameter& parameter = *FindParameter(parameters, name);
    if (parameter.kind == Parameter::Kind::kWord)
      point.words[name] = ShowSetting(name, value, &parameter).text;
    if (parameter.added_later && value == DefaultOf(parameter, all)) point.unkeyed.insert(name);
  }
}

std::vector<GridPoint> ExpandParameters(const GridPoint& common, std::vector<SuiteValue> axes,
                                        bool labelled, const std::vector<Parameter>& parameters,
                                        const std::string& owner) {
  std::ranges::sort(axes, {}, &SuiteValue::key);
  std::vector<GridPoint> points = {common};
  points[0].label = common.group;
  for (const SuiteValue& axis : axes) {
    ExpandAxis(axis, labelled, points, [&](const SuiteValue& value, GridPoint& point) {
      ShownSetting setting = ReadSetting(value, parameters, owner);
      if (!point.settings.emplace(setting.name, setting.value).second)
        axis.Fail("'" + axis.key + "' is set twice");
      return setting;
    });
  }
  return points;
}

}  // namespace qdlab
