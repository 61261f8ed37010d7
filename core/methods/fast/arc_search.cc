#include "qdlab/core/methods/fast/arc_search.h"

#include <algorithm>
#include <cmath>

namespace qdlab {
namespace {

// A trial is refused if its weighted violation is this many times the origin's plus the prediction.
constexpr double kRunawayTrial = 10;
// A search may try to bend its path this many times, at a QP each.
constexpr int kCorrections = 2;
// The bent path is taken if its model gains this many times what the straight one does.
constexpr double kBendAdvantage = 2;

// bend = (corrected - plain) / t^2.
void FindBend(const Vector& corrected, const Vector& plain, double t, Vector& bend) {
  bend = corrected;
  Axpy(-1, plain, bend);
  for (double& value : bend) value /= t * t;
}

}  // namespace

void Proposal::Solve(Run& run, Winner from) { Take(run, run.Solve(tuple), from); }

void Proposal::Take(const Run& run, const Direction& solved, Winner from) {
  direction = solved;
  run.Multipliers(multipliers);
  source = from;
}

void ArcSearch::Search(Run& run, const LocalModel& model, const Proposal& proposal, double needed,
                       int trials, Move& best) {
  const Direction& direction = proposal.direction;
  const Point& origin = run.current();
  bend_.clear();
  scaled_bend_.clear();
  bool fitted = false;
  int corrections = correct_ ? kCorrections : 0;
  for (double t = 1; trials > 0; --trials) {
    const double predicted = -(t * direction.model + direction.cost);
    if (!(predicted > needed)) return;
    trial_.x = origin.x;
    Axpy(t, direction.d, trial_.x);
    Axpy(t * t, bend_, trial_.x);
    MoveInsideBounds(model.shape(), trial_.x);
    if (trial_.x == origin.x) return;
    double decrease = origin.f() - run.Evaluate(trial_);
    // An objective that falls far faster than predicted can outrun any weight on the violation.
    if (run.merit().WeightedViolation(trial_) >
            kRunawayTrial * (run.merit().WeightedViolation(origin) + predicted) &&
        decrease > 0)
      decrease = kNan;
    if (decrease >= m_ * predicted) {
      if (decrease > best.decrease) Keep(proposal, t, decrease, best);
      return;
    }
    if (trials == 1) return;
    if (!std::isfinite(decrease)) {
      t *= kShortest;
      continue;
    }
    if (!fitted) path_.Start(model, direction.d);
    if (bend_.empty()) {
      path_.FitCurvature(origin, trial_, t);
    } else {
      path_.FitCubic(origin, trial_, t);
    }
    const double straight = path_.BestStep(kShortest * t, (1 - kShortest) * t);
    const double straight_change = path_.Change(straight);
    fitted = true;
    // A bend is worth a QP only if the straight path gives up half of what was predicted, if curved
    // pieces are a cause of that, and if it would be a small part of a step that Correct can
    // choose.
    const bool correct = corrections > 0 && bend_.empty() && straight_change > -predicted / 2 &&
                         t * t * path_.CurvatureOfPieces() > predicted / (kFarMore * kFarMore) &&
                         !(2 * kShortest * t * path_.Bending() > Norm(direction.d));
    corrections -= correct ? 1 : 0;
    const double bent = correct ? Correct(run, proposal, t, straight_change) : 0;
    t = bent > 0 ? bent : straight;
  }
}

void ArcSearch::Extend(Run& run, const Proposal& proposal, Move& best) {
  const Direction& direction = proposal.direction;
  const double nearly_all = (1 - kShortest) * direction.decrease();
  if (best.step.t != 1 || direction.curvature < nearly_all) return;
  const Point& origin = run.current();
  scaled_bend_.clear();
  while (best.decrease > best.step.t * nearly_all && best.point.f() > kUnboundedBelow) {
    const double t = best.step.t / kShortest;
    trial_.x = origin.x;
    Axpy(t, direction.d, trial_.x);
    MoveInsideBounds(run.problem().shape(), trial_.x);
    const double decrease = origin.f() - run.Evaluate(trial_);
    // The weights are not meant for so long a step, and could let it trade the constraints for f.
    const double violated =
        run.merit().WeightedViolation(trial_) - run.merit().WeightedViolation(origin);
    if (!(decrease > best.decrease) || violated > kShortest * decrease) return;
    Keep(proposal, t, decrease, best);
  }
}

void ArcSearch::Keep(const Proposal& proposal, double t, double decrease, Move& best) {
  std::swap(best.point, trial_);
  best.decrease = decrease;
  best.promised = proposal.direction.decrease();
  best.step = {t, Norm(proposal.direction.d), proposal.source};
  best.scaled.assign(proposal.direction.scaled.size(), 0);
  Axpy(t, proposal.direction.scaled, best.scaled);
  if (scaled_bend_.size() == best.scaled.size()) Axpy(t * t, scaled_bend_, best.scaled);
  best.multipliers = proposal.multipliers;
}

void ArcSearch::SearchTogether(Run& run, const Proposal& descent, const Proposal* drawn,
                               double needed, Move& best) {
  scaled_bend_.clear();
  const double longest =
      std::max(descent.direction.curvature, drawn != nullptr ? drawn->direction.curvature : 0);
  for (double t = 1; best.decrease == 0 && t * descent.direction.decrease() > needed; t /= 2) {
    for (const Proposal* proposal : {&descent, drawn}) {
      if (proposal == nullptr) continue;
      trial_.x = run.current().x;
      Axpy(t, proposal->direction.d, trial_.x);
      MoveInsideBounds(run.problem().shape(), trial_.x);
      const double decrease = run.current().f() - run.Evaluate(trial_);
      if (decrease > std::max({m_ * t * t * longest, needed, best.decrease}))
        Keep(*proposal, t, decrease, best);
    }
  }
}

// The QP is solved again with each piece's error at t added to its gap.
double ArcSearch::Correct(Run& run, const Proposal& proposal, double t, double straight_change) {
  const Direction& direction = proposal.direction;
  path_.CorrectedGaps(t, gaps_);
  const Direction& corrected = run.Solve(proposal.tuple, gaps_);
  FindBend(corrected.d, direction.d, t, bend_);
  // Beyond this the bend is no small part of the step, and the first-order model cannot judge it.
  const double longest = std::min(t, 0.5 * Norm(direction.d) / Norm(bend_));
  if (longest > kShortest * t && Norm(bend_) > 0) {
    bent_path_ = path_;
    bent_path_.Bend(bend_);
    const double step = bent_path_.BestStep(kShortest * t, longest);
    if (bent_path_.Change(step) < kBendAdvantage * std::min(straight_change, 0.0)) {
      std::swap(path_, bent_path_);
      if (corrected.scaled.size() == direction.scaled.size()) {
        FindBend(corrected.scaled, direction.scaled, t, scaled_bend_);
      }
      return step;
    }
  }
  bend_.clear();
  return 0;
}

}  // namespace qdlab
