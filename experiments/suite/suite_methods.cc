// A suite's [[method]].

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

#include "qdlab/experiments/suite/suite_entries.h"
#include "qdlab/experiments/suite/suite_grid.h"

namespace qdlab {
namespace {

// Every other key of an outside method's table is one of its options.
constexpr std::array<std::string_view, 9> kHarnessKeys = {
    "python", "scipy", "command", "label", "study", "restart", "sources", "timeout", "version"};

SuiteMethod ReadOutside(const SuiteValue& table, const SuiteValue& definition,
                        const SuiteContext& context) {
  if (const SuiteValue* name = table.Find("name")) {
    name->Fail("an outside method takes a 'label', not a 'name'");
  }
  std::vector<SuiteValue> options = table.items;
  std::erase_if(options, [](const SuiteValue& item) {
    return std::ranges::count(kHarnessKeys, item.key) > 0;
  });
  return {.table = &table, .points = ReadOutsideCode(table, definition, options, context)};
}

SuiteMethod ReadRegistered(const SuiteValue& table, const Registry& registry) {
  const SuiteValue* key = table.Find("name");
  if (key == nullptr)
    table.Fail("a [[method]] needs a 'name', or one of 'python', 'scipy' and 'command'");
  const std::string& name = key->Text();
  const Method* method = key->Blame([&] { return &registry.FindMethod(name); });
  SuiteMethod entry = {
      &table,
      method,
      {{.group = table.TextOr("label", name), .name = name, .version = method->version}}};
  std::vector<std::string> keys = {"name", "label", "study", "restart"};
  for (const Parameter& parameter : method->parameters) {
    keys.push_back(parameter.name);
    if (const SuiteValue* value = table.Find(parameter.name)) entry.axes.push_back(*value);
  }
  table.AllowKeys(keys);
  return entry;
}

std::vector<GridPoint> RegisteredPoints(const SuiteMethod& entry, const SuiteValue& problem,
                                        bool labelled) {
  const std::vector<Parameter>& parameters = entry.method->parameters;
  const std::string owner = "method '" + entry.method->name + "'";
  std::vector<SuiteValue> axes = entry.axes;
  const SuiteValue* delta = problem.Find("delta");
  const bool inherits = delta != nullptr && entry.table->Find("delta") == nullptr &&
                        FindParameter(parameters, "delta") != nullptr;
  if (inherits) axes.push_back(*delta);
  std::vector<GridPoint> points =
      ExpandParameters(entry.points[0], axes, labelled, parameters, owner);
  for (GridPoint& point : points) {
    // A problem's one delta stays out of the label, so that the method is one across problems.
    if (inherits && delta->type != SuiteValue::Type::kList) {
      std::erase_if(point.shown, [](const ShownSetting& shown) { return shown.name == "delta"; });
      point.label = LabelOf(point.group, point.shown);
    }
    // Every parameter, but for one whose default is no number of its own and follows from another.
    point.settings = Resolve(parameters, point.settings, owner);
    std::erase_if(point.settings, [](const auto& setting) { return std::isnan(setting.second); });
    ClassifySettings(point.settings, parameters, point);
  }
  return points;
}

// A start with a limit of 0 could do nothing, so every limit is positive.
ShownSetting SetRestartLimit(const SuiteValue& value, MethodCase& method) {
  if (value.key == "qps" && !method.counts_qps && !method.outside) {
    value.Fail(fmt::format("'{}' counts no QPs, so limit its starts by 'evals'", method.name));
  }
  Budget& limits = method.restart.value();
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

// The cases under one value of the key `restart`: true, false, or a table of limits.
std::vector<MethodCase> WithRestart(std::vector<MethodCase> cases, const SuiteValue& value,
                                    bool labelled) {
  const bool plain = value.type == SuiteValue::Type::kBoolean;
  const auto& limits =
      plain ? value.items
            : value.Entries("true, false, or the limits of each start, such as { qps = 30 }");
  if (!plain) value.AllowKeys({"iterations", "qps", "evals", "seconds"});
  const bool on = !plain || value.number != 0;
  for (MethodCase& method : cases) {
    if (on) method.restart = kNoLimits;
    method.randomized |= on;
    if (!labelled && limits.empty())
      method.Show({"restart", on ? "true" : "false", on ? 1.0 : 0.0});
  }
  for (const SuiteValue& axis : limits) ExpandAxis(axis, labelled, cases, SetRestartLimit);
  return cases;
}

}  // namespace

SuiteMethod ReadMethod(const SuiteValue& table, const SuiteContext& context) {
  const SuiteValue* definition = table.FindOneOf({"python", "scipy", "command"});
  SuiteMethod entry = definition ? ReadOutside(table, *definition, context)
                                 : ReadRegistered(table, context.registry);
  if (const SuiteValue* tags = table.Find("study")) {
    for (const SuiteValue& tag : tags->Each()) entry.tags.insert(tag.Text());
  }
  return entry;
}

std::vector<MethodCase> MethodCases(const SuiteMethod& entry, const SuiteValue& problem) {
  const Method* const known = entry.method;
  const bool labelled = entry.table->Find("label") != nullptr;
  std::vector<MethodCase> cases;
  for (const GridPoint& point : known ? RegisteredPoints(entry, problem, labelled) : entry.points) {
    MethodCase& method = cases.emplace_back(MethodCase{point});
    method.randomized =
        known ? known->randomized : point.outside.kind != OutsideMethod::Kind::kScipy;
    method.counts_qps = known && known->counts_qps;
    method.reproducible = known && known->reproducible;
  }
  const SuiteValue* restart = entry.table->Find("restart");
  // A user's method may have had a parameter of this name before suites had the key.
  if (restart == nullptr || (known && FindParameter(known->parameters, "restart"))) return cases;
  // By itself, `restart = false` only spells out the default, and so adds nothing to a label.
  const bool off = restart->type == SuiteValue::Type::kBoolean && restart->number == 0;
  if (restart->type != SuiteValue::Type::kList)
    return WithRestart(cases, *restart, labelled || off);
  std::vector<MethodCase> restarted;
  for (const SuiteValue& value : restart->Each()) {
    std::ranges::move(WithRestart(cases, value, /*labelled=*/false), std::back_inserter(restarted));
    RequireFewPoints(value, restarted.size());
  }
  return restarted;
}

}  // namespace qdlab
