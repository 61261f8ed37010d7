// After Pang, Razaviyayn and Alvarado (2017): a proximal point for each tuple, and no line search.
// docs/published-methods.md says what is reconstructed.

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "qdlab/core/method.h"
#include "qdlab/core/methods/direction_rule.h"
#include "qdlab/core/methods/proximal_step.h"
#include "qdlab/core/step_search.h"
#include "qdlab/core/tuples.h"

namespace qdlab {
namespace {

struct PraOptions {
  DirectionOptions rule;
  double inner_tolerance;
  int patience;
};

PraOptions DeclarePra(OptionReader& option) {
  return {.rule = DeclareRule(option, /*directions=*/1, /*has_stop_check=*/false),
          .inner_tolerance = option.Real("inner_tolerance",
                                         "the relative accuracy of a proximal point", 1e-3, 0, 1),
          .patience = option.Integer("patience",
                                     "draws without a move, before B(x) decides whether to stop",
                                     kDrawsBeforeStop, 0, 1 << 24)};
}

class Pra {
 public:
  Pra(Run& run, const PraOptions& options)
      : run_(run),
        options_(options),
        proximal_(run, options.inner_tolerance, options.rule.tolerance) {}

  Status Descend() {
    // P is kept exact, so its model has every piece.
    const Deltas deltas = {kInfinity, options_.rule.deltas.concave};
    while (run_.Continues()) {
      const LocalModel& model = run_.Linearize(deltas, LocalModel::BadPieces::kOmit);
      if (TooManyTuples(model, options_.rule, run_)) return Status::kEnumerationLimit;
      const double count = TupleCount(model);
      const bool last = ChooseTuples(model);
      proximal_.Begin(model, tuples_, starts_);
      NoteDescentDirections(model);
      if (const std::optional<Step> step = BestProximalPoint()) {
        run_.Accept(best_, *step);
        at_x_ = {};
        continue;
      }
      at_x_.failed.insert(tuples_.begin(), tuples_.end());
      const bool exhausted = static_cast<double>(at_x_.failed.size()) >= count;
      if (!last && !exhausted) continue;
      if (at_x_.confirming) return Stop(at_x_.exhausted);
      if (at_x_.length <= options_.rule.tolerance) return Stop(exhausted);
      // A curvature that was measured far from here can make every step vanish in rounding.
      proximal_.ForgetCurvature();
      at_x_ = {.confirming = true, .exhausted = exhausted};
    }
    return run_.status();
  }

 private:
  // What is known at the current x, where iterations may fail to move.
  struct Attempts {
    std::set<Tuple> failed;  // They would fail again, and so are not solved again.
    int rounds = 0;          // Of draws.
    double length = 0;       // The longest direction of B(x), and its predicted decrease.
    double decrease = 0;
    bool confirming = false;  // B(x) is being tried once more, with no curvature.
    bool exhausted = false;   // All of B(x, delta) had failed before that.
  };

  // Fills tuples_ with ones that have not failed here. True if the run ends should they fail too.
  bool ChooseTuples(const LocalModel& model) {
    const bool all = !at_x_.confirming && UsesEveryTuple(model, options_.rule.directions);
    while (!all && !at_x_.confirming && at_x_.rounds++ < options_.patience) {
      Draw(model);
      std::erase_if(tuples_, [&](const Tuple& tuple) { return at_x_.failed.contains(tuple); });
      if (!tuples_.empty()) return false;
    }
    // The published method draws for ever. This one tries B(x), which decides stationarity.
    tuples_.clear();
    const auto set = all ? TupleWalk::Set::kNear : TupleWalk::Set::kTied;
    for (TupleWalk walk(model.choices(), set); walk.Next();) {
      if (!at_x_.failed.contains(walk.tuple())) tuples_.push_back(walk.tuple());
    }
    return true;
  }

  // One direction is a uniform draw from all of B(x, delta). Of more, the first is in B(x).
  void Draw(const LocalModel& model) {
    const Tuple active(model.choices().size(), 0);
    const bool single = options_.rule.directions == 1;
    auto others = static_cast<std::size_t>(options_.rule.directions) - 1;
    if (single) others = run_.rng().Uniform() < 1 / TupleCount(model) ? 0 : 1;
    if (model.choices().empty()) others = 0;
    DrawDistinctTuples(model.choices(), active, others, run_.rng(), tuples_);
    if (!single || others == 0) tuples_.insert(tuples_.begin(), active);
  }

  void NoteDescentDirections(const LocalModel& model) {
    sources_.clear();
    for (std::size_t k = 0; k < tuples_.size(); ++k) {
      const bool tied = IsTied(model.choices(), tuples_[k]);
      sources_.push_back(tied ? Winner::kDescent : Winner::kAnticipated);
      const ProximalStep::Start& start = starts_[k];
      // A QP that failed must not pass for a short direction.
      const bool sound = start.direction.solved && !std::isnan(start.length);
      if (!tied || (sound && start.length < at_x_.length)) continue;
      at_x_.length = sound ? start.length : kInfinity;
      at_x_.decrease = sound ? start.direction.decrease() : kInfinity;
      run_.set_stationarity(at_x_.length);
    }
  }

  // Puts into best_ the y(w) with the least f(y) + |y - x|^2 / 2, if that is below f(x).
  std::optional<Step> BestProximalPoint() {
    const Point& x = run_.current();
    double lowest = x.f() - RoundingLevel(x.f());
    std::optional<Step> step;
    for (std::size_t k = 0; k < starts_.size(); ++k) {
      if (!proximal_.Finish(starts_[k], y_)) continue;
      const double squared = SquaredGap(y_, x);
      if (const double merit = y_.f() + squared / 2; merit < lowest) {
        lowest = merit;
        step = Step{1, std::sqrt(squared), sources_[k]};
        std::swap(y_, best_);
      }
    }
    return step;
  }

  Status Stop(bool tried_all) {
    run_.set_certificate(tried_all ? Certificate::kAll : Certificate::kSample);
    if (at_x_.length <= options_.rule.tolerance) return Status::kStationary;
    return StatusOfFailedSearch(run_, at_x_.decrease, at_x_.length);
  }

  Run& run_;
  const PraOptions options_;
  ProximalStep proximal_;
  Attempts at_x_;
  std::vector<Tuple> tuples_;  // Those of this iteration, and what belongs to each.
  std::vector<ProximalStep::Start> starts_;
  std::vector<Winner> sources_;
  Point y_;
  Point best_;
};

// Why the method does not apply; empty if it does.
std::string ObstacleToPra(const Shape& shape) {
  if (shape.nested) return "pra needs f = P - Q, with no maximum inside another";
  if (!shape.additive) return "pra needs f = P - Q, in which each maximum has a fixed weight";
  const bool kth = std::ranges::any_of(
      shape.rankings, [](const Ranking& ranking) { return !ranking.sum && ranking.k > 1; });
  return kth ? "pra needs f = P - Q, and a kth largest is neither convex nor concave" : "";
}

Status DescendByPra(Run& run, const PraOptions& options) {
  const Shape& shape = run.problem().shape();
  if (std::string reason = ObstacleToPra(shape); !reason.empty()) {
    run.set_message(std::move(reason));
    return Status::kNotApplicable;
  }
  return Pra(run, options).Descend();
}

}  // namespace

const Method& PraMethod() {
  static const Method kMethod = DescentMethod(
      DeclarePra, DescendByPra,
      {.name = "pra",
       .description = "after Pang, Razaviyayn and Alvarado: a proximal point for a drawn w",
       .version = 3});
  return kMethod;
}

}  // namespace qdlab
