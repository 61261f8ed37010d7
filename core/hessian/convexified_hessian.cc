#include "qdlab/core/hessian/convexified_hessian.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "qdlab/core/local/balance.h"
#include "qdlab/core/qp/cone_program.h"

namespace qdlab {
namespace {

// The stiffness of a held row over the typical curvature across it. It has to outweigh negative
// curvature even where rows nearly depend on each other, and costs as many digits of H.
constexpr double kStiffness = 1e6;
// For the choice between a dense and a sparse QP: the interior-point method's work for each entry
// besides the factor, and the speed of dense kernels over sparse.
constexpr double kWorkPerEntry = 60;
constexpr double kDenseSpeed = 1.5;

}  // namespace

bool ConvexifiedHessian::Evaluate(const LocalModel& model, ConstSpan multipliers, double scale) {
  model_ = &model;
  has_held_ = false;
  if (!hessian_.Evaluate(run_, model, multipliers)) return false;
  Balance balance;
  balance.Compute(model, multipliers);
  sizes_ = std::move(balance.sizes);
  FindTypicalCurvatures(scale);
  ChooseFactor();
  return AllFinite(typical_);
}

// Where H has none, it is the curvature that would stop a variable within its own size, or else
// before it had changed f by all of that.
void ConvexifiedHessian::FindTypicalCurvatures(double scale) {
  const Vector& x = run_.current().x;
  exact_diagonal_.assign(x.size(), 0);
  exact().AddDiagonal(exact_diagonal_);
  typical_.resize(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    const double curvature =
        std::abs(exact_diagonal_[k]) +
        CurvatureOfReach(sizes_[k], 1, std::max(scale, sizes_[k] * std::abs(x[k])));
    typical_[k] = curvature >= std::numeric_limits<double>::min() ? curvature : 1;
  }
}

void ConvexifiedHessian::ChooseFactor() {
  const auto n = static_cast<double>(sizes_.size());
  double rows = 0;
  double row_entries = 0;
  for (int i = 0; i < model_->shape().groups(); ++i) {
    rows += static_cast<double>(model_->near(i).size()) - 1;
    for (const int p : model_->near(i)) row_entries += model_->derivatives().gradient[p].size;
  }
  double form_entries = 0;
  for (const Row& row : exact().rows) form_entries += row.size;
  const auto entries = n + static_cast<double>(exact().entries.size());
  const auto forms = static_cast<double>(exact().rows.size());
  gradient_work_ = n + row_entries + form_entries + entries;

  // The squares of so many rows with so many entries, or their products with each other.
  const auto fill = [](double count, double all) {
    return count > 0 ? all * std::min(all / count, count) / 2 : 0;
  };
  const double sparse_step = fill(rows, row_entries / 2) + fill(forms, form_entries) +
                             fill(n, std::min(entries, n * n / 2)) + kWorkPerEntry * gradient_work_;
  const double active = std::min(n, rows);
  const double dense_qp =
      n * n * (n / 2 + 3 * active) + n * form_entries / 2 + active * row_entries;
  dense_ = dense_qp / kDenseSpeed <= (rows > 0 ? kUsualConeSteps : 2) * sparse_step;
  // Near the balance, the factor of H alone decides: that of a full matrix takes n^3 / 3, at about
  // four times the speed of a sparse step.
  dense_ = dense_ && n * n * n / 12 <= sparse_step;
  factor_work_ = factors_[0].Analyze(exact(), static_cast<int>(n), dense_);
}

double ConvexifiedHessian::FillWork() {
  if (dense_ || exact().entries.empty() || hessian_.active_rows().empty()) return 0;
  SymmetricMatrix rows;
  for (const ActiveRow& row : hessian_.active_rows()) rows.rows.push_back(row.gradient);
  rows.weights.assign(rows.rows.size(), 1);
  SymmetricMatrix both = rows;
  both.entries = exact().entries;
  const auto n = static_cast<int>(sizes_.size());
  const double together = SparseSystem().Analyze(both, n);
  if (together <= kWorkPerEntry * gradient_work_) return 0;
  return together > 2 * SparseSystem().Analyze(rows, n) ? together : 0;
}

void ConvexifiedHessian::HoldActiveRows() {
  held_ = exact();
  for (const ActiveRow& row : hessian_.active_rows()) {
    double softness = 0;
    ForEachEntry(row.gradient,
                 [&](int k, double slope) { softness += slope * (slope / typical_[k]); });
    held_.rows.push_back(row.gradient);
    held_.weights.push_back(std::isnormal(softness) ? kStiffness / softness : 0);
  }
  factors_[1].Analyze(held_, static_cast<int>(sizes_.size()), dense_);
  has_held_ = true;
}

bool ConvexifiedHessian::Factor(ConstSpan diagonal, bool may_hold) {
  holds_ = false;
  added_.assign(diagonal.begin(), diagonal.end());
  // A sparse QP makes a factor of its own, and needs only the answer.
  if (!dense_ && !DominantDiagonal(exact(), diagonal).empty()) return true;
  const bool may_be_definite = std::ranges::equal(
      exact_diagonal_, diagonal, [](double own, double added) { return own + added > 0; });
  if (may_be_definite && factor().Factor(diagonal, [this] { run_.CheckClock(); })) return true;
  return may_hold && !hessian_.active_rows().empty() && FactorHeld(diagonal);
}

bool ConvexifiedHessian::FactorHeld(ConstSpan diagonal) {
  holds_ = !hessian_.active_rows().empty();
  if (holds_ && !has_held_) HoldActiveRows();
  added_.assign(diagonal.begin(), diagonal.end());
  return factor().Factor(diagonal, [this] { run_.CheckClock(); });
}

const Metric& ConvexifiedHessian::AsMetric() {
  const std::size_t n = added_.size();
  whole_ = holds_ ? held_ : exact();
  Axpy(1, added_, whole_.diagonal);
  metric_ = {.matrix = &whole_};
  if (dense_ && !model_->deltas().cones) {
    factor().InvertInto(metric_.dense);
  } else {
    metric_.diagonal.resize(n);
    whole_.AddDiagonal(metric_.diagonal);
    for (double& entry : metric_.diagonal) entry = 1 / std::sqrt(entry);
  }
  if (!holds_) return metric_;
  metric_.shift.resize(n);
  const double* stiffness = &held_.weights[exact().rows.size()];
  for (const ActiveRow& row : hessian_.active_rows())
    Axpy(*stiffness++ * row.value, row.gradient, metric_.shift);
  return metric_;
}

bool ConvexifiedHessian::IsWithin(double lowest, double highest) const {
  Vector diagonal(added_.size());
  whole_.AddDiagonal(diagonal);
  return std::ranges::all_of(diagonal,
                             [&](double entry) { return entry >= lowest && entry <= highest; });
}

void ConvexifiedHessian::DropForcedMultipliers(ConstSpan d, Span multipliers) {
  const double* stiffness = &held_.weights[exact().rows.size()];
  for (const ActiveRow& row : hessian_.active_rows()) {
    const double force = *stiffness++ * (row.value + Dot(row.gradient, d));
    if (row.piece < 0) continue;
    const auto [from, to] =
        force < 0 ? std::pair(row.piece, row.key) : std::pair(row.key, row.piece);
    if (multipliers[from] < std::min(std::abs(force), multipliers[to]))
      multipliers[to] += std::exchange(multipliers[from], 0);
  }
}

double ConvexifiedHessian::LossWithoutFactor(ConstSpan diagonal, ConstSpan residual) const {
  const Vector below = DominantDiagonal(exact(), diagonal);
  if (below.empty()) return kInfinity;
  double loss = 0;
  for (std::size_t k = 0; k < below.size(); ++k) loss += residual[k] * (residual[k] / below[k]);
  return loss;
}

double ConvexifiedHessian::Loss(ConstSpan residual) {
  // Each round lets go of some rows. It is rare that a third would find any more.
  constexpr int kMostRounds = 4;
  for (int round = 0; round < kMostRounds; ++round) {
    Vector back(residual.begin(), residual.end());  // Minus the step to the minimum.
    factor().Solve(back);
    double loss = Dot(back, residual);
    bool released = false;
    for (std::size_t j = 0; holds_ && j < hessian_.active_rows().size(); ++j) {
      const ActiveRow& row = hessian_.active_rows()[j];
      double& stiffness = held_.weights[exact().rows.size() + j];
      const double pull = -stiffness * Dot(row.gradient, back);
      loss += std::abs(pull * row.value);
      if (pull >= -row.room_below && pull <= row.room_above) continue;
      stiffness = 0;
      released = true;
    }
    if (!released) return loss;
    factor().Analyze(held_, static_cast<int>(sizes_.size()), dense_);
    if (!factor().Factor(added_, [this] { run_.CheckClock(); })) break;
  }
  return kInfinity;
}

}  // namespace qdlab
