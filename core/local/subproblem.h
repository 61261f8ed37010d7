#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "qdlab/core/direction.h"
#include "qdlab/core/local/level_qp.h"
#include "qdlab/core/local/lifted_qp.h"
#include "qdlab/core/local/nested_cuts.h"
#include "qdlab/core/local_model.h"
#include "qdlab/core/qp/qp_solver.h"

namespace qdlab {

// Turns a model and a tuple into the QP (2.9) and solves it, warm from the last one.
class Subproblem {
 public:
  explicit Subproblem(Poll poll = {})
      : poll_(poll), solver_(std::make_unique<QpSolver>(std::move(poll))) {}

  // Holds on to both, and must be called again when either changes. `x` is the model's point, which
  // only a weighed model needs.
  void Load(const LocalModel& model, const Metric& metric, ConstSpan x = {},
            QpTolerance tolerance = {});
  // See Run::TakeConstraintsAsFirm.
  void set_firm(bool firm) { firm_ = firm; }
  // The weights of the same model have changed.
  void Reload() { rows_loaded_ = false; }
  // `gaps` is by piece: the model's own, or corrected ones.
  const Direction& Solve(const Tuple& tuple, ConstSpan gaps);
  // Of the last solution, by piece. The pieces of the tuple get their group's negative weight.
  void Multipliers(Vector& by_piece) const;
  // The last QP that was solved.
  [[nodiscard]] const Qp& qp() const { return qp_; }

 private:
  // How a QP is written: by the pieces, by NestedCuts, or as a LiftedQp.
  enum class Form { kFlat, kCuts, kLifted };

  [[nodiscard]] bool MustLift() const;
  [[nodiscard]] bool MayLift() const;
  [[nodiscard]] bool HasManyLongRows() const;
  [[nodiscard]] bool OnlyEquations() const;
  QpOutcome ChooseAndSolve(ConstSpan gaps);
  void RememberMultipliers();
  void MarkConstraints();
  [[nodiscard]] bool RowsDependOnTuple() const;
  [[nodiscard]] bool HoldsTheseRows() const;
  void LoadRows();
  QpOutcome SolveQp(bool same_rows);
  QpOutcome SolveFlat(ConstSpan gaps);
  QpOutcome SolveNested(ConstSpan gaps);
  QpOutcome SolveLifted(ConstSpan gaps);

  const LocalModel* model_ = nullptr;
  const Metric* metric_ = nullptr;
  SignSplit split_;
  std::vector<ConvexPart> loaded_parts_;  // Only their weights and signs stay valid.
  std::vector<SumOfLargest> loaded_sums_;
  std::vector<std::int32_t> pieces_;  // By row of the QP.
  Vector guess_;                      // By piece.
  std::vector<bool> of_constraint_;   // By piece.
  ConstSpan x_;
  QpTolerance tolerance_;
  bool firm_ = false;
  bool rows_loaded_ = false;
  Form form_ = Form::kFlat;  // Of the last QP.
  bool many_cuts_ = false;   // Some QP has needed too many.
  bool metric_lifted_ = false;
  bool many_active_ = false;  // In the last lifted QP.
  bool too_dense_ = false;    // For the lifted form to pay.
  Qp qp_;
  QpSolution solution_;
  Poll poll_;
  // Apart, each object stays below a kilobyte. A larger request makes glibc merge its free lists,
  // which slows the many small allocations of a short run.
  std::unique_ptr<QpSolver> solver_;
  std::unique_ptr<LevelQp> level_solver_;  // Made for the first QP with sums of the largest.
  std::unique_ptr<NestedCuts> cuts_;       // Made for the first QP of a nested problem.
  std::unique_ptr<LiftedQp> lifted_;
  Direction direction_;
};

}  // namespace qdlab
