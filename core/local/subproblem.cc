#include "qdlab/core/local/subproblem.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/local/balance.h"

namespace qdlab {
namespace {

// A group with many others inside it, such as a limit on a sum of absolute values, can need more
// cuts than anyone could list. So many rounds cost about as much as the lifted form does.
constexpr int kMostCutRounds = 40;
// Up to this many variables, a dense factor of all of them is cheap.
constexpr int kLargestSmallQp = 300;
// More than kManyActiveRows pairs of rows this long make a sparse factor pointless.
constexpr int kDenseRowLength = 40;
// Multiplications of a lifted solve that are affordable in any case.
constexpr double kCheapWorkPerVariable = 1.5e5;
// A multiplier below this share of the largest in its group is the barrier's doing.
constexpr double kBarrierShare = 1e-8;

}  // namespace

void Subproblem::Load(const LocalModel& model, const Metric& metric, ConstSpan x,
                      QpTolerance tolerance) {
  x_ = x;
  tolerance_ = tolerance;
  model_ = &model;
  metric_ = &metric;
  rows_loaded_ = metric_lifted_ = false;
}

// The active-set method needs a factor of H, and knows no cones.
bool Subproblem::MustLift() const {
  const bool has_factor = metric_->matrix == nullptr || metric_->is_dense();
  return !has_factor || model_->deltas().cones || (many_cuts_ && split_.HasInnerGroups());
}

// A learned metric leaves its dense form only where the problem is large.
bool Subproblem::MayLift() const {
  const bool large = qp_.variables() > kLargestSmallQp || !metric_->diagonal.empty();
  return large && !metric_->is_dense() && !too_dense_ && !split_.parts().empty();
}

// The active-set method keeps a QP for as long as it can, since it is exact and starts warm.
QpOutcome Subproblem::ChooseAndSolve(ConstSpan gaps) {
  QpOutcome outcome = QpOutcome::kUnsuitable;
  if (!MustLift() && !(MayLift() && many_active_)) {
    form_ = split_.HasInnerGroups() ? Form::kCuts : Form::kFlat;
    outcome = form_ == Form::kCuts ? SolveNested(gaps) : SolveFlat(gaps);
  }
  if (outcome != QpOutcome::kUnsuitable) return outcome;
  RememberMultipliers();
  rows_loaded_ = false;
  outcome = SolveLifted(gaps);
  too_dense_ = too_dense_ || outcome == QpOutcome::kUnsuitable;
  return outcome == QpOutcome::kUnsuitable ? ChooseAndSolve(gaps) : outcome;
}

const Direction& Subproblem::Solve(const Tuple& tuple, ConstSpan gaps) {
  split_.Split(*model_, tuple, gaps, qp_.linear);
  const Vector& shift = metric_->shift;
  if (!shift.empty()) Axpy(1, shift, qp_.linear);
  direction_.solved = ChooseAndSolve(gaps) == QpOutcome::kSolved;
  if (!shift.empty()) {
    const double along = Dot(shift, solution_.d);
    solution_.model -= along;
    solution_.curvature = std::max(solution_.curvature + along, 0.0);
  }
  direction_.d = solution_.d;
  direction_.scaled = solution_.scaled;
  direction_.curvature = solution_.curvature;
  direction_.model = solution_.model - split_.offset();
  direction_.cost = split_.cost();
  direction_.gap = solution_.gap;
  return direction_;
}

void Subproblem::RememberMultipliers() {
  guess_.resize(model_->shape().pieces());
  if (pieces_.empty()) return;
  std::ranges::fill(guess_, 0);
  for (std::size_t j = 0; j < pieces_.size(); ++j) guess_[pieces_[j]] += solution_.multipliers[j];
}

// Without ranked or nested groups, the rows are the same for every tuple.
bool Subproblem::RowsDependOnTuple() const {
  return model_->shape().ranked() || model_->shape().nested;
}

bool Subproblem::HoldsTheseRows() const {
  if (!rows_loaded_ || !RowsDependOnTuple()) return rows_loaded_;
  const std::vector<ConvexPart>& parts = split_.parts();
  if (parts.size() != loaded_parts_.size() || split_.sums() != loaded_sums_) return false;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (parts[i].weight != loaded_parts_[i].weight || parts[i].sign != loaded_parts_[i].sign ||
        !std::ranges::equal(parts[i].pieces, std::span(pieces_).subspan(
                                                 qp_.start[i], qp_.start[i + 1] - qp_.start[i]))) {
      return false;
    }
  }
  return true;
}

void Subproblem::LoadRows() {
  RememberMultipliers();
  qp_.ClearGroups();
  pieces_.clear();
  qp_.rows.reserve(guess_.size());
  pieces_.reserve(guess_.size());
  const std::span<const Row> gradients = model_->derivatives().gradient;
  for (const ConvexPart& part : split_.parts()) {
    for (const int p : part.pieces) {
      const Row& row = gradients[p];
      qp_.rows.push_back({row.values, row.indices, row.size, row.scale * part.sign});
      pieces_.push_back(int{p});
    }
    qp_.EndGroup(part.weight);
  }
  solution_.multipliers.resize(pieces_.size());
  for (std::size_t j = 0; j < pieces_.size(); ++j) solution_.multipliers[j] = guess_[pieces_[j]];
  if (!RowsDependOnTuple()) return;
  loaded_parts_ = split_.parts();
  loaded_sums_ = split_.sums();
}

