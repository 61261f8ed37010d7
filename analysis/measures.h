#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "qdlab/analysis/comparison.h"
#include "qdlab/analysis/statistics.h"

// What the tables say about methods. docs/reports.md gives the definitions.

namespace qdlab {

// A number for each run; NaN leaves the run out.
using RunValue = std::function<double(const Trial&)>;

// In these, every problem has the same weight, and so has every start of a problem. A single run
// has no interval and no quartiles.
// The share of runs that are solved, or of which something else holds.
[[nodiscard]] Estimate ShareOf(const Sample& sample, const RunValue& holds = &Trial::solved);
[[nodiscard]] Estimate MeanOf(const Sample& sample, const RunValue& value,
                              const AmountScale& scale = {});
[[nodiscard]] Estimate QuartilesOf(const Sample& sample, const RunValue& value);

// The cost of a success, if failures were followed by new runs: what the successes spent up to the
// target and the failures in all, over the number of successes.
[[nodiscard]] Estimate Ert(const Sample& sample, const Cost& cost);
// Whether a failure ended at the cap on enumeration, or left no count.
[[nodiscard]] bool ErtIsLowerBound(const Sample& sample, const Cost& cost);

// For intervals, which must allow for a unit on which the method fails. That costs what its failed
// runs did on average. If none failed, it costs what its runs did to their end, or their budget
// where a target cut them short.
[[nodiscard]] AmountScale CostScale(const Sample& sample, const Cost& cost);

// The median and quartiles of the error (f - f*) / scale once each of these rising amounts is
// spent, no lower than kSmallestError. A run that has ended keeps its last error, and one that
// diverged has an infinite one.
[[nodiscard]] std::vector<Estimate> ErrorsAfter(const Sample& sample, const Cost& cost,
                                                ConstSpan amounts);
inline constexpr double kSmallestError = 1e-12;

// A method against a baseline, on the starts that both ran from.
struct Paired {
  std::int64_t both_solved = 0;
  std::int64_t only_method = 0;
  std::int64_t only_baseline = 0;

  // How the method's final f compares with the baseline's, over all of those pairs.
  std::int64_t lower = 0;
  std::int64_t equal = 0;
  std::int64_t higher = 0;
  // Of signed-rank tests on who solved, and on who ended lower. No p here is adjusted.
  double p_solved = kNan;
  double p_endings = kNan;
  // As `ratio`, but over the pairs that either solved, so that it does not hide who fails more.
  Estimate charged_ratio;
  // The rest is over the pairs that both solved.
  std::int64_t units = 0;  // The independent observations.
  Estimate ratio;          // The geometric mean of the method's cost over the baseline's.
  double p = kNan;         // Of the signed-rank test on its logarithms.

  [[nodiscard]] std::int64_t pairs() const { return lower + equal + higher; }
};

// It has no pairs if the sample has no baseline.
[[nodiscard]] Paired PairUp(const Sample& sample, const Cost& cost);

// A run's cost to the target, raised to the currency's unit so that it has a logarithm.
[[nodiscard]] double PositiveCost(const Trial& trial, const Cost& cost);

// A distribution function: share[k] of all matchups have a value of at most at[k]. Failures have
// no value, so the last share may be below 1.
struct Profile {
  Vector at;
  Vector share;
};

enum class ProfileKind {
  kPerformance,  // Dolan and Moré: the cost over the least cost of any of the methods.
  kData,         // Moré and Wild: the cost over n + 1.
  kRuntime,      // The cost itself, with no simulated restarts.
};

// One profile for each method of the matchups; none if there are no matchups.
[[nodiscard]] std::vector<Profile> Profiles(ProfileKind kind, const Comparison& comparison,
                                            const std::vector<Matchup>& matchups, const Cost& cost);

}  // namespace qdlab
