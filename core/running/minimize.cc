#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "qdlab/core/error.h"
#include "qdlab/core/method.h"
#include "qdlab/core/run.h"
#include "qdlab/core/running/penalty_loop.h"

namespace qdlab {
namespace {

void Validate(const Shape& shape, ConstSpan start, const Options& options) {
  if (std::ssize(start) != shape.variables) {
    throw InputError(fmt::format("the start has {} values, but the problem has {} variables",
                                 start.size(), shape.variables));
  }
  const Budget& budget = options.budget;
  const auto at_least = [](std::string_view name, auto value, auto lowest) {
    if (!(value >= lowest)) {
      throw InputError(
          fmt::format("the budget of {} must be at least {}, got {}", name, lowest, value));
    }
  };
  for (const CountLimit& limit : kCountLimits)
    at_least(limit.name, budget.*limit.member, limit.lowest);
  at_least("seconds", budget.seconds, 0.0);
  if (options.target && std::isnan(*options.target))
    throw InputError("the target must be a number");
}

std::string DescribeBadStart(const Problem& problem, const Point& point) {
  if (!AllFinite(point.x)) return "the start is not finite";
  const auto piece = std::find_if(point.pieces.begin(), point.pieces.end(),
                                  [](double value) { return !(value < kInfinity); });
  if (piece == point.pieces.end()) return "the outer function g is not finite at the start";
  return fmt::format("{} is not finite at the start",
                     problem.DescribePiece(static_cast<int>(piece - point.pieces.begin())));
}

// Moves the entries of x that lie on a bound a little inside, where log(x) or 1/x is finite. False
// if there are none.
bool LeaveBounds(const Shape& shape, Span x) {
  constexpr double kShare = 0.01;  // Of the bound's size or 1, and of the distance between bounds.
  bool moved = false;
  for (std::size_t k = 0; k < shape.lower.size(); ++k) {
    const double step =
        kShare * std::min(std::max(1.0, std::abs(x[k])), shape.upper[k] - shape.lower[k]);
    if (!(step > 0) || (x[k] != shape.lower[k] && x[k] != shape.upper[k])) continue;
    x[k] += x[k] == shape.lower[k] ? step : -step;
    moved = true;
  }
  return moved;
}

}  // namespace

// Takes a run from its start to its summary, through the adapter that its method chooses.
class Driver {
 public:
  Driver(const Problem& problem, const Options& options, const Method& method)
      : problem_(problem),
        shape_(problem.shape()),
        method_(method),
        oracle_(problem, options),
        run_(oracle_),
        summary_(oracle_.summary_),
        point_(run_.current_),
        evaluate_only_(options.budget.iterations == 0) {}

  Summary Drive(ConstSpan start, const Settings& settings) {
    try {
      EvaluateStart(start);
      const Status status = Solve(settings);
      if (!oracle_.ended()) summary_.status = status;
    } catch (const RunEnded&) {  // NOLINT(bugprone-empty-catch): the summary says why.
    }
    ChooseFinalPoint();
    summary_.seconds = oracle_.Seconds();
    CheckClaim();
    return std::move(summary_);
  }

 private:
  // A constant violation belongs to no group, which leaves a method nothing to weigh.
  [[nodiscard]] bool Penalizes() const {
    return shape_.constrained && !method_.solve &&
           (!method_.own_constraints || shape_.constraint_groups.empty());
  }

  void EvaluateStart(ConstSpan start) {
    point_ = MakePoint(shape_, start);
    if (method_.keeps_bounds && !evaluate_only_) MoveInsideBounds(shape_, point_.x);
    oracle_.Evaluate(point_);
    if (method_.keeps_bounds && !evaluate_only_ &&
        !std::isfinite(point_.objective + point_.violation) && oracle_.options().budget.evals > 1 &&
        LeaveBounds(shape_, point_.x)) {
      oracle_.Evaluate(point_);
    }
    if (evaluate_only_) problem_.EvaluateAsWritten(point_);
    summary_.f_start = oracle_.Signed(problem_.Judge(point_).objective);
    if (Penalizes()) PenaltyLoop::Weigh(run_, PenaltyLoop::kFirstWeight);
    if (!std::isfinite(point_.objective + point_.violation) || !AllFinite(point_.x) ||
        AnyNan(point_.maxima)) {
      oracle_.set_message(DescribeBadStart(problem_, point_));
      oracle_.End(Status::kEvaluationError);
    }
    oracle_.Record(point_, {.t = 0, .winner = Winner::kStart}, 0);
  }

  Status Solve(const Settings& settings) {
    // Whether a very low start is unbounded is for the method to say.
    const bool own_floor = method_.solve || method_.own_constraints || method_.keeps_bounds;
    const bool goes_on = oracle_.Continues(point_, own_floor ? -kInfinity : kUnboundedBelow);
    if (!goes_on && (evaluate_only_ || point_.violation <= kFeasibility)) return summary_.status;
    const auto descend = [&] { return method_.descend(run_, settings); };
    try {
      if (!method_.solve) return Penalizes() ? PenaltyLoop(run_).Drive(descend) : descend();
      oracle_.last_ = point_;
      return method_.solve(oracle_, point_.x, settings);
    } catch (const std::exception& error) {
      if (!oracle_.options().describe_failure) throw;
      oracle_.set_message("the problem failed: " + oracle_.options().describe_failure(error));
      return Status::kEvaluationError;
    }
  }

