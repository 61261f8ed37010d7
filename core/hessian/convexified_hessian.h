#pragma once

#include <array>
#include <vector>

#include "qdlab/core/hessian/definite_factor.h"
#include "qdlab/core/hessian/lagrangian_hessian.h"

namespace qdlab {

// The exact Hessian H, made positive definite. At a minimum H need be so only along the active
// kinks and constraints. So each of those can be *held*, by a term s (value + <gradient, d>)^2 / 2
// with a large stiffness s. That changes no step that stays on them. What else is lacking, the
// caller adds to the diagonal.
class ConvexifiedHessian {
 public:
  explicit ConvexifiedHessian(Run& run) : run_(run) {}

  // As LagrangianHessian::Evaluate. `scale` is the size of f, which must be positive.
  [[nodiscard]] bool Evaluate(const LocalModel& model, ConstSpan multipliers, double scale);

  // The multiplications that a factor takes, and those of a gradient and the Hessian's forms.
  [[nodiscard]] double factor_work() const { return factor_work_; }
  [[nodiscard]] double gradient_work() const { return gradient_work_; }
  // Those of a factor of H with the active rows, if that is far fuller than either; and else 0.
  [[nodiscard]] double FillWork();
  // Whether its QPs are cheaper with a dense factor.
  [[nodiscard]] bool dense() const { return dense_; }
  // By variable: Balance::sizes, and a positive curvature that is typical of it in its own units.
  [[nodiscard]] const Vector& sizes() const { return sizes_; }
  [[nodiscard]] const Vector& typical() const { return typical_; }
  [[nodiscard]] bool IsUnused(std::size_t k) const {
    return sizes_[k] == 0 && exact_diagonal_[k] == 0;
  }
  [[nodiscard]] const SymmetricMatrix& exact() const { return hessian_.matrix(); }
  // Whether H curves downward along every variable.
  [[nodiscard]] bool IsConcave() const { return Maximum(exact_diagonal_) < 0; }
  [[nodiscard]] bool is_zero() const { return hessian_.is_zero(); }

  // Whether H + `diagonal` is positive definite, if need be with the active rows held.
  [[nodiscard]] bool Factor(ConstSpan diagonal, bool may_hold);
  // The same with the active rows held in any case.
  [[nodiscard]] bool FactorHeld(ConstSpan diagonal);

  // An upper bound on Loss for H + `diagonal`. It is infinite unless the diagonal dominates.
  [[nodiscard]] double LossWithoutFactor(ConstSpan diagonal, ConstSpan residual) const;

  // The calls below come after Factor or FactorHeld, and Loss after FactorHeld.
  [[nodiscard]] bool holds() const { return holds_; }
  // Whether the diagonal of the last metric is within these limits. As no pivot is below epsilon
  // times its diagonal entry, that limits the eigenvalues too.
  [[nodiscard]] bool IsWithin(double lowest, double highest) const;
  // Valid until the next call of any method that is not const.
  const Metric& AsMetric();
  // A held row stays at its kink even if the QP's step d would rather leave it, and an
  // interior-point solver then leaves it a small multiplier, by which it would be held again. This
  // zeroes those.
  void DropForcedMultipliers(ConstSpan d, Span multipliers);
  // Twice the most that a quadratic with this matrix and the gradient `residual` can fall. A held
  // row counts only as far as its multiplier can take up the pull on it.
  [[nodiscard]] double Loss(ConstSpan residual);

 private:
  [[nodiscard]] DefiniteFactor& factor() { return factors_[holds_ ? 1 : 0]; }
  void FindTypicalCurvatures(double scale);
  void ChooseFactor();
  void HoldActiveRows();

  Run& run_;
  const LocalModel* model_ = nullptr;
  LagrangianHessian hessian_;
  SymmetricMatrix held_;  // H, and then the active rows with their stiffness.
  bool has_held_ = false;
  std::array<DefiniteFactor, 2> factors_;  // Without and with them.
  bool dense_ = false;
  bool holds_ = false;
  double factor_work_ = 0, gradient_work_ = 0;
  Vector sizes_, typical_, exact_diagonal_, added_;
  SymmetricMatrix whole_;
  Metric metric_;
};

}  // namespace qdlab
