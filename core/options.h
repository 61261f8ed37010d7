#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "qdlab/core/parameter.h"
#include "qdlab/core/summary.h"

namespace qdlab {

// Limits that a run never passes. They only ever cut a run short: one that ends with another
// status than Status::kBudget is the same under any larger budget.
struct Budget {
  static constexpr std::int64_t kUnlimited = std::numeric_limits<std::int64_t>::max();

  std::int64_t iterations = 10'000;  // 0 only evaluates the start.
  std::int64_t qps = kUnlimited;
  std::int64_t evals = kUnlimited;  // At least 1.
  double seconds = kInfinity;
  OwnCounts own = {};  // Limits on what the method counts itself: see Oracle::Count.

  bool operator==(const Budget&) const = default;
};

// A member of Budget that limits a count. The others are `seconds` and `own`.
struct CountLimit {
  std::string_view name;  // In a suite.
  std::string_view noun;  // In messages.
  Limit limit;
  std::int64_t Budget::*member;
  std::int64_t Counts::*count;
  std::int64_t lowest;
};

inline constexpr std::array<CountLimit, 3> kCountLimits = {{
    {"iterations", "iterations", Limit::kIterations, &Budget::iterations, &Counts::iterations, 0},
    {"qps", "QPs", Limit::kQps, &Budget::qps, &Counts::qps, 0},
    {"evals", "evaluations", Limit::kEvals, &Budget::evals, &Counts::f_evals, 1},
}};

// A budget that limits nothing. Budget's own default limits the iterations.
inline const Budget kNoLimits = {.iterations = Budget::kUnlimited};

// Gives the summary the status, the limit and the message of a run that this limit has ended.
void NoteLimit(Limit limit, const Budget& budget, Summary& summary);

// Whether a flag like Options::cancel, which may be null, is set.
[[nodiscard]] inline bool IsCancelled(const std::atomic<bool>* flag) {
  return flag != nullptr && flag->load(std::memory_order_relaxed);
}

// The seeds that we derive have 48 bits, so that a spreadsheet or a double holds them exactly.
inline constexpr unsigned kUnusedSeedBits = 16;

struct Options {
  // The method's own parameters, such as {{"delta", 1.0}}: see Method::parameters.
  Settings settings;
  Budget budget;
  // Stop at a feasible point whose objective is at least this good, in the user's sense.
  std::optional<double> target;
  std::uint64_t seed = 0;
  // Called at the start and after each accepted step.
  std::function<void(const Iteration&)> on_iteration;
  // Once this is true, from any thread, the run ends with Limit::kCancelled at its current point.
  const std::atomic<bool>* cancel = nullptr;
  // If set, an exception after the start does not leave Minimize. The run ends with this text and
  // Status::kEvaluationError, and so keeps its counts and its point.
  std::function<std::string(const std::exception&)> describe_failure = {};
};

}  // namespace qdlab
