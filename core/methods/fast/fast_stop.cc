// What `fast` does when an iteration finds no step: it tries other tuples, confirms the stop, and
// says what it can claim.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "qdlab/core/local/axis_kinks.h"
#include "qdlab/core/methods/fast/detour.h"
#include "qdlab/core/methods/fast/fast_descent.h"
#include "qdlab/core/methods/fast/idle.h"
#include "qdlab/core/methods/fast/tuple_search.h"

namespace qdlab {

// The minimum of an exact model of f is most likely that of f, and the multipliers that led there
// can prove it without another QP.
bool FastDescent::HasArrived() {
  const Shape& shape = model_->shape();
  if (!step_was_exact_ || hessian_.metric().is_dense() || !shape.additive ||
      !model_->choices().empty() || !weights_.Satisfied(*model_)) {
    return false;
  }
  descent_.multipliers = move_.multipliers;
  UpdateLevels(descent_.multipliers);
  stop_rule_.Begin(*model_);
  tried_all_tied_ = tried_all_near_ = true;
  return (deltas_.cones || shape.norms.empty()) && stop_rule_.PassesAtOnce(descent_.multipliers);
}

bool FastDescent::Searches(const Proposal& proposal, double needed) {
  if (!(proposal.Gain() > needed)) return false;
  search_.Search(run_, *model_, proposal, needed, kMaxTrials, move_);
  if (move_.decrease <= needed) move_.decrease = 0;
  return move_.decrease > 0;
}

bool FastDescent::GivesStep(const Tuple& tuple, Winner source) {
  const Direction& direction = run_.Solve(tuple);
  if (!(GainAlong(direction) > levels_.negligible())) return false;  // As most do not.
  drawn_.tuple = tuple;
  drawn_.Take(run_, direction, source);
  return Searches(drawn_, levels_.negligible());
}

bool FastDescent::GivesStepAsTied(const Tuple& tuple, Winner source) {
  drawn_.tuple = tuple;
  drawn_.Solve(run_, source);
  return Searches(drawn_, levels_.negligible()) || FailsStopRule(drawn_, source);
}

bool FastDescent::FailsStopRule(Proposal& proposal, Winner source) {
  proposal.source = source;
  return stop_rule_.FindsStep(
      proposal, [this](const Proposal& own, double needed) { return Searches(own, needed); });
}

bool FastDescent::TryAnticipated() {
  const bool informed = options_.informed_draws && !model_->choices().empty();
  if (informed) informed_.Rank(*model_, hessian_.metric(), descent_);
  return TryAnticipatedTuples(
      *model_, informed ? &informed_ : nullptr, levels_.negligible(), run_.rng(),
      [&](const Tuple& tuple) { return GivesStep(tuple, Winner::kRescue); });
}

bool FastDescent::CheckBeforeStopping() {
  stop_rule_.Begin(*model_);
  const auto try_tied = [&](Winner source) {
    if (FailsStopRule(descent_, source)) return true;
    AxisKinks kinks;
    if (model_->log2_tied() > 0) kinks.Start(*model_, descent_.multipliers, levels_.negligible());
    const auto gives_step = [&](const Tuple& tuple) {
      return !kinks.Absorb(tuple) && GivesStepAsTied(tuple, source);
    };
    return TryTiedTuples(*model_, options_.max_tuples, run_.rng(), gives_step, &tried_all_tied_);
  };
  if (!options_.stop_check) return try_tied(Winner::kDescent);  // The rest of Step 1.

  // Under changing weights, a step that another tuple gives can lead back to the same point.
  const double objective = ObjectiveOf(run_, run_.current());
  const bool is_new = weights_.empty() || objective < objective_at_last_check_ - levels_.strict();
  objective_at_last_check_ = std::min(objective_at_last_check_, objective);
  tried_all_near_ = (is_new && FewTuples(*model_)) || model_->log2_tuples() == model_->log2_tied();
  return run_.StopCheck([&] {
    if ((is_new && TryAnticipated()) || try_tied(Winner::kRescue)) return true;
    Vector net = descent_.multipliers;
    weights_.Net(net, kNoMultiplier);
    const std::vector<int> idle = IdleVariables(*model_, net);
    is_flat_ = !idle.empty() || HasIdlePiece(*model_, descent_.multipliers, levels_.strict());
    lower_point_ = TryMoving(run_, idle, levels_.negligible());
    return false;
  });
}

// At a stationary point: what calls for another descent.
void FastDescent::Doubts(Ending& ending) {
  // A second look on a mere suspicion costs a whole descent. Large problems go without.
  const bool small = start_.size() <= kLargestSmall;
  const bool convex = !met_negative_curvature_ && model_->choices().empty();
  if (AtTipOfConcaveNorm()) {
    ending.doubt = Doubt::kKink;
  } else if (stop_rule_.at_saddle() || !lower_point_.empty()) {
    ending.doubt = Doubt::kSaddle;
    ending.lower_point = lower_point_;
  } else if (small && is_flat_ && !convex) {
    ending.doubt = Doubt::kFlat;
  }
  if (!small || !options_.detour || !aim_.first) return;
  std::vector<Cap> caps = CapsWorthADetour(run_, *model_, levels_.strict());
  if (caps.empty()) return;
  ending.detour = [&run = run_, options = options_, caps = std::move(caps)](BestPassed& passed) {
    TakeDetour(run, options, caps, passed);
  };
}

// A contradiction is not resolved by going so far out that it is lost in rounding.
bool FastDescent::HidesViolationFarOut() const {
  const bool violated = run_.current().violation > kFeasibility;
  if (aim_.feasibility)
    return ray_.HasComeFarAt(run_.current()) && (violated || met_contradiction_);
  return violated && HasRunAway(run_, start_);
}

Ending FastDescent::FoundFeasiblePoint() const {
  return {.message = "the descents on the objective leave the constraints",
          .feasible = !HidesViolationFarOut()};
}

// Multipliers or variables that have run away balance any slope of the objective, to rounding.
bool FastDescent::LosesObjectiveInRounding() const {
  const Point& point = run_.current();
  if (weights_.empty()) {
    // The stop test has allowed for noise that leaves f fewer than six digits.
    const double size = std::abs(start_objective_) + std::abs(point.objective);
    return HasRunAway(run_, start_) && stop_rule_.bound() > kFeasibility * size;
  }
  if (weights_.NeedsNoMultipliers(*model_)) return false;
  Vector net = descent_.multipliers;
  // Far out, even what cancels between c and -c blunts the stop test.
  if (!ray_.has_come_far()) weights_.Net(net, kNoMultiplier);
  if (HasRunAway(run_, start_) || model_->RoundingOfX(point.x, net) > levels_.lenient())
    return true;
  return ray_.has_come_far() && point.violation > kFeasibility &&
         run_.merit().WeightedViolation(point) > options_.tolerance * std::abs(point.objective);
}

Ending FastDescent::Verdict() {
  const Point& point = run_.current();
  const bool feasible = weights_.Feasible(*model_);
  if (feasible && !aim_.feasibility && ray_.Follow(run_, start_)) {
    if (point.objective < kUnboundedBelow) return {.status = Status::kUnbounded};
    return {.message = "f still falls along a ray, but rounding has taken over"};
  }
  if ((feasible || !aim_.feasibility) && HidesViolationFarOut())
    return {.message = "x has run away, and rounding hides the constraints", .feasible = false};
  Ending ending = {
      .stationarity = stop_rule_.bound(), .feasible = feasible, .negligible = levels_.lenient()};
  if (ending.feasible) ending.multipliers = weights_.ForSummary(descent_.multipliers);
  if (weights_.NeedsNoMultipliers(*model_)) std::ranges::fill(ending.multipliers, 0);
  const MeasuredCurvature& measured = stop_rule_.measured();
  const Point& nearby = measured.probe() != nullptr ? *measured.probe()
                        : measured.IsLocal(secant_) ? before_step_
                                                    : point;
  ending.message = run_.problem().FindHiddenKink(point, nearby);
  if (!ending.message.empty()) {
    ending.doubt = Doubt::kKink;
    ending.message += ", so the point cannot be certified";
  } else if (stop_rule_.doubtful()) {
    ending.message =
        fmt::format("no step lowers {}, although it may still fall by {:.3g}",
                    ending.feasible ? "f" : "the weighted violation", stop_rule_.bound());
  } else if (!ending.feasible && (point.violation > kFeasibility || weights_.contradictory())) {
    ending.status = Status::kInfeasible;
  } else if (!weights_.Satisfied(*model_) || aim_.feasibility) {
    ending.message = "the violation is small, but not beside the terms of its constraint";
    // A search for a feasible point must find one beyond doubt, since `unbounded` rests on it.
    ending.feasible = ending.feasible && !aim_.feasibility;
  } else if (LosesObjectiveInRounding()) {
    ending.message = fmt::format("the objective is lost in the rounding of {}",
                                 weights_.empty() ? "far larger terms" : "the constraints");
  } else {
    const bool all_tied = tried_all_tied_ && !AtTipOfConcaveNorm();
    ending.status = all_tied ? Status::kStationary : Status::kStationarySampled;
    if (point.violation > kFeasibility) ending.message = "the violation is rounding in large terms";
    if (options_.stop_check) {
      ending.certificate = all_tied && tried_all_near_ ? Certificate::kAll : Certificate::kSample;
      Doubts(ending);
    }
  }
  // The bound holds for any multipliers, so it does not matter if some QP on the way failed.
  run_.UseMetric(hessian_.metric());
  return ending;
}

}  // namespace qdlab
