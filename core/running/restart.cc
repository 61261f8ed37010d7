#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "qdlab/core/multistart.h"

namespace qdlab {
namespace {

// A start may spend nothing of the budget, as one outside the domain of f does under a limit on
// QPs. After this many in a row the run gives up. If even half of the box is outside the domain,
// chance alone will never do that.
constexpr int kMostIdleStarts = 100;

Counts WithStopCheckCharged(Counts counts) {
  counts.qps += std::exchange(counts.stop_qps, 0);
  counts.f_evals += std::exchange(counts.stop_evals, 0);
  return counts;
}

class Restarter {
 public:
  Restarter(const Instance& instance, const Options& options, const RestartOptions& restart,
            const Descent& descend)
      : instance_(instance), options_(options), restart_(restart), descend_(descend) {}

  Summary Run(ConstSpan first_start) {
    Vector start(first_start.begin(), first_start.end());
    std::uint64_t seed = options_.seed;
    for (std::int64_t k = 1; GoesOnAfter(Descend(start, seed)); ++k) {
      total_.counts = WithStopCheckCharged(total_.counts);
      ++total_.counts.restarts;
      Rng rng(DeriveSeed(DeriveSeed(options_.seed, "restart points"), k));
      start = RandomStart(instance_, restart_.radius, rng);
      seed = DeriveSeed(DeriveSeed(options_.seed, "restart draws"), k) >> kUnusedSeedBits;
    }
    if (failed_starts_ > 0 && total_.status == Status::kBudget) {
      total_.message += fmt::format("; {} start{} ended in an error, the first with: {}",
                                    failed_starts_, failed_starts_ == 1 ? "" : "s", first_error_);
    }
    return total_;
  }

 private:
  // Makes one start with what is left of the budget, and adds it to the total.
  Summary Descend(ConstSpan start, std::uint64_t seed) {
    Options own = options_;
    own.seed = seed;
    for (const CountLimit& limit : kCountLimits) {
      std::int64_t& left = own.budget.*limit.member;
      if (left != Budget::kUnlimited) left -= total_.counts.*limit.count;
      left = std::min(left, restart_.each.*limit.member);
    }
    for (auto& [name, left] : own.budget.own) left -= CountOf(total_.own_counts, name);
    own.budget.seconds =
        std::clamp(options_.budget.seconds - total_.seconds, 0.0, restart_.each.seconds);
    if (options_.on_iteration) {
      own.on_iteration = [&](Iteration iteration) {
        iteration.counts += total_.counts;
        iteration.seconds += total_.seconds;
        OwnCounts own_counts = total_.own_counts;
        if (iteration.own_counts != nullptr) AddOwnCounts(*iteration.own_counts, own_counts);
        if (!own_counts.empty()) iteration.own_counts = &own_counts;
        options_.on_iteration(iteration);
      };
    }
    Summary run = descend_(start, own);
    Add(run);
    return run;
  }

  void Add(const Summary& run) {
    if (total_.counts.restarts == 0) total_ = {.f_start = run.f_start};
    const auto standing = run.StandingIn(Sense(instance_.problem->shape().maximize));
    if (total_.counts.restarts == 0 || standing < best_) {
      best_ = standing;
      total_.x = run.x;
      total_.f = run.f;
      total_.violation = run.violation;
      total_.penalty = run.penalty;
      total_.certificate = run.certificate;
      total_.stationarity = run.stationarity;
      total_.multipliers = run.multipliers;
    }
    if (run.status == Status::kEvaluationError && failed_starts_++ == 0) first_error_ = run.message;
    total_.counts += run.counts;
    AddOwnCounts(run.own_counts, total_.own_counts);
    // Not by the clock, which would also count the making of a process for each start.
    total_.seconds += run.seconds;
    total_.tied_points += run.tied_points;
    total_.anticipated_steps += run.anticipated_steps;
    total_.access = std::max(total_.access, run.access);
    if (std::isnan(run.log2_tuples_mean)) return;
    if (std::isnan(total_.log2_tuples_first)) total_.log2_tuples_first = run.log2_tuples_first;
    total_.log2_tuples_peak = std::fmax(total_.log2_tuples_peak, run.log2_tuples_peak);
    // Each local model takes one gradient.
    const auto models = static_cast<double>(run.counts.grad_evals);
    models_ += models;
    log2_tuples_sum_ += models * run.log2_tuples_mean;
    total_.log2_tuples_mean = log2_tuples_sum_ / models_;
  }