  // A descent method ends at its current point. If it gave up there, an earlier one may be better.
  [[nodiscard]] bool EndsAtBestPoint() const {
    const Oracle::Best& best = oracle_.best_;
    if (best.x.empty() || evaluate_only_) return false;
    if (method_.solve) return true;
    // A method with its own constraints may know that the tolerance is too wide for their units.
    if (summary_.status == Status::kInfeasible && best.violation <= kFeasibility)
      return Penalizes();
    const bool chosen = summary_.status == Status::kStalled && point_.violation <= kFeasibility;
    return method_.own_constraints && !chosen && !ClaimsStationarity(summary_.status) &&
           summary_.status != Status::kUnbounded;
  }

  void ChooseFinalPoint() {
    const Verdict verdict = problem_.Judge(point_);
    double objective = verdict.objective;
    if (EndsAtBestPoint()) {
      summary_.x = std::move(oracle_.best_.x);
      objective = oracle_.best_.objective;
      summary_.violation = oracle_.best_.violation;
    } else {
      summary_.x = point_.x;
      if (!evaluate_only_) problem_.Complete(point_, summary_.x);
      summary_.violation = verdict.violation;
    }
    summary_.f = oracle_.Signed(objective);
    // Adding 0 turns -0 into 0.
    for (double& rate : summary_.multipliers) rate = 0 + oracle_.Signed(rate);
  }

  // What no method may claim, whatever its own test says.
  void CheckClaim() {
    if (summary_.status == Status::kInfeasible && summary_.violation <= kFeasibility &&
        Penalizes()) {
      summary_.SayLess(
          "the method lost its way among infeasible points; this is the best feasible one");
    }
    if (!ClaimsStationarity(summary_.status)) return;
    if (method_.solve) return method_.claims_need_check ? CheckByFast() : void();
    if (run_.qp_failed_) return summary_.SayLess("a QP at the last point could not be solved");
    if (const std::string kink = problem_.FindHiddenKink(point_, point_); !kink.empty()) {
      summary_.SayLess(kink + ", so the point cannot be certified");
    }
    // `fast` sees to the tips itself, and its last model need not be the one at its best point.
    for (int i = 0; method_.name != FastMethod().name && i < std::ssize(shape_.norms); ++i) {
      if (!shape_.norms[i] || point_.maxima[i] != 0) continue;
      const std::string place = problem_.DescribeGroup(i);
      return summary_.SayLess(fmt::format("{} has a kink here, so the point cannot be certified",
                                          place.empty() ? "a norm" : "the norm at " + place));
    }
  }

  // The time that this takes is not the method's, and so is left out of the summary's.
  void CheckByFast() {
    constexpr double kClaimTolerance = 1e-6;  // Of f, or of what it has lost so far up to 1.
    const double lost = std::min(1.0, std::abs(summary_.f_start - summary_.f));
    const double tolerance = kClaimTolerance * std::max(std::abs(summary_.f), lost);
    const Options& own = oracle_.options();
    const Parameter& hessian = *FindParameter(FastMethod().parameters, "hessian");
    const Options options = {
        .settings = {{"stop_check", 0}, {hessian.name, WordValue(hessian, "bfgs", "")}},
        .budget = {.seconds = std::max(own.budget.seconds - summary_.seconds, 0.0)},
        .cancel = own.cancel};
    const Summary check = Minimize(problem_, oracle_.last_.x, options, FastMethod());
    summary_.counts.stop_evals += check.counts.f_evals;
    summary_.counts.stop_qps += method_.counts_qps ? check.counts.qps : 0;
    if (check.violation <= kFeasibility && !(std::abs(check.f - summary_.f) <= tolerance)) {
      summary_.SayLess(fmt::format(
          "the method's own test has passed, but `fast` goes on from here to {:.9g}", check.f));
    } else if (!ClaimsStationarity(check.status)) {
      summary_.SayLess(fmt::format("the method's own test has passed, but `fast` ends here as {}",
                                   Name(check.status)));
    }
  }

  const Problem& problem_;
  const Shape& shape_;
  const Method& method_;
  Oracle oracle_;
  Run run_;
  Summary& summary_;
  Point& point_;
  const bool evaluate_only_;
};

Summary Minimize(const Problem& problem, ConstSpan start, const Options& options,
                 const Method& method) {
  Validate(problem.shape(), start, options);
  const Settings settings =
      Resolve(method.parameters, options.settings, "method '" + method.name + "'");
  try {
    return Driver(problem, options, method).Drive(start, settings);
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(fmt::format("the gradients and subproblems of {} variables and {} pieces",
                                  problem.shape().variables, problem.shape().pieces()));
  }
}

}  // namespace qdlab
