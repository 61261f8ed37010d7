#include "qdlab/experiments/outside/slsqp.h"

#include <fmt/format.h>
#include <nlopt.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <exception>
#include <future>
#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <thread>

#include "qdlab/core/epigraph.h"

namespace qdlab {
namespace {

// SLSQP keeps several dense matrices of this many entries.
constexpr double kLargestJacobian = 2e7;
// Up to this many variables, an iteration takes far less than a second.
constexpr double kLargestQuickForm = 150;
constexpr std::chrono::milliseconds kWatchInterval(50);
// Its first step is the negative gradient, and is lost in rounding if that is very long. So a
// steeper objective is scaled down to this slope at the start, as Ipopt does.
constexpr double kSteepestObjective = 100;
// It has no test for having stopped making progress.
constexpr int kMaxFruitlessPoints = 2000;
// One point takes up to eight callbacks. Many more mean that its steps have length 0.
constexpr int kMostVisitsInPlace = 24;
// The rows must hold to the tolerance before a stop, but never more closely than this, which
// rounding may not allow.
constexpr double kTightestRows = 1e-9;
// NLopt relaxes its test by this factor when the search fails for rounding, and so do we.
constexpr double kRelaxedAfterRounding = 10;

// One call of NLopt's SLSQP on the epigraph form.
class SlsqpCall : public std::enable_shared_from_this<SlsqpCall> {
 public:
  SlsqpCall(Oracle& oracle, ConstSpan start, double tolerance)
      : oracle_(oracle),
        form_(oracle, start),
        tolerance_(tolerance),
        solver_(nlopt_create(NLOPT_LD_SLSQP, form_.z().size()), nlopt_destroy) {}

