// What an outside solver can ask of the oracle.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "qdlab/core/error.h"
#include "qdlab/core/oracle.h"

namespace qdlab {
namespace {

// A solver may ask once for each entry of a gradient or each piece, and a few times over.
constexpr std::int64_t kMostRepeats = 10'000;
constexpr std::int64_t kMostRepeatsPerEntry = 10;

void CheckQuestion(const Shape& shape, ConstSpan x) {
  if (std::ssize(x) != shape.variables) {
    throw InputError(fmt::format("the point has {} values, but the problem has {} variables",
                                 x.size(), shape.variables));
  }
  const auto bad = std::find_if(x.begin(), x.end(), [](double v) { return !std::isfinite(v); });
  if (bad != x.end()) {
    throw InputError(fmt::format("entry {} of the point is {}", bad - x.begin() + 1,
                                 std::isnan(*bad) ? "NaN" : "infinite"));
  }
}

}  // namespace

void Oracle::Visit(ConstSpan x, Access access) {
  if (ended_) throw RunEnded();
  CheckQuestion(shape(), x);
  Require(access);
  if (!std::ranges::equal(x, last_.x)) {
    repeats_ = 0;
    MoveLastTo(x);
    Evaluate(last_);
    return JudgeLast();
  }
  // Such questions are free, so no budget would ever end a solver that asks nothing else.
  CheckClock();
  const std::int64_t entries = std::int64_t{shape().variables} + shape().pieces();
  if (++repeats_ <= kMostRepeats + kMostRepeatsPerEntry * entries) return;
  set_message("the method asked about one point again and again");
  End(Status::kStalled);
}

void Oracle::MoveLastTo(ConstSpan x) {
  last_.x.assign(x.begin(), x.end());
  gradient_paid_ = has_jacobian_ = false;
  model_delta_ = kNan;
}

void Oracle::JudgeLast() {
  if (best_.x.empty() || !BeatsBest(problem_.Judge(last_)) || AnyNan(last_.maxima)) return;
  completed_.resize(last_.x.size());
  problem_.Complete(last_, completed_);
  Axpy(-1, best_.x, completed_);
  Record(last_, {.direction_norm = Norm(completed_)}, kNan);
  if (!Continues(last_, last_.violation <= kFeasibility ? kUnboundedBelow : -kInfinity))
    End(summary_.status);
}

void Oracle::CountGradientAtLast(Access access) {
  if (!gradient_paid_) CountGradient(access);
  gradient_paid_ = true;
}

void Oracle::BuildModelAtLast(double delta) {
  CountGradientAtLast(Access::kSubgradients);
  if (model_delta_ >= delta) return;
  // Where a maximum is undefined there is no piece to take.
  if (AnyNan(last_.maxima)) return;
  model_.Build(problem_, last_, delta, LocalModel::BadPieces::kOmit);
  if (model_.fault().empty()) model_delta_ = delta;
}

double Oracle::Value(ConstSpan x) {
  Visit(x, Access::kValues);
  return last_.objective;
}

void Oracle::Subgradient(ConstSpan x, Span gradient) {
  Visit(x, Access::kSubgradients);
  BuildModelAtLast(0);
  if (std::isnan(model_delta_)) return std::fill(gradient.begin(), gradient.end(), kNan);
  model_.LagrangianGradient({}, gradient);
}

const DcParts& Oracle::Dc(ConstSpan x) {
  Visit(x, Access::kSubgradients);
  Split(last_);
  CountGradientAtLast(Access::kSubgradients);
  return dc_;
}

void Oracle::Split(const Point& point) {
  if (problem_.SplitDc(point, dc_)) return;
  set_message(
      "the method needs f as a difference of convex functions, which the problem does not offer");
  End(Status::kNotApplicable);
}

const Point& Oracle::Pieces(ConstSpan x) {
  Visit(x, Access::kPieces);
  return last_;
}

const Derivatives& Oracle::Jacobian(ConstSpan x) {
  Visit(x, Access::kPieces);
  CountGradientAtLast(Access::kPieces);
  if (has_jacobian_) return jacobian_;
  std::vector<std::int32_t> pieces(shape().pieces());
  std::iota(pieces.begin(), pieces.end(), 0);
  jacobian_.Reset(shape(), pieces);
  problem_.Differentiate(last_, pieces, jacobian_);
  has_jacobian_ = true;
  return jacobian_;
}

void Oracle::Constraints(ConstSpan x, Vector& values) {
  Visit(x, Access::kValues);
  values.clear();
  for (const Shape::ConstraintGroup& constraint : shape().constraint_groups) {
    if (constraint.variable < 0) {
      values.push_back(last_.pieces[ConstraintPiece(shape(), constraint, last_)]);
    }
  }
}

void Oracle::ConstraintSubgradients(ConstSpan x, Vector& rows) {
  Visit(x, Access::kSubgradients);
  BuildModelAtLast(kInfinity);
  rows.clear();
  for (const Shape::ConstraintGroup& constraint : shape().constraint_groups) {
    if (constraint.variable >= 0) continue;
    rows.resize(rows.size() + x.size(), kNan);
    const int piece = ConstraintPiece(shape(), constraint, last_);
    if (model_delta_ == kInfinity && std::isfinite(last_.pieces[piece])) {
      model_.PieceSubgradient(piece, Span(rows).last(x.size()));
    }
  }
}

const Point& Oracle::EvaluateLifted(Point& point) {
  CheckQuestion(shape(), point.x);
  Require(Access::kPieces);
  if (AnyNan(point.maxima)) {
    Point plain = MakePoint(shape(), point.x);
    problem_.Evaluate(plain);
    for (std::size_t i = 0; i < plain.maxima.size(); ++i) {
      if (std::isnan(point.maxima[i])) point.maxima[i] = plain.maxima[i];
    }
  }
  point.lifted = true;
  Evaluate(point);
  // The solver never sees these values, and so is not charged for them.
  MoveLastTo(point.x);
  problem_.Evaluate(last_);
  JudgeLast();
  return last_;
}

}  // namespace qdlab
