#include "qdlab/analysis/quantity.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "qdlab/core/error.h"

namespace qdlab {
namespace {

constexpr auto kMeasureInfos = [] {
  using enum Measure;
  using enum MeasureInfo::Unit;
  using enum MeasureInfo::Spread;
  using enum MeasureInfo::Better;
  return std::to_array<MeasureInfo>({
      {kSuccess, "success", "share solved", kShare, kInterval, kHigher, true, false},
      {kSolved, "solved", "solved", kWords, kNone, kNeither, true, false},
      {kErt, "ert", "ERT in {}", kCost, kInterval, kLower, true, true},
      {kMedian, "median", "{} to the target", kCost, kQuartiles, kLower, true, true},
      {kSpent, "spent", "{} to the end", kCost, kQuartiles, kLower, false, true},
      {kMeanSpent, "mean", "mean {} to the end", kCost, kInterval, kLower, false, true},
      {kStopCheck, "stop", "{} of the stop check", kPlain, kInterval, kNeither, false, true},
      {kFinalValue, "f", "$f$", kObjective, kQuartiles, kLower, false, false},
      {kBestValue, "best", "best $f$", kObjective, kNone, kLower, false, false},
      {kError, "error", "relative error", kPositive, kQuartiles, kLower, false, false},
      {kRatio, "ratio", "ratio of {}", kPositive, kInterval, kNeither, true, true},
      {kChargedRatio, "charged", "charged ratio of {}", kPositive, kInterval, kNeither, true, true},
      {kEndings, "endings", "lower / equal / higher", kWords, kNone, kNeither, false, false},
      {kPValue, "p", "$p$", kPositive, kNone, kNeither, true, true},
      {kRestarts, "restarts", "restarts", kPlain, kInterval, kNeither, false, false},
      {kRescues, "rescues", "rescues", kPlain, kInterval, kNeither, false, false},
      {kTies, "ties", "met a tie", kShare, kInterval, kNeither, false, false},
      {kTuples, "tuples", "$|B|$", kPositive, kQuartiles, kNeither, false, false},
      {kStatuses, "statuses", "unsolved runs ended", kWords, kNone, kNeither, true, false},
  });
}();

// A run to which the method does not apply did no work, and must not look cheap. A plain table of
// costs does not tell how a run ended.
bool HasEnd(const Trial& trial) {
  return !trial.Ended(Status::kNotApplicable) && trial.run->reference_kind != ReferenceKind::kGiven;
}

// A run that diverged has no final value worth the name, and ranks last like an infeasible one.
double FinalValue(const Trial& trial) {
  if (!HasEnd(trial)) return kNan;
  return trial.diverged ? kInfinity : trial.f();
}

// A change of sense also swaps the quartiles.
Estimate InUsersSense(const Estimate& f, const Sample& sample) {
  const Subject& problem = sample.comparison.problems[sample.problems.at(0)];
  const auto [low, high] = std::minmax({problem.InUsersSense(f.low), problem.InUsersSense(f.high)});
  return {problem.InUsersSense(f.value), low, high};
}

}  // namespace

const MeasureInfo& InfoOf(Measure measure) {
  return *std::ranges::find(kMeasureInfos, measure, &MeasureInfo::measure);
}

Quantity ParseQuantity(std::string_view name, const CountNames& counts) {
  std::vector<std::string> keys = CostNames(counts);
  for (const MeasureInfo& info : kMeasureInfos) {
    if (name == info.key) return {info.measure};
    keys.emplace_back(info.key);
  }
  if (const std::optional<Cost> cost = FindCost(name, counts)) return {Measure::kSpent, cost};
  throw InputError(UnknownName("measure", name, keys));
}

Estimate Evaluate(Measure measure, const Cost& cost, const Sample& sample) {
  const auto counts = [&](int method) { return sample.comparison.Counts(method, cost); };
  if (InfoOf(measure).priced && !counts(sample.method)) return {};
  const auto spent = [&](const Trial& trial) { return HasEnd(trial) ? trial.Spent(cost) : kNan; };
  const auto paired = [&] { return counts(sample.baseline) ? PairUp(sample, cost) : Paired(); };
  const auto tallied = [](RunTally tally) {
    return [tally](const Trial& trial) { return trial.run->Tallied(tally); };
  };
  switch (measure) {
    case Measure::kSuccess:
      return ShareOf(sample);
    case Measure::kErt:
      return Ert(sample, cost);
    case Measure::kMedian:
      return QuartilesOf(sample, [&](const Trial& trial) { return trial.ToTarget(cost); });
    case Measure::kSpent:
      return QuartilesOf(sample, spent);
    case Measure::kMeanSpent:
      return MeanOf(sample, spent, CostScale(sample, cost));
    case Measure::kStopCheck:
      return MeanOf(sample, [&](const Trial& trial) { return trial.StopCheck(cost); });
    case Measure::kFinalValue:
      return InUsersSense(QuartilesOf(sample, FinalValue), sample);
    case Measure::kBestValue: {
      double best = kNan;
      for (const Trial* trial : sample.Runs()) best = std::fmin(best, FinalValue(*trial));
      return InUsersSense({best}, sample);
    }
    case Measure::kError:
      return ErrorsAfter(sample, cost, Vector{kInfinity}).front();
    case Measure::kRatio:
      return paired().ratio;
    case Measure::kChargedRatio:
      return paired().charged_ratio;
    case Measure::kPValue:
      return {paired().p};
    case Measure::kRestarts:
      return MeanOf(sample, tallied(RunTally::kRestarts));
    case Measure::kRescues:
      return MeanOf(sample, tallied(RunTally::kRescues));
    case Measure::kTies:
      return ShareOf(sample,
                     [&](const Trial& run) { return tallied(RunTally::kTiedPoints)(run) > 0; });
    case Measure::kTuples:
      return QuartilesOf(sample, tallied(RunTally::kTuples));
    case Measure::kSolved:
    case Measure::kEndings:
    case Measure::kStatuses:
      break;
  }
  return {};
}

}  // namespace qdlab
