// A method of feasible directions, after the paper's remarks on Kiwiel (1984c, 1984d):
// Algorithm 2.1 on the improvement function. docs/published-methods.md says what is reconstructed.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "qdlab/core/method.h"
#include "qdlab/core/methods/descent.h"
#include "qdlab/core/run.h"
#include "qdlab/core/tuples.h"

namespace qdlab {
namespace {

// The improvement function of "minimize f_0 subject to f_l <= 0", about the run's current x:
//
//   H(y) = max(f_0(y) - f_0(x), f_1(y), f_2(y), ...)   if x is feasible,
//   H(y) = max(f_1(y), f_2(y), ...)                    if it is not.
//
// A step that lowers H from a feasible x keeps it feasible and lowers f_0. H is the problem with
// one more group on top, whose pieces have the problem's groups inside them. So the model and the
// QP of nested maxima serve it as they are. Bounds are rows like any other.
class ImprovementFunction final : public Problem {
 public:
  // The run has no penalty, and its problem has inequality rows only.
  explicit ImprovementFunction(Run& run)
      : run_(run), objective_piece_(run.problem().shape().pieces()) {
    const Shape& own = run.problem().shape();
    for (const Shape::ConstraintGroup& constraint : own.constraint_groups) {
      const std::int32_t first = own.group_start[constraint.group];
      for (std::int32_t p = first; p < own.group_start[constraint.group + 1]; ++p) {
        if (p - first != constraint.position) rows_.push_back(p);  // All but the constant 0.
      }
    }
    shape_.variables = own.variables;
    shape_.group_start = own.group_start;
    shape_.rankings = own.rankings;
    shape_.norms = own.norms;
    shape_.nested = true;
    shape_.AddGroup(1 + static_cast<int>(rows_.size()));
  }

  // One grad_eval: the model of H at x.
  const LocalModel& Linearize(Deltas deltas) {
    Evaluate(point_);
    return run_.Linearize(*this, point_, deltas);
  }

  // What Step 4 lowers, at an evaluated point of the problem: from a feasible x it is f_0, or
  // infinity outside the feasible set, and from an infeasible x it is the largest f_l.
  [[nodiscard]] double Merit(const Point& point) const {
    if (!AtFeasiblePoint()) return LargestRow(point);
    return point.violation == 0 ? point.objective : kInfinity;
  }

  // The weight of f_0 in the last QP, between 0 and 1.
  [[nodiscard]] double ObjectiveMultiplier() {
    run_.Multipliers(multipliers_);
    return multipliers_[objective_piece_];
  }

  [[nodiscard]] const Shape& shape() const override { return shape_; }

  // Both serve x alone, since H is needed nowhere else.
  void Evaluate(Point& point) const override {
    const Point& x = run_.current();
    point.x = x.x;
    point.pieces = x.pieces;
    point.pieces.push_back(AtFeasiblePoint() ? 0 : -kInfinity);
    for (const std::int32_t p : rows_) point.pieces.push_back(x.pieces[p]);
    point.objective = AtFeasiblePoint() ? 0 : LargestRow(x);
    point.maxima = x.maxima;
    point.maxima.push_back(point.objective);
  }

  void Differentiate(const Point& /*point*/, std::span<const std::int32_t> pieces,
                     Derivatives& out) const override {
    const auto own_piece = [&](int p) {
      return p < objective_piece_ ? p : rows_[p - objective_piece_ - 1];
    };
    asked_.clear();
    for (const int p : pieces) {
      if (p != objective_piece_) asked_.push_back(own_piece(p));
    }
    std::sort(asked_.begin(), asked_.end());
    asked_.erase(std::unique(asked_.begin(), asked_.end()), asked_.end());
    // Run::Linearize has counted this gradient.
    const Shape& own = run_.problem().shape();
    own_.Reset(own, asked_);
    run_.problem().Differentiate(run_.current(), asked_, own_);

    out.a.back() = 1;
    for (const int p : pieces) {
      if (p == objective_piece_) {
        out.gradient[p] = {own_.b.data(), nullptr, own.variables};
        out.inner[p] = {own_.a.data(), nullptr, own.groups()};
      } else {
        out.gradient[p] = own_.gradient[own_piece(p)];
        if (own.nested) out.inner[p] = own_.inner[own_piece(p)];
      }
    }
  }

