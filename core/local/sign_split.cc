#include "qdlab/core/local/sign_split.h"

#include <algorithm>
#include <cmath>

namespace qdlab {

inline void SignSplit::AddLinear(int piece, double weight) {
  linear_pieces_[linear_count_] = piece;
  linear_weights_[linear_count_++] = weight;
  if (model_->shape().nested) Axpy(weight, model_->derivatives().inner[piece], weights_);
}

// Outer groups come first, since they change the weights of inner ones. So the parts are listed
// backward, and then turned round.
void SignSplit::Split(const LocalModel& model, const Tuple& tuple, ConstSpan gaps, Vector& linear) {
  model_ = &model;
  selection_.Select(model, tuple);
  weights_ = model.derivatives().a;
  linear_pieces_.resize(model.shape().pieces());
  linear_weights_.resize(model.shape().pieces());
  linear_count_ = 0;
  parts_.clear();
  parts_.reserve(model.shape().groups());
  sums_.clear();
  cost_ = offset_ = 0;
  const bool ranked = model.shape().ranked();
  for (int i = model.shape().groups() - 1; i >= 0; --i) {
    const double weight = weights_[i];
    if (weight == 0) continue;
    if (ranked && model.shape().ranking(i).k > 1) {
      SplitRanked(i, gaps);
    } else if (weight > 0 && model.near(i).size() > 1) {
      parts_.push_back({model.near(i), weight});
    } else {
      const int piece = selection_.chosen(i);
      AddLinear(piece, weight);
      cost_ += weight * gaps[piece];
    }
  }
  linear = model.derivatives().b;
  if (linear_count_ > 0) {
    AddChosenRows(model.derivatives().gradient, std::span(linear_pieces_).first(linear_count_),
                  linear_weights_, linear);
  }
  std::ranges::reverse(parts_);
  std::ranges::reverse(sums_);
  for (SumOfLargest& sum : sums_)
    sum.first = static_cast<int>(parts_.size()) - sum.first - sum.parts;
}

void SignSplit::SplitRanked(int group, ConstSpan gaps) {
  if (!model_->shape().ranking(group).sum) return SplitKth(group, gaps);
  const double weight = weights_[group];
  const std::span<const std::int32_t> near = model_->near(group);
  const int k = model_->shape().ranking(group).k;
  if (weight < 0) {
    const std::span<const std::int32_t> members = selection_.lower(group);
    for (int j = 0; j < k; ++j) {
      AddLinear(members[j], weight);
      if (members[j] != near[j]) cost_ += weight * (gaps[members[j]] - gaps[near[j]]);
    }
    return;
  }
  const OpenRange open = model_->Open(group, k, model_->deltas().convex);
  for (const int p : near.first(open.first)) AddLinear(p, weight);
  if (open.first == k) return;
  sums_.push_back({static_cast<int>(parts_.size()), open.end - open.first, k - open.first});
  for (int j = open.end - 1; j >= open.first; --j) {
    parts_.push_back({near.subspan(j, 1), weight, 1, j < k ? gaps[near[j]] : 0});
  }
}

void SignSplit::SplitKth(int group, ConstSpan gaps) {
  const double weight = weights_[group];
  const ConvexPart part = weight > 0 ? ConvexPart{selection_.upper(group), weight, 1}
                                     : ConvexPart{selection_.lower(group), -weight, -1};
  double highest = -kInfinity;
  for (const int p : part.pieces) highest = std::max(highest, part.sign * gaps[p]);
  offset_ += part.weight * highest;
  cost_ += part.weight * highest - weight * Baseline(*model_, group, gaps);
  parts_.push_back(part);
}

bool SignSplit::HasInnerGroups() const {
  return model_->shape().nested && std::ranges::any_of(parts_, [&](const ConvexPart& part) {
           return std::ranges::any_of(
               part.pieces, [&](int p) { return model_->derivatives().inner[p].size > 0; });
         });
}

void SignSplit::SetLinearMultipliers(Span by_piece) const {
  for (std::size_t j = 0; j < linear_count_; ++j) by_piece[linear_pieces_[j]] = linear_weights_[j];
}

std::vector<bool> PiecesOfConstraints(const Shape& shape, bool equalities_only) {
  std::vector<bool> marked(shape.pieces());
  for (const Shape::ConstraintGroup& constraint : shape.constraint_groups) {
    const int first = shape.group_start[constraint.group];
    const int size = shape.group_start[constraint.group + 1] - first;
    if (!equalities_only || (constraint.equality && size == 2))
      std::fill_n(marked.begin() + first, size, true);
  }
  return marked;
}

}  // namespace qdlab
