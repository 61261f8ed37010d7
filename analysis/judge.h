#pragma once

#include <cmath>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>

#include "qdlab/analysis/readers.h"

// The one definition of success, which looks at f and never at a solver's status.

namespace qdlab {

// Below this, the solvers call a problem unbounded.
inline constexpr double kUnboundedValue = -1e20;

// A run under judgement. It is small, so one run can be judged under several budgets and
// tolerances.
struct Trial {
  explicit Trial(const LoggedRun& logged) : run(&logged), length(logged.length) {}

  const LoggedRun* run;
  // The limit at which the run is taken to have ended; null unless it goes on beyond one.
  const CostLimits::value_type* cut = nullptr;
  std::uint32_t length;  // Of the history within that limit.

  // The verdict, which Judge gives.
  std::uint32_t hit = 0;  // The first entry that meets the target, if it is solved.
  bool scaled_by_gap = false;
  bool diverged = false;  // It ran off far below a finite reference, which is a failure.
  bool solved = false;

  // The best feasible value; infinite if there was none.
  [[nodiscard]] double f() const { return length == 0 ? kInfinity : run->ValueAt(length - 1); }
  // The error is (f - reference) / scale.
  [[nodiscard]] double scale() const;

  // The three costs are NaN in a currency that the run does not count.
  [[nodiscard]] bool Counts(const Cost& cost) const {
    return !std::isnan(run->CostAt(run->length, cost));
  }
  // Up to termination, with the last stop check.
  [[nodiscard]] double Spent(const Cost& cost) const;
  // Infinite unless it is solved.
  [[nodiscard]] double ToTarget(const Cost& cost) const {
    return solved ? run->CostAt(hit, cost) : kInfinity;
  }
  // Of the last stop check, which confirmed the end and gave no step.
  [[nodiscard]] double StopCheck(const Cost& cost) const;

  [[nodiscard]] bool Ended(Status why) const;
  // The status for a reader: "diverged", "budget" for a run that was cut, or else the run's own.
  [[nodiscard]] std::string Ending() const;
};

struct ReferenceRule {
  bool use_known = true;        // Prefer a problem's best known value to the best one found.
  std::optional<double> value;  // For every problem, in the user's sense.
  PinnedValues pinned = {};     // These come before all others.
};

// Gives every run the reference value of its instance, and the value of its start if another
// run knows it. A pinned value that applies to nothing gets a note. Throws InputError if a rule
// has pinned values and none of them applies.
void SetReferences(const ReferenceRule& rule, Dataset& dataset);

// A run has solved its problem once f <= reference + tolerance * scale.
struct Criterion {
  enum class Test {
    kMoreWild,  // The scale is f(start) - reference where that is known and positive.
    kRelative,  // The scale is 1 + |reference|.
  };
  Test test = Test::kMoreWild;
  double tolerance = 1e-3;
};

// Takes "more-wild" or "relative". Throws InputError for anything else.
[[nodiscard]] Criterion::Test ParseTest(std::string_view name);

// Runs that stop at a suite's `target` cannot pass a stricter test, so the loosest target of the
// files, if they have one, is the default.
[[nodiscard]] Criterion DefaultCriterion(const Dataset& dataset);

// Makes the trial what it would have been under `budget`, which must outlive it.
void CutToBudget(const CostLimits& budget, Trial& trial);

// Sets the verdict.
void Judge(const Criterion& criterion, Trial& trial);

// Whether a judged run ended clearly below a reference value that was stated and not found. Either
// the value or the problem is then not the published one, and a reader should know.
[[nodiscard]] bool BeatsStatedValue(const Trial& trial);

// Final values are equal within this, times 1 + |f|. It is far tighter than a test of success,
// which may pass two different local minima alike.
inline constexpr double kEndingTolerance = 1e-6;

// How the final value of one judged run compares with another's. Divergence is the worst ending,
// and two runs that the suite's target stopped are equal.
[[nodiscard]] std::weak_ordering CompareEndings(const Trial& first, const Trial& second);

}  // namespace qdlab
