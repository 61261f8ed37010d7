#include "qdlab/core/epigraph.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace qdlab {

Epigraph::Epigraph(Oracle& oracle, ConstSpan start)
    : oracle_(oracle),
      shape_(oracle.shape()),
      lifted_(!shape_.additive || shape_.nested),
      place_(shape_.groups()),
      z_(start.begin(), start.end()),
      plain_(&oracle.Pieces(start)),
      objective_(plain_->objective) {
  if (lifted_) lifted_point_ = *plain_;
  Differentiate();
  weights_ = derivatives_->a;
  PlaceLevels();
  ListRows();
}

void Epigraph::PlaceLevels() {
  for (const Shape::ConstraintGroup& constraint : shape_.constraint_groups) {
    const int kind = constraint.variable >= 0 ? kBound
                     : constraint.equality    ? kEquality
                                              : kInequality;
    place_[constraint.group] = std::min(place_[constraint.group], kind);
  }
  for (int i = 0; i < shape_.groups(); ++i) {
    if (place_[i] < 0) continue;
    const bool smooth = shape_.is_norm(i) &&
                        (!shape_.nested || derivatives_->inner[shape_.group_start[i]].size == 0);
    place_[i] = smooth ? kSmoothNorm : static_cast<int>(z_.size());
    if (!smooth) z_.push_back(plain_->maxima[i]);
  }
}

void Epigraph::ListRows() {
  std::vector<int> marked(shape_.groups(), -1);
  for (const Shape::ConstraintGroup& constraint : shape_.constraint_groups) {
    marked[constraint.group] = shape_.group_start[constraint.group] + constraint.position;
  }
  for (int i = 0; i < shape_.groups(); ++i) {
    if (place_[i] == kEquality) equalities_.push_back({marked[i], i});
    if (place_[i] < kInequality) continue;
    // The first piece of a norm bounds its components.
    const int end = shape_.is_norm(i) ? shape_.group_start[i] + 1 : shape_.group_start[i + 1];
    for (int p = shape_.group_start[i]; p < end; ++p) {
      if (p != marked[i] || plain_->pieces[p] != 0 || derivatives_->gradient[p].size > 0) {
        inequalities_.push_back({p, i});
      }
    }
  }
}

void Epigraph::MoveTo(ConstSpan z) {
  if (std::ranges::equal(z, z_)) return;
  z_.assign(z.begin(), z.end());
  differentiated_ = false;
  if (lifted_) {
    lifted_point_.x.assign(x().begin(), x().end());
    for (int i = 0; i < shape_.groups(); ++i)
      lifted_point_.maxima[i] = place_[i] == kSmoothNorm ? kNan : Level(i);
    plain_ = &oracle_.EvaluateLifted(lifted_point_);
    objective_ = lifted_point_.objective;
  } else {
    plain_ = &oracle_.Pieces(x());
    objective_ = plain_->objective;
    for (int i = 0; i < shape_.groups(); ++i) {
      if (place_[i] != kSmoothNorm) objective_ += weights_[i] * (Level(i) - plain_->maxima[i]);
    }
  }
  if (std::isnan(objective_) || AnyNan(plain_->maxima)) objective_ = kInfinity;
}

void Epigraph::Differentiate() {
  if (differentiated_) return;
  differentiated_ = true;
  if (!lifted_) {
    derivatives_ = &oracle_.Jacobian(x());
    return;
  }
  std::vector<std::int32_t> pieces(shape_.pieces());
  std::iota(pieces.begin(), pieces.end(), 0);
  oracle_.Differentiate(lifted_point_, pieces, lifted_derivatives_);
  derivatives_ = &lifted_derivatives_;
}

double Epigraph::Value(const PieceRow& row) const {
  return (lifted_ ? lifted_point_ : *plain_).pieces[row.piece] - Level(row.group);
}

double Epigraph::Infeasibility() const {
  double largest = 0;
  for (const PieceRow& row : inequalities_) {
    largest = std::max(largest, Value(row) / (1 + std::abs(Level(row.group))));
  }
  for (const PieceRow& row : equalities_) largest = std::max(largest, std::abs(Value(row)));
  return largest;
}

void Epigraph::AddGroup(int group, double slope, Span gradient) const {
  if (place_[group] >= 0) gradient[place_[group]] += slope;
  if (place_[group] == kSmoothNorm)
    Axpy(slope, derivatives_->gradient[shape_.group_start[group]], gradient);
}

void Epigraph::ObjectiveGradient(Span gradient) const {
  std::copy(derivatives_->b.begin(), derivatives_->b.end(), gradient.begin());
  for (int i = 0; i < shape_.groups(); ++i) AddGroup(i, derivatives_->a[i], gradient);
}

void Epigraph::Gradient(const PieceRow& row, Span gradient) const {
  const auto add = [&](int group, double slope) { AddGroup(group, slope, gradient); };
  Axpy(1, derivatives_->gradient[row.piece], gradient);
  if (shape_.nested) ForEachEntry(derivatives_->inner[row.piece], add);
  add(row.group, -1);
}

bool Epigraph::HasNegativeWeight() const {
  // Below the epigraph, a negative weight says nothing about f.
  for (int i = 0; lifted_ && i < shape_.groups(); ++i) {
    if (lifted_point_.maxima[i] < plain_->maxima[i] && place_[i] >= 0) return false;
  }
  bool negative = false;
  const auto note = [&](int group, double slope) {
    negative = negative || (slope < 0 && place_[group] != kSmoothNorm);
  };
  for (int i = 0; i < shape_.groups(); ++i) note(i, derivatives_->a[i]);
  for (const Row& row : derivatives_->inner) ForEachEntry(row, note);
  return negative;
}

}  // namespace qdlab
