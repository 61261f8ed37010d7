#include "qdlab/core/restart/restart_driver.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace qdlab {
namespace {

// Another descent, from a random point near the best one or near the start.
struct Retry {
  double share = 0;  // The perturbation, as a share of each variable's size.
  bool from_start = false;
  bool cautious = false;
};
// A small perturbation leaves a kink or a saddle, as Step 4' of the paper does.
constexpr std::array kAtKinkOrSaddle = {Retry{1e-3}, Retry{0.1}};
constexpr std::array kWhereFlat = {Retry{0.1}};
// A descent often stalls on a plateau, onto which its first step has jumped.
constexpr std::array kAfterStall = {Retry{1e-3, true, true}};
// It takes a large one to leave a local minimum of the violation.
constexpr std::array kWhenInfeasible = {
    Retry{1e-2}, Retry{0.1, true, true}, Retry{1},  Retry{1, true},  Retry{3},  Retry{3, true},
    Retry{3},    Retry{10, true},        Retry{10}, Retry{10, true}, Retry{30}, Retry{30, true}};
// Draws that may fall outside the domain of f, for one perturbed start.
constexpr int kMostDraws = 8;
// Two descents that end this close, relative to the violation, found the same point.
constexpr double kSameViolation = 1e-9;
// A descent that stalls casts doubt on a local minimum of the violation if it has this share of it.
constexpr double kMuchLessViolation = 1e-3;
// A point that is feasible only within the tolerance is lower than it deserves, by about its
// violation times a multiplier. It counts as better if it is lower by this many times that.
constexpr double kMarginOnMultiplier = 10;

bool EndsTheRun(const Ending& ending) {
  return ending.status == Status::kBudget || ending.status == Status::kTarget;
}

bool Claims(const Ending& ending) {
  return ending.status == Status::kStationary || ending.status == Status::kStationarySampled;
}

// Each method that returns a bool says whether the run may go on.
class RestartDriver {
 public:
  RestartDriver(Run& run, const LocalDescent& descend)
      : run_(run), descend_(descend), start_(run.current()) {}

  Status Drive() {
    run_.set_floor(-kInfinity);  // Whether f is unbounded is for JudgeRunaway to say.
    const bool settled = Descend({.first = true}) && TakeDetour() && RetryWhileInDoubt() &&
                         ReturnToBestPassed() && MoveTo(best_point_);
    return settled ? Publish() : run_.status();
  }

 private:
  // Descends from the current point, and keeps the better ending.
  bool Descend(const Aim& aim) {
    Ending ending = descend_(aim, passed_);
    if (ending.status == Status::kUnbounded) return JudgeRunaway(aim);
    if (EndsTheRun(ending)) return false;
    // The objective may keep a descent from a verdict on the constraints, or lead it so far out
    // that rounding hides their violation.
    const bool undecided = ending.feasible ? run_.current().violation > kFeasibility
                                           : ending.status == Status::kStalled;
    Keep(std::move(ending), run_.current());
    if (!undecided || !passed_.x.empty() || searched_feasible_) return true;
    const bool settled = best_.feasible;
    if (!FindFeasiblePoint()) return false;
    return settled || !best_.feasible || Descend({.cautious = true});
  }

  void Keep(Ending ending, const Point& point) {
    if (!best_point_.x.empty() && !Beats(ending, point)) return;
    best_ = std::move(ending);
    best_point_ = point;
  }

  [[nodiscard]] bool Beats(const Ending& ending, const Point& point) const {
    if (best_.status == Status::kUnbounded) return false;
    if (!best_.feasible && !ending.feasible) {
      // Weights differ between descents, and so does the violation at which they end.
      const bool verdict = ending.status == Status::kInfeasible;
      if (verdict != (best_.status == Status::kInfeasible)) {
        return point.violation <
               best_point_.violation * (verdict ? 1 / kMuchLessViolation : kMuchLessViolation);
      }
      return point.violation < (1 - kSameViolation) * best_point_.violation;
    }
    if (!best_.feasible) return true;
    const bool claims_more = Claims(ending) && !Claims(best_);
    return ending.feasible &&
           point.objective < best_point_.objective + (claims_more ? ending.negligible : 0);
  }

  // Descends on the violation alone, from the start and then from perturbed points. The best ending
  // so far stands only if this finds a feasible point.
  bool FindFeasiblePoint() {
    searched_feasible_ = true;
    Ending earlier = std::exchange(best_, {});
    Point earlier_point = std::exchange(best_point_, {});
    if (!MoveTo(start_)) return false;
    for (std::size_t attempt = 0;; ++attempt) {
      Ending ending = descend_({.feasibility = true}, passed_);
      if (EndsTheRun(ending)) return false;
      Keep(std::move(ending), run_.current());
      retried_ = !best_.feasible;
      if (best_.feasible || attempt == kWhenInfeasible.size()) break;
      // A descent may have gone so far out that rounding hides the violation around its end.
      const Retry retry = {kWhenInfeasible[attempt].share, /*from_start=*/true};
      if (!Perturb(retry) && !run_.Continues()) return false;
    }
    if (best_.feasible && !earlier_point.x.empty()) Keep(std::move(earlier), earlier_point);
    return true;
  }