  [[nodiscard]] std::string DescribePiece(int piece) const override {
    if (piece == objective_piece_) return "the objective";
    return run_.problem().DescribePiece(
        piece < objective_piece_ ? piece : rows_[piece - objective_piece_ - 1]);
  }

 private:
  [[nodiscard]] bool AtFeasiblePoint() const { return run_.current().violation == 0; }

  [[nodiscard]] double LargestRow(const Point& point) const {
    double largest = -kInfinity;
    for (const std::int32_t p : rows_) largest = std::max(largest, point.pieces[p]);
    return largest;
  }

  Run& run_;
  Shape shape_;
  // The top group's first piece, which is f_0. The rows follow, and rows_ has each one's number
  // among the problem's own pieces.
  std::int32_t objective_piece_;
  std::vector<std::int32_t> rows_;
  Point point_;
  Vector multipliers_;
  mutable Derivatives own_;  // The problem's, into which the rows of H point.
  mutable std::vector<std::int32_t> asked_;
};

// d(w) is minus the gradient of the Lagrangian, times the weight of the objective in the QP. Where
// the constraints alone allow no step into their interior that weight is 0, and a short d says
// nothing about the objective. Below this weight, no claim is made.
constexpr double kLeastObjectiveWeight = 1e-5;

// Why the method does not apply; empty if it does.
std::string ObstacleToFeasibleDirections(const Shape& shape) {
  const auto& rows = shape.constraint_groups;
  if (rows.empty()) return "feasible needs the constraints one by one, not only their violation";
  const bool equality = std::ranges::any_of(rows, &Shape::ConstraintGroup::equality);
  return equality ? "feasible needs a set with an interior, which an equality does not have" : "";
}

Status DescendFeasibly(Run& run, const DescentOptions& options) {
  if (!run.problem().shape().constrained) return Descend(run, options);
  if (std::string reason = ObstacleToFeasibleDirections(run.problem().shape()); !reason.empty()) {
    run.set_message(std::move(reason));
    return Status::kNotApplicable;
  }

  ImprovementFunction improvement(run);
  const LocalModel* model = nullptr;
  double objective_weight = 1;  // The least over B(x).
  const Goal goal = {.linearize = [&](Deltas deltas) -> const LocalModel& {
                       objective_weight = 1;
                       model = &improvement.Linearize(deltas);
                       return *model;
                     },
                     .solved =
                         [&](const Tuple& tuple) {
                           if (!IsTied(model->choices(), tuple)) return;
                           objective_weight =
                               std::min(objective_weight, improvement.ObjectiveMultiplier());
                         },
                     .merit = [&](const Point& point) { return improvement.Merit(point); }};

  const Status status = Descend(run, options, goal);
  if (status != Status::kStationary) return status;
  if (run.current().violation > kFeasibility) {
    run.set_message("no direction lowers the largest violation here; another start may do better");
    return Status::kInfeasible;
  }
  if (objective_weight >= kLeastObjectiveWeight) return status;
  run.set_certificate(Certificate::kNone);
  run.set_message("no direction leads into the interior of the constraints");
  return Status::kStalled;
}

}  // namespace

const Method& FeasibleMethod() {
  static const Method kMethod = DescentMethod(
      [](OptionReader& option) { return DeclareDescent(option, /*directions=*/2, /*radius=*/0); },
      DescendFeasibly,
      {.name = "feasible",
       .description = "after Kiwiel (1984c): feasible directions for inequalities, with no penalty",
       .version = 3,
       .own_constraints = true});
  return kMethod;
}

}  // namespace qdlab
