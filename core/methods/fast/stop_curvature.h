#pragma once

#include <optional>
#include <vector>

#include "qdlab/core/hessian/convexified_hessian.h"
#include "qdlab/core/hessian/quasi_newton.h"
#include "qdlab/core/local/balance.h"
#include "qdlab/core/methods/fast/arc_search.h"
#include "qdlab/core/methods/fast/levels.h"

namespace qdlab {

// What the stop test knows of the Lagrangian's curvature at its point: a matrix M that is no larger
// than the Hessian, but for a tiny floor. It owes nothing to the start or to the learned metric,
// which may be far too stiff.
class StopCurvature {
 public:
  virtual ~StopCurvature() = default;

  // Takes new multipliers, by piece, with the balance that they give. False if M is not to be had.
  [[nodiscard]] virtual bool Prepare(ConstSpan multipliers, const Balance& balance) = 0;
  // r' inverse(M) r.
  [[nodiscard]] virtual double Loss(ConstSpan residual) = 0;
  // M, with the floor of this reach: see CurvatureOfReach. Null if there is none.
  [[nodiscard]] virtual const Metric* MetricOfReach(double reach) = 0;
};

// The floor of M in Loss. The slope of a variable without curvature then passes if it cancels to
// sqrt(kLevelOverScale) / kLongestReach = 3e-11 of its terms.
inline constexpr double kLongestReach = 1e6;

// From the exact Hessian, which sees every direction.
class ExactCurvature final : public StopCurvature {
 public:
  // Begins a test at the run's current point, where a loss of `level` does not count. The test
  // overwrites `hessian`.
  void Begin(const LocalModel& model, double level, ConvexifiedHessian& hessian);

  [[nodiscard]] bool Prepare(ConstSpan multipliers, const Balance& balance) override;
  [[nodiscard]] double Loss(ConstSpan residual) override;
  [[nodiscard]] const Metric* MetricOfReach(double reach) override;

  [[nodiscard]] double factor_work() const { return hessian_->factor_work(); }
  // Whether the last Loss met clearly negative curvature along the active kinks and constraints.
  [[nodiscard]] bool negative() const;

 private:
  [[nodiscard]] Vector Floor(double reach) const;

  ConvexifiedHessian* hessian_ = nullptr;
  const LocalModel* model_ = nullptr;
  double scale_ = 0;
  Vector sizes_;
  double share_ = 0;  // Of the typical curvatures, which M needs to be positive definite.
  bool factored_ = false;
};

// From differences of gradients next to the point: the last short steps, and *probes*, each of
// which costs an evaluation and a gradient. At first M is diagonal. That is right up to a modest
// factor unless a narrow valley runs across the variables, which a second stage looks for.
class MeasuredCurvature final : public StopCurvature {
 public:
  explicit MeasuredCurvature(Run& run) : run_(run) {}

  // Call it after each step.
  void Remember(const Secant& secant);
  void Begin(const LocalModel& model, double level);

  [[nodiscard]] bool Prepare(ConstSpan multipliers, const Balance& balance) override;
  [[nodiscard]] double Loss(ConstSpan residual) override;
  [[nodiscard]] const Metric* MetricOfReach(double reach) override;

  // Measures the diagonal by moving all variables at once. False if the probe was of no use.
  bool ProbeDiagonal(const Proposal& proposal);

  // In the second stage M is all but 0 at first, and gets a BFGS update for each probe. Such an
  // update keeps it below the Hessian, so its QP points to where f may still fall, and each probe
  // there explains one more direction.
  // Where one finds a valley, M is the diagonal again, with the same updates.
  enum class Stage { kDiagonal, kDoubt, kValley };
  void set_stage(Stage stage) { stage_ = stage; }
  // In place of a QP that rounding has spoilt: the minimum in M without regard to the kinks.
  void PointDownhill(Direction& direction);
  // Returns what f can gain along the proposal's direction, which is infinite if it does not curve
  // upward. Nothing, if no probe is possible.
  std::optional<double> ProbeAlong(const Proposal& proposal);

  // What the last MetricOfReach was made from: see QuasiNewton::Reset.
  [[nodiscard]] const Vector& scales() const { return scales_; }
  [[nodiscard]] std::span<const Secant> secants() const {
    return std::span(local_).first(stage_ == Stage::kDiagonal ? 0 : local_.size());
  }
  // Whether the step is too short to count at this level.
  [[nodiscard]] bool IsLocal(const Secant& secant) const;
  // The last probe of the diagonal, if there was one at this point.
  [[nodiscard]] const Point* probe() const { return probed_ ? &diagonal_probe_ : nullptr; }

 private:
  void GuessCurvature(const Secant& secant);
  void Learn(const Secant& secant);
  void ChooseDiagonalProbe();
  // Evaluates the probe. False if it is outside the domain of f or of its gradient.
  bool Measure(Point& probe, ConstSpan multipliers, Secant& secant);

  Run& run_;
  const LocalModel* model_ = nullptr;
  double level_ = 0;
  std::vector<Secant> recent_;  // The last steps, oldest first.
  std::vector<Secant> local_;   // Those of them and of the probes that M can use.
  // By variable: the diagonal, and change over step in the last step that moved it, however long.
  // The second only sizes the probes.
  Vector diagonal_;
  Vector guess_;
  Stage stage_ = Stage::kDiagonal;
  double shortening_ = 1;  // Of probes, after one that left the domain of f.
  Balance balance_;
  Vector multipliers_;
  Vector scales_;
  QuasiNewton metric_;
  bool probed_ = false;
  Point diagonal_probe_, probe_;
  LocalModel probe_model_;
  Vector before_;  // The Lagrangian's gradient, as the last Measure took it.
};

}  // namespace qdlab
