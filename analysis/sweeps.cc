#include "qdlab/analysis/sweeps.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "qdlab/analysis/quantity.h"
#include "qdlab/core/error.h"
#include "qdlab/model/formula.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// The item with this name, which is added at the end if it is new.
template <typename Item>
Item& Named(std::vector<Item>& items, std::string Item::*field, const std::string& name) {
  const auto found = std::ranges::find(items, name, field);
  if (found != items.end()) return *found;
  items.emplace_back().*field = name;
  return items.back();
}

void AddStop(Sweep::Curve& curve, double value, int problem, int method) {
  const auto same = std::ranges::find_if(curve.stops, [&](const Sweep::Stop& stop) {
    return stop.value == value && stop.method == method;
  });
  if (same != curve.stops.end()) {
    same->problems.push_back(problem);
  } else {
    const auto place = std::ranges::upper_bound(curve.stops, value, {}, &Sweep::Stop::value);
    curve.stops.insert(place, {value, {problem}, method});
  }
}

// Where the cells of a comparison lie along a setting or a formula.
class Abscissa {
 public:
  Abscissa(const Comparison& comparison, std::string x)
      : comparison_(comparison), x_(std::move(x)) {
    Names known = {kTuplesParameter, kVariablesParameter};
    for (const auto* subjects : {&comparison.problems, &comparison.methods}) {
      for (const Subject& subject : *subjects) {
        for (const auto& setting : subject.settings) known.insert(setting.first);
      }
    }
    names_ = known.contains(x_) ? std::vector{x_} : FormulaNames(x_);
    if (names_.empty()) names_ = {x_};
    for (const std::string& name : names_) {
      if (known.contains(name)) continue;
      throw InputError(Printable(UnknownName("setting", name, {known.begin(), known.end()})));
    }
    for (const int problem : comparison.AllProblems()) {
      tuples_.push_back(Uses(kTuplesParameter) ? TuplesOf(comparison, problem) : kNan);
    }
  }

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  // Whether it is a size that follows from a problem's settings, whichever those are.
  [[nodiscard]] bool DerivedFor(const Subject& problem) const {
    return Uses(kTuplesParameter) ||
           (Uses(kVariablesParameter) && !problem.settings.contains(kVariablesParameter));
  }

  // Whether it is a setting of some method.
  [[nodiscard]] bool OfMethods() const {
    return std::ranges::any_of(comparison_.methods, [&](const Subject& method) {
      return std::ranges::any_of(names_,
                                 [&](const auto& name) { return method.settings.contains(name); });
    });
  }

  // NaN if the cell lacks a setting.
  [[nodiscard]] double At(int problem, int method) const {
    Vector values;
    for (const std::string& name : names_) values.push_back(Setting(name, problem, method));
    if (names_.front() == x_) return values.front();
    if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return kNan;
    return FormulaValues(x_, names_, values).front();
  }

 private:
  [[nodiscard]] bool Uses(std::string_view name) const {
    return std::ranges::find(names_, name) != names_.end();
  }

  // A name that both have, such as m, means the one that a label shows, and else the problem's.
  [[nodiscard]] double Setting(const std::string& name, int problem, int method) const {
    const Subject& of_problem = comparison_.problems[problem];
    const Subject& of_method = comparison_.methods[method];
    for (const Subject* subject : {&of_method, &of_problem}) {
      const auto shown = std::ranges::find(subject->shown, name, &ShownSetting::name);
      if (shown != subject->shown.end()) return shown->value;
    }
    for (const Subject* subject : {&of_problem, &of_method}) {
      const auto found = subject->settings.find(name);
      if (found != subject->settings.end()) return found->second;
    }
    if (name == kVariablesParameter && of_problem.variables > 0) return of_problem.variables;
    return name == kTuplesParameter ? tuples_[problem] : kNan;
  }

  const Comparison& comparison_;
  std::string x_;
  std::vector<std::string> names_;
  Vector tuples_;
};

