#include "qdlab/analysis/measures.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "qdlab/core/elementary.h"

namespace qdlab {
namespace {

// Exactly antisymmetric, so that the ratios 2 and 1/2 tie in rank.
double LogRatio(double a, double b) { return a >= b ? Log(a / b) : -Log(b / a); }

// The mean of `values`, one for each matchup, within each independent unit. The units are the
// problems; if there is only one, its instances; then its starts; and last the repeats.
// Values that are NaN are left out.
Vector UnitMeans(const std::vector<Matchup>& matchups, const Vector& values) {
  const auto key = [&](std::size_t k, int depth) {
    const LoggedRun& run = *matchups[k].runs.front()->run;
    return std::tuple(matchups[k].problem, depth >= 1 ? run.instance : 0,
                      depth >= 2 ? run.start : 0, depth >= 3 ? k : 0);
  };
  if (matchups.empty()) return {};
  // Matchups are sorted, so the first and last differ if any do.
  int depth = 0;
  while (depth < 3 && key(0, depth) == key(matchups.size() - 1, depth)) ++depth;
  Vector means;
  for (std::size_t first = 0, end = 0; first < matchups.size(); first = end) {
    double sum = 0;
    double weight = 0;
    for (; end < matchups.size() && key(end, depth) == key(first, depth); ++end) {
      if (std::isnan(values[end])) continue;
      const double share = matchups[end].weight / matchups[first].weight;
      sum += share * values[end];
      weight += share;
    }
    if (weight > 0) means.push_back(sum / weight);
  }
  return means;
}

std::vector<Matchup> WeightedRuns(const Sample& sample) {
  return Matchups(sample.comparison, sample.problems, {sample.method});
}

Vector UnitValues(const std::vector<Matchup>& runs, const RunValue& value) {
  Vector values;
  values.reserve(runs.size());
  for (const Matchup& run : runs) values.push_back(value(*run.runs.front()));
  return UnitMeans(runs, values);
}

// What a run costs beside one that may have solved the problem. A failure would have needed more
// than it spent, and must not win by giving up early.
double ChargedCost(const Trial& trial, const Trial& rival, const Cost& cost) {
  if (trial.solved) return PositiveCost(trial, cost);
  return std::fmax(trial.Spent(cost), PositiveCost(rival, cost));
}

Estimate GeometricMean(ConstSpan logarithms) {
  const Estimate mean = MeanDifference(logarithms);
  return {Exp(mean.value), Exp(mean.low), Exp(mean.high)};
}

double ProfileDivisor(ProfileKind kind, const Comparison& comparison, const Matchup& matchup,
                      const Cost& cost) {
  if (kind == ProfileKind::kRuntime) return 1;
  if (kind == ProfileKind::kData) return comparison.problems[matchup.problem].variables + 1;
  double least = kInfinity;
  for (const Trial* run : matchup.runs) least = std::min(least, PositiveCost(*run, cost));
  return least;
}

}  // namespace

double PositiveCost(const Trial& trial, const Cost& cost) {
  return std::max(trial.ToTarget(cost), cost.unit());
}

Estimate ShareOf(const Sample& sample, const RunValue& holds) {
  return MeanShare(UnitValues(WeightedRuns(sample), holds));
}

Estimate MeanOf(const Sample& sample, const RunValue& value, const AmountScale& scale) {
  return MeanAmount(UnitValues(WeightedRuns(sample), value), scale);
}

Estimate QuartilesOf(const Sample& sample, const RunValue& value) {
  Vector values;
  Vector weights;
  for (const Matchup& run : WeightedRuns(sample)) {
    const double own = value(*run.runs.front());
    if (std::isnan(own)) continue;
    values.push_back(own);
    weights.push_back(run.weight);
  }
  return values.size() == 1 ? Estimate{values[0]} : Quartiles(values, weights);
}

AmountScale CostScale(const Sample& sample, const Cost& cost) {
  Vector of_failures;
  Vector of_successes;
  for (const int problem : sample.problems) {
    const double budget = LimitOn(*sample.comparison.budgets[problem], cost);
    for (const Trial& trial : sample.comparison.Runs(problem, sample.method)) {
      if (!trial.Counts(cost) || trial.Ended(Status::kNotApplicable)) continue;
      const bool cut_short = trial.solved && trial.Ended(Status::kTarget) && budget < kInfinity;
      (trial.solved ? of_successes : of_failures).push_back(cut_short ? budget : trial.Spent(cost));
    }
  }
  return {cost.unit(), std::fmax(0, Mean(of_failures.empty() ? of_successes : of_failures))};
}

Estimate Ert(const Sample& sample, const Cost& cost) {
  const std::vector<Matchup> runs = WeightedRuns(sample);
  const Vector costs = UnitValues(runs, [&](const Trial& trial) {
    if (!trial.Counts(cost)) return 0.0;
    return trial.solved ? trial.ToTarget(cost) : trial.Spent(cost);
  });
  return CostPerSuccess(costs, UnitValues(runs, &Trial::solved), CostScale(sample, cost));
}

bool ErtIsLowerBound(const Sample& sample, const Cost& cost) {
  return std::ranges::any_of(sample.Runs(), [&](const Trial* trial) {
    return (!trial->solved && trial->Ended(Status::kEnumerationLimit)) || !trial->Counts(cost);
  });
}

std::vector<Estimate> ErrorsAfter(const Sample& sample, const Cost& cost, ConstSpan amounts) {
  std::vector<const Trial*> trials;
  Vector weights;
  for (const Matchup& run : WeightedRuns(sample)) {
    const Trial& trial = *run.runs.front();
    if (!std::isfinite(trial.run->reference) || trial.Ended(Status::kNotApplicable)) continue;
    trials.push_back(&trial);
    weights.push_back(run.weight);
  }
  // By run: its error so far, the entries that it has passed, and the cost of the next.
  Vector errors(trials.size());
  std::vector<std::uint32_t> passed(trials.size());
  Vector next(trials.size(), -kInfinity);
  std::vector<Estimate> estimates;
  for (const double spent : amounts) {
    for (std::size_t k = 0; k < trials.size(); ++k) {
      if (next[k] > spent) continue;
      const Trial& trial = *trials[k];
      const LoggedRun& run = *trial.run;
      while (passed[k] < trial.length && !(run.CostAt(passed[k], cost) > spent)) ++passed[k];
      next[k] = passed[k] < trial.length ? run.CostAt(passed[k], cost) : kInfinity;
      const double f = passed[k] > 0 ? run.ValueAt(passed[k] - 1) : run.f_start;
      const bool lost = std::isnan(f) || (trial.diverged && f < run.reference);
      errors[k] = lost ? kInfinity : std::max((f - run.reference) / trial.scale(), kSmallestError);
    }
    estimates.push_back(errors.size() == 1 ? Estimate{errors[0]} : Quartiles(errors, weights));
  }
  return estimates;
}

Paired PairUp(const Sample& sample, const Cost& cost) {
  if (sample.baseline < 0) return {};
  std::vector<Matchup> matchups =
      Matchups(sample.comparison, sample.problems, {sample.method, sample.baseline});
  std::erase_if(matchups, [](const Matchup& pair) {
    return pair.runs[0]->Ended(Status::kNotApplicable) ||
           pair.runs[1]->Ended(Status::kNotApplicable);
  });
  Paired paired;
  Vector logs;
  Vector charged_logs;
  Vector successes;
  Vector endings;
  for (const Matchup& pair : matchups) {
    const Trial& run = *pair.runs[0];
    const Trial& base = *pair.runs[1];
    const std::weak_ordering order = CompareEndings(run, base);
    ++(std::is_lt(order) ? paired.lower : std::is_gt(order) ? paired.higher : paired.equal);
    if (run.solved) ++(base.solved ? paired.both_solved : paired.only_method);
    if (base.solved && !run.solved) ++paired.only_baseline;
    successes.push_back((run.solved ? 1 : 0) - (base.solved ? 1 : 0));
    endings.push_back((std::is_gt(order) ? 1 : 0) - (std::is_lt(order) ? 1 : 0));
    charged_logs.push_back(run.solved || base.solved ? LogRatio(ChargedCost(run, base, cost),
                                                                ChargedCost(base, run, cost))
                                                     : kNan);
    logs.push_back(run.solved && base.solved ? charged_logs.back() : kNan);
  }
  paired.p_solved = SignedRankTest(UnitMeans(matchups, successes));
  paired.p_endings = SignedRankTest(UnitMeans(matchups, endings));
  const Vector units = UnitMeans(matchups, logs);
  paired.units = std::ssize(units);
  paired.ratio = GeometricMean(units);
  paired.charged_ratio = GeometricMean(UnitMeans(matchups, charged_logs));
  paired.p = SignedRankTest(units);
  return paired;
}

std::vector<Profile> Profiles(ProfileKind kind, const Comparison& comparison,
                              const std::vector<Matchup>& matchups, const Cost& cost) {
  if (matchups.empty()) return {};
  const std::size_t methods = matchups.front().runs.size();
  std::vector<std::vector<std::pair<double, double>>> weighted(methods);
  for (const Matchup& matchup : matchups) {
    const double divisor = ProfileDivisor(kind, comparison, matchup, cost);
    for (std::size_t k = 0; k < methods; ++k) {
      const Trial& run = *matchup.runs[k];
      if (run.solved) weighted[k].emplace_back(PositiveCost(run, cost) / divisor, matchup.weight);
    }
  }
  std::vector<Profile> profiles(methods);
  for (std::size_t k = 0; k < methods; ++k) {
    std::ranges::sort(weighted[k]);
    Profile& profile = profiles[k];
    double share = 0;
    for (const auto& [value, weight] : weighted[k]) {
      if (profile.at.empty() || profile.at.back() != value) {
        profile.at.push_back(value);
        profile.share.push_back(0);
      }
      share += weight;
      profile.share.back() = std::min(share, 1.0);
    }
  }
  return profiles;
}

}  // namespace qdlab
