#pragma once

#include <cstdint>
#include <vector>

#include "qdlab/core/direction.h"
#include "qdlab/core/qp/cone_algebra.h"
#include "qdlab/core/qp/cone_program.h"
#include "qdlab/core/qp/sparse_system.h"

namespace qdlab {

// Mehrotra's predictor-corrector method for a ConeProgram. It owes nothing to the units of z or of
// the rows: its start is scaled by the weights, and it adds no fixed regularization.
class ConeSolver {
 public:
  // Holds on to both. H must be positive definite in d. Returns about the multiplications of a
  // solve.
  double Load(const ConeProgram& program, const SymmetricMatrix& h);
  // It fails soon if the limits and equations contradict each other.
  [[nodiscard]] QpOutcome Solve(QpTolerance tolerance, ConeSolution& solution);

  Poll poll;

 private:
  // A point, or a change in one. The value of a hinge or limit is `above - below`, and a limit has
  // no `above`. At the solution below * multiplier, above * rest and s o y are all 0.
  struct Iterate {
    Vector z;
    Vector multiplier;   // By hinge, limit and equation.
    Vector below;        // By hinge and limit.
    Vector above, rest;  // By hinge.
    Vector s, y;         // Cone after cone: its values, and its multipliers.

    // The sum of those products.
    [[nodiscard]] double Complementarity() const;
  };

  [[nodiscard]] const ConeProgram::Scalar& scalar(std::size_t j) const {
    if (j < hinges_) return program_->hinges[j];
    return j < bounded_ ? program_->limits[j - hinges_] : program_->equations[j - bounded_];
  }
  [[nodiscard]] Span OfCone(std::size_t c, Vector& all) const {
    return Span(all).subspan(program_->cones[c].first + c, program_->cones[c].size + 1);
  }

  void ListAxisRows();
  // The gap that multipliers leave at z = 0, by the diagonal of H.
  [[nodiscard]] double GapAtOrigin(ConstSpan multipliers);
  [[nodiscard]] double GapBehindLevels() const;
  [[nodiscard]] double ImbalanceOfLevels(ConstSpan multipliers) const;
  // Sets a point at z = 0 whose complementary products add up to about `gap`.
  void CentreForGap(double gap);
  // Returns the gap there.
  double Start(ConstSpan guess);
  // Steps from a start with this gap, which rises if it has to start again further inside.
  [[nodiscard]] QpOutcome Converge(double& first_gap, QpTolerance tolerance,
                                   ConeSolution& solution);
  // Fills the residuals, and the numbers of `trial_`.
  // False if a constraint's multiplier has run away.
  bool Measure();
  void MeasureCones();
  void Weigh();
  void WeighCone(std::size_t c);
  // The Newton step toward products of `target`. It allows for the share `trust` of the
  // second-order terms of the step that it replaces. Returns the share of the step, up to 2, at
  // which a slack or a multiplier would leave its cone.
  [[nodiscard]] double FindStep(double target, double trust, bool refine);
  void AimAtProducts(double target, double trust);
  void AddConeRightSide(std::size_t c, double target, double trust);
  void FindConeStep(std::size_t c);
  // Finds Mehrotra's step, and returns the share of it to take. The solve may end once the gap has
  // fallen to `wanted_share` of what it is.
  [[nodiscard]] double PredictAndCorrect(double wanted_share, bool refine);
  // With `keep`, the point that it leaves becomes `best_`.
  void Advance(double t, bool keep);
  void HandOverBest(ConeSolution& solution);

  const ConeProgram* program_ = nullptr;
  const SymmetricMatrix* h_ = nullptr;
  // The numbers of hinges, of those and the limits, and of those and the equations.
  std::size_t hinges_ = 0, bounded_ = 0, scalars_ = 0;
  double pairs_ = 0;  // The complementary products on the central path, over their common factor.
  // The matrix of the Newton steps. Its rows are those of the hinges, limits, equations and
  // components; then for each cone that of its level and that of its scaling's axis; and last those
  // of H.
  SymmetricMatrix matrix_;
  std::size_t first_cone_row_ = 0;
  SparseSystem system_;
  std::vector<std::int32_t> axis_indices_;
  Vector axis_values_, axes_;
  std::vector<std::size_t> axis_start_;  // By cone.
  std::vector<ConeScaling> scalings_;
  Iterate point_, step_, best_;
  double complementarity_ = 0;  // At `point_`.
  ConeSolution trial_;
  Vector leans_;      // By hinge.
  Vector loosening_;  // By limit: how far it gives way, over the complementary products.
  Vector diagonal_;   // Of H.
  Vector values_;     // By hinge, limit, equation and component.
  Vector dual_residual_, cone_residual_;
  Vector forces_, scaled_y_, work_;
};

}  // namespace qdlab