void Subproblem::MarkConstraints() {
  if (of_constraint_.empty()) of_constraint_ = PiecesOfConstraints(model_->shape());
  qp_.constraints.clear();
  qp_.origin = x_;
  for (int i = 0; i < qp_.groups(); ++i) {
    if (of_constraint_[pieces_[qp_.start[i]]]) qp_.constraints.push_back(i);
  }
}

QpOutcome Subproblem::SolveQp(bool same_rows) {
  if (!same_rows && model_->weighed()) MarkConstraints();
  if (split_.sums().empty()) {
    solver_->MayRefuse(MayLift());
    return solver_->Solve(qp_, *metric_, same_rows, solution_);
  }
  if (!level_solver_) level_solver_ = std::make_unique<LevelQp>(poll_);
  level_solver_->MayRefuse(MayLift());
  return level_solver_->Solve(qp_, split_, *metric_, same_rows, solution_);
}

QpOutcome Subproblem::SolveFlat(ConstSpan gaps) {
  const bool same_rows = HoldsTheseRows();
  if (!same_rows) LoadRows();
  qp_.gaps.resize(pieces_.size());
  for (int i = 0; i < qp_.groups(); ++i) {
    const double sign = split_.parts()[i].sign;
    for (int j = qp_.start[i]; j < qp_.start[i + 1]; ++j) qp_.gaps[j] = sign * gaps[pieces_[j]];
  }
  rows_loaded_ = true;
  return SolveQp(same_rows);
}

QpOutcome Subproblem::SolveNested(ConstSpan gaps) {
  RememberMultipliers();
  rows_loaded_ = false;
  if (!cuts_) cuts_ = std::make_unique<NestedCuts>();
  cuts_->Start(*model_, split_, gaps, guess_);
  for (int round = 0; round < kMostCutRounds; ++round) {
    cuts_->Fill(qp_, pieces_, solution_.multipliers);
    const QpOutcome outcome = SolveQp(/*same_rows=*/false);
    if (outcome == QpOutcome::kUnsuitable) return outcome;
    double missing = 0;
    if (cuts_->Refine(qp_, solution_, missing)) continue;
    solution_.model += missing;
    solution_.gap += missing;
    return outcome;
  }
  many_cuts_ = true;
  return QpOutcome::kUnsuitable;
}

bool Subproblem::HasManyLongRows() const {
  const std::vector<Row>& rows = model_->derivatives().gradient;
  std::ptrdiff_t count = 0;
  for (const ConvexPart& part : split_.parts()) {
    count +=
        std::ranges::count_if(part.pieces, [&](int p) { return rows[p].size > kDenseRowLength; });
  }
  return count > std::ptrdiff_t{2} * kManyActiveRows;
}

bool Subproblem::OnlyEquations() const {
  const std::vector<bool> of_equality =
      PiecesOfConstraints(model_->shape(), /*equalities_only=*/true);
  return std::ranges::all_of(split_.parts(),
                             [&](const ConvexPart& part) { return of_equality[part.pieces[0]]; });
}

QpOutcome Subproblem::SolveLifted(ConstSpan gaps) {
  // Equations alone take a single factor, however full.
  if (!MustLift() && HasManyLongRows() && !(firm_ && OnlyEquations()))
    return QpOutcome::kUnsuitable;
  if (!lifted_) lifted_ = std::make_unique<LiftedQp>(poll_);
  if (!std::exchange(metric_lifted_, true)) lifted_->UseMetric(*metric_, qp_.variables());
  const double work = lifted_->Load(*model_, split_, qp_.linear, gaps, firm_ ? x_ : ConstSpan());
  // Past this, dense factors of the active rows are no dearer.
  const auto n = static_cast<double>(qp_.variables());
  if (!MustLift() && work > n * std::max(kCheapWorkPerVariable, n * n))
    return QpOutcome::kUnsuitable;
  form_ = Form::kLifted;
  const QpOutcome outcome = lifted_->Solve(guess_, tolerance_, solution_);
  if (outcome != QpOutcome::kSolved && lifted_->any_firm()) {
    firm_ = false;
    return SolveLifted(gaps);
  }

  // The barrier's multipliers balance the gradient to rounding only if all of them stay, and a stop
  // is judged by that balance. So only the guess for the next QP is thinned.
  pieces_.clear();
  std::ranges::fill(guess_, 0);
  lifted_->AddMultipliers(guess_);
  for (double& multiplier : guess_)
    multiplier = std::isfinite(multiplier) ? std::abs(multiplier) : 0;
  DropSmallMultipliers(*model_, kBarrierShare, guess_);
  const std::ptrdiff_t active = std::ssize(guess_) - std::ranges::count(guess_, 0);
  many_active_ = !split_.sums().empty() || split_.HasInnerGroups() ||
                 active - std::ssize(split_.parts()) > kManyActiveRows;
  return outcome;
}

void Subproblem::Multipliers(Vector& by_piece) const {
  by_piece.assign(model_->shape().pieces(), 0);
  split_.SetLinearMultipliers(by_piece);
  if (form_ == Form::kCuts) return cuts_->AddMultipliers(by_piece);
  if (form_ == Form::kLifted) return lifted_->AddMultipliers(by_piece);
  for (int i = 0; i < qp_.groups(); ++i) {
    const double sign = split_.parts()[i].sign;
    for (int j = qp_.start[i]; j < qp_.start[i + 1]; ++j) {
      by_piece[pieces_[j]] = sign * solution_.multipliers[j];
    }
  }
}

}  // namespace qdlab