  // If the run ends with this start, it sets the total's status and returns false.
  bool GoesOnAfter(const Summary& run) {
    if (EndsTheRun(run)) return End(run.status, run.limit, run.message);
    if (const Limit limit = LimitReached(run); limit != Limit::kNone) {
      NoteLimit(limit, options_.budget, total_);
      return false;
    }
    const Counts spent = WithStopCheckCharged(run.counts);
    bool idle = options_.budget.seconds == kInfinity;
    for (const CountLimit& limit : kCountLimits) {
      idle &= options_.budget.*limit.member == Budget::kUnlimited || spent.*limit.count == 0;
    }
    idle_starts_ = idle ? idle_starts_ + 1 : 0;
    if (idle_starts_ < kMostIdleStarts) return true;
    // The last start's own status could be a claim, and it is not about the best point.
    return End(
        run.status == Status::kEvaluationError ? run.status : Status::kStalled, Limit::kNone,
        fmt::format("{} starts in a row spent nothing of the budget; the last ended as {}{}{}",
                    kMostIdleStarts, Name(run.status), run.message.empty() ? "" : ": ",
                    run.message));
  }

  // The limit of the whole run that has been reached with this start, if any.
  Limit LimitReached(const Summary& run) {
    const Budget& budget = options_.budget;
    const Counts all = WithStopCheckCharged(total_.counts);
    for (const CountLimit& limit : kCountLimits) {
      if (all.*limit.count >= budget.*limit.member) return limit.limit;
    }
    // A method may count several at a time, and so be cut short of the limit itself.
    const std::int64_t qps_before = all.qps - WithStopCheckCharged(run.counts).qps;
    if (run.limit == Limit::kQps && budget.qps - qps_before <= restart_.each.qps) return run.limit;
    for (const auto& [name, most] : budget.own) {
      if (name != run.cut_by && CountOf(total_.own_counts, name) < most) continue;
      total_.cut_by = name;
      return Limit::kOwnCount;
    }
    if (total_.seconds >= budget.seconds) return Limit::kSeconds;
    // A start that fails at once never looks at the flag.
    return IsCancelled(options_.cancel) ? Limit::kCancelled : Limit::kNone;
  }

  [[nodiscard]] bool EndsTheRun(const Summary& run) const {
    if (run.status == Status::kEvaluationError) {
      return restart_.errors_end_run && std::isfinite(run.f_start);
    }
    // With the last two the method declines the problem. To go on would be a random search that
    // costs no QP.
    return run.status == Status::kTarget || run.status == Status::kUnbounded ||
           run.limit == Limit::kCancelled || run.status == Status::kNotApplicable ||
           run.status == Status::kEnumerationLimit;
  }

  bool End(Status status, Limit limit, std::string message) {
    total_.status = status;
    total_.limit = limit;
    total_.message = std::move(message);
    return false;
  }

  const Instance& instance_;
  const Options& options_;
  const RestartOptions& restart_;
  const Descent& descend_;
  Summary total_;
  std::pair<double, double> best_;
  double models_ = 0;
  double log2_tuples_sum_ = 0;
  int idle_starts_ = 0;
  std::int64_t failed_starts_ = 0;
  std::string first_error_;
};

}  // namespace

Summary MinimizeWithRestarts(const Instance& instance, ConstSpan start, const Options& options,
                             const RestartOptions& restart, const Descent& descend) {
  return Restarter(instance, options, restart, descend).Run(start);
}

}  // namespace qdlab
