#pragma once

#include <memory>
#include <optional>

#include "qdlab/core/hessian/newton_metric.h"
#include "qdlab/core/hessian/quasi_newton.h"

namespace qdlab {

// Where the metric comes from. The first three are in the order of the words of `hessian`.
enum class HessianKind {
  kAuto,   // Exact where that pays, and BFGS until then.
  kExact,  // Exact wherever the problem gives it.
  kBfgs,
  kIdentity,
};

// What the metric learns from an accepted step, besides its secant.
struct StepRecord {
  ConstSpan scaled;       // The step is J scaled, under a dense Metric.
  double t = 1;           // Its share of the QP's step.
  double fall = 0;        // Of f.
  double promised = 0;    // What the first-order model said that a full step would gain.
  double sharpening = 1;  // See EndCurvatureFactor.
};

// The metric over one descent.
class HessianModel {
 public:
  HessianModel(Run& run, HessianKind kind) : run_(run), kind_(kind) {}

  [[nodiscard]] const Metric& metric() const {
    return exact_ != nullptr ? *exact_ : bfgs_.metric();
  }

  // Forgets all steps. Unless H says otherwise, the next one will be about this share of the length
  // of x, whatever the units of x and f.
  void Start(const LocalModel& model, double share);
  // Under HessianKind::kAuto, gives BFGS its turn first whatever a Hessian costs.
  void BeginWithBfgs() { waits_ = true; }
  // Call it after each step, and before Update. Returns whether f was an exact quadratic over it.
  bool Learn(const Secant& secant, const StepRecord& record);
  // Call it at each point. `multipliers`, by piece, are those of the last step, or empty.
  // A change of f below `scale` is small, even where f itself is smaller still.
  void Update(const LocalModel& model, ConstSpan multipliers, double scale);

  // See NewtonMetric::inexactness. It is 0 under BFGS.
  [[nodiscard]] double inexactness() const {
    return exact_ != nullptr ? newton_->inexactness() : 0;
  }

  // Whether the descent has taken so many steps that it gives up the shortcuts which no proof of
  // convergence covers. The metric then holds no rows.
  [[nodiscard]] bool is_late() const;

  // Whether the metric holds the active rows, so that a QP's step may fail to descend.
  [[nodiscard]] bool holds_rows() const { return !metric().shift.empty(); }
  // The next two are for such a metric.
  void ReleaseRows();
  void DropForcedMultipliers(ConstSpan d, Span multipliers) const {
    newton_->hessian().DropForcedMultipliers(d, multipliers);
  }

  // Whether the stop test should use the exact Hessian, if a factor takes so many multiplications.
  [[nodiscard]] bool WantsExactTest(double factor_work = 0) const;
  // For the stop test to overwrite. Until the next Update, the metric is not the exact one.
  [[nodiscard]] ConvexifiedHessian& Lend();
  // The stop test has found a step, so the metric was wrong. In its place comes the exact Hessian,
  // or what the test measured: see QuasiNewton::Reset.
  void AdoptExact();
  void Adopt(ConstSpan scales, std::span<const Secant> secants);

 private:
  [[nodiscard]] bool MayBeExact() const;
  [[nodiscard]] bool Pays() const;
  void TryExact(const LocalModel& model, ConstSpan multipliers, double scale);
  [[nodiscard]] NewtonMetric& Newton();
  void StartBfgs();

  Run& run_;
  HessianKind kind_;
  QuasiNewton bfgs_;
  std::unique_ptr<NewtonMetric> newton_;  // Made at the first Hessian.
  const Metric* exact_ = nullptr;         // Null while BFGS is in use.
  double first_curvature_ = 1;
  int steps_ = 0;
  bool waits_ = false;    // For BFGS to have had its turn.
  bool adopted_ = false;  // The last step was not one of this metric.
  // In multiplications: what the steps so far would justify for a factor, and what the last cost.
  double credit_ = 0, price_ = 0, credit_per_step_ = 0;
  std::optional<double> fill_work_;  // See ConvexifiedHessian::FillWork; measured once.
  Vector carried_, change_;
};

}  // namespace qdlab
