#include "qdlab/core/methods/fast/stop_rule.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/numeric/entrywise.h"

namespace qdlab {
namespace {

// This many probes are made of each kind: of the diagonal, of the noise in f, and in a very
// large problem twice as many for valleys.
constexpr int kMostProbes = 6;

// Where a Hessian is singular to rounding, its floor hides how flat f is. The step is then far too
// short, and what it gains is lost in noise. A search from much further out still finds it.
Proposal Lengthened(Proposal proposal) {
  Direction& direction = proposal.direction;
  Rescale(kLocalLevels, direction.d);
  Rescale(kLocalLevels, direction.scaled);
  direction.model *= kLocalLevels;
  direction.curvature *= kLocalLevels;
  return proposal;
}

}  // namespace

void StopRule::Begin(const LocalModel& model) {
  model_ = &model;
  bound_ = kNan;
  doubtful_ = at_saddle_ = false;
  noise_ = 0;
  noise_samples_ = 0;
  measured_.Begin(model, levels_.strict());
  is_exact_ = hessian_.WantsExactTest();
  if (!is_exact_) return;
  // A second Hessian takes much memory. It is needed only if other tuples still want the metric.
  const bool borrows = model.choices().empty();
  if (!borrows && !own_hessian_) own_hessian_ = std::make_unique<ConvexifiedHessian>(run_);
  exact_.Begin(model, levels_.strict(), borrows ? hessian_.Lend() : *own_hessian_);
}

StopCurvature& StopRule::curvature() {
  if (is_exact_) return exact_;
  return measured_;
}

double StopRule::Bound(ConstSpan multipliers) {
  model_->Carry(multipliers, carried_);
  if (is_exact_) SmoothConesAwayFromTips(*model_, kLocalLevels * levels_.strict(), carried_);
  net_ = carried_;
  // Constraints that are satisfied need not be pressed further for the sake of their weights.
  if (weights_.Satisfied(*model_)) weights_.DropExcess(net_);
  const double complementarity = std::max(Complementarity(*model_, net_), 0.0);
  net_ = carried_;
  weights_.Net(net_, 0);
  balance_.Compute(*model_, net_);
  is_exact_ = is_exact_ && exact_.Prepare(carried_, balance_) &&
              hessian_.WantsExactTest(exact_.factor_work());
  if (!is_exact_ && !measured_.Prepare(net_, balance_)) return kInfinity;
  if (weights_.NeedsNoMultipliers(*model_)) return last_loss_ = 0;
  last_loss_ = curvature().Loss(balance_.residual);
  // A multiplier that should be 0 comes out as noise, which nothing balances.
  for (const double noise : {kNoMultiplier / kLocalLevels, kNoMultiplier}) {
    if (last_loss_ + complementarity <= levels_.strict()) break;
    DropSmallMultipliers(*model_, noise, net_);
    weights_.Net(net_, noise);
    balance_.Compute(*model_, net_);
    last_loss_ = std::fmin(last_loss_, curvature().Loss(balance_.residual));
  }
  at_saddle_ = at_saddle_ || (is_exact_ && exact_.negative() &&
                              last_loss_ + complementarity <= levels_.lenient());
  return std::isnan(complementarity + last_loss_) ? kInfinity : complementarity + last_loss_;
}

// The bound grants a longer reach than any QP has, and so magnifies what an iterative solver
// leaves.
void StopRule::UseMetric(const Metric& metric) {
  run_.UseMetric(metric, {levels_.negligible() / kLocalLevels});
}

double StopRule::SolveAndBound(Proposal& proposal, double reach) {
  const Metric* const metric = curvature().MetricOfReach(reach);
  if (metric == nullptr) return kInfinity;
  UseMetric(*metric);
  weights_.SolveOnce(*model_, proposal, proposal.source);
  weights_.Steer(*model_, proposal);
  return Bound(proposal.multipliers);
}

void StopRule::AdoptCurvature() {
  if (is_exact_) return hessian_.AdoptExact();
  hessian_.Adopt(measured_.scales(), measured_.secants());
}

bool StopRule::PassesAtOnce(ConstSpan multipliers) {
  if (!is_exact_) return false;
  bound_ = Bound(multipliers);
  return is_exact_ && bound_ <= levels_.strict();
}

bool StopRule::FindsStepByBound(Proposal& proposal, const Search& search, double& bound) {
  const double level = levels_.strict();
  // A step that only restores the constraints is worth taking, however little it gains.
  const bool violates = !weights_.Satisfied(*model_);
  const double restoring = kEnoughProgress * run_.merit().WeightedViolation(run_.current());
  const double needed = violates ? std::min(level, restoring) : level;
  // A short reach gives a step that can be searched, and a long one multipliers that balance
  // closely.
  for (double reach = 1; reach < kLongestReach && (bound > level || (violates && reach == 1));
       reach *= kFarMore) {
    if (weights_.Satisfied(*model_))
      weights_.Relax(*model_, proposal.multipliers, /*at_once=*/true);
    double last = SolveAndBound(proposal, reach);
    bound = std::min(bound, last);
    for (int probes = 0;
         !is_exact_ && bound > level && last_loss_ > level / 2 && probes < kMostProbes; ++probes) {
      const bool learned = measured_.ProbeDiagonal(proposal);
      bound = std::min(bound, Bound(proposal.multipliers));
      if (bound <= level) break;
      const double next = SolveAndBound(proposal, reach);
      bound = std::min(bound, next);
      if (learned && !(next < kEnoughProgress * last)) break;
      last = next;
    }
    if (!(bound > level || violates)) continue;
    // The search may solve QPs too, and the bound has used the metric's memory since.
    const Metric* const metric = curvature().MetricOfReach(reach);
    if (metric == nullptr) continue;
    UseMetric(*metric);
    if (search(proposal, needed / 2)) return true;
  }
  return is_exact_ && bound > level && !violates && search(Lengthened(proposal), level / 2);
}

bool StopRule::FindsValley(const Proposal& first, const Search& search, double& bound) {
  using Stage = MeasuredCurvature::Stage;
  Proposal proposal = first;
  double level = std::max(levels_.strict(), bound);
  const auto solve = [&] {
    UseMetric(*measured_.MetricOfReach(kLongestReach / kFarMore));
    proposal.Solve(run_, proposal.source);
  };
  // A valley may need a probe for each variable. A large problem gets as many as cost no more.
  const std::size_t n = run_.current().x.size();
  const std::size_t most_probes =
      std::min(n, std::max<std::size_t>(kLargestSmall * kLargestSmall / n, kMostProbes)) +
      kMostProbes;
  measured_.set_stage(Stage::kDoubt);
  for (std::size_t probes = 0; probes < most_probes && Bound(proposal.multipliers) > level;
       ++probes) {
    solve();
    const bool spoilt = !(proposal.direction.gap <= std::max(level, proposal.Gain()));
    if (spoilt) {
      proposal = first;
      measured_.PointDownhill(proposal.direction);
    } else if (!(proposal.Gain() > level) || Bound(proposal.multipliers) <= level) {
      break;
    }
    const std::optional<double> gain = measured_.ProbeAlong(proposal);
    if (!gain) break;
    if (*gain <= level) continue;
    if (*gain < kInfinity) measured_.set_stage(Stage::kValley);
    solve();
    if (search(proposal, level / 2)) {
      measured_.set_stage(Stage::kValley);
      static_cast<void>(measured_.MetricOfReach(1));
      return true;
    }
    if (*gain == kInfinity) break;
    level = bound = std::max(level, std::min(*gain, proposal.Gain()));
    // A gain that is lost in noise says nothing of the directions that are still to be probed.
    if (!IsLostInNoise(bound)) break;
    measured_.set_stage(Stage::kDoubt);
  }
  return false;
}

// Moves x by a few units in its last place, and looks at how much f changes.
bool StopRule::IsLostInNoise(double bound) {
  Point trial;
  const auto is_lost = [&] {
    return bound <= std::max({levels_.strict(), levels_.lenient(), kFarMore * noise_});
  };
  while (!is_lost() && noise_samples_ < kMostProbes) {
    ++noise_samples_;
    const int units = noise_samples_ % 2 == 1 ? (noise_samples_ + 1) / 2 : -noise_samples_ / 2;
    trial.x = run_.current().x;
    Axpy(units * kRounding, run_.current().x, trial.x);
    MoveInsideBounds(model_->shape(), trial.x);
    if (!std::isfinite(run_.Evaluate(trial))) continue;
    noise_ =
        std::max(noise_, std::abs(ObjectiveOf(run_, trial) - ObjectiveOf(run_, run_.current())));
  }
  return is_lost();
}

bool StopRule::FindsStep(Proposal& proposal, const Search& search) {
  measured_.set_stage(MeasuredCurvature::Stage::kDiagonal);
  double bound = Bound(proposal.multipliers);
  const bool found = FindsStepByBound(proposal, search, bound) ||
                     (!is_exact_ && IsLostInNoise(bound) && FindsValley(proposal, search, bound));
  if (found) AdoptCurvature();
  run_.UseMetric(hessian_.metric(), {levels_.negligible()});
  if (found) return true;
  bound_ = std::fmax(bound_, bound);
  doubtful_ = doubtful_ || !IsLostInNoise(bound);
  return false;
}

}  // namespace qdlab