// Gives a curve whose stops have no value a copy of them at each value of the other curves.
void SpreadLevelCurves(Sweep& sweep) {
  const std::set<double> values = sweep.Values();
  for (Sweep::Curve& curve : sweep.curves) {
    const std::vector<Sweep::Stop> stops = std::exchange(curve.stops, {});
    for (const Sweep::Stop& stop : stops) {
      for (const double value : std::isnan(stop.value) ? values : std::set{stop.value}) {
        for (const int problem : stop.problems) AddStop(curve, value, problem, stop.method);
      }
    }
  }
}

}  // namespace

double TuplesOf(const Comparison& comparison, int problem) {
  double largest = kNan;
  for (const int method : comparison.AllMethods()) {
    largest = std::fmax(
        largest, Evaluate(Measure::kTuples, Cost::kQps, {comparison, {problem}, method}).value);
  }
  return largest;
}

Vector FormulaValues(std::string_view formula, const std::vector<std::string>& names,
                     ConstSpan values) {
  const FormulaData data = {
      .columns = names, .values = values, .rows = values.size() / names.size()};
  return Formula(formula, data).Values({});
}

std::set<double> Sweep::Values() const {
  std::set<double> values;
  for (const Curve& curve : curves) {
    for (const Stop& stop : curve.stops) {
      if (!std::isnan(stop.value)) values.insert(stop.value);
    }
  }
  return values;
}

bool Sweep::Varies() const {
  return std::ranges::any_of(curves, [](const Curve& curve) { return curve.stops.size() > 1; });
}

std::vector<std::string> ShownSettings(const Comparison& comparison) {
  Names names;
  for (const auto* subjects : {&comparison.problems, &comparison.methods}) {
    for (const Subject& subject : *subjects) {
      for (const ShownSetting& setting : subject.shown) names.insert(setting.name);
    }
  }
  std::vector<std::string> settings(names.begin(), names.end());
  if (!names.empty() && !names.contains(kTuplesParameter)) settings.emplace_back(kTuplesParameter);
  return settings;
}

std::vector<Sweep> SweepsAlong(const Comparison& comparison, const std::string& x, bool pool) {
  const Abscissa abscissa(comparison, x);
  const bool of_problem = !abscissa.OfMethods();
  std::vector<Sweep> sweeps;
  for (const int problem : comparison.AllProblems()) {
    const Subject& subject = comparison.problems[problem];
    const std::string title = pool ? ""
                              : abscissa.DerivedFor(subject)
                                  ? subject.group
                                  : subject.LabelWithout(abscissa.names());
    for (const int method : comparison.AllMethods()) {
      if (comparison.Runs(problem, method).empty()) continue;
      const double value = abscissa.At(problem, method);
      if (std::isnan(value) && of_problem) continue;
      Sweep& sweep = Named(sweeps, &Sweep::title, title);
      for (const Subject* owner : {&subject, &comparison.methods[method]}) {
        const auto shown = std::ranges::find(owner->shown, x, &ShownSetting::name);
        if (shown != owner->shown.end() && shown->value == value && !ParseNumber(shown->text))
          sweep.words[value] = shown->text;
      }
      const std::string label = comparison.methods[method].LabelWithout(abscissa.names());
      Named(sweep.curves, &Sweep::Curve::label, label).stops.push_back({value, {problem}, method});
    }
  }
  for (Sweep& sweep : sweeps) {
    sweep.parameter = x;
    SpreadLevelCurves(sweep);
    std::erase_if(sweep.curves, [](const Sweep::Curve& curve) { return curve.stops.empty(); });
    // The legend follows the methods' order, even if the first problem lacks one of them.
    std::ranges::stable_sort(sweep.curves, {},
                             [](const Sweep::Curve& curve) { return curve.stops.front().method; });
  }
  std::erase_if(sweeps, [](const Sweep& sweep) { return sweep.curves.empty(); });
  return sweeps;
}

Sweep ToleranceSweep(const Comparison& comparison, const Indices& problems, Vector tolerances) {
  std::ranges::sort(tolerances);
  Sweep sweep = {.parameter = kToleranceParameter, .of_tolerance = true};
  for (const int method : comparison.AllMethods()) {
    Sweep::Curve& curve = sweep.curves.emplace_back();
    curve.label = comparison.methods[method].label();
    for (const double tolerance : tolerances) curve.stops.push_back({tolerance, problems, method});
  }
  return sweep;
}

}  // namespace qdlab
