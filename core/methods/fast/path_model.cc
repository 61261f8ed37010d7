#include "qdlab/core/methods/fast/path_model.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/local/selection.h"
#include "qdlab/core/local/subsets.h"
#include "qdlab/core/ranking.h"

namespace qdlab {

void PathModel::Start(const LocalModel& model, ConstSpan d) {
  model_ = &model;
  Slopes(d, linear_);
  quadratic_.assign(linear_.size(), 0);
  cubic_.assign(linear_.size(), 0);
  maxima_.resize(model.shape().groups());
}

void PathModel::Slopes(ConstSpan d, Vector& slopes) const {
  const Derivatives& derivatives = model_->derivatives();
  slopes.assign(model_->shape().pieces() + 1, 0);
  if (model_->has_every_piece()) {
    Products(derivatives.gradient, d, slopes);
  } else {
    for (int i = 0; i < model_->shape().groups(); ++i) {
      for (const int p : model_->near(i)) slopes[p] = Dot(derivatives.gradient[p], d);
    }
  }
  slopes.back() = Dot(derivatives.b, d);
}

void PathModel::Errors(const Point& origin, const Point& point, double t, Vector& errors) {
  const Derivatives& derivatives = model_->derivatives();
  errors.assign(linear_.size(), 0);
  for (int i = 0; i < model_->shape().groups(); ++i) {
    maxima_[i] = point.maxima[i] - origin.maxima[i];
    for (const int p : model_->near(i)) {
      double error = point.pieces[p] - origin.pieces[p] - Polynomial(p, t);
      if (model_->shape().nested) error -= Dot(derivatives.inner[p], maxima_);
      if (std::isfinite(error)) errors[p] = error;
    }
  }
  errors.back() =
      point.f() - origin.f() - Dot(derivatives.a, maxima_) - Polynomial(errors.size() - 1, t);
}

void PathModel::FitCurvature(const Point& origin, const Point& point, double t) {
  Errors(origin, point, t, work_);
  Axpy(1 / (t * t), work_, quadratic_);
}

void PathModel::Bend(ConstSpan bend) {
  Slopes(bend, work_);
  Axpy(1, work_, quadratic_);
}

void PathModel::FitCubic(const Point& origin, const Point& point, double t) {
  Errors(origin, point, t, work_);
  Axpy(1 / (t * t * t), work_, cubic_);
}

ConstSpan PathModel::PiecesAt(std::span<const std::int32_t> pieces, double t) {
  work_.clear();
  for (const int p : pieces) work_.push_back(PieceAt(p, t));
  return work_;
}

double PathModel::Change(double t) {
  const Shape& shape = model_->shape();
  const bool ranked = shape.ranked();
  for (int i = 0; i < std::ssize(maxima_); ++i) {
    if (ranked && shape.ranking(i).k > 1) {
      maxima_[i] = RankedValue(shape.ranking(i), PiecesAt(model_->near(i), t)) -
                   Baseline(*model_, i, model_->gaps());
      continue;
    }
    if (model_->is_cone(i)) {
      double squares = 0;
      for (const int p : model_->near(i).subspan(1)) {
        const double component = model_->norm(i) + PieceAt(p, t);
        squares += component * component;
      }
      maxima_[i] = std::sqrt(squares) - model_->norm(i);
      continue;
    }
    double largest = -kInfinity;
    for (const int p : model_->near(i)) largest = std::max(largest, PieceAt(p, t));
    maxima_[i] = largest;
  }
  return Polynomial(linear_.size() - 1, t) + Dot(model_->derivatives().a, maxima_);
}

double PathModel::BestStep(double low, double high) {
  // Golden section on log t. Where two steps are equally bad, the shorter is the safer.
  double middle = std::sqrt(low * high);
  double value = Change(middle);
  for (int round = 0; round < 8; ++round) {
    const bool above = high / middle > middle / low;
    const double t = std::sqrt(middle * (above ? high : low));
    const double other = Change(t);
    if (above ? other < value : !(value < other)) {
      (above ? low : high) = middle;
      middle = t;
      value = other;
    } else {
      (above ? high : low) = t;
    }
  }
  return Change(high) < value ? high : middle;
}

double PathModel::Bending() const {
  double curved = 0;
  double straight = 0;
  for (int i = 0; i < model_->shape().groups(); ++i) {
    const std::span<const std::int32_t> near = model_->near(i);
    if (near.size() < 2) continue;
    for (const int p : near) {
      curved += std::abs(model_->derivatives().a[i] * quadratic_[p]);
      straight += std::abs(model_->derivatives().a[i]) * Norm(model_->derivatives().gradient[p]);
    }
  }
  return curved / straight;
}

double PathModel::CurvatureOfPieces() const {
  double weight = 0;
  for (const double a : model_->derivatives().a) weight = std::max(weight, std::abs(a));
  double sum = 0;
  for (std::size_t p = 0; p + 1 < quadratic_.size(); ++p) sum += std::abs(quadratic_[p]);
  return weight * sum;
}

void PathModel::CorrectedGaps(double t, Vector& gaps) const {
  gaps = model_->gaps();
  Axpy(t * t, ConstSpan(quadratic_).first(gaps.size()), gaps);
}

void PathModel::TupleAt(double t, Tuple& tuple) {
  static_cast<void>(Change(t));
  tuple.assign(model_->choices().size(), 0);
  for (std::size_t c = 0; c < tuple.size(); ++c) {
    const Choice& choice = model_->choices()[c];
    if (choice.slots > 0) continue;
    const std::span<const std::int32_t> pieces = model_->near(choice.group);
    int position = 0;
    while (position < choice.size && PieceAt(pieces[position], t) != maxima_[choice.group])
      ++position;
    if (position < choice.size) tuple[c] = position;
  }
  for (const Subset& subset : model_->subsets()) {
    const int open = subset.slots + model_->choices()[subset.first_choice].size - 1;
    LargestSubset(
        PiecesAt(model_->near(subset.group).subspan(subset.members - subset.slots, open), t),
        std::span(tuple).subspan(subset.first_choice, subset.slots));
  }
}

}  // namespace qdlab
