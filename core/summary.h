#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "qdlab/core/kernels.h"

namespace qdlab {

// Why a run ended.
enum class Status {
  kStationary,         // All of B(x) was tried.
  kStationarySampled,  // B(x) was too large, and a sample of it gave no descent.
  kTarget,
  kUnbounded,
  kBudget,
  kStalled,
  kEnumerationLimit,
  kEvaluationError,
  kInfeasible,
  kNotApplicable,
  kReturned,  // An outside solver ended by itself, which claims nothing about its point.
};
inline constexpr auto kStatusNames = std::to_array<std::string_view>(
    {"stationary", "stationary_sampled", "target", "unbounded", "budget", "stalled",
     "enumeration_limit", "evaluation_error", "infeasible", "not_applicable", "returned"});

// How much of B(x, delta) the last stop check tried.
enum class Certificate { kNone, kSample, kAll };
inline constexpr auto kCertificateNames =
    std::to_array<std::string_view>({"none", "sample", "all"});

// Which limit gave Status::kBudget. kSeconds depends on the clock, and kCancelled on the caller.
enum class Limit { kNone, kIterations, kQps, kEvals, kSeconds, kCancelled, kOwnCount };
inline constexpr auto kLimitNames = std::to_array<std::string_view>(
    {"", "iterations", "qps", "evals", "seconds", "cancelled", "count"});

// Where an accepted step came from.
enum class Winner { kStart, kDescent, kAnticipated, kRescue };
inline constexpr auto kWinnerNames =
    std::to_array<std::string_view>({"start", "descent", "anticipated", "rescue"});

// The most that a method asked to see of a problem. Each kind tells more than the one before it,
// so evaluations of different kinds are not worth the same.
enum class Access { kUnknown, kValues, kSubgradients, kPieces, kHessians };
inline constexpr auto kAccessNames =
    std::to_array<std::string_view>({"", "values", "subgradients", "pieces", "hessians"});

// The names that results use: "stationary_sampled", "all", "anticipated". Each list above has the
// order of its enumeration.
[[nodiscard]] inline std::string_view Name(Status status) {
  return kStatusNames.at(static_cast<int>(status));
}
[[nodiscard]] inline std::string_view Name(Certificate certificate) {
  return kCertificateNames.at(static_cast<int>(certificate));
}
[[nodiscard]] inline std::string_view Name(Limit limit) {
  return kLimitNames.at(static_cast<int>(limit));
}
[[nodiscard]] inline std::string_view Name(Winner winner) {
  return kWinnerNames.at(static_cast<int>(winner));
}
[[nodiscard]] inline std::string_view Name(Access access) {
  return kAccessNames.at(static_cast<int>(access));
}

[[nodiscard]] constexpr bool ClaimsStationarity(Status status) {
  return status == Status::kStationary || status == Status::kStationarySampled;
}

struct Counts {
  std::int64_t iterations = 0;  // Accepted steps.
  std::int64_t qps = 0;
  std::int64_t f_evals = 0;
  std::int64_t grad_evals = 0;
  std::int64_t stop_qps = 0;  // The last stop check, which gave no step; not part of qps.
  std::int64_t stop_evals = 0;
  std::int64_t rescues = 0;   // Stop checks that gave a step; their work is in qps and f_evals.
  std::int64_t restarts = 0;  // Starts after the first, in a run that begins again when it ends.
  std::int64_t hessian_evals = 0;

  Counts& operator+=(const Counts& other);
};

// The one list of the counts, for whatever adds, stores or prints them all.
struct CountField {
  std::string_view name;
  std::int64_t Counts::*member;
  bool of_qps = false;  // Meaningless for a method whose QPs we do not see.
};
inline constexpr auto kCountFields =
    std::to_array<CountField>({{"iterations", &Counts::iterations},
                               {"qps", &Counts::qps, true},
                               {"f_evals", &Counts::f_evals},
                               {"grad_evals", &Counts::grad_evals},
                               {"stop_qps", &Counts::stop_qps, true},
                               {"stop_evals", &Counts::stop_evals},
                               {"rescues", &Counts::rescues},
                               {"restarts", &Counts::restarts},
                               {"hessian_evals", &Counts::hessian_evals}});
static_assert(sizeof(Counts) == kCountFields.size() * sizeof(std::int64_t));

// What a method counts itself, such as its null steps, by name: see Oracle::Count.
using OwnCounts = std::map<std::string, std::int64_t, std::less<>>;
inline constexpr std::size_t kMostOwnCounts = 24;
inline constexpr std::size_t kLongestCountName = 47;

// 0 for a name that was never counted.
[[nodiscard]] std::int64_t CountOf(const OwnCounts& counts, std::string_view name);
// Throws InputError unless an own count may have this name.
void CheckCountName(std::string_view name);

inline void AddOwnCounts(const OwnCounts& more, OwnCounts& total) {
  for (const auto& [name, count] : more) total[name] += count;
}

// Feasible points have at most this violation.
inline constexpr double kFeasibility = 1e-6;

// Lower is better: feasible points by their objective, then the others by their violation, and last
// those where f is undefined.
[[nodiscard]] inline std::pair<double, double> Standing(double objective, double violation) {
  if (std::isnan(objective + violation) || objective == kInfinity) return {kInfinity, kInfinity};
  return {violation <= kFeasibility ? 0 : violation, objective};
}

// The start (counts.iterations = 0) or an accepted step, as a callback sees it.
struct Iteration {
  ConstSpan x;      // Valid during the call.
  double f = kNan;  // The objective in the user's sense, without the penalty.
  double violation = 0;
  double t = 0;
  double direction_norm = 0;
  double log2_tuples = 0;  // log2 |B(x, delta)| where the step began.
  Winner winner = Winner::kStart;
  Counts counts;
  double seconds = 0;
  const OwnCounts* own_counts = nullptr;  // Valid during the call; null if there are none.
};

struct Summary {
  Status status = Status::kBudget;
  Certificate certificate = Certificate::kNone;
  Limit limit = Limit::kNone;
  std::string message;  // Which budget, which piece failed, why a method does not apply.

  Vector x;
  double f = kNan;  // The objective in the user's sense, without the penalty.
  double f_start = kNan;
  double violation = 0;
  double penalty = 0;  // The last weight on the violation.
  // The measure behind the stopping test at the last point tested: the longest |d(w)| over B(x) for
  // the published methods, and the largest decrease of f that the model predicts for `fast`.
  double stationarity = kNan;

  Counts counts;
  // log2 |B(x, delta)| over the points at which a model was built; NaN if there were none.
  double log2_tuples_first = kNan;
  double log2_tuples_mean = kNan;
  double log2_tuples_peak = kNan;
  std::int64_t tied_points = 0;        // Those of the points with |B(x)| > 1.
  std::int64_t anticipated_steps = 0;  // Steps that Winner::kAnticipated won.
  double seconds = 0;
  Access access = Access::kUnknown;
  // By Shape::constraint_groups, where the method finds them: the rate at which f, in the user's
  // sense, changes with the constraint's right-hand side or the bound.
  Vector multipliers = {};
  OwnCounts own_counts = {};
  std::string cut_by = {};  // With Limit::kOwnCount, the name of that count.

  // The Standing of the final point. `sense` is the problem's Sense.
  [[nodiscard]] std::pair<double, double> StandingIn(double sense) const {
    const bool undefined = status == Status::kEvaluationError && !std::isfinite(f);
    return Standing(undefined ? kNan : sense * f, violation);
  }
  // Takes back a claim that cannot be confirmed, and leaves Status::kStalled.
  void SayLess(std::string reason);
};

}  // namespace qdlab
