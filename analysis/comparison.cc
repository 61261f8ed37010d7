#include "qdlab/analysis/comparison.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <span>

namespace qdlab {
namespace {

std::pair<std::uint64_t, std::uint64_t> StartOf(const Trial& trial) {
  return {trial.run->instance, trial.run->start};
}

bool SameOutcome(const Trial& a, const Trial& b) {
  return a.f() == b.f() && a.Ending() == b.Ending() && a.length == b.length &&
         std::ranges::all_of(a.run->log->costs(), [&](const Cost& cost) {
           return cost == Cost::kSeconds || !std::islessgreater(a.Spent(cost), b.Spent(cost));
         });
}

// Repeats of a method that draws nothing are no new observations. They go for all starts or for
// none, since a start that kept its repeats would outweigh one that lost them. Returns how many
// went.
std::int64_t DropIdenticalRepeats(Trials& trials) {
  const auto differ = [](const Trial& a, const Trial& b) {
    return StartOf(a) == StartOf(b) && !SameOutcome(a, b);
  };
  if (std::ranges::adjacent_find(trials, differ) != trials.end()) return 0;
  const auto same = [](const Trial& a, const Trial& b) { return StartOf(a) == StartOf(b); };
  const std::int64_t before = std::ssize(trials);
  trials.erase(std::unique(trials.begin(), trials.end(), same), trials.end());
  return before - std::ssize(trials);
}

void JudgeProblem(std::span<Trials> cells, CostLimits budget, Comparison& comparison) {
  std::set<const CostLimits*> own_budgets;
  for (const Trials& trials : cells) {
    for (const Trial& trial : trials) own_budgets.insert(trial.run->budget);
  }
  for (const CostLimits* own : own_budgets) budget = Least(std::move(budget), *own);
  const auto& shared =
      comparison.budgets.emplace_back(std::make_shared<const CostLimits>(std::move(budget)));
  for (Trials& trials : cells) {
    comparison.identical += DropIdenticalRepeats(trials);
    trials.shrink_to_fit();
    for (Trial& trial : trials) {
      CutToBudget(*shared, trial);
      Judge(comparison.criterion, trial);
    }
  }
}

// Adds what the method's runs count and ask to see.
void SurveyMethod(int method, Comparison& comparison) {
  const std::vector<const Trial*> runs =
      Sample{comparison, comparison.AllProblems(), method}.Runs();
  Access& most = comparison.access.emplace_back(Access::kUnknown);
  std::set<Cost>& costs = comparison.counted.emplace_back();
  for (const Trial* trial : runs) {
    most = std::max(most, trial->run->access);
    costs.insert(trial->run->log->costs().begin(), trial->run->log->costs().end());
  }
  if (comparison.verdicts_given) return;  // There a failure has no cost.
  std::erase_if(costs, [&](const Cost& cost) {
    const auto counts = [&](const Trial* trial) { return trial->Counts(cost); };
    // A run that crashed may have left no counts.
    const auto lacks = [&](const Trial* trial) { return !counts(trial) && trial->length > 0; };
    return std::ranges::none_of(runs, counts) || std::ranges::any_of(runs, lacks);
  });
}

Indices FirstIndices(std::size_t count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

}  // namespace

Comparison Compare(const Dataset& dataset, const Selection& selection, const Criterion& criterion) {
  const Places places = Select(dataset, selection);
  Comparison comparison = {.criterion = criterion, .verdicts_given = dataset.VerdictsAreGiven()};
  // From a subject's place and its index in the dataset to its index in the comparison.
  using Order = std::map<std::pair<int, int>, std::size_t>;
  Order problems;
  Order methods;
  const auto problem_of = [&](const LoggedRun& run) -> std::size_t& {
    return problems[{places.problems[run.problem], run.problem}];
  };
  const auto method_of = [&](const LoggedRun& run) -> std::size_t& {
    return methods[{places.methods[run.log->method()], run.log->method()}];
  };
  for (const LoggedRun& run : dataset.runs) {
    if (places.Hold(run)) problem_of(run) = method_of(run) = 0;
  }
  const auto list = [](Order& order, const std::vector<Subject>& all) {
    std::vector<Subject> subjects;
    for (auto& [key, index] : order) {
      index = subjects.size();
      subjects.push_back(all[key.second]);
    }
    return subjects;
  };
  comparison.problems = list(problems, dataset.problems);
  comparison.methods = list(methods, dataset.methods);

  const std::size_t width = methods.size();
  comparison.cells.resize(problems.size() * width);
  for (const LoggedRun& run : dataset.runs) {
    if (places.Hold(run))
      comparison.cells[problem_of(run) * width + method_of(run)].emplace_back(run);
  }
  for (std::size_t first = 0; first < comparison.cells.size(); first += width) {
    JudgeProblem(std::span(comparison.cells).subspan(first, width), selection.budget, comparison);
  }
  for (const int method : comparison.AllMethods()) SurveyMethod(method, comparison);
  return comparison;
}

Indices Comparison::AllProblems() const { return FirstIndices(problems.size()); }
Indices Comparison::AllMethods() const { return FirstIndices(methods.size()); }

Indices Comparison::ProblemsOf(int method) const {
  Indices own = AllProblems();
  std::erase_if(own, [&](int problem) { return Runs(problem, method).empty(); });
  return own;
}

std::map<std::uint64_t, const LoggedRun*> Comparison::InstancesOf(int problem) const {
  std::map<std::uint64_t, const LoggedRun*> firsts;
  for (const int method : AllMethods()) {
    for (const Trial& trial : Runs(problem, method)) {
      const LoggedRun*& first = firsts.try_emplace(trial.run->instance, trial.run).first->second;
      if (trial.run->instance_number < first->instance_number) first = trial.run;
    }
  }
  return firsts;
}

std::vector<Indices> Comparison::ProblemSets(bool pool) const {
  if (pool) return {AllProblems()};
  std::vector<Indices> sets;
  for (const int problem : AllProblems()) sets.push_back({problem});
  return sets;
}

Indices Comparison::Counting(const Cost& cost) const {
  Indices counting = AllMethods();
  std::erase_if(counting, [&](int method) { return !Counts(method, cost); });
  return counting;
}

std::int64_t Comparison::StartsOfAny(const Indices& among) const {
  std::int64_t count = 0;
  for (const int problem : AllProblems()) {
    std::vector<std::pair<std::uint64_t, std::uint64_t>> starts;
    for (const int method : among) {
      const std::ptrdiff_t before = std::ssize(starts);
      for (const Trial& trial : Runs(problem, method)) starts.push_back(StartOf(trial));
      std::ranges::inplace_merge(starts, starts.begin() + before);
      starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
    }
    count += std::ssize(starts);
  }
  return count;
}

Comparison Comparison::AtTolerance(double tolerance) const {
  Comparison other = *this;
  other.criterion.tolerance = tolerance;
  for (Trials& trials : other.cells) {
    for (Trial& trial : trials) Judge(other.criterion, trial);
  }
  return other;
}

std::vector<const Trial*> Sample::Runs() const {
  std::vector<const Trial*> runs;
  for (const int problem : problems) {
    for (const Trial& trial : comparison.Runs(problem, method)) runs.push_back(&trial);
  }
  return runs;
}

int FindMethod(const Comparison& comparison, std::string_view name) {
  const std::vector<Subject>& methods = comparison.methods;
  auto found = std::ranges::find(methods, name, &Subject::label);
  if (found == methods.end()) found = std::ranges::find(methods, name, &Subject::group);
  if (found == methods.end()) found = std::ranges::find(methods, name, &Subject::name);
  return found == methods.end() ? -1 : static_cast<int>(found - methods.begin());
}

Indices Baselines(const Comparison& comparison, std::string_view baseline) {
  const int chosen = baseline.empty() ? 0 : std::max(0, FindMethod(comparison, baseline));
  const std::vector<Subject>& methods = comparison.methods;
  const std::string& group = methods[chosen].group;
  Indices baselines(methods.size(), chosen);
  baselines[chosen] = -1;
  for (const int method : comparison.AllMethods()) {
    if (methods[method].group == group) continue;
    for (const int other : comparison.AllMethods()) {
      // A label without settings is no point of a grid, so it cannot displace a chosen baseline.
      const std::vector<ShownSetting>& shown = methods[other].shown;
      if (methods[other].group == group && !shown.empty() && shown == methods[method].shown) {
        baselines[method] = other;
      }
    }
  }
  return baselines;
}

std::vector<Matchup> Matchups(const Comparison& comparison, const Indices& problems,
                              const Indices& methods) {
  std::vector<Matchup> matchups;
  std::size_t leading_runs = 0;
  for (const int problem : problems) leading_runs += comparison.Runs(problem, methods.at(0)).size();
  matchups.reserve(leading_runs);
  double problems_met = 0;
  for (const int problem : problems) {
    const std::size_t first = matchups.size();
    const Trials& leader = comparison.Runs(problem, methods.at(0));
    // By method: its runs from the start at hand, and where they end in its sorted list.
    std::vector<std::span<const Trial>> runs(methods.size());
    std::vector<std::size_t> ends(methods.size());
    for (std::size_t k = 0; k < leader.size(); ++k) {
      if (k > 0 && StartOf(leader[k]) == StartOf(leader[k - 1])) continue;
      const auto start = StartOf(leader[k]);
      std::size_t repeats = 1;
      for (std::size_t m = 0; m < methods.size(); ++m) {
        const std::span<const Trial> own = comparison.Runs(problem, methods[m]);
        std::size_t& end = ends[m];
        while (end < own.size() && StartOf(own[end]) < start) ++end;
        const std::size_t begin = end;
        while (end < own.size() && StartOf(own[end]) == start) ++end;
        runs[m] = own.subspan(begin, end - begin);
        const std::size_t count = runs[m].size();
        if (count != 1) repeats = repeats == 1 ? count : std::min(repeats, count);
      }
      for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
        Matchup& matchup =
            matchups.emplace_back(Matchup{problem, {}, 1.0 / static_cast<double>(repeats)});
        for (const std::span<const Trial> own : runs)
          matchup.runs.push_back(&own[repeat % own.size()]);
      }
    }
    const std::span<Matchup> added = std::span(matchups).subspan(first);
    double starts = 0;
    for (const Matchup& matchup : added) starts += matchup.weight;
    for (Matchup& matchup : added) matchup.weight /= starts;
    if (!added.empty()) ++problems_met;
  }
  for (Matchup& matchup : matchups) matchup.weight /= problems_met;
  return matchups;
}

std::int64_t CountStarts(const std::vector<Matchup>& matchups) {
  const auto start = [&](std::size_t k) {
    return std::pair(matchups[k].problem, StartOf(*matchups[k].runs.front()));
  };
  std::int64_t count = 0;
  for (std::size_t k = 0; k < matchups.size(); ++k)
    count += k == 0 || start(k) != start(k - 1) ? 1 : 0;
  return count;
}

std::int64_t CountProblems(const std::vector<Matchup>& matchups) {
  std::set<int> problems;
  for (const Matchup& matchup : matchups) problems.insert(matchup.problem);
  return std::ssize(problems);
}

}  // namespace qdlab
