#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "qdlab/core/local/row_builder.h"
#include "qdlab/core/local/sign_split.h"
#include "qdlab/core/qp/cone_solver.h"

namespace qdlab {

// The QP of one tuple as a ConeProgram. Each group that needs it gets a variable, its level, which
// bounds the group's change from above or from below. So the program is as sparse as the problem,
// however the groups are nested, and a norm is a cone.
class LiftedQp {
 public:
  explicit LiftedQp(Poll poll) { solver_.poll = std::move(poll); }

  // Holds on to it, and must be called again when it changes.
  void UseMetric(const Metric& metric, int variables);
  // Writes the program for the split's convex parts and `linear`. `gaps` is by piece. Returns the
  // multiplications of a solve. If the model's point `x` is given, each constraint
  // with one piece is *firm*: the step must satisfy it, whatever its multiplier is beside its
  // weight.
  double Load(const LocalModel& model, const SignSplit& split, ConstSpan linear, ConstSpan gaps,
              ConstSpan x = {});
  [[nodiscard]] bool any_firm() const { return !firm_limits_.empty() || !firm_equations_.empty(); }
  // Fills all of the solution but its multipliers. `guess` has their magnitudes by piece, or is
  // empty.
  [[nodiscard]] QpOutcome Solve(ConstSpan guess, QpTolerance tolerance, QpSolution& solution);
  // Adds the last solution's multipliers to those of the pieces.
  void AddMultipliers(Span by_piece) const;

 private:
  // An upper bound on a sign times the change of a group: `value` plus a variable.
  struct Level {
    double weight =
        0;  // The most that the objective can gain from a unit of it; 0 if it is unused.
    double value = 0;
    std::int32_t variable = -1;
  };
  // A row's multiplier goes, times `sign`, to this piece.
  struct Source {
    std::int32_t row, piece;
    double sign;
  };

  // A firm constraint's row is that of `piece`. The `other` piece gets what is left of its weight.
  struct Firm {
    std::int32_t row, piece, other;
  };

  [[nodiscard]] Level& LevelOf(int group, double sign) { return levels_[group][sign > 0 ? 0 : 1]; }
  [[nodiscard]] int ConeOf(const ConvexPart& part) const;
  [[nodiscard]] std::span<const std::int32_t> Bounding(int group, double sign) const;
  void AskForLevels(std::span<const std::int32_t> pieces, double sign, double weight, bool of_cone);
  void FindNeededLevels();

  int NewVariable();
  // Adds to the open row `factor` times an upper bound on sign times the piece, and returns the
  // bound's value at z = 0. With a factor of 0 it only does the latter.
  double AddBound(int piece, double sign, double factor = 1);
  // The same for the linear term, in place of the open row.
  void AddBoundToObjective(int piece, double sign, double weight);
  // Ends the open row as a limit.
  void EndLimit(double offset, double weight);
  void AddPieceLimit(int piece, double sign, const Level& level);
  [[nodiscard]] Level LiftMaximum(std::span<const std::int32_t> pieces, double sign, double weight);
  [[nodiscard]] Level LiftCone(int group, double weight);
  [[nodiscard]] Level LiftSum(int group, double sign, double weight);
  void LiftInnerGroups();
  void AddToObjective(const Level& level);
  void AddPair(const ConvexPart& part);
  void AddFirm(const ConvexPart& part, int piece, int other);
  void AddSum(const SumOfLargest& sum);
  void TakeGuess(ConstSpan guess);

  const LocalModel* model_ = nullptr;
  const SignSplit* split_ = nullptr;
  ConstSpan gaps_, x_;
  std::vector<bool> of_constraint_, of_equality_;  // By piece.
  std::vector<std::array<Level, 2>> levels_;       // By group: from above, and from below.
  RowBuilder builder_;
  std::vector<std::int32_t> sorted_;
  ConeProgram program_;
  double constant_ = 0;  // The model's value at z = 0.
  std::vector<Source> hinge_sources_, rest_sources_, limit_sources_, component_sources_;
  std::vector<Firm> firm_limits_, firm_equations_;

  const SymmetricMatrix* h_ = nullptr;
  SymmetricMatrix own_h_;
  Vector inverse_factor_;  // Of a dense metric.
  int variables_ = 0;
  ConeSolver solver_;
  ConeSolution solution_;
};

}  // namespace qdlab
