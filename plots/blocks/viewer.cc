#include "qdlab/plots/blocks/viewer.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "qdlab/core/error.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

void Relabel(const std::map<std::string, std::string>& labels, Subject& subject) {
  if (const auto whole = labels.find(subject.label()); whole != labels.end()) {
    subject.group = whole->second;
    subject.shown.clear();
  } else if (const auto group = labels.find(subject.group); group != labels.end()) {
    subject.group = group->second;
  }
}

}  // namespace

void Viewer::ViewStudies() {
  for (const Subject& problem : dataset.problems) {
    Query query;
    query.selection.tag = problem.study;
    studies[problem.study] = Show(query);
  }
  std::erase_if(studies, [](const auto& study) { return study.second->problems.empty(); });
  if (!baseline.empty() && FindMethod(Judged({}), baseline) < 0)
    throw InputError(Printable(UnknownName("baseline", baseline, LabelsOf(dataset.methods))));
}

Comparison Viewer::Judged(const Query& query) const {
  Selection selection = query.selection;
  selection.budget = query.budgets.empty() ? budget : Least(budget, query.budgets[0]);
  const double tolerance = query.tolerances.empty() ? criterion.tolerance : query.tolerances[0];
  Comparison comparison =
      Compare(dataset, selection, {query.test.value_or(criterion.test), tolerance});
  if (!query.baseline.empty() && !comparison.methods.empty() &&
      FindMethod(comparison, query.baseline) < 0) {
    throw InputError(
        Printable(fmt::format("the baseline '{}' is none of the selected methods: {}",
                              query.baseline, Join(LabelsOf(comparison.methods), "; "))));
  }
  return comparison;
}

std::shared_ptr<const View> Viewer::Show(const Query& query) const {
  const std::optional<std::string>& tag = query.selection.tag;
  Query whole = {.costs = query.costs};
  whole.selection.tag = tag;
  const auto study = tag                   ? studies.find(*tag)
                     : studies.size() == 1 ? studies.begin()
                                           : studies.end();
  if (query == whole && study != studies.end()) return study->second;

  View view = {Judged(query)};
  const std::string& name = query.baseline.empty() ? baseline : query.baseline;
  if (!view.methods.empty()) view.baselines = Baselines(view, name);

  for (Subject& problem : view.problems) Relabel(style.labels, problem);
  for (Subject& method : view.methods) Relabel(style.labels, method);
  return std::make_shared<const View>(std::move(view));
}

std::vector<Cost> Viewer::CostsToShow(const Comparison& comparison, std::vector<Cost> asked) const {
  const auto counted_by = [&](const Cost& cost) { return comparison.Counting(cost).size(); };
  if (asked.empty()) asked = costs;
  if (asked.empty()) {
    asked = {Cost::kQps,     Cost::kEvals,      Cost::kGradients,
             Cost::kSeconds, Cost::kIterations, Cost::kUnnamed};
    const bool budget_in_evals = std::ranges::any_of(comparison.cells, [](const Trials& trials) {
      return !trials.empty() && trials[0].run->budget->contains(Cost::kEvals) &&
             !trials[0].run->budget->contains(Cost::kQps);
    });
    if (budget_in_evals) std::swap(asked[0], asked[1]);
    std::ranges::stable_sort(asked, std::greater(), counted_by);
    if (asked[0] != Cost::kIterations) std::erase(asked, Cost::kIterations);
    // An own count is a fair measure where the suite's budget is in it, and all methods count it.
    for (const std::string& name : dataset.counts) {
      const auto limits = [&](const auto& limited) { return limited->contains(Cost(name)); };
      if (counted_by(Cost(name)) == comparison.methods.size() &&
          std::ranges::all_of(comparison.budgets, limits)) {
        asked.insert(asked.begin(), Cost(name));
      }
    }
  }
  std::erase_if(asked, [&](const Cost& cost) { return counted_by(cost) == 0; });
  if (asked.empty()) throw InputError("none of the methods counts the cost that was asked for");
  return asked;
}

Vector Viewer::Tolerances(int step) const {
  if (dataset.VerdictsAreGiven()) return {criterion.tolerance};
  constexpr int kFinestPower = 8;  // Stopping rules and best known values resolve no more.
  const Criterion suites = DefaultCriterion(dataset);
  const double target = suites.test == Criterion::Test::kRelative ? suites.tolerance : 0;
  Vector tolerances;
  for (int power = 1; power <= kFinestPower; power += step) {
    const double tolerance = ParseNumber(fmt::format("1e-{}", power)).value_or(0);
    if (tolerance >= target || tolerances.empty()) tolerances.push_back(tolerance);
  }
  return tolerances;
}

Vector Viewer::OtherTolerances(const Comparison& comparison) const {
  constexpr int kLooseToTight = 5;
  Vector tolerances = Tolerances(kLooseToTight);
  std::erase(tolerances, comparison.criterion.tolerance);
  return tolerances;
}

}  // namespace qdlab