  // f has run away. That proves nothing unless some point is feasible at a scale where rounding
  // does not hide the violation, and the far point can be made feasible too.
  bool JudgeRunaway(const Aim& aim) {
    const Point far = run_.current();
    if (run_.problem().shape().constraint_groups.empty()) return EndUnbounded();
    if (!FindFeasiblePoint()) return false;
    if (!best_.feasible) return true;
    const Point feasible = run_.current();
    if (!MoveTo(far)) return false;
    const Ending ending = descend_({.feasibility = true}, passed_);
    if (EndsTheRun(ending)) return false;
    // The way back to the constraints may cost some digits of the objective.
    if (ending.feasible && run_.current().objective < kFeasibility * kUnboundedBelow)
      return EndUnbounded();
    if (ending.feasible) Keep(ending, run_.current());
    return aim.cautious || (MoveTo(feasible) && Descend({.cautious = true}));
  }

  bool EndUnbounded() {
    best_ = {.status = Status::kUnbounded};
    best_point_ = run_.current();
    retried_ = true;
    return true;
  }

  bool TakeDetour() {
    const auto detour = std::exchange(best_.detour, nullptr);
    if (!detour) return true;
    if (!MoveTo(start_)) return false;
    detour(passed_);
    return Descend({});
  }

  [[nodiscard]] std::span<const Retry> Retries() const {
    if (!best_.feasible) return kWhenInfeasible;
    if (best_.doubt == Doubt::kFlat) return kWhereFlat;
    if (best_.doubt != Doubt::kNone) return kAtKinkOrSaddle;
    if (Claims(best_)) return {};
    return kAfterStall;
  }

  bool RetryWhileInDoubt() {
    for (std::size_t attempt = 0; !retried_ && attempt < Retries().size(); ++attempt) {
      const double before = best_point_.objective - best_.negligible;
      const Retry retry = Retries()[attempt];
      if (!(best_.lower_point.empty() ? Perturb(retry)
                                      : JumpTo(std::exchange(best_.lower_point, {}))))
        continue;
      if (!Descend({.cautious = retry.cautious})) return false;
      // One saddle may lead to another, which deserves as many attempts.
      if (best_.doubt == Doubt::kSaddle && best_point_.objective < before) attempt = -1;
    }
    return true;
  }

  [[nodiscard]] bool PassedBetterPoint() const {
    if (passed_.x.empty() || best_.status == Status::kUnbounded) return false;
    double multiplier = 0;
    for (const double rate : best_.multipliers) multiplier = std::max(multiplier, std::abs(rate));
    const double margin = best_.negligible + kMarginOnMultiplier * multiplier *
                                                 (passed_.violation + best_point_.violation);
    return !best_.feasible || passed_.objective < best_point_.objective - margin;
  }

  bool ReturnToBestPassed() {
    if (!PassedBetterPoint()) return true;
    if (!JumpTo(passed_.x) || !Descend({.cautious = true})) return run_.Continues();
    if (!PassedBetterPoint()) return true;
    if (!JumpTo(passed_.x)) return run_.Continues();
    best_ = {.message =
                 "this is the best feasible point on the way, but a descent from it ends at a "
                 "worse one"};
    best_point_ = run_.current();
    return true;
  }

  // Moves the run to an evaluated point.
  bool MoveTo(const Point& point) {
    if (point.x == run_.current().x) return true;
    if (!run_.Continues()) return false;
    Point copy = point;
    run_.Accept(copy, {.winner = Winner::kRescue});
    return true;
  }

  // False also if x is outside the domain of f.
  bool JumpTo(const Vector& x) {
    Point trial = {.x = x};
    return run_.Continues() && std::isfinite(run_.Evaluate(trial)) && MoveTo(trial);
  }

  // Jumps to a random point, strictly inside the bounds.
  bool Perturb(const Retry& retry) {
    const Shape& shape = run_.problem().shape();
    const Vector& centre = retry.from_start ? start_.x : best_point_.x;
    Vector x(centre.size());
    for (int draw = 0; draw < kMostDraws && run_.Continues(); ++draw) {
      for (std::size_t k = 0; k < x.size(); ++k) {
        const double radius =
            retry.share * std::max({1.0, std::abs(centre[k]), std::abs(start_.x[k])});
        double low = centre[k] - radius;
        double high = centre[k] + radius;
        if (!shape.lower.empty()) {
          low = std::max(low, shape.lower[k]);
          high = std::min(high, shape.upper[k]);
        }
        x[k] = std::min(run_.rng().Uniform(low, high), high);
      }
      if (JumpTo(x)) return true;
    }
    return false;
  }

  Status Publish() {
    if (best_.status == Status::kEvaluationError) {
      // Unless the problem names the place, the run's message names the gradient.
      if (best_.message.empty()) return best_.status;
      best_.status = Status::kStalled;
    }
    if (best_.status == Status::kInfeasible) {
      best_.message = fmt::format(
          "the violation is at a local minimum, and {} perturbed starts did no better; a feasible "
          "point may still exist elsewhere",
          kWhenInfeasible.size());
    }
    run_.set_message(std::move(best_.message));
    run_.set_certificate(best_.certificate);
    run_.set_stationarity(best_.stationarity);
    run_.set_multipliers(std::move(best_.multipliers));
    return best_.status;
  }

  Run& run_;
  const LocalDescent& descend_;
  const Point start_;
  Ending best_;
  Point best_point_;
  BestPassed passed_;
  bool searched_feasible_ = false;
  bool retried_ = false;  // No further perturbed starts are called for.
};

}  // namespace

void BestPassed::Note(const Point& feasible) {
  if (!(feasible.objective < objective)) return;
  x = feasible.x;
  objective = feasible.objective;
  violation = feasible.violation;
}

Status DescendUntilSettled(Run& run, const LocalDescent& descend) {
  return RestartDriver(run, descend).Drive();
}

}  // namespace qdlab