  Status Solve() {
    CheckWeights();
    if (stop_) return *stop_;
    const auto size = static_cast<double>(form_.z().size());
    const auto rows = static_cast<double>(form_.inequalities().size() + form_.equalities().size());
    if (size * (size + rows) > kLargestJacobian) {
      oracle_.set_message("the epigraph form is too large for SLSQP's dense matrices");
      return Status::kNotApplicable;
    }
    Describe();
    const bool may_be_cut =
        oracle_.options().cancel != nullptr || oracle_.options().budget.seconds < kInfinity;
    const nlopt_result result =
        may_be_cut && size > kLargestQuickForm ? OptimizeWatched() : Optimize(form_.z());
    if (failure_) std::rethrow_exception(failure_);
    if (stop_) return *stop_;
    if (result == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
    if (result > 0 || result == NLOPT_ROUNDOFF_LIMITED) {
      if (Converged(kRelaxedAfterRounding * tolerance_)) return Status::kStationary;
    }
    oracle_.set_message(fmt::format("NLopt returned {}", nlopt_result_to_string(result)));
    return Status::kStalled;
  }

 private:
  struct Rows {
    SlsqpCall* call;
    const std::vector<Epigraph::PieceRow>* rows;
    double sign;
  };

  static void Require(nlopt_result result, std::string_view what) {
    if (result == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
    if (result > 0) return;
    throw std::runtime_error(
        fmt::format("NLopt refused {}: {}", what, nlopt_result_to_string(result)));
  }

  nlopt_result Optimize(Vector z) {
    double value = 0;
    return nlopt_optimize(solver_.get(), z.data(), &value);
  }

  // NLopt cannot be interrupted between two evaluations, which in a large form may be minutes
  // apart. So it runs on a thread of its own. If the run ends first, that thread is left to find
  // this out at its next evaluation.
  nlopt_result OptimizeWatched() {
    std::packaged_task<nlopt_result()> task(
        [self = shared_from_this(), z = form_.z()] { return self->Optimize(z); });
    std::future<nlopt_result> result = task.get_future();
    std::thread(std::move(task)).detach();
    while (result.wait_for(kWatchInterval) != std::future_status::ready) {
      const std::lock_guard lock(mutex_);
      try {
        oracle_.CheckClock();
      } catch (const RunEnded&) {
        stop_ = Status::kBudget;
        throw;
      }
    }
    return result.get();
  }

  // NLopt's own test on f stays off: version 2.7 applies it at infeasible points too.
  void Describe() {
    if (!solver_) throw std::bad_alloc();
    nlopt_opt solver = solver_.get();
    const std::size_t size = form_.z().size();
    Vector gradient(size);
    form_.ObjectiveGradient(gradient);
    if (std::isnormal(Norm(gradient)))
      objective_scale_ = std::min(1.0, kSteepestObjective / Norm(gradient));
    Require(nlopt_set_min_objective(solver, Objective, this), "the objective");
    Vector lower = oracle_.shape().lower;
    Vector upper = oracle_.shape().upper;
    lower.resize(size, -kInfinity);
    upper.resize(size, kInfinity);
    Require(nlopt_set_lower_bounds(solver, lower.data()), "the lower bounds");
    Require(nlopt_set_upper_bounds(solver, upper.data()), "the upper bounds");
    const Vector slack(oracle_.shape().pieces(), tolerance_);
    const auto add = [&](auto function, Rows& rows) {
      Require(function(solver, rows.rows->size(), Constraints, &rows, slack.data()),
              "the constraints");
    };
    add(nlopt_add_inequality_mconstraint, inequalities_);
    if (form_.equalities().size() <= size) return add(nlopt_add_equality_mconstraint, equalities_);
    // It takes no more equalities than variables, but any number of pairs of inequalities.
    add(nlopt_add_inequality_mconstraint, equalities_);
    add(nlopt_add_inequality_mconstraint, negated_equalities_);
  }

  static double Objective(unsigned size, const double* z, double* gradient, void* self) {
    SlsqpCall& call = *static_cast<SlsqpCall*>(self);
    const std::lock_guard lock(call.mutex_);
    if (gradient != nullptr) std::fill_n(gradient, size, 0);
    if (!call.Visit({z, size}, gradient != nullptr)) return kInfinity;
    if (gradient != nullptr) {
      call.form_.ObjectiveGradient({gradient, size});
      for (double& entry : Span(gradient, size)) entry *= call.objective_scale_;
    }
    return call.objective_scale_ * call.form_.objective();
  }

  static void Constraints(unsigned count, double* values, unsigned size, const double* z,
                          double* jacobian, void* data) {
    const auto& [call, rows, sign] = *static_cast<Rows*>(data);
    const std::lock_guard lock(call->mutex_);
    if (jacobian != nullptr) std::fill_n(jacobian, std::size_t{count} * size, 0);
    std::fill_n(values, count, kInfinity);
    if (!call->Visit({z, size}, jacobian != nullptr)) return;
    for (std::size_t k = 0; k < count; ++k) {
      values[k] = sign * call->form_.Value((*rows)[k]);
      if (jacobian == nullptr) continue;
      const Span gradient(jacobian + k * size, size);
      call->form_.Gradient((*rows)[k], gradient);
      if (sign < 0) std::ranges::transform(gradient, gradient.begin(), std::negate());
    }
  }

  // False if the run has ended.
  bool Visit(ConstSpan z, bool with_gradients) {
    try {
      if (!stop_ && !failure_ && !std::ranges::equal(z, form_.z())) MoveTo(z, with_gradients);
      if (with_gradients && !stop_ && !failure_) {
        form_.Differentiate();
        CheckWeights();
      }
    } catch (...) {  // An exception cannot pass through NLopt's C code.
      failure_ = std::current_exception();
    }
    if (!stop_ && !failure_ && ++visits_in_place_ > kMostVisitsInPlace) {
      stop_ = Converged(kInfinity) ? Status::kStationary : Status::kStalled;
    }
    if (stop_ || failure_) nlopt_force_stop(solver_.get());
    return !stop_ && !failure_;
  }

  // NLopt asks for gradients at a new point only when a search begins, so the last point is then
  // the iterate that the search before it accepted.
  void MoveTo(ConstSpan z, bool begins_search) {
    if (begins_search && Converged(tolerance_)) {
      stop_ = Status::kStationary;
    } else if (!AllFinite(z)) {
      Stall("SLSQP asked about a point that is not finite");
    } else if (fruitless_ == kMaxFruitlessPoints) {
      Stall(fmt::format("{} points in a row did not lower f", kMaxFruitlessPoints));
    } else {
      if (begins_search) iterate_objective_ = form_.objective();
      const std::int64_t improvements = oracle_.counts().iterations;
      form_.MoveTo(z);
      visits_in_place_ = 0;
      fruitless_ = oracle_.counts().iterations > improvements ? 0 : fruitless_ + 1;
    }
  }

  // NLopt's test of ftol_abs and ftol_rel, at a point that satisfies the rows.
  [[nodiscard]] bool Converged(double tolerance) const {
    const double change = std::abs(form_.objective() - iterate_objective_);
    const bool settled =
        tolerance == kInfinity || change <= tolerance * std::max(1.0, std::abs(form_.objective()));
    return settled && oracle_.best().violation <= kFeasibility &&
           form_.Infeasibility() <= std::clamp(tolerance, kTightestRows, kFeasibility);
  }

  void Stall(std::string message) {
    oracle_.set_message(std::move(message));
    stop_ = Status::kStalled;
  }

  void CheckWeights() {
    if (!form_.HasNegativeWeight()) return;
    oracle_.set_message("the epigraph form needs every a_i >= 0");
    stop_ = Status::kNotApplicable;
  }

  Oracle& oracle_;
  Epigraph form_;
  const double tolerance_;
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> solver_;
  Rows inequalities_ = {this, &form_.inequalities(), 1};
  Rows equalities_ = {this, &form_.equalities(), 1};
  Rows negated_equalities_ = {this, &form_.equalities(), -1};
  double iterate_objective_ = kNan;  // Where the present search began.
  double objective_scale_ = 1;
  std::mutex mutex_;  // Held by whichever thread is using the oracle.
  int fruitless_ = 0;
  int visits_in_place_ = 0;
  std::optional<Status> stop_;
  std::exception_ptr failure_;
};

double DeclareSlsqpTolerance(OptionReader& option) {
  return option.Real("tolerance", "stop at a feasible iterate that changed f by less than this",
                     1e-11, 0, 1);
}

Status SolveBySlsqp(Oracle& oracle, ConstSpan start, const Settings& settings) {
  const Shape& shape = oracle.shape();
  if (shape.ranked() || (shape.constrained && shape.constraint_groups.empty())) {
    oracle.set_message(shape.ranked() ? "the epigraph form has no place for the k largest pieces"
                                      : "the problem does not state its constraints one by one");
    return Status::kNotApplicable;
  }
  OptionReader reader(settings);
  return std::make_shared<SlsqpCall>(oracle, start, DeclareSlsqpTolerance(reader))->Solve();
}

}  // namespace

const Method& SlsqpMethod() {
  static const Method kMethod = {
      .name = "slsqp",
      .description = "NLopt's SLSQP on the epigraph form, where every a_i >= 0",
      .version = 4,
      .parameters = ParametersOf(DeclareSlsqpTolerance),
      .randomized = false,
      .counts_qps = false,
      .reproducible = false,
      .solve = SolveBySlsqp,
      .keeps_bounds = true,
      .claims_need_check = true};
  return kMethod;
}

}  // namespace qdlab
