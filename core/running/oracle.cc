// The oracle's bookkeeping: counts, budgets and the best point.

#include "qdlab/core/oracle.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "qdlab/core/error.h"

namespace qdlab {
namespace {

// Results hold own counts as doubles, which are exact up to here.
constexpr std::int64_t kLargestAmount = std::int64_t{1} << 53U;

// However large a finite value is there, it does not show that the problem is unbounded.
bool InFiniteBox(const Shape& shape, const Point& point) {
  return !shape.lower.empty() && AllFinite(shape.lower) && AllFinite(shape.upper) &&
         point.violation <= kFeasibility && std::isfinite(point.f());
}

// In the order of Access.
constexpr auto kAccessPhrases = std::to_array<std::string_view>(
    {"values", "values", "values and subgradients",
     "the pieces inside the maxima, with their gradients", "second derivatives"});

}  // namespace

Oracle::Oracle(const Problem& problem, const Options& options)
    : problem_(problem), options_(options) {
  summary_.access = Access::kValues;
}

double Oracle::Seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count() -
         excluded_seconds_;
}

void Oracle::set_message(std::string message) {
  if (!ended_) summary_.message = std::move(message);
}

void Oracle::AddRemark(std::string_view text) {
  if (!ended_) summary_.message.clear();
  if (!text.empty() && !summary_.message.empty()) summary_.message += "; ";
  summary_.message += text;
}

void Oracle::End(Status status) {
  summary_.status = status;
  ended_ = true;
  throw RunEnded();
}

void Oracle::End(Limit limit) {
  NoteLimit(limit, options_.budget, summary_);
  End(Status::kBudget);
}

void Oracle::CheckClock() {
  if (ended_) throw RunEnded();
  if (IsCancelled(options_.cancel)) End(Limit::kCancelled);
  if (options_.budget.seconds < kInfinity && Seconds() > options_.budget.seconds) {
    End(Limit::kSeconds);
  }
}

void Oracle::Require(Access access) {
  if (ended_) throw RunEnded();
  if (access > shape().offers) {
    set_message(fmt::format("the method needs {}, but the problem offers only {}",
                            kAccessPhrases.at(static_cast<int>(access)),
                            kAccessPhrases.at(static_cast<int>(shape().offers))));
    End(Status::kNotApplicable);
  }
  summary_.access = std::max(summary_.access, access);
}

void Oracle::CountEvals(std::int64_t evals) {
  if (!checking_ && evals > options_.budget.evals - counts().f_evals) End(Limit::kEvals);
  (checking_ ? summary_.counts.stop_evals : summary_.counts.f_evals) += evals;
}

void Oracle::Evaluate(Point& point) {
  // The start is evaluated whatever the clock says, so that every run has a point to show.
  if (counts().f_evals > 0) CheckClock();
  CountEvals(1);
  const Shape& sizes = shape();
  point.pieces.resize(sizes.pieces());
  point.maxima.resize(sizes.groups());
  point.merit.reset();
  problem_.Evaluate(point);
}

void Oracle::CountGradient(Access access) {
  Require(access);
  if (shape().evals_per_gradient > 0) CountEvals(shape().evals_per_gradient);
  ++summary_.counts.grad_evals;
}

void Oracle::CountHessian() {
  CheckClock();
  Require(Access::kHessians);
  ++summary_.counts.hessian_evals;
}

void Oracle::Differentiate(const Point& point, std::span<const std::int32_t> pieces,
                           Derivatives& out) {
  CheckClock();
  CountGradient(Access::kPieces);
  out.Reset(shape(), pieces);
  problem_.Differentiate(point, pieces, out);
}

void Oracle::CountQp(std::int64_t amount) {
  CheckClock();
  if (!checking_ && amount > options_.budget.qps - counts().qps) End(Limit::kQps);
  (checking_ ? summary_.counts.stop_qps : summary_.counts.qps) += amount;
}

void Oracle::Count(std::string_view name, std::int64_t amount) {
  CheckClock();
  if (amount < 0 || amount > kLargestAmount) {
    throw InputError(
        fmt::format("a count grows by 0 to {} at a time, got {}", kLargestAmount, amount));
  }
  if (name == "qps") return CountQp(amount);
  OwnCounts& own = summary_.own_counts;
  auto count = own.find(name);
  if (count == own.end()) {
    CheckCountName(name);
    if (own.size() == kMostOwnCounts) {
      throw InputError(fmt::format("a run may have {} counts of its own, and '{}' is one more",
                                   kMostOwnCounts, name));
    }
    count = own.emplace(name, 0).first;
  }
  const auto limit = options_.budget.own.find(name);
  if (limit != options_.budget.own.end() && amount > limit->second - count->second) {
    summary_.cut_by = name;
    End(Limit::kOwnCount);
  }
  if (amount > kLargestAmount - count->second) {
    throw InputError(fmt::format("the count '{}' would pass {}", name, kLargestAmount));
  }
  count->second += amount;
}

void Oracle::ChargeStopCheck() {
  Counts& counts = summary_.counts;
  if (counts.stop_qps > options_.budget.qps - counts.qps) End(Limit::kQps);
  if (counts.stop_evals > options_.budget.evals - counts.f_evals) End(Limit::kEvals);
  counts.qps += std::exchange(counts.stop_qps, 0);
  counts.f_evals += std::exchange(counts.stop_evals, 0);
}

void Oracle::BeginStopCheck() {
  // An earlier fruitless check was not the last after all, as when the penalty rose after it.
  ChargeStopCheck();
  checking_ = true;
}

void Oracle::EndStopCheck(bool found_step) {
  checking_ = false;
  if (!found_step) return;
  ChargeStopCheck();
  ++summary_.counts.rescues;
}

void Oracle::Record(const Point& point, const Step& step, double log2_tuples) {
  if (step.winner != Winner::kStart) ++summary_.counts.iterations;
  completed_.resize(point.x.size());
  problem_.Complete(point, completed_);
  const Verdict verdict = problem_.Judge(point);
  if (BeatsBest(verdict)) {
    best_.x = completed_;
    best_.objective = verdict.objective;
    best_.violation = verdict.violation;
  }
  if (!options_.on_iteration) return;
  options_.on_iteration(
      {.x = completed_,
       .f = Signed(verdict.objective),
       .violation = verdict.violation,
       .t = step.t,
       .direction_norm = step.direction_norm,
       .log2_tuples = log2_tuples,
       .winner = step.winner,
       .counts = counts(),
       .seconds = Seconds(),
       .own_counts = summary_.own_counts.empty() ? nullptr : &summary_.own_counts});
}

bool Oracle::Continues(const Point& point, double floor) {
  const Verdict verdict = problem_.Judge(point);
  // A large factor on f does not make a problem unbounded.
  const bool only_seems_low =
      verdict.objective != point.objective && verdict.objective >= kUnboundedBelow;
  if (options_.target && verdict.violation <= kFeasibility &&
      verdict.objective <= Signed(*options_.target)) {
    summary_.status = Status::kTarget;
  } else if (point.f() < floor && !only_seems_low && !InFiniteBox(shape(), point)) {
    summary_.status = Status::kUnbounded;
  } else if (counts().iterations >= options_.budget.iterations) {
    NoteLimit(Limit::kIterations, options_.budget, summary_);
  } else {
    return true;
  }
  return false;
}

}  // namespace qdlab
