#include "qdlab/core/hessian/lagrangian_hessian.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qdlab {
namespace {

// A product of two forms is written out if the shorter has at most this many entries.
constexpr int kLongestExpandedForm = 12;
// A piece is active if its multiplier is this share of the largest in its group. An interior-point
// solver leaves the others far less.
constexpr double kActiveShare = 1e-6;

}  // namespace

void LagrangianHessian::AddGradient(double factor, const Row& x, const Row& y) {
  const auto add = [&](double scale, const Row& of_x, const Row& of_y) {
    builder_.Add(scale, of_x);
    ForEachEntry(of_y, [&](int group, double slope) {
      if (factors_[group] == 0) {
        pending_.push_back(group);
        std::ranges::push_heap(pending_);
      }
      factors_[group] += scale * slope;
    });
  };
  add(factor, x, y);
  // Outermost first, so that a group that is reached along many paths is expanded once.
  const Derivatives& derivatives = model_->derivatives();
  while (!pending_.empty()) {
    std::ranges::pop_heap(pending_);
    const int group = pending_.back();
    pending_.pop_back();
    const double scale = std::exchange(factors_[group], 0);
    for (const int p : model_->active(group)) {
      add(scale, derivatives.gradient[p], model_->shape().nested ? derivatives.inner[p] : Row{});
    }
  }
}

void LagrangianHessian::AddPiece(double factor, int piece) {
  const Derivatives& derivatives = model_->derivatives();
  AddGradient(factor, derivatives.gradient[piece],
              model_->shape().nested ? derivatives.inner[piece] : Row{});
}

const Row& LagrangianHessian::FormInX(int form) {
  SecondDerivatives::Form& rows = second_.forms[form];
  if (rows.y.size > 0) {
    AddGradient(1, rows.x, rows.y);
    rows = {builder_.Finish(), {}};
  }
  return rows.x;
}

void LagrangianHessian::AddTerm(const SecondDerivatives::Term& term) {
  const Row& u = FormInX(term.u);
  const Row& v = FormInX(term.v);
  const auto index = [](const Row& row, int k) {
    return row.indices != nullptr ? row.indices[k] : k;
  };
  if (std::min(u.size, v.size) <= kLongestExpandedForm) {
    const bool square = term.u == term.v;
    const double weight = term.weight * u.scale * v.scale;
    for (int k = 0; k < u.size; ++k) {
      for (int l = square ? k : 0; l < v.size; ++l) {
        const int i = index(u, k);
        const int j = index(v, l);
        const double value = weight * u.values[k] * v.values[l];
        if (i == j) {
          matrix_.diagonal[i] += value;
        } else {
          matrix_.entries.push_back({i, j, square ? value : value / 2});
        }
      }
    }
  } else if (term.u == term.v) {
    matrix_.rows.push_back(u);
    matrix_.weights.push_back(term.weight);
  } else if (const double sizes = Norm(u) * Norm(v); sizes != 0) {
    // 4 u v = (u + v)^2 - (u - v)^2, which loses least where u and v are equally long.
    for (const double sign : {1.0, -1.0}) {
      builder_.Add(1 / Norm(u), u);
      builder_.Add(sign / Norm(v), v);
      matrix_.rows.push_back(builder_.Finish());
      matrix_.weights.push_back(sign * term.weight * sizes / 4);
    }
  }
}

double LagrangianHessian::Length(int piece) const {
  const Derivatives& derivatives = model_->derivatives();
  double length = derivatives.gradient[piece].size;
  if (!model_->shape().nested) return length;
  ForEachEntry(derivatives.inner[piece], [&](int group, double /*slope*/) {
    length += derivatives.gradient[model_->near(group)[0]].size;
  });
  return length;
}

void LagrangianHessian::ListActiveRows(int group, ConstSpan multipliers) {
  const std::span<const std::int32_t> pieces = model_->near(group);
  const Vector& gaps = model_->gaps();
  if (model_->is_cone(group)) {
    // Multipliers inside their ball hold the norm at its tip.
    const ConstSpan own = multipliers.subspan(pieces[0] + 1, pieces.size() - 1);
    const double weight = model_->derivatives().a[group];
    const double room =
        (weight - multipliers[pieces[0]] - Norm(own)) / std::sqrt(static_cast<double>(own.size()));
    if (model_->shape().nested || !(weight > 0 && room > kActiveShare * weight)) return;
    for (const int p : pieces.subspan(1)) {
      active_.push_back(
          {model_->derivatives().gradient[p], model_->norm(group) + gaps[p], room, room});
    }
    return;
  }
  if (pieces.size() < 2 || model_->shape().ranking(group).k > 1) return;
  double largest = -kInfinity;
  for (const int p : pieces) largest = std::max(largest, multipliers[p]);
  const auto is_active = [&](int p) { return multipliers[p] > kActiveShare * std::abs(largest); };
  if (std::ranges::count_if(pieces, is_active) < 2) return;
  // Every row has the key's entries, so a long key would fill them all.
  const int key = std::ranges::max(
      pieces, {}, [&](int p) { return is_active(p) ? multipliers[p] / (1 + Length(p)) : 0; });
  for (const int p : pieces) {
    if (p == key || !is_active(p)) continue;
    AddPiece(1, p);
    AddPiece(-1, key);
    active_.push_back(
        {builder_.Finish(), gaps[p] - gaps[key], multipliers[p], multipliers[key], p, key});
  }
}

const std::vector<ActiveRow>& LagrangianHessian::active_rows() {
  active_.reserve(unlisted_.size());
  for (int i = 0; !unlisted_.empty() && i < model_->shape().groups(); ++i)
    ListActiveRows(i, unlisted_);
  unlisted_.clear();
  return active_;
}

bool LagrangianHessian::Evaluate(Run& run, const LocalModel& model, ConstSpan multipliers) {
  model_ = &model;
  builder_.Clear();
  factors_.assign(model.shape().groups(), 0);
  matrix_.diagonal.assign(model.shape().variables, 0);
  matrix_.entries.clear();
  matrix_.rows.clear();
  matrix_.weights.clear();
  active_.clear();
  run.DifferentiateTwice(multipliers, second_);
  for (const SecondDerivatives::Term& term : second_.terms) {
    if (term.weight != 0) AddTerm(term);
  }
  unlisted_.assign(multipliers.begin(), multipliers.end());
  double sum = 0;
  for (const SymmetricMatrix::Entry& entry : matrix_.entries) sum += entry.value;
  for (std::size_t r = 0; r < matrix_.rows.size(); ++r)
    sum += matrix_.weights[r] * Norm(matrix_.rows[r]);
  return std::isfinite(sum) && AllFinite(matrix_.diagonal);
}

}  // namespace qdlab
