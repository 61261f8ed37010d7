#pragma once

#include <cstdint>
#include <vector>

#include "qdlab/core/local/selection.h"

namespace qdlab {

// One group of the QP: `weight` times the maximum of `sign` times each of its pieces.
struct ConvexPart {
  std::span<const std::int32_t> pieces;
  double weight = 0;
  double sign = 1;
  double baseline = 0;  // In a SumOfLargest: its gap if it is among the largest at x, and else 0.
};

// Consecutive parts of one weight, of which only the k largest count.
struct SumOfLargest {
  int first = 0;
  int parts = 0;
  int k = 0;

  bool operator==(const SumOfLargest&) const = default;
};

// The model of f for one tuple, as a linear term plus convex parts. A group whose weight is
// negative, or which has no piece to spare, is replaced by the tuple's pieces. These join the
// linear term and pass the weight on to the groups inside them.
class SignSplit {
 public:
  // Holds on to `model`. `gaps` is by piece.
  void Split(const LocalModel& model, const Tuple& tuple, ConstSpan gaps, Vector& linear);

  [[nodiscard]] const TupleSelection& selection() const { return selection_; }
  [[nodiscard]] const std::vector<ConvexPart>& parts() const { return parts_; }
  [[nodiscard]] const std::vector<SumOfLargest>& sums() const { return sums_; }
  // See Direction::cost.
  [[nodiscard]] double cost() const { return cost_; }
  // What the parts of kth largest values add to the QP's model at d = 0. The paper's model has 0.
  [[nodiscard]] double offset() const { return offset_; }
  // Whether some part has a group inside it.
  [[nodiscard]] bool HasInnerGroups() const;
  // Sets the multipliers of the pieces that joined the linear term.
  void SetLinearMultipliers(Span by_piece) const;

 private:
  void AddLinear(int piece, double weight);
  void SplitRanked(int group, ConstSpan gaps);
  void SplitKth(int group, ConstSpan gaps);

  const LocalModel* model_ = nullptr;
  TupleSelection selection_;
  Vector weights_;  // By group, with what the groups around it add.
  // The first `linear_count_` of each list the pieces that join the linear term.
  std::vector<std::int32_t> linear_pieces_;
  Vector linear_weights_;
  std::size_t linear_count_ = 0;
  std::vector<ConvexPart> parts_;
  std::vector<SumOfLargest> sums_;
  double cost_ = 0;
  double offset_ = 0;
};

// By piece: whether it belongs to a constraint row or a bound, or else to the pair c, -c of an
// equality.
[[nodiscard]] std::vector<bool> PiecesOfConstraints(const Shape& shape,
                                                    bool equalities_only = false);

}  // namespace qdlab
