#include "qdlab/core/running/penalty_loop.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace qdlab {
namespace {

constexpr double kPenaltyGrowth = 10;
// Past this weight, rounding in the violation hides the objective.
constexpr double kLastPenalty = 1e15;
// The weight rises if the method stops at an infeasible point. It also rises if this many steps in
// a row were infeasible and left more than this share of the violation,
constexpr std::int64_t kPatience = 50;
constexpr double kClearFall = 0.99;
// or if the violation has grown by this factor, as it does where the penalty is unbounded.
constexpr double kRunaway = 1e6;
// Far out, rounding alone violates a constraint by up to this share of |x|.
constexpr double kViolationByRounding = 1e-12;

bool AsksForHigherWeight(Status status) {
  return ClaimsStationarity(status) || status == Status::kStalled ||
         status == Status::kInfeasible || status == Status::kUnbounded;
}

}  // namespace

void PenaltyLoop::Weigh(Run& run, double weight) {
  run.summary_.penalty = weight;
  run.SetMerit(ExactPenalty(run.problem().shape(), weight));
}

bool PenaltyLoop::RanAway() const { return point_.violation > kRunaway * (1 + start_.violation); }

bool PenaltyLoop::WeightIsTooLow() {
  const std::int64_t now = run_.counts().iterations;
  met_feasible_ = met_feasible_ || point_.violation <= kFeasibility;
  if (point_.violation <= kFeasibility || point_.violation < kClearFall * marked_violation_) {
    mark_ = now;
    marked_violation_ = std::max(point_.violation, kFeasibility);
  }
  return weight() < kLastPenalty && (now - mark_ >= kPatience || RanAway());
}

Status PenaltyLoop::GiveUp(Status status) {
  if (status == Status::kUnbounded) {
    if (met_feasible_ && point_.violation <= kViolationByRounding * Norm(point_.x)) return status;
    run_.set_message("f falls without bound outside the constraints, whatever the penalty");
    return Status::kStalled;
  }
  run_.set_message(
      fmt::format("no feasible point was found near here, with a penalty of up to {:g}; this is "
                  "a local finding",
                  kLastPenalty));
  return Status::kInfeasible;
}

Status PenaltyLoop::Drive(const std::function<Status()>& descend) {
  Point least_violated = point_;
  bool yielded = false;
  run_.should_yield_ = [&] { return yielded = WeightIsTooLow(); };
  for (;;) {
    start_ = point_;
    mark_ = run_.counts().iterations;
    marked_violation_ = point_.violation;
    yielded = false;
    Status status = descend();
    if (yielded) status = Status::kStalled;
    if (point_.violation <= kFeasibility || !AsksForHigherWeight(status)) return status;
    if (weight() >= kLastPenalty) return GiveUp(status);
    run_.set_message({});
    if (status == Status::kUnbounded || RanAway()) std::swap(point_, start_);
    // A low weight can lead to a pole of the objective, from which no weight leads back.
    if (point_.violation < least_violated.violation) least_violated = point_;
    run_.model_is_current_ = false;
    Weigh(run_, kPenaltyGrowth * weight());
    run_.Judge(least_violated);
    if (least_violated.f() < point_.f()) point_ = least_violated;
  }
}

}  // namespace qdlab
