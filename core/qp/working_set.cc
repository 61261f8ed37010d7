#include "qdlab/core/qp/working_set.h"

#include <algorithm>

namespace qdlab {
namespace {

// Constraints often depend on each other up to rounding. A member with a smaller share than this
// outside the others' span would make the factor singular, and the method would cycle.
constexpr double kDependentConstraint = 1e-11;

}  // namespace

void WorkingSet::Reset(const Qp& qp, const Metric& metric, ConstSpan scores) {
  qp_ = &qp;
  metric_ = &metric;
  group_.resize(qp.rows.size());
  key_.resize(qp.groups());
  for (int i = 0; i < qp.groups(); ++i) {
    int key = qp.start[i];
    for (int j = key; j < qp.start[i + 1]; ++j) {
      group_[j] = i;
      if (scores[j] > scores[key] || (scores[j] == scores[key] && qp.gaps[j] > qp.gaps[key]))
        key = j;
    }
    key_[i] = key;
  }
  key_sum_.clear();
  members_.clear();
  member_count_.assign(qp.groups(), 0);
  is_member_.assign(qp.rows.size(), 0);
  qr_.Reset(qp.variables());
  difference_.resize(qp.variables());
}

ConstSpan WorkingSet::Difference(int row) {
  unscaled_.assign(qp_->variables(), 0);
  Axpy(1, qp_->rows[row], unscaled_);
  Axpy(-1, qp_->rows[key_[group_[row]]], unscaled_);
  metric_->Scale(unscaled_, difference_);
  return difference_;
}

void WorkingSet::PollAfterProjection() {
  constexpr std::size_t kWorkBetweenPolls = 1'000'000;  // About a millisecond of multiplications.
  work_since_poll_ += (members_.size() + 1) * difference_.size() + group_.size();
  if (work_since_poll_ < kWorkBetweenPolls) return;
  work_since_poll_ = 0;
  if (poll != nullptr && *poll) (*poll)();
}

double WorkingSet::Split() {
  PollAfterProjection();
  residual_ = difference_;
  residual_norm_ = qr_.Project(residual_, coefficients_);
  if (!qp_->origin.empty() && residual_norm_ <= kDependentConstraint * Norm(difference_)) {
    std::fill(residual_.begin(), residual_.end(), 0);
    residual_norm_ = 0;
  }
  return residual_norm_;
}

void WorkingSet::Combination(Vector& weights) const {
  weights = coefficients_;
  qr_.SolveR(weights);
}

void WorkingSet::Add(int row) {
  qr_.Append(residual_, coefficients_, residual_norm_);
  members_.push_back(row);
  is_member_[row] = 1;
  ++member_count_[group_[row]];
}

bool WorkingSet::TryAdd(int row) {
  Difference(row);
  if (Split() == 0) return false;
  Add(row);
  return true;
}

void WorkingSet::ReplaceKey(int row) {
  const int group = group_[row];
  if (!key_sum_.empty()) {
    Axpy(-qp_->weights[group], qp_->rows[key_[group]], key_sum_);
    Axpy(qp_->weights[group], qp_->rows[row], key_sum_);
  }
  key_[group] = row;
}

void WorkingSet::Drop(int row) {
  const int group = group_[row];
  const bool is_key = key_[group] == row;
  const auto leaving = std::find_if(members_.begin(), members_.end(), [&](int member) {
    return is_key ? group_[member] == group : member == row;
  });
  const int column = static_cast<int>(leaving - members_.begin());
  if (is_key) {
    ReplaceKey(*leaving);
    for (int k = column + 1; k < qr_.size(); ++k) {
      if (group_[members_[k]] == group) qr_.Subtract(column, k);
    }
  }
  qr_.Remove(column);
  is_member_[*leaving] = 0;
  --member_count_[group];
  members_.erase(leaving);
}

void WorkingSet::Refine(Vector& scaled, Vector& d) {
  const auto value = [&](int row) { return qp_->gaps[row] + Dot(qp_->rows[row], d); };
  coefficients_.resize(members_.size());
  for (std::size_t k = 0; k < members_.size(); ++k) {
    coefficients_[k] = value(key_[group_[members_[k]]]) - value(members_[k]);
  }
  qr_.SolveRTransposed(coefficients_);
  residual_.assign(d.size(), 0);
  qr_.AddQ(1, coefficients_, residual_);
  unscaled_.resize(d.size());
  metric_->Unscale(residual_, unscaled_);
  Axpy(1, residual_, scaled);
  Axpy(1, unscaled_, d);
}

double WorkingSet::Minimize(Vector& scaled, Vector& multipliers, bool afresh) {
  if (afresh || key_sum_.empty()) {
    key_sum_ = qp_->linear;
    AddChosenRows(qp_->rows, key_, qp_->weights, key_sum_);
  }
  scaled.resize(key_sum_.size());
  metric_->Scale(key_sum_, scaled);
  const double size = Norm(scaled);
  // The step has a part across the members' differences, which minimizes, and a part along them,
  // which closes their gaps. Summing the weighted rows instead would cancel near a solution.
  qr_.Project(scaled, multipliers);
  PollAfterProjection();
  for (double& value : scaled) value = -value;
  coefficients_.resize(members_.size());
  for (std::size_t k = 0; k < members_.size(); ++k) {
    coefficients_[k] = qp_->gaps[key_[group_[members_[k]]]] - qp_->gaps[members_[k]];
  }
  qr_.SolveRTransposed(coefficients_);
  qr_.AddQ(1, coefficients_, scaled);
  for (std::size_t k = 0; k < members_.size(); ++k)
    multipliers[k] = -multipliers[k] - coefficients_[k];
  qr_.SolveR(multipliers);
  return size;
}

}  // namespace qdlab
