#include "qdlab/analysis/measures.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "qdlab/core/elementary.h"

namespace qdlab {
namespace {

// Exactly antisymmetric, so that the ratios 2 and 1/2 tie in rank.
double LogRatio(double a, double b) { return a >= b ? Log(a / b) : -Log(b / a); }

void CountEnding(const Trial& run, const Trial& base, Paired& paired) {
  const std::weak_ordering order = CompareEndings(run, base);
  ++(std::is_lt(order) ? paired.lower : std::is_gt(order) ? paired.higher : paired.equal);
  if (run.solved) {
    ++(base.solved ? paired.both_solved : paired.only_method);
  } else {
    ++(base.solved ? paired.only_baseline : paired.neither);
  }
}

Vector ValuesOf(const std::vector<Matchup>& runs, const RunValue& value) {
  Vector values;
  values.reserve(runs.size());
  for (const Matchup& run : runs) values.push_back(value(*run.runs.front()));
  return values;
}

}  // namespace

double PositiveCost(const Trial& trial, Cost cost) {
  return std::max(trial.to_target[cost], CurrencyOf(cost).unit);
}

Vector UnitMeans(const std::vector<Matchup>& matchups, const Vector& values) {
  const auto key = [&](std::size_t k, int depth) {
    const Trial& run = *matchups[k].runs.front();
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

Estimate ShareOf(const Comparison& comparison, const Indices& problems, int method,
                 const std::function<bool(const Trial&)>& holds) {
  Vector rates;
  double variance = 0;  // Of the sum of the rates, over that of one trial.
  for (const int problem : problems) {
    const std::vector<Matchup> runs = Matchups(comparison, {problem}, {method});
    if (runs.empty()) continue;
    const Vector units =
        UnitMeans(runs, ValuesOf(runs, [&](const Trial& trial) { return holds(trial) ? 1 : 0; }));
    rates.push_back(Mean(units));
    variance += 1.0 / static_cast<double>(units.size());
  }
  const auto count = static_cast<double>(rates.size());
  const Estimate within = Wilson(Mean(rates), count * count / variance);
  const Estimate between = BootstrapMean(rates, kBootstrapSeed);
  return {within.value, std::fmin(within.low, between.low), std::fmax(within.high, between.high)};
}

Success SuccessOf(const Comparison& comparison, const Indices& problems, int method) {
  Success success = {.rate = ShareOf(comparison, problems, method, &Trial::solved)};
  for (const int problem : problems) {
    const Trials& trials = comparison.Runs(problem, method);
    success.problems += trials.empty() ? 0 : 1;
    success.runs += std::ssize(trials);
    success.solved += std::ranges::count(trials, true, &Trial::solved);
  }
  return success;
}

Estimate MeanOf(const Comparison& comparison, const Indices& problems, int method,
                const RunValue& value) {
  const std::vector<Matchup> runs = Matchups(comparison, problems, {method});
  return BootstrapMean(UnitMeans(runs, ValuesOf(runs, value)), kBootstrapSeed);
}

Estimate QuartilesOf(const Comparison& comparison, const Indices& problems, int method,
                     const RunValue& value) {
  Vector values;
  Vector weights;
  for (const Matchup& run : Matchups(comparison, problems, {method})) {
    const double own = value(*run.runs.front());
    if (std::isnan(own)) continue;
    values.push_back(own);
    weights.push_back(run.weight);
  }
  return values.size() == 1 ? Estimate{values[0]} : Quartiles(values, weights);
}

Estimate CostQuartiles(const Comparison& comparison, const Indices& problems, int method, Cost cost,
                       bool solved_only) {
  return QuartilesOf(comparison, problems, method, [&](const Trial& trial) {
    return trial.solved || !solved_only ? trial.to_target[cost] : kNan;
  });
}

ExpectedRuntime Ert(const Comparison& comparison, const Indices& problems, int method, Cost cost,
                    bool with_interval) {
  const std::vector<Matchup> runs = Matchups(comparison, problems, {method});
  ExpectedRuntime ert;
  const Vector spent = ValuesOf(runs, [&](const Trial& trial) {
    const bool capped = !trial.solved && trial.Ended(Status::kEnumerationLimit);
    ert.lower_bound |= capped || !trial.Counts(cost);
    if (!trial.Counts(cost)) return 0.0;
    return trial.solved ? trial.to_target[cost] : trial.spent[cost];
  });
  const Vector costs = UnitMeans(runs, spent);
  const Vector successes = UnitMeans(runs, ValuesOf(runs, &Trial::solved));
  ert.cost = with_interval ? BootstrapRatio(costs, successes, kBootstrapSeed)
                           : Estimate{RatioOfSums(costs, successes)};
  return ert;
}

Estimate ErrorAfter(const Comparison& comparison, const Indices& problems, int method, Cost cost,
                    double spent) {
  return QuartilesOf(comparison, problems, method, [&](const Trial& trial) {
    if (!std::isfinite(trial.reference) || trial.Ended(Status::kNotApplicable)) return kNan;
    const auto after = std::ranges::partition_point(
        trial.history, [&](const Improvement& point) { return CostAt(point, cost) <= spent; });
    const double f = after != trial.history.begin() ? trial.Value(*(after - 1)) : trial.f_start;
    if (std::isnan(f) || (trial.diverged && f < trial.reference)) return kInfinity;
    return std::max((f - trial.reference) / trial.scale, kSmallestError);
  });
}

Paired PairUp(const Comparison& comparison, const Indices& problems, int method, int baseline,
              Cost cost) {
  std::vector<Matchup> matchups = Matchups(comparison, problems, {method, baseline});
  std::erase_if(matchups, [](const Matchup& pair) {
    return pair.runs[0]->Ended(Status::kNotApplicable) ||
           pair.runs[1]->Ended(Status::kNotApplicable);
  });
  Paired paired;
  Vector logs;
  for (const Matchup& pair : matchups) {
    const Trial& run = *pair.runs[0];
    const Trial& base = *pair.runs[1];
    CountEnding(run, base, paired);
    logs.push_back(run.solved && base.solved
                       ? LogRatio(PositiveCost(run, cost), PositiveCost(base, cost))
                       : kNan);
  }
  const Vector units = UnitMeans(matchups, logs);
  paired.units = std::ssize(units);
  const Estimate mean = BootstrapMean(units, kBootstrapSeed);
  paired.ratio = {Exp(mean.value), Exp(mean.low), Exp(mean.high)};
  paired.p = SignedRankTest(units);
  return paired;
}

}  // namespace qdlab
