#pragma once

#include <optional>
#include <string_view>

#include "qdlab/analysis/measures.h"

// The numbers that an author can ask for by name: on a sweep's axis, in a table's column or in a
// sentence.

namespace qdlab {

enum class Measure {
  kSuccess,
  kSolved,
  kErt,
  kMedian,
  kSpent,
  kMeanSpent,
  kStopCheck,
  kFinalValue,
  kBestValue,
  kError,
  kRatio,
  kChargedRatio,
  kEndings,
  kPValue,
  kRestarts,
  kRescues,
  kTies,
  kTuples,
  kStatuses,
};

struct MeasureInfo {
  enum class Unit {
    kShare,      // From 0 to 1.
    kCost,       // In the currency that was asked for.
    kObjective,  // A value of f in the user's sense.
    kPositive,   // Best seen on a logarithmic axis.
    kPlain,
    kWords,  // Not one number, so fit only for a table or a sentence.
  };
  enum class Spread { kNone, kInterval, kQuartiles };
  enum class Better { kNeither, kLower, kHigher };  // For f, in the sense of minimizing.

  Measure measure;
  std::string_view key;
  std::string_view title;  // {} stands for the currency.
  Unit unit;
  Spread spread;
  Better better;
  bool judged;  // It depends on the tolerance.
  bool priced;  // It depends on the currency.

  // It sets a method against a baseline.
  [[nodiscard]] bool paired() const {
    return measure >= Measure::kRatio && measure <= Measure::kPValue;
  }
};

[[nodiscard]] const MeasureInfo& InfoOf(Measure measure);

struct Quantity {
  Measure measure = Measure::kSuccess;
  // Set if the name says it: "evals" is the evaluations up to termination.
  std::optional<Cost> cost = {};
};

// Throws InputError for an unknown name.
[[nodiscard]] Quantity ParseQuantity(std::string_view name, const CountNames& counts);

// NaN if the sample has no runs, if the method does not count the cost, or if the unit is kWords.
[[nodiscard]] Estimate Evaluate(Measure measure, const Cost& cost, const Sample& sample);

}  // namespace qdlab
