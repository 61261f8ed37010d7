#include "qdlab/core/methods/fast/fast_descent.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/hessian/end_curvature.h"
#include "qdlab/core/tuples.h"

namespace qdlab {
namespace {

// One draw in this many is uniform, which is what the convergence argument rests on.
constexpr int kUniformDrawEvery = 8;
// The drawn direction gets this many trials if it goes first.
constexpr int kFirstTrialsOfDrawn = 2;
// The first step, as a share of the length of x. A model with kinks limits the step itself, and so
// is trusted for the whole length.
constexpr double kFirstStep = 0.2;
constexpr double kCautiousFirstStep = 1e-3;

// A descent gives up the objective after this many QPs in a row whose constraints contradict each
// other. Along a free ray it would otherwise run on until rounding hid the violation.
constexpr int kMostContradictions = 5;

}  // namespace

FastDescent::FastDescent(Run& run, const FastOptions& options, const Point& start, const Aim& aim,
                         BestPassed& passed)
    : run_(run),
      options_(options),
      aim_(aim),
      passed_(passed),
      deltas_(options.deltas),
      levels_(options.tolerance),
      weights_(run),
      hessian_(run, options.hessian),
      stop_rule_(run, levels_, weights_, hessian_),
      search_(options.m, options.correction),
      start_(start.x),
      start_objective_(start.objective) {
  run.SetMerit({run.merit().weights, /*has_objective=*/!aim.feasibility});
}

Ending FastDescent::Descend() {
  while (Continues()) {
    if (!Linearize()) {
      return {.status = Status::kEvaluationError,
              .message = run_.problem().FindHiddenKink(run_.current(), run_.current()),
              .feasible = run_.current().violation <= kFeasibility,
              .doubt = Doubt::kKink};
    }
    if (moved_) LearnFromStep();
    if (HasArrived()) return Verdict();
    Prepare();
    if (aim_.feasibility && weights_.Satisfied(*model_)) return FoundFeasiblePoint();
    if (FindStepOrInsist() || CheckBeforeStopping()) {
      met_contradiction_ = met_contradiction_ || weights_.contradictory();
      contradictions_ = weights_.contradictory() && !aim_.feasibility ? contradictions_ + 1 : 0;
      if (contradictions_ == kMostContradictions)
        return {.message = "the violation does not fall", .feasible = false};
      TakeStep();
    } else if (!TurnsToCones()) {
      return Verdict();
    }
  }
  return {.status = run_.status()};
}

bool FastDescent::Continues() {
  run_.set_floor(FloorOfRunaway(run_, start_));
  const bool continues = run_.Continues();
  run_.set_floor(-kInfinity);
  return continues;
}

void FastDescent::TakeStep() {
  WatchNorms();
  ray_.Note(run_.current());
  run_.Accept(move_.point, move_.step);
  std::swap(before_step_, move_.point);
  moved_ = true;
}

bool FastDescent::Linearize() {
  if (!deltas_.cones && steps_past_tips_ >= kStepsPastTips) {
    deltas_.cones = true;
    moved_ = step_was_exact_ = false;
  }
  if (moved_) {  // The model is still that of the last point.
    gradient_before_.resize(start_.size());
    model_->LagrangianGradient(move_.multipliers, gradient_before_);
  }
  model_ = run_.TryLinearize(deltas_);
  return model_ != nullptr || StepBack();
}

void FastDescent::LearnFromStep() {
  gradient_after_.resize(start_.size());
  model_->LagrangianGradient(move_.multipliers, gradient_after_);
  secant_.Measure(before_step_, run_.current(), gradient_before_, gradient_after_);
  if (secant_.curvature() < -levels_.lenient()) met_negative_curvature_ = true;
  const double sharpening =
      EndCurvatureFactor(*model_, before_step_, run_.current(), move_.multipliers, secant_,
                         Dot(gradient_before_, secant_.step));
  step_was_exact_ = hessian_.Learn(
      secant_, {move_.scaled, move_.step.t, move_.decrease, move_.promised, sharpening});
  stop_rule_.Remember(secant_);
}

// Sets the metric and the constraints' weights for the new point.
void FastDescent::Prepare() {
  if (moved_) {
    hessian_.Update(*model_, move_.multipliers, levels_.strict() / kLevelOverScale);
    if (hessian_.is_late()) weights_.Settle();
    weights_.Relax(*model_, move_.multipliers);
    return;
  }
  weights_.Relax(*model_, {});
  const bool has_kinks = model_->shape().groups() > std::ssize(model_->shape().constraint_groups);
  hessian_.Start(*model_, aim_.cautious ? kCautiousFirstStep : has_kinks ? 1 : kFirstStep);
  // A cautious descent follows one that went wrong, and should take another way.
  if (aim_.cautious) hessian_.BeginWithBfgs();
  hessian_.Update(*model_, {}, 0);
}

// The step has ended where a gradient is not finite, as that of sqrt(x) is at the bound x = 0.
bool FastDescent::StepBack() {
  if (!moved_) return false;
  const Vector end = run_.current().x;
  Point trial;
  for (double share = 1 / kFarMore; share < 1; share /= kEnoughProgress) {
    trial.x = end;
    for (std::size_t k = 0; k < end.size(); ++k) trial.x[k] += share * (before_step_.x[k] - end[k]);
    if (!run_.Continues()) return false;
    if (!(run_.Evaluate(trial) < before_step_.f())) continue;
    run_.Accept(trial, {.t = (1 - share) * move_.step.t,
                        .direction_norm = move_.step.direction_norm,
                        .winner = move_.step.winner});
    model_ = run_.TryLinearize(deltas_);
    if (model_ == nullptr) continue;
    for (double& entry : move_.scaled) entry *= 1 - share;
    run_.set_message({});
    return true;
  }
  return false;
}

void FastDescent::SolveDescent() {
  const auto solve = [&] {
    // The weights of constraints follow the multipliers, and need them exactly.
    run_.UseMetric(hessian_.metric(), {.absolute = levels_.negligible() / kFarMore,
                                       .share = weights_.empty() ? hessian_.inexactness() : 0});
    descent_.tuple.assign(model_->choices().size(), 0);
    return weights_.SolveOnce(*model_, descent_, Winner::kDescent);
  };
  // Held rows are a guess, and must not stand in the way of the constraints or of a descent.
  if (!solve() && hessian_.holds_rows()) {
    hessian_.ReleaseRows();
    solve();
  }
  weights_.Steer(*model_, descent_, move_.step.t);
  if (hessian_.holds_rows()) weights_.EnsureDescent(*model_, descent_);
  if (hessian_.holds_rows() && descent_.direction.decrease() < -levels_.negligible()) {
    hessian_.ReleaseRows();
    solve();
    weights_.Steer(*model_, descent_, move_.step.t);
  }
  if (hessian_.holds_rows())
    hessian_.DropForcedMultipliers(descent_.direction.d, descent_.multipliers);
  UpdateLevels(descent_.multipliers);
}

void FastDescent::UpdateLevels(ConstSpan multipliers) {
  levels_.Update(*model_, run_, weights_.Rounding(*model_, multipliers),
                 weights_.Satisfied(*model_));
  const Point& point = run_.current();
  const bool beats_passed =
      !weights_.empty() && point.violation <= kFeasibility && point.objective < passed_.objective;
  if (beats_passed && weights_.Feasible(*model_)) passed_.Note(point);
}

void FastDescent::Draw() {
  const bool informed = options_.informed_draws && run_.rng().Below(kUniformDrawEvery) != 0;
  if (informed && DrawInformed()) return;
  DrawOtherTuple(model_->choices(), descent_.tuple, run_.rng(), drawn_.tuple);
}

// A chain is the best guess until a draw has lost to the descent direction. The same chain might
// then come again and again, so single flips get half of the draws. Among many flips, looking ahead
// goes first: it needs no ranking, and changes more of them than a chain can afford to.
bool FastDescent::DrawInformed() {
  Rng& rng = run_.rng();
  const bool draws_win = !moved_ || move_.step.winner != Winner::kDescent;
  const bool chain_first = draws_win && HasFewFlips(*model_);
  if (!chain_first && informed_.Ahead(*model_, descent_, drawn_.tuple)) return true;
  informed_.Rank(*model_, hessian_.metric(), descent_);
  if ((draws_win || rng.Below(2) == 0) && informed_.Chain(levels_.negligible(), drawn_.tuple)) {
    return true;
  }
  return informed_.DrawFlip(rng, drawn_.tuple);
}

bool FastDescent::FindStep() {
  move_.decrease = 0;
  SolveDescent();  // Step 1, for one w in B(x).
  const double negligible = levels_.negligible();
  const double predicted = descent_.direction.decrease();
  run_.set_stationarity(std::abs(predicted) + descent_.direction.gap);
  // Constraints that are satisfied need not be pressed further for the sake of their weights.
  const double excess = weights_.Satisfied(*model_) ? weights_.Excess(descent_.multipliers) : 0;
  if (!(predicted - excess > negligible)) return false;  // Step 2
  if (FollowsRounding() || FindsNoise()) return false;
  const bool two = !model_->choices().empty();
  if (two) {  // Step 3
    Draw();
    drawn_.Solve(run_, Winner::kAnticipated);
  }
  if (!options_.separate_searches) {
    search_.SearchTogether(run_, descent_, two ? &drawn_ : nullptr, negligible / kFarMore, move_);
    return move_.decrease > 0;
  }
  // The more promising direction goes first, though near-ties favour the sure descent. The other
  // is searched only if it could do much better.
  if (two && drawn_.Gain() > (1 + 1 / kFarMore) * descent_.Gain()) {
    search_.Search(run_, *model_, drawn_, predicted / 2, kFirstTrialsOfDrawn, move_);
  }
  if (move_.decrease < descent_.Gain() / 2) {
    search_.Search(run_, *model_, descent_, std::max(move_.decrease, negligible / kFarMore),
                   kMaxTrials, move_);
  }
  if (two && kFarMore * move_.decrease < drawn_.Gain()) {
    search_.Search(run_, *model_, drawn_, std::max(kFarMore * move_.decrease, negligible),
                   kMaxTrials, move_);
  }
  if (hessian_.metric().matrix != nullptr && move_.step.winner == Winner::kDescent)
    search_.Extend(run_, descent_, move_);
  return move_.decrease > 0;
}

// Where slopes cancel, their rounding gives a direction too. Far along it, the rounding of f would
// pass for a decrease. Under constraints that is for the verdict to judge, since their weights
// would overstate it here.
bool FastDescent::FollowsRounding() const {
  const Direction& direction = descent_.direction;
  return weights_.empty() &&
         direction.decrease() <= model_->RoundingOfX(direction.d, descent_.multipliers);
}

// Near a minimum of 0, a step may disappoint because of noise in f. The error of the first-order
// model shows which it is: that of curvature fades with the square of the step, and noise does not.
bool FastDescent::FindsNoise() {
  const double size = std::max(std::abs(run_.current().f()), descent_.Gain());
  if (!(size <= levels_.most_noise() && weights_.Satisfied(*model_))) return false;
  search_.Search(run_, *model_, descent_, 0, /*trials=*/1, move_);
  if (move_.decrease >= kEnoughProgress * descent_.Gain()) return false;
  PathModel path;
  path.Start(*model_, descent_.direction.d);
  const auto error_at = [&](double t) {
    Point trial = {.x = run_.current().x};
    Axpy(t, descent_.direction.d, trial.x);
    MoveInsideBounds(model_->shape(), trial.x);
    return std::abs(run_.Evaluate(trial) - run_.current().f() - path.Change(t));
  };
  const double error = error_at(1);
  const double t = kShortest * kShortest;
  if (!(error <= levels_.most_noise() && error_at(t) > kShortest * t * error)) return false;
  levels_.set_noise(std::max(error, descent_.direction.decrease()));
  UpdateLevels(descent_.multipliers);
  move_.decrease = 0;
  return true;
}

bool FastDescent::FindStepOrInsist() {
  do {
    if (FindStep()) return true;
    // A QP that rounding has spoilt calls for another metric, not for higher weights.
    const Direction& direction = descent_.direction;
    if (!(direction.gap <= std::max(levels_.negligible(), direction.decrease()))) return false;
  } while (!weights_.Satisfied(*model_) && weights_.Insist(*model_));
  return false;
}

}  // namespace qdlab
