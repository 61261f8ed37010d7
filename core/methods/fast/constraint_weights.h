#pragma once

#include <vector>

#include "qdlab/core/local/balance.h"
#include "qdlab/core/methods/fast/arc_search.h"

namespace qdlab {

// How `fast` holds constraints: f is the objective plus a weight times the violation of each. A
// weight follows its own constraint's multiplier, so the units of a constraint do not matter. On a
// problem without constraints every call but SolveOnce does nothing.
class ConstraintWeights {
 public:
  explicit ConstraintWeights(Run& run);

  [[nodiscard]] bool empty() const { return rows_.empty(); }

  // At a new point: moves each weight toward what the last multipliers, by piece, call for. They
  // are empty at the start. With `at_once` it goes all the way.
  void Relax(const LocalModel& model, ConstSpan multipliers, bool at_once = false);
  // From now on no weight falls, and one rises only if a QP needs it to, by a margin. As they have
  // a ceiling, they then change only finitely often.
  void Settle() { settling_ = true; }
  // Solves the proposal's QP, and says whether its step satisfies the linearized constraints.
  bool SolveOnce(const LocalModel& model, Proposal& proposal, Winner source);
  // After that: if it does not, the weights rise and the QP is solved again. In any case they end
  // above the multipliers. `last_step` is the t of the step to this point.
  void Steer(const LocalModel& model, Proposal& proposal, double last_step = 1);

  // After Steer, for a metric that is not positive definite across the constraints: raises the
  // weights until the step gains a fair share of the weighted violation, if that is within reason.
  void EnsureDescent(const LocalModel& model, Proposal& proposal);

  // Whether the current point may be called feasible: its violation is small beside the terms of
  // each constraint, and also small in itself unless it is rounding.
  [[nodiscard]] bool Feasible(const LocalModel& model) const;
  // Whether the first of these holds.
  [[nodiscard]] bool NearlySatisfied(const LocalModel& model) const;
  // Whether the last QP has shown that the linearized constraints contradict each other.
  [[nodiscard]] bool contradictory() const { return contradictory_; }
  // Whether the current point satisfies each constraint to many digits of its own terms.
  [[nodiscard]] bool Satisfied(const LocalModel& model) const;
  // Whether what is left of the violation is only the rounding of those terms.
  [[nodiscard]] bool ViolatedByRounding(const LocalModel& model) const;
  // Whether the current point satisfies the constraints and the objective has no slope there, as in
  // a system of equations. Multipliers of 0 then certify it, however degenerate the constraints
  // are.
  [[nodiscard]] bool NeedsNoMultipliers(const LocalModel& model) const;
  // Raises the weights of the constraints that are not satisfied. False once that is of no use.
  [[nodiscard]] bool Insist(const LocalModel& model);

  // The part of f at the current point that the weights add beyond these multipliers.
  [[nodiscard]] double Excess(ConstSpan multipliers) const;
  // Takes that part out of the multipliers.
  void DropExcess(Vector& multipliers) const;
  // Takes out what cancels between the pieces c and -c of an equality, and zeroes each multiplier
  // that is below the share `noise` of its constraint's weight.
  void Net(Vector& multipliers, double noise) const;
  // RoundingOfF at the current point, for the net multipliers.
  [[nodiscard]] double Rounding(const LocalModel& model, ConstSpan multipliers) const;
  // See Run::set_multipliers.
  [[nodiscard]] Vector ForSummary(ConstSpan multipliers) const;

 private:
  struct WeightedRow {
    Shape::ConstraintGroup constraint;
    double least = 0;  // What Insist asked for, until the row is satisfied.
    double unit = 0;   // The largest that its terms have been, up to 1.
  };

  // Weights that were tried, with what their step leaves of the linearized violation.
  struct Rung {
    Vector weights;
    double violation = 0;
  };

  [[nodiscard]] double Multiplier(const Shape::ConstraintGroup& constraint,
                                  ConstSpan multipliers) const;
  // The multiplier over the weight.
  [[nodiscard]] double Load(const WeightedRow& row, ConstSpan multipliers) const;
  [[nodiscard]] Row Gradient(const LocalModel& model, const WeightedRow& row) const;
  [[nodiscard]] double NaturalWeight(const LocalModel& model, const WeightedRow& row) const;
  [[nodiscard]] bool Satisfies(const LocalModel& model, const WeightedRow& row, double share) const;
  [[nodiscard]] double ViolationAfter(const LocalModel& model, const Proposal& proposal,
                                      ConstSpan weights);

  [[nodiscard]] bool IsRoundingAsAWhole(const LocalModel& model) const;
  [[nodiscard]] bool Contradict(const LocalModel& model, const Proposal& proposal,
                                double share_left) const;
  [[nodiscard]] double WeightedViolation() const {
    return run_.merit().WeightedViolation(run_.current());
  }

  // Makes `weights_` those of the run.
  void Publish();
  // The same, and rewrites the proposal for them without a QP.
  void Reweigh(Proposal& proposal);
  void SolveAgain(const LocalModel& model, Proposal& proposal);
  void CoverMultipliers(const LocalModel& model, ConstSpan multipliers);
  [[nodiscard]] std::vector<Rung> Raise(const LocalModel& model, Proposal& proposal, Rung first,
                                        double stretch);
  void WeighBounds(const LocalModel& model);

  Run& run_;
  std::vector<WeightedRow> rows_;  // One for each group, which several constraints may share.
  Vector weights_;                 // By group.
  double violation_after_ = 0;     // Of SolveOnce.
  bool consistent_ = true;         // The last step could satisfy the linearized constraints.
  bool futile_ = false;            // It could not, and far higher weights did not bring it closer.
  bool contradictory_ = false;
  bool settling_ = false;
  int insisted_ = 0;
  Balance balance_;
  PathModel path_;
  mutable Vector subgradient_;
};

}  // namespace qdlab
