#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "qdlab/core/problem.h"
#include "qdlab/core/transform.h"
#include "qdlab/core/transform/variable_map.h"

namespace qdlab {

// A problem as a method sees it under a Transformation. It has the true problem's groups and
// pieces. Each of its points carries the true one in its scratch, for Judge and Complete.
//
// Noise multiplies all values at a point by one factor, and all derivatives in one variable by
// another. So ties and signs survive it, and f and its subgradients have the same errors whether
// the problem is a black box or shows its pieces. Bounds have no noise.
class DisguisedProblem final : public Problem {
 public:
  // Holds on to `truth`. The start has its length, and is the one point that is mapped exactly.
  DisguisedProblem(const Problem& truth, ConstSpan start, const Transformation& transformation);

  [[nodiscard]] const Vector& seen_start() const { return seen_start_; }
  // Turns Summary::multipliers into those of the true problem.
  void MakeTrueMultipliers(Span multipliers) const;

  [[nodiscard]] const Shape& shape() const override { return shape_; }
  void Evaluate(Point& point) const override;
  void Differentiate(const Point& point, std::span<const std::int32_t> pieces,
                     Derivatives& out) const override;
  void DifferentiateTwice(const Point& point, double objective_weight, ConstSpan multipliers,
                          SecondDerivatives& out) const override;
  bool SplitDc(const Point& point, DcParts& out) const override;
  void Complete(const Point& point, Span x) const override;
  [[nodiscard]] Verdict Judge(const Point& point) const override;
  void EvaluateAsWritten(Point& point) const override;
  [[nodiscard]] std::string DescribePiece(int piece) const override {
    return truth_.DescribePiece(piece);
  }
  [[nodiscard]] std::string DescribeGroup(int group) const override {
    return truth_.DescribeGroup(group);
  }
  [[nodiscard]] std::string DescribeConstraint(int constraint) const override;
  [[nodiscard]] std::string FindHiddenKink(const Point& point, const Point& nearby) const override;

 private:
  void DisguiseBounds();
  [[nodiscard]] Vector TrueX(const Vector& z) const;
  [[nodiscard]] Point TruePoint(const Point& point) const;
  // Sets the values of `point` from the evaluated true point, and stores that in it.
  void Disguise(const Point& truth, double noise, Point& point) const;

  // The factors of the noise at z: 1 for the values and none for the derivatives without noise.
  [[nodiscard]] std::uint64_t NoiseSeed(ConstSpan z) const;
  [[nodiscard]] double ValueNoise(ConstSpan z) const;
  [[nodiscard]] Vector DerivativeNoise(ConstSpan z) const;
  [[nodiscard]] double GroupFactor(int group, double noise) const;
  void MakeSeenGradient(ConstSpan noise, Vector& gradient) const;

  const Problem& truth_;
  const VariableMap map_;
  const double f_factor_;
  const double noise_;
  const std::uint64_t noise_seed_;
  const Vector true_start_;
  const Vector seen_start_;
  Shape shape_;
  std::vector<bool> is_bound_;  // By group.
  // By group: the true value of a seen 1. A bound's violation is in the unit of its variable.
  Vector group_units_;
};

}  // namespace qdlab
